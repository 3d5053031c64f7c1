// Writes values, states and findings, in Ivy's notation or as JSON, and reads states from JSON.
#ifndef IPL_HOSTS_STATES_NOTATION_H
#define IPL_HOSTS_STATES_NOTATION_H

#include "hosts/lines.h"
#include "hosts/states/checker.h"
#include "hosts/states/paths.h"
#include "runtime/io/output.h"

typedef struct {
    const IplChecker *checker;
    IplWriter *out;
    bool json;
} IplStatePrinter;

void ipl_states_write_element(IplStatePrinter printer, int64_t domain, int64_t value);

// Writes a line for each cell that differs from `before`. If that is NULL, it is all of them but
// the false ones of relations. Returns how many.
size_t ipl_states_write_cells(IplStatePrinter printer, const char *indent, const uint64_t *state,
                              const uint64_t *before);

void ipl_states_write_json(IplStatePrinter printer, const uint64_t *state);

// As in `node=3,value=2`. Returns false if no sort has a size to choose.
bool ipl_states_write_sizes(IplStatePrinter printer, const char *before);

// As in `invariant mutex fails for X = 0`, or the members of a JSON object.
void ipl_states_write_finding(IplStatePrinter printer, size_t property);

// Reports an overrun, if there was one: in a sentence, or as a further member.
void ipl_states_write_overrun(IplStatePrinter printer, const char *before);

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
