// Building and reading immutable objects on the heap: list cells, options, records and closures.
#include <assert.h>

#include "codegen/emitter.h"
#include "ir/cases.h"
#include "ir/links.h"

enum {
    // Up to this many, a record's other fields are copied one by one, where LLVM can follow them.
    MAX_FIELDS_COPIED_SINGLY = 16,
    PREFETCH_DISTANCE = 192, // Three lines of the cache.
};

_Static_assert(IPL_TAIL_WORD == 0, "a cell serves as the hole for its tail");

LLVMValueRef emit_word_address(Emitter *emitter, LLVMValueRef object, size_t index) {
    LLVMValueRef offset = emit_word(emitter, (int64_t)index);
    return index == 0
               ? object
               : LLVMBuildInBoundsGEP2(emitter->builder, emitter->word, object, &offset, 1, "");
}

LLVMValueRef emit_load(Emitter *emitter, LLVMValueRef object, size_t index, const IrType *type,
                       const char *name) {
    assert(!type->boxed);
    bool is_scalar = ir_type_is_scalar(type);
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, is_scalar ? emitter->word : emitter->pointer,
                       emit_word_address(emitter, object, index), name);
    emit_hint_at_load(emitter, value, type, "immutable");
    return is_scalar ? emit_from_word(emitter, value, type) : value;
}

static LLVMValueRef as_stored(Emitter *emitter, LLVMValueRef value) {
    return LLVMTypeOf(value) == emitter->pointer ? value : emit_to_word(emitter, value);
}

void emit_store(Emitter *emitter, LLVMValueRef object, size_t index, LLVMValueRef value) {
    value = as_stored(emitter, value);
    LLVMBuildStore(emitter->builder, value, emit_word_address(emitter, object, index));
}

static void store_field(Emitter *emitter, LLVMValueRef record, const IrType *type, size_t index,
                        LLVMValueRef value) {
    value = as_stored(emitter, value);
    LLVMBuildStore(emitter->builder, value, emit_field_address(emitter, record, type, index));
}

LLVMValueRef emit_make_filled(Emitter *emitter, IplContent content, const LLVMValueRef *words,
                              size_t count, Span span) {
    LLVMValueRef object = emit_allocate(emitter, content, count, span);
    for (size_t i = 0; i < count; i++)
        emit_store(emitter, object, i, words[i]);
    return object;
}

LLVMValueRef emit_make_object(Emitter *emitter, const LLVMValueRef *words, size_t count,
                              Span span) {
    return emit_make_filled(emitter, IPL_WORDS, words, count, span);
}

// A record of scalars holds no pointer, so neither collector needs to read it.
IplContent emit_content_of(const IrType *record) {
    for (size_t i = 0; i < record->part_count; i++)
        if (!ir_type_is_scalar(record->parts[i]))
            return IPL_WORDS;
    return IPL_BYTES;
}

static LLVMValueRef make_cell(Emitter *emitter, LLVMValueRef head, LLVMValueRef tail, Span span) {
    LLVMValueRef words[IPL_CELL_WORDS] = {[IPL_TAIL_WORD] = tail, [IPL_HEAD_WORD] = head};
    return emit_make_object(emitter, words, IPL_CELL_WORDS, span);
}

// Each item goes into its cell as soon as it is known, so a long list keeps few values waiting.
static LLVMValueRef make_list(Emitter *emitter, const IrNode *node) {
    LLVMValueRef first = NULL;
    LLVMValueRef last = NULL;
    for (size_t i = 0; i < node->count; i++) {
        LLVMValueRef item = emit_node(emitter, node->operands[i]);
        LLVMValueRef cell = make_cell(emitter, item, LLVMConstNull(emitter->pointer), node->span);
        if (last)
            emit_store(emitter, last, IPL_TAIL_WORD, cell);
        else
            first = cell;
        last = cell;
    }
    return first;
}

