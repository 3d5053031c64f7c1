// Boolean circuits over the bits of a state, and the clauses that say that one is true.
#ifndef IPL_FRONTEND_IVY_GROUND_CIRCUIT_H
#define IPL_FRONTEND_IVY_GROUND_CIRCUIT_H

#include "base/text.h"
#include "base/vec.h"

// An input, counted from 1, or a gate after those. Its negation is its negative.
typedef int32_t Wire;
typedef VEC(Wire) Wires;

enum {
    WIRE_TRUE = INT32_MAX,
    WIRE_FALSE = -INT32_MAX,
};

// Every gate is an `and`.
typedef struct {
    Wires inputs;
    int32_t variable; // In the clauses, once they have it.
} Gate;

// Set `text.arena`, `input_count` and `variable_count`, which starts the same.
typedef struct {
    Text text; // The clauses, as in IplSystem.
    int32_t input_count;
    int32_t variable_count;
    VEC(Gate) gates;
} Circuit;

// It may keep the array.
Wire circuit_all(Circuit *circuit, Wires wires);
Wire circuit_and(Circuit *circuit, Wire left, Wire right);

static inline Wire circuit_or(Circuit *circuit, Wire left, Wire right) {
    return -circuit_and(circuit, -left, -right);
}

// Adds clauses that have one solution for each input that makes the wire true.
void circuit_require(Circuit *circuit, Wire wire);

#endif
