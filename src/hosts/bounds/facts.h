// Facts, which are what a user states about a graph: reading them, asserting them and printing
// them.
#ifndef IPL_HOSTS_BOUNDS_FACTS_H
#define IPL_HOSTS_BOUNDS_FACTS_H

#include "hosts/bounds/solver.h"
#include "runtime/io/output.h"
#include "runtime/io/reader.h"

typedef enum {
    IPL_AT_LEAST,
    IPL_AT_MOST,
    IPL_IS_EVEN,
    IPL_IS_ODD,
    IPL_ABOVE,
    IPL_BELOW,
    IPL_EXACTLY,
} IplRelation;

typedef struct {
    size_t invariant;
    IplRelation relation;
    double value; // An infinite value states that the invariant is infinite.
    bool is_left_out;
} IplFact;

// A zeroed list is empty.
typedef struct {
    IplFact *items;
    size_t count;
    size_t capacity;
} IplFacts;

// These return false, with the problem in the reader, if the input is wrong. An unknown name
// counts as refused.
bool ipl_facts_find_invariant(const IplSolver *solver, IplReader *reader, IplWord name,
                              size_t *found);
// Reads text such as `nodes <= 10`. The reader is only for the problem.
bool ipl_facts_read(const IplSolver *solver, IplReader *reader, const IplString *text,
                    IplFacts *facts);
// Reads the JSON value of an invariant, where `null` is no fact.
bool ipl_facts_read_json(const IplSolver *solver, IplReader *reader, IplWord name, IplFacts *facts);

// Resets the solver, and asserts the facts that are not left out.
void ipl_facts_assert(IplSolver *solver, const IplFacts *facts);

// Writes a fact in the syntax in which it is read.
void ipl_facts_write(IplWriter *out, const IplSolver *solver, IplFact fact);

// Writes a value of an invariant: with a decimal point if it is real, and otherwise without.
void ipl_facts_write_value(IplWriter *out, const IplInvariant *invariant, double value);

#endif