static LLVMValueRef update(Emitter *emitter, const IrNode *node, const LLVMValueRef *operands) {
    size_t count = node->type->part_count;
    LLVMValueRef copy = emit_allocate(emitter, emit_content_of(node->type), count, node->span);
    if (count > MAX_FIELDS_COPIED_SINGLY)
        LLVMBuildMemCpy(emitter->builder, copy, sizeof(IplValue), operands[0], sizeof(IplValue),
                        emit_word(emitter, (int64_t)(count * sizeof(IplValue))));
    else
        for (size_t i = 0; i < count; i++)
            if (i != node->index)
                store_field(emitter, copy, node->type, i,
                            emit_field(emitter, operands[0], node->type, i));
    store_field(emitter, copy, node->type, node->index, operands[1]);
    return copy;
}

static LLVMValueRef hole(Emitter *emitter, const IrNode *node, LLVMValueRef whole) {
    const IrType *type = ir_last(node)->type;
    if (type->kind != TYPE_VARIANT)
        return emit_field_address(emitter, whole, type, node->index);
    return emit_word_address(emitter, emit_case_object(emitter, whole, type, node->case_index),
                             ir_field_layout(type, node->case_index, node->index).word);
}

// The arguments ask for a read of data, into every level of the cache.
static void prefetch(Emitter *emitter, LLVMValueRef node) {
    static const char name[] = "llvm.prefetch";
    LLVMValueRef function = LLVMGetIntrinsicDeclaration(
        emitter->module, LLVMLookupIntrinsicID(name, sizeof name - 1), &emitter->pointer, 1);
    LLVMValueRef offset = emit_word(emitter, -PREFETCH_DISTANCE / (int64_t)sizeof(IplValue));
    LLVMTypeRef flag = LLVMInt32TypeInContext(emitter->context);
    LLVMValueRef arguments[] = {
        LLVMBuildGEP2(emitter->builder, emitter->word, node, &offset, 1, ""),
        LLVMConstInt(flag, 0, false), LLVMConstInt(flag, 3, false), LLVMConstInt(flag, 1, false)};
    emit_call_to(emitter, function, arguments, COUNT_OF(arguments));
}

// Stores into an object that may be old. Most stores of a pointer turn out to name the object that
// was there already, perhaps with another tag, and those need no barrier.
static void overwrite(Emitter *emitter, LLVMValueRef slot, LLVMValueRef value) {
    if (LLVMTypeOf(value) != emitter->pointer || LLVMIsConstant(value)) {
        emit_store(emitter, slot, 0, value);
        return;
    }
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef old = LLVMBuildLoad2(builder, emitter->pointer, slot, "old");
    emit_store(emitter, slot, 0, value);
    LLVMValueRef change =
        LLVMBuildXor(builder, emit_to_word(emitter, old), emit_to_word(emitter, value), "");
    LLVMValueRef is_same =
        LLVMBuildICmp(builder, LLVMIntULT, change, emit_word(emitter, IPL_GRANULE_SIZE), "");
    LLVMBasicBlockRef changed = emit_new_block(emitter, "changed");
    LLVMBasicBlockRef done = emit_new_block(emitter, "stored");
    emit_likely_branch(emitter, is_same, done, changed);
    emit_start_block(emitter, changed);
    emit_write_barrier(emitter, slot, value);
    LLVMBuildBr(builder, done);
    emit_start_block(emitter, done);
}

// Returns the new value, which is the old one unless that stows some fields.
static LLVMValueRef overwrite_fields(Emitter *emitter, const IrNode *node, LLVMValueRef old,
                                     const LLVMValueRef *fields) {
    const IrNode *constructor = ir_last(node);
    bool is_case = constructor->op == IR_VARIANT;
    size_t case_index = ir_case_index(constructor);
    LLVMValueRef object = is_case ? emit_case_object(emitter, old, node->type, case_index) : old;
    bool is_same = true;
    for (size_t i = 0; i < constructor->count; i++) {
        IrFieldLayout layout =
            is_case ? ir_field_layout(node->type, case_index, i) : (IrFieldLayout){.word = i};
        if (node->unchanged >> i & 1)
            continue;
        is_same &= layout.bits == 0;
        if (layout.bits == 0)
            overwrite(emitter, emit_field_address(emitter, object, node->type, layout.word),
                      fields[i]);
    }
    return is_same ? old : emit_case_at(emitter, constructor, object, fields);
}

