// Makes in an arena what the code generator would write into a program as read-only data: strings,
// static data, and the descriptions of ir/describe.h. A host cannot tell the result from a compiled
// program's.
#include <assert.h>
#include <string.h>

#include "evaluator/code.h"
#include "ir/cases.h"
#include "runtime/heap/heap.h"
#include "support/utf8.h"

static const IplString *constant_string(Arena *arena, const char *bytes, size_t size) {
    IplFlatString *flat = arena_allocate(arena, sizeof *flat + ipl_padded_size(size));
    flat->string = (IplString){size, ipl_utf8_length(bytes, size), flat->text};
    memcpy(flat->text, bytes, size);
    return &flat->string;
}

// Copies of the node share its operands.
static const IplCell *constant_list(Code *code, const IrNode *node) {
    IplCell *cells = map_get(&code->lists, (const void *)node->operands);
    if (cells)
        return cells;
    cells = ARENA_ARRAY(code->arena, IplCell, node->count);
    map_put(code->arena, &code->lists, (const void *)node->operands, cells);
    for (size_t i = 0; i < node->count; i++)
        cells[i] = (IplCell){i + 1 < node->count ? &cells[i + 1] : NULL,
                             code_constant(code, node->operands[i])};
    return cells;
}

static IplValue *constant_object(Code *code, const IrNode *node) {
    IplValue *words = ARENA_ARRAY(code->arena, IplValue, node->count);
    for (size_t i = 0; i < node->count; i++)
        words[i] = code_constant(code, node->operands[i]);
    return words;
}

// The object is aligned as one on the heap is.
static IplValue constant_variant(Code *code, const IrNode *node) {
    IplValue *object =
        ARENA_ARRAY(code->arena, IplValue, 1 + ir_case_words(node->type, node->case_index));
    object += (uintptr_t)object % IPL_GRANULE_SIZE != 0;
    return ir_case_make(node->type, node->case_index, constant_object(code, node), object);
}

IplValue code_constant(Code *code, const IrNode *node) {
    switch (node->op) {
    case IR_SCALAR:
        return (IplValue){node->scalar};
    case IR_STRING:
        return (IplValue){.string =
                              constant_string(code->arena, node->string.bytes, node->string.size)};
    case IR_EMPTY:
    case IR_UNREACHABLE:
        return (IplValue){0};
    case IR_TYPE_INFO:
        return (IplValue){
            .address = code_description(code, ir_describe_type(&code->describer, node->type))};
    case IR_LIST:
        return (IplValue){.list = constant_list(code, node)};
    case IR_VARIANT:
        return constant_variant(code, node);
    default:
        assert(node->is_static);
        return node->op == IR_SOME && !ipl_option_has_box(ir_last(node)->type->kind)
                   ? code_constant(code, ir_last(node))
                   : (IplValue){.words = constant_object(code, node)};
    }
}

static IplValue described_word(Code *code, IrWord word) {
    switch (word.kind) {
    case IR_WORD_INTEGER:
        return (IplValue){word.integer};
    case IR_WORD_TEXT:
        return (IplValue){.address = word.text};
    case IR_WORD_LINK:
        return (IplValue){.address = code_description(code, word.link)};
    case IR_WORD_CODE:
        return (IplValue){(intptr_t)code_call_routine};
    case IR_WORD_CODE_DATA:
        return (IplValue){.address = &code->routines[word.function->id]};
    case IR_WORD_GLOBAL:
        return (IplValue){.words = code_global(code, word.global)};
    default:
        assert(word.kind == IR_WORD_NULL);
        return (IplValue){.address = NULL};
    }
}

const void *code_description(Code *code, IrDescription *description) {
    if (description->materialised)
        return description->materialised;
    IplValue *words = ARENA_ARRAY(code->arena, IplValue, description->count);
    description->materialised = words;
    for (size_t i = 0; i < description->count; i++) {
        IrWord word = description->words[i];
        words[i] = described_word(code, word);
        if (word.kind == IR_WORD_CODE)
            VEC_PUSH(code->arena, &code->routines[word.function->id].callables,
                     (IplCallable *)(words + i - WORD_OF(IplCallable, code)));
    }
    return words;
}

const IplProgram *evaluator_program(Evaluator *evaluator) {
    Code *code = &evaluator->code;
    return code_description(code, ir_describe_program(&code->describer, code->module));
}
