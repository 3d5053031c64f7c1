// Named struct types for records and objects, such as `%Point = type { i64, i64 }`. They only tell
// a reader what an offset means, so output that is not for reading has none.
//
// A record's struct has a word for each field. An object's starts with one more member, for its
// header and all that it inherits, so that a deep hierarchy's structs do not grow with its depth.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"
#include "codegen/messages.h"

static bool is_object(const IrType *type) {
    return type->kind == TYPE_OBJECT;
}

static size_t first_word(const IrType *type) {
    return is_object(type) ? 1 + type->inherited_count : 0;
}

static LLVMTypeRef word_type(Emitter *emitter, const IrType *field) {
    if (!ir_type_is_scalar(field))
        return emitter->pointer;
    return field->kind == TYPE_FLOAT64 ? emit_type(emitter, field) : emitter->word;
}

// Whether an unboxed record has the same members as its memory has, and so can share that struct.
static bool is_like_memory(Emitter *emitter, const IrType *unboxed) {
    for (size_t i = 0; i < unboxed->part_count; i++)
        if (emit_type(emitter, unboxed->parts[i]) != word_type(emitter, unboxed->parts[i]))
            return false;
    return true;
}

static void set_members(Emitter *emitter, const Layout *layout) {
    const IrType *type = layout->source;
    VEC(LLVMTypeRef) members = {0};
    if (is_object(type))
        VEC_PUSH(emitter->arena, &members,
                 type->inherited_count > 0 ? LLVMArrayType2(emitter->word, first_word(type))
                                           : emitter->word);
    for (size_t i = 0; i < type->part_count; i++)
        VEC_PUSH(emitter->arena, &members,
                 (type->boxed ? emit_type : word_type)(emitter, type->parts[i]));
    LLVMStructSetBody(layout->type, members.items, (unsigned)members.count, false);
}

// LLVM adds a number to a name that is taken.
static Layout *new_layout(Emitter *emitter, const IrType *type) {
    Arena *arena = emitter->arena;
    Layout *layout = ARENA_NEW(arena, Layout);
    const char *name = arena_format(arena, "%s%s", type->full_name ? type->full_name : type->name,
                                    type->boxed ? ".unboxed" : "");
    *layout = (Layout){type, LLVMStructCreateNamed(emitter->context, name), false};
    set_members(emitter, layout);
    VEC_PUSH(arena, &emitter->layouts.all, layout);
    map_put(arena, &emitter->layouts.by_name,
            names_intern(&emitter->texts, LLVMGetStructName(layout->type)), layout);
    return layout;
}

static Layout *layout_of(Emitter *emitter, const IrType *type) {
    Layout *layout = map_get(&emitter->layouts.by_source, type);
    if (!layout) {
        layout = type->boxed && is_like_memory(emitter, type) ? layout_of(emitter, type->boxed)
                                                              : new_layout(emitter, type);
        map_put(emitter->arena, &emitter->layouts.by_source, type, layout);
    }
    return layout;
}

LLVMTypeRef emit_named_struct(Emitter *emitter, const IrType *type) {
    if (!output_is_for_reading(emitter->options->output) || !type->name || type->part_count == 0 ||
        (type->kind != TYPE_RECORD && !is_object(type)))
        return NULL;
    Layout *layout = layout_of(emitter, type);
    layout->is_shown |= emitter->is_chosen;
    return layout->type;
}

static LLVMValueRef build_address(LLVMBuilderRef builder, const Layout *layout, LLVMValueRef object,
                                  size_t index, const char *name, LLVMGEPNoWrapFlags flags) {
    LLVMTypeRef number = LLVMInt32TypeInContext(LLVMGetTypeContext(layout->type));
    LLVMValueRef path[] = {LLVMConstNull(number),
                           LLVMConstInt(number, is_object(layout->source) + index, false)};
    return LLVMBuildGEPWithNoWrapFlags(builder, layout->type, object, path, COUNT_OF(path), name,
                                       flags);
}