// If the dead node is an option, it may be absent, and then a new one is made.
static LLVMValueRef reuse(Emitter *emitter, const IrNode *node) {
    LLVMBuilderRef builder = emitter->builder;
    const IrNode *constructor = ir_last(node);
    LLVMValueRef results[] = {emit_node(emitter, node->operands[0]), NULL};
    LLVMValueRef *fields = emit_operands(emitter, constructor, 0);
    if (node->operands[0]->type == node->type)
        return overwrite_fields(emitter, node, results[0], fields);
    LLVMBasicBlockRef from[] = {emit_new_block(emitter, "spare"), emit_new_block(emitter, "new")};
    LLVMBasicBlockRef built = emit_new_block(emitter, "built");
    LLVMBuildCondBr(builder, LLVMBuildIsNotNull(builder, results[0], ""), from[0], from[1]);
    for (size_t i = 0; i < COUNT_OF(from); i++) {
        emit_start_block(emitter, from[i]);
        if (i == 0)
            results[0] = overwrite_fields(emitter, node, results[0], fields);
        else if (constructor->op == IR_VARIANT)
            results[1] = emit_variant(emitter, constructor, fields);
        else
            results[1] = emit_record(emitter, node->type, fields, node->span);
        from[i] = LLVMGetInsertBlock(builder);
        LLVMBuildBr(builder, built);
    }
    emit_start_block(emitter, built);
    LLVMValueRef result = LLVMBuildPhi(builder, emitter->pointer, "");
    LLVMAddIncoming(result, results, from, COUNT_OF(from));
    return result;
}

static LLVMValueRef make_anchor(Emitter *emitter) {
    LLVMValueRef anchor = LLVMBuildAlloca(emitter->locals, emitter->pointer, "");
    emit_store(emitter, anchor, IPL_TAIL_WORD, LLVMConstNull(emitter->pointer));
    return anchor;
}

// Clears the anchor, or the stack frame would keep the list alive. The store is volatile because it
// looks dead to LLVM.
static LLVMValueRef detach(Emitter *emitter, LLVMValueRef anchor, const IrType *type) {
    LLVMValueRef list = emit_load(emitter, anchor, IPL_TAIL_WORD, type, "");
    LLVMSetVolatile(LLVMBuildStore(emitter->builder, LLVMConstNull(emitter->pointer), anchor),
                    true);
    return list;
}

static LLVMValueRef make_unboxed(Emitter *emitter, const IrType *type, const LLVMValueRef *parts,
                                 size_t count) {
    LLVMValueRef whole = LLVMConstNull(emit_type(emitter, type));
    for (unsigned i = 0; i < count; i++)
        whole = LLVMBuildInsertValue(emitter->builder, whole, parts[i], i, "");
    return whole;
}

LLVMValueRef emit_record(Emitter *emitter, const IrType *type, const LLVMValueRef *fields,
                         Span span) {
    if (type->boxed)
        return make_unboxed(emitter, type, fields, type->part_count);
    LLVMValueRef record = emit_allocate(emitter, emit_content_of(type), type->part_count, span);
    for (size_t i = 0; i < type->part_count; i++)
        store_field(emitter, record, type, i, fields[i]);
    return record;
}

LLVMValueRef emit_field(Emitter *emitter, LLVMValueRef record, const IrType *type, size_t index) {
    const char *name = ir_field_name(type, index);
    return type->boxed ? LLVMBuildExtractValue(emitter->builder, record, (unsigned)index, name)
                       : emit_load(emitter, emit_field_address(emitter, record, type, index), 0,
                                   type->parts[index], name);
}

