// Writes values, states and findings: as the source language has them, or as JSON.
#ifndef IPL_HOSTS_STATES_NOTATION_H
#define IPL_HOSTS_STATES_NOTATION_H

#include "hosts/states/checker.h"
#include "runtime/io/output.h"

typedef struct {
    const IplChecker *checker;
    IplWriter *out;
    bool json;
} IplScribe;

void ipl_write_element(IplScribe scribe, int64_t domain, int64_t value);

// As in `link(0,1)`.
void ipl_write_cell_name(IplScribe scribe, const IplSymbol *symbol, int64_t cell);

// Writes a line for each cell that differs from `before`. If that is NULL, it is all of them but
// the false ones of relations. Returns how many.
size_t ipl_write_cells(IplScribe scribe, const char *indent, const uint64_t *state,
                       const uint64_t *before);

void ipl_write_json_state(IplScribe scribe, const uint64_t *state);

// As in `node=3,value=2`. Returns false if no sort has a size to choose.
bool ipl_write_sizes(IplScribe scribe, const char *before);

// As in `invariant mutex fails for X = 0`, or the members of a JSON object.
void ipl_write_finding(IplScribe scribe, size_t property);

// Says so if a value has been beyond its sort: in a sentence, or as a further member.
void ipl_write_overrun(IplScribe scribe, const char *before);

#endif