LLVMValueRef emit_field_address(Emitter *emitter, LLVMValueRef object, const IrType *type,
                                size_t index) {
    assert(!type->boxed);
    LLVMTypeRef named = emit_named_struct(emitter, type);
    if (!named)
        return emit_word_address(emitter, object, first_word(type) + index);
    const char *name =
        arena_format(emitter->arena, "%s.%s", LLVMGetStructName(named), type->members[index]);
    return build_address(emitter->builder, layout_of(emitter, type), object, index, name,
                         LLVMGEPFlagInBounds);
}

// Returns which field lies at the offset, if `name` starts with that field's name, or else -1.
static ptrdiff_t field_at(const IrType *type, uint64_t offset, const char *name) {
    uint64_t index = offset / sizeof(IplValue) - first_word(type);
    if (type->boxed || offset % sizeof(IplValue) != 0 || index >= type->part_count)
        return -1;
    const char *field = type->members[index];
    return strncmp(name, field, strlen(field)) == 0 ? (ptrdiff_t)index : -1;
}

static void replace_offset(LLVMBuilderRef builder, LLVMValueRef offset, const Layout *layout,
                           size_t index, const char *name) {
    LLVMPositionBuilderBefore(builder, offset);
    LLVMSetValueName2(offset, "", 0);
    LLVMReplaceAllUsesWith(offset, build_address(builder, layout, LLVMGetOperand(offset, 0), index,
                                                 name, LLVMGEPGetNoWrapFlags(offset)));
    LLVMInstructionEraseFromParent(offset);
}

// instcombine turns a field's address into an offset in bytes, but keeps its name, perhaps with a
// suffix. The offsets must agree, so the code means the same even if a name misleads.
void emit_restore_field_address(Emitter *emitter, LLVMBuilderRef builder,
                                LLVMValueRef instruction) {
    if (!LLVMIsAGetElementPtrInst(instruction) || LLVMTypeOf(instruction) != emitter->pointer ||
        LLVMGetGEPSourceElementType(instruction) != LLVMInt8TypeInContext(emitter->context) ||
        LLVMGetNumOperands(instruction) != 2 || !LLVMIsAConstantInt(LLVMGetOperand(instruction, 1)))
        return;
    uint64_t offset = (uint64_t)LLVMConstIntGetSExtValue(LLVMGetOperand(instruction, 1));
    size_t size = 0;
    const char *name = LLVMGetValueName2(instruction, &size);
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
        Name type_name = names_intern_bytes(&emitter->texts, name, (size_t)(dot - name));
        Layout *layout = map_get(&emitter->layouts.by_name, type_name);
        ptrdiff_t index = layout ? field_at(layout->source, offset, dot + 1) : -1;
        if (index >= 0) {
            replace_offset(builder, instruction, layout, (size_t)index,
                           arena_copy(emitter->arena, name, size));
            return;
        }
    }
}

void emit_note_layout(Emitter *emitter, LLVMTypeRef type) {
    if (LLVMGetTypeKind(type) != LLVMStructTypeKind)
        return;
    for (unsigned i = 0; i < LLVMCountStructElementTypes(type); i++)
        emit_note_layout(emitter, LLVMStructGetTypeAtIndex(type, i));
    const char *name = LLVMGetStructName(type);
    Layout *layout =
        name ? map_get(&emitter->layouts.by_name, names_intern(&emitter->texts, name)) : NULL;
    if (layout)
        layout->is_shown = true;
}

const char *emit_define_layout(Arena *arena, const Layout *layout) {
    const IrType *type = layout->source;
    Text text = {.arena = arena};
    text_format(&text, "%s ; ", emit_take_message(arena, LLVMPrintTypeToString(layout->type)));
    if (is_object(type))
        text_add(&text,
                 type->inherited_count > 0 ? "(header and inherited fields), " : "(header), ");
    for (size_t i = 0; i < type->part_count; i++) {
        text_add(&text, i > 0 ? ", " : "");
        listing_add_harmless(&text, text_bytes(type->members[i]));
    }
    return text_string(&text);
}
