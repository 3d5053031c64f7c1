// Types, and the values that are written into the program as read-only data. The layouts are those
// of runtime/values/value.h.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"
#include "support/utf8.h"

static LLVMTypeRef unboxed_type(Emitter *emitter, const IrType *type) {
    if (type->kind == TYPE_VARIANT)
        return emit_unboxed_variant_type(emitter, type);
    LLVMTypeRef named = emit_named_struct(emitter, type);
    if (named)
        return named;
    VEC(LLVMTypeRef) members = {0};
    if (type->kind == TYPE_OPTION)
        VEC_PUSH(emitter->arena, &members, emit_type(emitter, &ir_bool_type));
    for (size_t i = 0; i < type->part_count; i++)
        VEC_PUSH(emitter->arena, &members, emit_type(emitter, type->parts[i]));
    return LLVMStructTypeInContext(emitter->context, members.items, (unsigned)members.count, false);
}

LLVMTypeRef emit_type(Emitter *emitter, const IrType *type) {
    if (type->boxed)
        return unboxed_type(emitter, type);
    if (type->kind == TYPE_UNIT)
        return LLVMVoidTypeInContext(emitter->context);
    if (type->kind == TYPE_BOOL)
        return LLVMInt1TypeInContext(emitter->context);
    if (type->kind == TYPE_INT32)
        return LLVMInt32TypeInContext(emitter->context);
    if (type->kind == TYPE_FLOAT32)
        return LLVMFloatTypeInContext(emitter->context);
    if (type->kind == TYPE_FLOAT64)
        return LLVMDoubleTypeInContext(emitter->context);
    if (type->kind == TYPE_RECORD) // A listing defines it even if no field is ever read.
        emit_named_struct(emitter, type);
    return ir_type_is_scalar(type) ? emitter->word : emitter->pointer;
}

LLVMValueRef emit_word(Emitter *emitter, int64_t value) {
    return LLVMConstInt(emitter->word, (uint64_t)value, true);
}

LLVMValueRef emit_to_word(Emitter *emitter, LLVMValueRef value) {
    if (LLVMTypeOf(value) == emitter->pointer)
        return LLVMBuildPtrToInt(emitter->builder, value, emitter->word, "");
    LLVMTypeRef half = emit_type(emitter, &ir_int32_type);
    if (LLVMTypeOf(value) == half || LLVMTypeOf(value) == emit_type(emitter, &ir_float32_type))
        return LLVMBuildSExt(emitter->builder, LLVMBuildBitCast(emitter->builder, value, half, ""),
                             emitter->word, "");
    return LLVMBuildZExtOrBitCast(emitter->builder, value, emitter->word, "");
}

LLVMValueRef emit_from_word(Emitter *emitter, LLVMValueRef word, const IrType *type) {
    assert(!type->boxed);
    if (!ir_type_is_scalar(type))
        return LLVMBuildIntToPtr(emitter->builder, word, emitter->pointer, "");
    if (type->kind == TYPE_FLOAT32)
        word = emit_from_word(emitter, word, &ir_int32_type);
    return LLVMBuildTruncOrBitCast(emitter->builder, word, emit_type(emitter, type), "");
}

static LLVMValueRef declare_data(Emitter *emitter, const char *name, LLVMTypeRef type) {
    LLVMValueRef global = LLVMAddGlobal(emitter->module, type, name);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetGlobalConstant(global, true);
    LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
    return global;
}

static LLVMValueRef define_data(Emitter *emitter, const char *name, LLVMValueRef content) {
    LLVMValueRef global = declare_data(emitter, name, LLVMTypeOf(content));
    LLVMSetInitializer(global, content);
    return global;
}

static LLVMValueRef structure(Emitter *emitter, LLVMValueRef *members, size_t count) {
    return LLVMConstStructInContext(emitter->context, members, (unsigned)count, false);
}

