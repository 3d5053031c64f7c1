// Making and reading objects on the heap: cells, options, records and closures.
#include "codegen/emitter.h"
#include "runtime/heap.h"

enum {
    TAIL_WORD = offsetof(IplCell, tail) / sizeof(IplValue),
    HEAD_WORD = offsetof(IplCell, head) / sizeof(IplValue),
    CELL_WORDS = sizeof(IplCell) / sizeof(IplValue),
    // Up to this many, a record's other fields are copied one by one, where LLVM can follow them.
    MAX_FIELDS_COPIED_SINGLY = 16,
};

static LLVMValueRef word_address(Emitter *emitter, LLVMValueRef object, size_t index) {
    LLVMValueRef offset = emit_word(emitter, (int64_t)index);
    return index == 0
               ? object
               : LLVMBuildInBoundsGEP2(emitter->builder, emitter->word, object, &offset, 1, "");
}

LLVMValueRef emit_load(Emitter *emitter, LLVMValueRef object, size_t index, const IrType *type,
                       const char *name) {
    bool is_scalar = ir_type_is_scalar(type);
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, is_scalar ? emitter->word : emitter->pointer,
                       word_address(emitter, object, index), name);
    return is_scalar ? emit_from_word(emitter, value, type) : value;
}

static void store(Emitter *emitter, LLVMValueRef object, size_t index, LLVMValueRef value) {
    if (LLVMTypeOf(value) != emitter->pointer)
        value = emit_to_word(emitter, value);
    LLVMBuildStore(emitter->builder, value, word_address(emitter, object, index));
}

static LLVMValueRef call_allocator(Emitter *emitter, size_t words, Span span) {
    LLVMValueRef count = emit_word(emitter, (int64_t)words);
    return emit_runtime_call(emitter, RT_ALLOCATE, span, &count);
}

// This is ipl_allocate_small, inline.
static LLVMValueRef allocate(Emitter *emitter, size_t words, Span span) {
    if (!emitter->is_optimised || ipl_size_class(words) >= IPL_FREE_LIST_COUNT)
        return call_allocator(emitter, words, span);
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef free_list =
        word_address(emitter, emit_runtime_variable(emitter, RT_FREE_LISTS), ipl_size_class(words));
    LLVMBasicBlockRef paths[] = {emit_new_block(emitter, "pop"), emit_new_block(emitter, "refill")};
    LLVMBasicBlockRef done = emit_new_block(emitter, "allocated");
    LLVMValueRef objects[] = {LLVMBuildLoad2(builder, emitter->pointer, free_list, "free"), NULL};
    LLVMBuildCondBr(builder, LLVMBuildIsNotNull(builder, objects[0], ""), paths[0], paths[1]);

    emit_start_block(emitter, paths[0]);
    LLVMBuildStore(builder, LLVMBuildLoad2(builder, emitter->pointer, objects[0], ""), free_list);
    LLVMBuildBr(builder, done);

    emit_start_block(emitter, paths[1]);
    objects[1] = call_allocator(emitter, words, span);
    LLVMBuildBr(builder, done);

    emit_start_block(emitter, done);
    LLVMValueRef object = LLVMBuildPhi(builder, emitter->pointer, "");
    LLVMAddIncoming(object, objects, paths, 2);
    return object;
}

static LLVMValueRef make_object(Emitter *emitter, const LLVMValueRef *words, size_t count,
                                Span span) {
    LLVMValueRef object = allocate(emitter, count, span);
    for (size_t i = 0; i < count; i++)
        store(emitter, object, i, words[i]);
    return object;
}

static LLVMValueRef make_cell(Emitter *emitter, LLVMValueRef head, LLVMValueRef tail, Span span) {
    LLVMValueRef words[CELL_WORDS] = {[TAIL_WORD] = tail, [HEAD_WORD] = head};
    return make_object(emitter, words, CELL_WORDS, span);
}

// Each item goes into its cell as soon as it is known, so a long list keeps few values waiting.
static LLVMValueRef make_list(Emitter *emitter, const IrNode *node) {
    LLVMValueRef first = NULL;
    LLVMValueRef last = NULL;
    for (size_t i = 0; i < node->count; i++) {
        LLVMValueRef item = emit_node(emitter, node->operands[i]);
        LLVMValueRef cell = make_cell(emitter, item, LLVMConstNull(emitter->pointer), node->span);
        if (last)
            store(emitter, last, TAIL_WORD, cell);
        else
            first = cell;
        last = cell;
    }
    return first;
}

static LLVMValueRef update(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    size_t count = node->type->part_count;
    LLVMValueRef copy = allocate(emitter, count, node->span);
    if (count > MAX_FIELDS_COPIED_SINGLY)
        LLVMBuildMemCpy(emitter->builder, copy, sizeof(IplValue), operands[0], sizeof(IplValue),
                        emit_word(emitter, (int64_t)(count * sizeof(IplValue))));
    else
        for (size_t i = 0; i < count; i++)
            if (i != node->index)
                store(emitter, copy, i,
                      emit_load(emitter, operands[0], i, node->type->parts[i], ""));
    store(emitter, copy, node->index, operands[1]);
    return copy;
}

LLVMValueRef emit_data_operation(Emitter *emitter, const IrNode *node) {
    if (node->op == IR_LIST)
        return make_list(emitter, node);
    LLVMValueRef *operands = emit_operands(emitter, node, 0);
    switch (node->op) {
    case IR_CONS:
        return make_cell(emitter, operands[0], operands[1], node->span);
    case IR_IS_EMPTY:
        return LLVMBuildIsNull(emitter->builder, operands[0], "");
    case IR_HEAD:
        return emit_load(emitter, operands[0], HEAD_WORD, node->type, "");
    case IR_TAIL:
        return emit_load(emitter, operands[0], TAIL_WORD, node->type, "");
    case IR_SET_TAIL:
        store(emitter, operands[0], TAIL_WORD, operands[1]);
        return NULL;
    case IR_UNWRAP:
        return emit_load(emitter, operands[0], 0, node->type, "");
    case IR_FIELD:
        return emit_load(emitter, operands[0], node->index, node->type,
                         node->operands[0]->type->members[node->index]);
    case IR_UPDATE:
        return update(emitter, node, operands);
    default:
        return make_object(emitter, operands, node->count, node->span);
    }
}

LLVMValueRef emit_closure(Emitter *emitter, const IrNode *node) {
    LLVMValueRef *words = emit_operands(emitter, node, 1);
    words[0] = emitter->functions[node->function->id];
    if (node->count > 0)
        return make_object(emitter, words, node->count + 1, node->span);
    LLVMValueRef closure = map_get(&emitter->closures, node->function);
    if (!closure) {
        closure = emit_static(emitter, "closure", words, 1);
        map_put(emitter->arena, &emitter->closures, node->function, closure);
    }
    return closure;
}
