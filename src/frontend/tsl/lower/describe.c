// The data that tells the host of the theory, in the layouts of runtime/hosts/bounds/theory.h.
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

const IrType *tsl_theorem_type(IrModule *module) {
    static const IrField fields[] = {{"name", &ir_string_type},
                                     {"credit", &ir_string_type},
                                     {"reads", &ir_string_type},
                                     {"claims", &ir_string_type}};
    return ir_record_type(module, "Theorem", fields, COUNT_OF(fields));
}

IrNode *tsl_describe_theorem(IrBuilder b, const IrType *type, const Theorem *theorem,
                             const Text *reads) {
    Text claims = {.arena = b.module->arena};
    for (size_t i = 0; i < theorem->claims.count; i++)
        text_format(&claims, "%s\n", theorem->claims.items[i]);
    return ir_node(b, IR_RECORD, type,
                   IR_OPERANDS(ir_text(b, theorem->name), ir_text(b, theorem->credit),
                               ir_text(b, text_string(reads)), ir_text(b, text_string(&claims))));
}

static IrNode *describe_invariants(IrBuilder b, const Theory *theory) {
    static const IrField fields[] = {{"name", &ir_string_type},
                                     {"sort", &ir_int_type},
                                     {"infinity", &ir_int_type},
                                     {"least", &ir_float64_type}};
    const IrType *type = ir_record_type(b.module, "Invariant", fields, COUNT_OF(fields));
    IrNodes records = {0};
    for (size_t i = 0; i < theory->invariants.count; i++) {
        const Invariant *invariant = theory->invariants.items[i];
        VEC_PUSH(b.module->arena, &records,
                 ir_node(b, IR_RECORD, type,
                         IR_OPERANDS(ir_text(b, invariant->name), ir_int(b, invariant->sort),
                                     ir_int(b, invariant->infinity),
                                     tsl_lower_real(b, invariant->least))));
    }
    return ir_list_of(b, type, &records);
}

IrNode *tsl_describe_theory(IrBuilder b, const Theory *theory, const IrType *theorem_type,
                            const IrNodes *theorems) {
    IrNode *lists[] = {describe_invariants(b, theory), ir_list_of(b, theorem_type, theorems)};
    IrField fields[] = {{"invariants", lists[0]->type}, {"theorems", lists[1]->type}};
    return ir_node(b, IR_RECORD, ir_record_type(b.module, "Theory", fields, COUNT_OF(fields)),
                   IR_OPERANDS(lists[0], lists[1]));
}