LLVMValueRef emit_static(Emitter *emitter, const char *name, LLVMValueRef *members, size_t count) {
    return define_data(emitter, name, structure(emitter, members, count));
}

LLVMValueRef emit_c_string(Emitter *emitter, const char *text, const char *name) {
    Name key = names_intern(&emitter->texts, text);
    LLVMValueRef global = map_get(&emitter->c_strings, key);
    if (!global) {
        global = define_data(emitter, name,
                             LLVMConstStringInContext2(emitter->context, key, strlen(key), false));
        LLVMSetAlignment(global, 1);
        map_put(emitter->arena, &emitter->c_strings, key, global);
    }
    return global;
}

// An IplFlatString, which points to its own text.
static LLVMValueRef define_string(Emitter *emitter, const char *bytes, size_t size) {
    size_t room = ipl_padded_size(size);
    char *padded = memcpy(arena_allocate(emitter->arena, room), bytes, size);
    LLVMValueRef text = LLVMConstStringInContext2(emitter->context, padded, room, true);
    LLVMTypeRef types[] = {emitter->word, emitter->word, emitter->pointer, LLVMTypeOf(text)};
    LLVMValueRef global =
        declare_data(emitter, "string",
                     LLVMStructTypeInContext(emitter->context, types, COUNT_OF(types), false));
    LLVMValueRef text_word = emit_word(emitter, offsetof(IplFlatString, text) / sizeof(IplValue));
    LLVMValueRef members[] = {
        emit_word(emitter, (int64_t)size),
        emit_word(emitter, (int64_t)ipl_utf8_length(bytes, size)),
        LLVMConstInBoundsGEP2(emitter->word, global, &text_word, 1),
        text,
    };
    LLVMSetInitializer(global, structure(emitter, members, COUNT_OF(members)));
    return global;
}

static LLVMValueRef constant_string(Emitter *emitter, const char *bytes, size_t size) {
    Name key = names_intern_bytes(&emitter->texts, bytes, size);
    LLVMValueRef global = map_get(&emitter->strings, key);
    if (!global) {
        global = define_string(emitter, bytes, size);
        map_put(emitter->arena, &emitter->strings, key, global);
    }
    return global;
}

static LLVMValueRef constant_word(Emitter *emitter, const IrNode *node) {
    return node->op == IR_SCALAR ? emit_word(emitter, node->scalar) : emit_constant(emitter, node);
}

// The cells lie in one array, each pointing to the next. Copies of the node share its operands.
static LLVMValueRef constant_list(Emitter *emitter, const IrNode *node) {
    assert(node->count > 0);
    LLVMValueRef global = map_get(&emitter->lists, (const void *)node->operands);
    if (global)
        return global;
    bool holds_scalars = ir_type_is_scalar(node->type->parts[0]);
    LLVMTypeRef members[] = {emitter->pointer, holds_scalars ? emitter->word : emitter->pointer};
    LLVMTypeRef cell = LLVMStructTypeInContext(emitter->context, members, 2, false);
    global = declare_data(emitter, "list", LLVMArrayType2(cell, node->count));
    map_put(emitter->arena, &emitter->lists, (const void *)node->operands, global);
    LLVMValueRef *cells = ARENA_ARRAY(emitter->arena, LLVMValueRef, node->count);
    for (size_t i = 0; i < node->count; i++) {
        LLVMValueRef next = emit_word(emitter, (int64_t)i + 1);
        LLVMValueRef tail = i + 1 < node->count ? LLVMConstInBoundsGEP2(cell, global, &next, 1)
                                                : LLVMConstNull(emitter->pointer);
        LLVMValueRef head = constant_word(emitter, node->operands[i]);
        cells[i] = structure(emitter, (LLVMValueRef[]){tail, head}, 2);
    }
    LLVMSetInitializer(global, LLVMConstArray2(cell, cells, node->count));
    return global;
}

