// The phases of the front end for List Routines, in order.
#include "frontend/lr/lr.h"

#include "frontend/lr/syntax.h"

// A word is reserved for nan only if one can arise, so that otherwise ints have all 64 bits.
static Numbers choose_numbers(const Parsed *parsed, RoutineOptions options) {
    int64_t bound = options.max_int;
    if (bound == MAX_INT_BY_PROGRAM)
        bound = parsed->is_rich ? MAX_INT_NONE : MAX_INT_USUAL;
    bool has_nan = bound != MAX_INT_NONE || parsed->names_nan || options.may_meet_nan;
    return (Numbers){has_nan ? &ir_int_or_nan_type : &ir_int_type, bound != MAX_INT_NONE, bound};
}

void lr_compile(FrontendJob *job) {
    Parsed parsed = lr_parse(job->source, job->module->arena, job->diagnostics, job->headings);
    if (!parsed.body)
        return;
    Numbers numbers = choose_numbers(&parsed, job->routine);
    Unifier unifier = unifier_over_ir(job->module->types, numbers.type);
    if (!lr_check(job, &unifier, numbers, parsed.body))
        return;
    if (job->headings)
        VEC_LAST(job->headings).detail =
            lr_describe(&(Describer){job->diagnostics->arena, .max_size = LR_TYPE_SIZE_IN_MESSAGE},
                        parsed.body->type);
    if (!job->only_checks)
        lr_lower(job, &unifier, numbers, parsed.body);
}
