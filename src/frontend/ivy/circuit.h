// Boolean circuits over the bits of a state, and the clauses that say that one is true.
#ifndef IPL_FRONTEND_IVY_CIRCUIT_H
#define IPL_FRONTEND_IVY_CIRCUIT_H

#include "base/text.h"
#include "base/vec.h"

// A literal: an input, numbered from 1, or a gate, numbered after the inputs. A negative wire is
// negated.
typedef int32_t Wire;
typedef VEC(Wire) Wires;

enum {
    WIRE_TRUE = INT32_MAX,
    WIRE_FALSE = -INT32_MAX,
};

// Every gate is an `and`.
typedef struct {
    Wires inputs;
    int32_t variable; // Its Tseitin variable, or 0 until the clauses define it.
} Gate;

// Set `text.arena`, `input_count` and `variable_count`, which starts the same.
typedef struct {
    Text text; // The clauses, as in IplSystem.
    int32_t input_count;
    int32_t variable_count;
    VEC(Gate) gates;
} Circuit;

// Returns the conjunction of the wires. The gate may keep the array.
Wire ivy_circuit_all(Circuit *circuit, Wires wires);
Wire ivy_circuit_and(Circuit *circuit, Wire left, Wire right);

static inline Wire ivy_circuit_or(Circuit *circuit, Wire left, Wire right) {
    return -ivy_circuit_and(circuit, -left, -right);
}

// Adds clauses that assert the wire. Each satisfying input extends to exactly one model, so that
// models can be counted.
void ivy_circuit_require(Circuit *circuit, Wire wire);

#endif
