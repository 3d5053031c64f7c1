// The data that tells the host of the theory, in the layouts of hosts/bounds/schema.h.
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
    typedef IplTheorem Row;
    Text claims = {.arena = b.module->arena};
    for (size_t i = 0; i < theorem->claims.count; i++)
        text_format(&claims, "%s\n", theorem->claims.items[i]);
    IrNodes places = {0};
    for (size_t i = 0; i < theorem->invariants.count; i++)
        ir_append(b, &places, ir_int(b, (int64_t)theorem->invariants.items[i]->index));
    IR_ADD_ROW(b, theorems, IR_MEMBER(name, theorem->name), IR_MEMBER(credit, theorem->credit),
               IR_MEMBER(reads, text_string(reads)), IR_MEMBER(claims, text_string(&claims)),
               IR_MEMBER(invariants, ir_list_of(b, &ir_int_type, &places)));
}

static IrNode *describe_invariants(IrBuilder b, const Theory *theory) {
    typedef IplInvariant Row;
    IrTable invariants = {.name = "Invariant"};
    for (size_t i = 0; i < theory->invariants.count; i++) {
        const Invariant *invariant = theory->invariants.items[i];
        IR_ADD_ROW(b, &invariants, IR_MEMBER(name, invariant->name),
                   IR_MEMBER(sort, invariant->sort), IR_MEMBER(infinity, invariant->infinity),
                   IR_MEMBER(least, invariant->least));
    }
    return ir_take_rows(b, &invariants);
}

IrNode *tsl_describe_theory(IrBuilder b, const Theory *theory, IrTable *theorems) {
    typedef IplTheory Row;
    return IR_ADD_ROW(b, &(IrTable){.name = "Theory"},
                      IR_MEMBER(invariants, describe_invariants(b, theory)),
                      IR_MEMBER(theorems, ir_take_rows(b, theorems)));
}
