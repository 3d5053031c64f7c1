// The data that tells the host of the theory, in the layouts of hosts/bounds/theory.h.
#include "frontend/tsl/lower/lowerer.h"
#include "ir/data.h"

const IrType *tsl_bounds_type(IrModule *module, const Theory *theory) {
    static const char *const fields[sizeof(IplBounds) / sizeof(double)] = {
        "min", "max", "even", "odd", "finite_min", "finite_max"};
    IrType *type = ir_named_type(module->types, TYPE_OBJECT, "Bounds",
                                 theory->invariants.count * COUNT_OF(fields));
    for (size_t i = 0; i < type->member_count; i++) {
        type->members[i] = arena_format(module->arena, "%s.%s",
                                        theory->invariants.items[i / COUNT_OF(fields)]->name,
                                        fields[i % COUNT_OF(fields)]);
        type->parts[i] = &ir_float64_type;
    }
    return type;
}

void tsl_describe_theorem(IrBuilder b, IrTable *theorems, const Theorem *theorem,
                          const Text *reads) {
    Text claims = {.arena = b.module->arena};
    for (size_t i = 0; i < theorem->claims.count; i++)
        text_format(&claims, "%s\n", theorem->claims.items[i]);
    IrNodes places = {0};
    for (size_t i = 0; i < theorem->invariants.count; i++)
        ir_append(b, &places, ir_int(b, (int64_t)theorem->invariants.items[i]->index));
    IR_ADD_ROW(b, theorems, {"name", ir_text(b, theorem->name)},
               {"credit", ir_text(b, theorem->credit)}, {"reads", ir_text(b, text_string(reads))},
               {"claims", ir_text(b, text_string(&claims))},
               {"invariants", ir_list_of(b, &ir_int_type, &places)});
}

IrNode *tsl_describe_theory(IrBuilder b, const Theory *theory, IrTable *theorems) {
    IrTable invariants = {.name = "Invariant"};
    for (size_t i = 0; i < theory->invariants.count; i++) {
        const Invariant *invariant = theory->invariants.items[i];
        IR_ADD_ROW(b, &invariants, {"name", ir_text(b, invariant->name)},
                   {"sort", ir_int(b, invariant->sort)},
                   {"infinity", ir_int(b, invariant->infinity)},
                   {"least", tsl_lower_real(b, invariant->least)});
    }
    return IR_ADD_ROW(b, &(IrTable){.name = "Theory"}, {"invariants", ir_take_rows(b, &invariants)},
                      {"theorems", ir_take_rows(b, theorems)});
}
