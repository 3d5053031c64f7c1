// Writes values, states and findings, in Ivy's notation or as JSON, and reads states from JSON.
#ifndef IPL_HOSTS_STATES_NOTATION_H
#define IPL_HOSTS_STATES_NOTATION_H

#include "hosts/lines.h"
#include "hosts/states/checker.h"
#include "hosts/states/paths.h"
#include "runtime/io/output.h"
#include "support/json.h"

// A value of a sort.
typedef struct {
    const IplDomain *domain;
    int64_t value;
} IplElement;

// Writes a list of IplBinding with their values, as in `X = 0, Y = red`.
void ipl_states_write_bindings(IplWriter *out, const IplChecker *checker, const IplCell *bindings,
                               const int64_t *values);

// Writes a line for each cell that differs from `before`. If that is NULL, it writes every cell but
// the false ones of relations. Returns how many lines it has written.
size_t ipl_states_write_cells(IplWriter *out, const IplChecker *checker, const char *indent,
                              const uint64_t *state, const uint64_t *before);

// Writes `before` and the sizes, as in `node=3,value=2`. Returns false if no sort takes a size.
bool ipl_states_write_sizes(IplWriter *out, const IplChecker *checker, const char *before);

// Writes the finding on the property at `index`, as in `invariant mutex fails for X = 0`.
void ipl_states_write_finding(IplWriter *out, const IplChecker *checker, size_t index);

// Writes `before` and a sentence about the first overrun, if there was one.
void ipl_states_write_overrun(IplWriter *out, const IplChecker *checker, const char *before);

void ipl_states_json_element(IplJson *json, IplElement element);
void ipl_states_json_state(IplJson *json, const IplChecker *checker, const uint64_t *state);

// These two add members to an object that is open. The second adds one only after an overrun.
void ipl_states_json_finding(IplJson *json, const IplChecker *checker, size_t index);
void ipl_states_json_overrun(IplJson *json, const IplChecker *checker);

// A file with a whole state on each line. Only relations may be missing from one.
typedef struct {
    IplLines lines;
    uint64_t *mask;
} IplStateFile;

// These stop the program if the file is wrong.
IplStateFile ipl_state_file_open(const IplChecker *checker, const char *path);
bool ipl_state_file_next(IplStateFile *file);
void ipl_state_file_read(const IplChecker *checker, IplStateFile *file, uint64_t *state);

// Reads the one object in a file, or stops the program.
IplPartialState ipl_states_read_given(const IplChecker *checker, const char *path);

#endif
