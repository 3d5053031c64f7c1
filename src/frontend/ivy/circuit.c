// Builds and-inverter circuits with constant folding, and writes them as CNF by the Tseitin
// transformation.
#include "frontend/ivy/circuit.h"

#include <assert.h>
#include <stdlib.h>

#include "support/number.h"

Wire ivy_circuit_all(Circuit *circuit, Wires wires) {
    size_t count = 0;
    for (size_t i = 0; i < wires.count; i++) {
        if (wires.items[i] == WIRE_FALSE)
            return WIRE_FALSE;
        if (wires.items[i] != WIRE_TRUE)
            wires.items[count++] = wires.items[i];
    }
    if (count <= 1)
        return count == 1 ? wires.items[0] : WIRE_TRUE;
    wires.count = count;
    VEC_PUSH(circuit->text.arena, &circuit->gates, (Gate){.inputs = wires});
    return circuit->input_count + (Wire)circuit->gates.count;
}

Wire ivy_circuit_and(Circuit *circuit, Wire left, Wire right) {
    if (left == WIRE_TRUE || right == WIRE_FALSE || left == right)
        return right;
    if (right == WIRE_TRUE || left == WIRE_FALSE)
        return left;
    Wire *pair = ARENA_ARRAY(circuit->text.arena, Wire, 2);
    pair[0] = left;
    pair[1] = right;
    return left == -right ? WIRE_FALSE : ivy_circuit_all(circuit, (Wires){pair, 2, 2});
}

static Gate *gate_of(const Circuit *circuit, Wire wire) {
    return wire > circuit->input_count ? &circuit->gates.items[wire - circuit->input_count - 1]
                                       : NULL;
}

// Writes a literal. If the wire is a gate's, the gate must have been defined.
static void write_wire(Circuit *circuit, Wire wire) {
    const Gate *gate = gate_of(circuit, abs(wire));
    int32_t variable = gate ? gate->variable : abs(wire);
    char digits[IPL_NUMBER_MAX_SIZE];
    text_add_bytes(&circuit->text, digits,
                   ipl_format_integer(wire < 0 ? -variable : variable, digits));
    text_add(&circuit->text, " ");
}

static void end_clause(Circuit *circuit) {
    text_add(&circuit->text, "0\n");
}

static void define(Circuit *circuit, Wire wire) {
    Gate *gate = gate_of(circuit, wire);
    if (!gate || gate->variable != 0)
        return;
    gate->variable = ++circuit->variable_count;
    for (size_t i = 0; i < gate->inputs.count; i++) {
        define(circuit, abs(gate->inputs.items[i]));
        write_wire(circuit, -wire);
        write_wire(circuit, gate->inputs.items[i]);
        end_clause(circuit);
    }
    write_wire(circuit, wire);
    for (size_t i = 0; i < gate->inputs.count; i++)
        write_wire(circuit, -gate->inputs.items[i]);
    end_clause(circuit);
}

// Visits each disjunct of the wire, flattening nested disjunctions.
static void each_alternative(Circuit *circuit, Wire wire, void (*visit)(Circuit *, Wire)) {
    const Gate *denied = gate_of(circuit, -wire);
    if (!denied)
        visit(circuit, wire);
    for (size_t i = 0; denied && i < denied->inputs.count; i++)
        each_alternative(circuit, -denied->inputs.items[i], visit);
}

void ivy_circuit_require(Circuit *circuit, Wire wire) {
    assert(wire != 0);
    if (wire == WIRE_TRUE)
        return;
    const Gate *gate = gate_of(circuit, wire);
    for (size_t i = 0; gate && i < gate->inputs.count; i++)
        ivy_circuit_require(circuit, gate->inputs.items[i]);
    if (gate)
        return;
    if (wire != WIRE_FALSE) {
        each_alternative(circuit, wire, define);
        each_alternative(circuit, wire, write_wire);
    }
    end_clause(circuit);
}