// Returns NULL unless the type has a named struct. A dynamic field may be a word where that has a
// pointer, and then the record does without.
static LLVMValueRef named_constant(Emitter *emitter, const IrType *type,
                                   const LLVMValueRef *words) {
    LLVMTypeRef named = emit_named_struct(emitter, type);
    if (!named || type->boxed)
        return NULL;
    LLVMValueRef *fields = ARENA_ARRAY(emitter->arena, LLVMValueRef, type->part_count);
    for (unsigned i = 0; i < type->part_count; i++) {
        LLVMTypeRef wanted = LLVMStructGetTypeAtIndex(named, i);
        if ((wanted == emitter->pointer) != (LLVMTypeOf(words[i]) == emitter->pointer))
            return NULL;
        fields[i] = LLVMConstBitCast(words[i], wanted);
    }
    return LLVMConstNamedStruct(named, fields, (unsigned)type->part_count);
}

static LLVMValueRef constant_fields(Emitter *emitter, const IrNode *node) {
    LLVMValueRef *fields = ARENA_ARRAY(emitter->arena, LLVMValueRef, node->count);
    for (size_t i = 0; i < node->count; i++)
        fields[i] = constant_word(emitter, node->operands[i]);
    if (node->op == IR_VARIANT)
        return emit_variant(emitter, node, fields);
    LLVMValueRef named = named_constant(emitter, node->type, fields);
    return define_data(emitter, ir_operations[node->op].name,
                       named ? named : structure(emitter, fields, node->count));
}

LLVMValueRef emit_constant(Emitter *emitter, const IrNode *node) {
    assert(ir_is_constant(node));
    switch (node->op) {
    case IR_SCALAR:
        return emit_from_word(emitter, emit_word(emitter, node->scalar), node->type);
    case IR_STRING:
        return constant_string(emitter, node->string.bytes, node->string.size);
    case IR_EMPTY:
        return LLVMConstNull(emit_type(emitter, node->type));
    case IR_LIST:
        return constant_list(emitter, node);
    default:
        return node->op == IR_SOME && !ipl_option_has_box(ir_last(node)->type->kind)
                   ? emit_constant(emitter, ir_last(node))
                   : constant_fields(emitter, node);
    }
}

static LLVMValueRef described_word(Emitter *emitter, IrWord word) {
    switch (word.kind) {
    case IR_WORD_INTEGER:
        return emit_word(emitter, word.integer);
    case IR_WORD_TEXT:
        return emit_c_string(emitter, word.text, "name");
    case IR_WORD_LINK:
        return emit_description(emitter, word.link);
    case IR_WORD_CODE:
        return emit_host_code(emitter, word.function);
    case IR_WORD_GLOBAL:
        return emitter->vars[word.global->id];
    default: // Compiled code needs no `data`.
        assert(word.kind == IR_WORD_NULL || word.kind == IR_WORD_CODE_DATA);
        return LLVMConstNull(emitter->pointer);
    }
}

static LLVMValueRef declare_description(Emitter *emitter, const IrDescription *description) {
    LLVMTypeRef *types = ARENA_ARRAY(emitter->arena, LLVMTypeRef, description->count);
    for (size_t i = 0; i < description->count; i++)
        types[i] = description->words[i].kind == IR_WORD_INTEGER ? emitter->word : emitter->pointer;
    return declare_data(
        emitter, description->name,
        LLVMStructTypeInContext(emitter->context, types, (unsigned)description->count, false));
}

LLVMValueRef emit_description(Emitter *emitter, IrDescription *description) {
    if (description->materialised)
        return description->materialised;
    if (description->is_shared)
        description->materialised = declare_description(emitter, description);
    LLVMValueRef *words = ARENA_ARRAY(emitter->arena, LLVMValueRef, description->count);
    for (size_t i = 0; i < description->count; i++)
        words[i] = described_word(emitter, description->words[i]);
    if (!description->is_shared)
        return emit_static(emitter, description->name, words, description->count);
    LLVMSetInitializer(description->materialised, structure(emitter, words, description->count));
    return description->materialised;
}
