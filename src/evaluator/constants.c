// Makes in an arena what the code generator would write into a program as read-only data: strings,
// and the descriptions of ir/describe.h. A host cannot tell the result from a compiled program's.
#include <assert.h>
#include <string.h>

#include "evaluator/code.h"
#include "evaluator/evaluator.h"
#include "support/utf8.h"

// The `data` of an IplCallable.
typedef struct {
    Evaluator *evaluator;
    Arena *arena;
    const IrFunction *function;
} Callee;

const IplString *code_string(Arena *arena, const char *bytes, size_t size) {
    IplFlatString *flat = arena_allocate(arena, sizeof *flat + ipl_padded_size(size));
    flat->string = (IplString){size, ipl_utf8_length(bytes, size), flat->text};
    memcpy(flat->text, bytes, size);
    return &flat->string;
}

static IplValue call_from_host(const IplValue *arguments, void *data) {
    const Callee *callee = data;
    Evaluation evaluation = {callee->function, arguments, .max_work = INT64_MAX};
    IplOutcome outcome = evaluator_call(callee->evaluator, &evaluation);
    if (!outcome.stopped)
        return evaluation.result;
    if (!outcome.site)
        outcome.site = span_site(callee->arena, evaluation.failed_at);
    ipl_rethrow(outcome);
}

static const Callee *callee_new(Evaluator *evaluator, Arena *arena, const IrFunction *function) {
    assert(evaluator);
    Callee *callee = ARENA_NEW(arena, Callee);
    *callee = (Callee){evaluator, arena, function};
    return callee;
}

static IplValue described_word(Evaluator *evaluator, Arena *arena, IrWord word) {
    switch (word.kind) {
    case IR_WORD_INTEGER:
        return (IplValue){word.integer};
    case IR_WORD_TEXT:
        return (IplValue){.address = word.text};
    case IR_WORD_LINK:
        return (IplValue){.address = code_description(evaluator, arena, word.link)};
    case IR_WORD_CODE:
        return (IplValue){(intptr_t)call_from_host};
    case IR_WORD_CODE_DATA:
        return (IplValue){.address = callee_new(evaluator, arena, word.function)};
    case IR_WORD_GLOBAL:
        return (IplValue){.words = code_global_address(evaluator, word.global)};
    default:
        assert(word.kind == IR_WORD_NULL);
        return (IplValue){.address = NULL};
    }
}

const void *code_description(Evaluator *evaluator, Arena *arena, IrDescription *description) {
    if (description->materialised)
        return description->materialised;
    IplValue *words = description->materialised = ARENA_ARRAY(arena, IplValue, description->count);
    for (size_t i = 0; i < description->count; i++)
        words[i] = described_word(evaluator, arena, description->words[i]);
    return words;
}

const IplProgram *evaluator_program(Evaluator *evaluator, const IrModule *module) {
    evaluator_load(evaluator, module);
    IrDescriber describer = {.arena = module->arena};
    return code_description(evaluator, module->arena, ir_describe_program(&describer, module));
}