static LLVMValueRef unboxed_operation(Emitter *emitter, const IrNode *node,
                                      const LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef is_present = LLVMConstInt(emit_type(emitter, &ir_bool_type), true, false);
    switch (node->op) {
    case IR_IS_EMPTY:
        return LLVMBuildNot(builder, LLVMBuildExtractValue(builder, operands[0], 0, ""), "");
    case IR_UNWRAP:
        return LLVMBuildExtractValue(builder, operands[0], 1, "");
    case IR_UPDATE:
        return LLVMBuildInsertValue(builder, operands[0], operands[1], (unsigned)node->index, "");
    default:
        assert(node->op == IR_SOME);
        return make_unboxed(emitter, node->type, (LLVMValueRef[]){is_present, operands[0]}, 2);
    }
}

LLVMValueRef emit_data_operation(Emitter *emitter, const IrNode *node) {
    assert(ir_is_data_operation(node->op));
    if (node->op == IR_LIST)
        return make_list(emitter, node);
    if (node->op == IR_REUSE)
        return reuse(emitter, node);
    LLVMValueRef *operands = emit_operands(emitter, node, 0);
    if (node->op == IR_VARIANT || node->op == IR_CASE_OF || node->op == IR_CASE_FIELD)
        return emit_case_operation(emitter, node, operands);
    if (node->op == IR_RECORD)
        return emit_record(emitter, node->type, operands, node->span);
    if (node->op == IR_FIELD)
        return emit_field(emitter, operands[0], ir_last(node)->type, node->index);
    if (node->type->boxed || (node->count > 0 && node->operands[0]->type->boxed))
        return unboxed_operation(emitter, node, operands);
    switch (node->op) {
    case IR_ANCHOR:
        return make_anchor(emitter);
    case IR_DETACH:
        return detach(emitter, operands[0], node->type);
    case IR_SOME:
        return ipl_option_has_box(node->operands[0]->type->kind)
                   ? emit_make_object(emitter, operands, 1, node->span)
                   : operands[0];
    case IR_CONS:
        return make_cell(emitter, operands[0], operands[1], node->span);
    case IR_IS_EMPTY:
        return LLVMBuildIsNull(emitter->builder, operands[0], "");
    case IR_HEAD:
        return emit_load(emitter, operands[0], IPL_HEAD_WORD, node->type, "");
    case IR_TAIL:
        return emit_load(emitter, operands[0], IPL_TAIL_WORD, node->type, "");
    case IR_PREFETCH:
        prefetch(emitter, operands[0]);
        return NULL;
    case IR_HOLE:
        return hole(emitter, node, operands[0]);
    case IR_SET_TAIL:
        if (node->is_noted)
            overwrite(emitter, operands[0], operands[1]);
        else
            emit_store(emitter, operands[0], IPL_TAIL_WORD, operands[1]);
        return NULL;
    case IR_UNWRAP:
        return ipl_option_has_box(node->type->kind)
                   ? emit_load(emitter, operands[0], 0, node->type, "")
                   : operands[0];
    default:
        assert(node->op == IR_UPDATE);
        return update(emitter, node, operands);
    }
}

LLVMValueRef emit_closure(Emitter *emitter, const IrNode *node) {
    assert(node->function->closure_type);
    LLVMValueRef *words = emit_operands(emitter, node, 1);
    const IplCode *home = node->function->home;
    words[0] = home ? LLVMConstIntToPtr(emit_word(emitter, (intptr_t)home), emitter->pointer)
                    : emit_function(emitter, node->function);
    if (node->count > 0)
        return emit_make_object(emitter, words, node->count + 1, node->span);
    LLVMValueRef closure = map_get(&emitter->closures, node->function);
    if (!closure) {
        closure = emit_static(emitter, "closure", words, 1);
        map_put(emitter->arena, &emitter->closures, node->function, closure);
    }
    return closure;
}
