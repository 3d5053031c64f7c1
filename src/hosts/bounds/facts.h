// What a user says of a graph, and the names that they use.
#ifndef IPL_HOSTS_BOUNDS_FACTS_H
#define IPL_HOSTS_BOUNDS_FACTS_H

#include "hosts/bounds/solver.h"
#include "runtime/io/output.h"
#include "runtime/io/reader.h"

// The first four are the sides.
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
    double value; // An infinite one makes the invariant so.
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
bool ipl_find_invariant(const IplSolver *solver, IplReader *reader, IplWord name, size_t *found);
// Reads text such as `nodes <= 10`. The reader is only for the problem.
bool ipl_read_fact(const IplSolver *solver, IplReader *reader, const IplString *text,
                   IplFacts *facts);
// Reads the JSON value of an invariant, where `null` is no fact.
bool ipl_read_fact_value(const IplSolver *solver, IplReader *reader, IplWord name, IplFacts *facts);

// Starts afresh, from these facts alone.
void ipl_tell_facts(IplSolver *solver, const IplFacts *facts);

// As it would be typed.
void ipl_write_fact(IplWriter *out, const IplSolver *solver, IplFact fact);

// With no point if the invariant is an integer, and always with one if it is real.
void ipl_write_amount(IplWriter *out, const IplInvariant *invariant, double value);

#endif
