// DWARF for types and variables. A debugger reads each source variable from a *view*. That is the
// variable's own memory if it has any, the optimiser will leave it there, and a debugger can
// interpret it. Otherwise it is a copy, kept up to date by volatile stores: a decimal as IEEE's
// decimal128, which is exact, and a string as a pointer to its text.
#include <limits.h>
#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"

// DWARF's codes.
enum {
    ENCODING_BOOLEAN = 0x02,
    ENCODING_FLOAT = 0x04,
    ENCODING_SIGNED = 0x05,
    ENCODING_SIGNED_CHAR = 0x06,
    ENCODING_DECIMAL_FLOAT = 0x0f,
};

// Of a decimal128's upper word.
enum {
    EXPONENT_SHIFT = 49,
    EXPONENT_BIAS = 6176,
};

enum {
    WORD_BITS = 64
};

static LLVMMetadataRef basic(const Emitter *emitter, const char *name, uint64_t bits,
                             LLVMDWARFTypeEncoding encoding) {
    return LLVMDIBuilderCreateBasicType(emitter->debug.builder, name, strlen(name), bits, encoding,
                                        LLVMDIFlagZero);
}

static LLVMMetadataRef pointer_to(const Emitter *emitter, LLVMMetadataRef target) {
    return LLVMDIBuilderCreatePointerType(emitter->debug.builder, target, WORD_BITS, 0, 0, "", 0);
}

static LLVMMetadataRef enumeration(const Emitter *emitter, const IrType *type) {
    LLVMMetadataRef *cases = ARENA_ARRAY(emitter->arena, LLVMMetadataRef, type->member_count);
    for (size_t i = 0; i < type->member_count; i++)
        cases[i] = LLVMDIBuilderCreateEnumerator(emitter->debug.builder, type->members[i],
                                                 strlen(type->members[i]), (int64_t)i, false);
    return LLVMDIBuilderCreateEnumerationType(emitter->debug.builder, emitter->debug.unit,
                                              type->name, strlen(type->name), NULL, 0, WORD_BITS, 0,
                                              cases, (unsigned)type->member_count,
                                              basic(emitter, "long", WORD_BITS, ENCODING_SIGNED));
}

static LLVMMetadataRef new_type(const Emitter *emitter, const IrType *type) {
    switch (type->kind) {
    case TYPE_INT:
    case TYPE_INT_OR_NAN:
        return basic(emitter, "long", WORD_BITS, ENCODING_SIGNED);
    case TYPE_INT32:
        return basic(emitter, "int", WORD_BITS / 2, ENCODING_SIGNED);
    case TYPE_FLOAT32:
        return basic(emitter, "float", WORD_BITS / 2, ENCODING_FLOAT);
    case TYPE_FLOAT64:
        return basic(emitter, "double", WORD_BITS, ENCODING_FLOAT);
    case TYPE_BOOL:
        return basic(emitter, "bool", CHAR_BIT, ENCODING_BOOLEAN);
    case TYPE_DECIMAL:
        return basic(emitter, "_Decimal128", (uint64_t)2 * WORD_BITS, ENCODING_DECIMAL_FLOAT);
    case TYPE_ENUM:
        return enumeration(emitter, type);
    case TYPE_STRING:
        return pointer_to(emitter, basic(emitter, "char", CHAR_BIT, ENCODING_SIGNED_CHAR));
    default: // It shows as an address.
        return pointer_to(emitter, NULL);
    }
}

static LLVMMetadataRef type_of_view(Emitter *emitter, const IrType *type) {
    LLVMMetadataRef known = map_get(&emitter->debug.types, type);
    if (!known) {
        known = new_type(emitter, type);
        map_put(emitter->arena, &emitter->debug.types, type, known);
    }
    return known;
}

static bool needs_conversion(const IrType *type) {
    return type->kind == TYPE_DECIMAL || type->kind == TYPE_STRING;
}

// A debugger takes a result from its register, so it is told the type only of one that it can show.
LLVMMetadataRef emit_debug_signature(Emitter *emitter, const IrFunction *function) {
    const IrType *type = function->result;
    LLVMMetadataRef result =
        ir_type_is_scalar(type) && !needs_conversion(type) ? type_of_view(emitter, type) : NULL;
    return LLVMDIBuilderCreateSubroutineType(emitter->debug.builder, NULL, &result, 1,
                                             LLVMDIFlagZero);
}

static bool is_shown(const Emitter *emitter, const IrVar *var) {
    return emitter->debug.builder && var->is_from_source && !var->type->boxed && !var->home;
}

static LLVMTypeRef layout_of_view(Emitter *emitter, const IrType *type) {
    return type->kind == TYPE_DECIMAL ? LLVMArrayType2(emitter->word, 2) : emit_type(emitter, type);
}

static bool needs_copy(const Emitter *emitter, const IrVar *var) {
    return !(var->is_mutable || var->is_global) || emitter->options->optimisation > 0 ||
           needs_conversion(var->type);
}

static void store_for_good(const Emitter *emitter, LLVMValueRef value, LLVMValueRef address) {
    LLVMSetVolatile(LLVMBuildStore(emitter->builder, value, address), true);
}

static void store_decimal(Emitter *emitter, LLVMValueRef view, LLVMValueRef value, int places) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef is_negative = LLVMBuildICmp(builder, LLVMIntSLT, value, emit_word(emitter, 0), "");
    LLVMValueRef sign = LLVMBuildAnd(builder, value, emit_word(emitter, INT64_MIN), "");
    LLVMValueRef exponent = emit_word(emitter, (int64_t)(EXPONENT_BIAS - places) << EXPONENT_SHIFT);
    store_for_good(
        emitter, LLVMBuildSelect(builder, is_negative, LLVMBuildNeg(builder, value, ""), value, ""),
        view);
    store_for_good(emitter, LLVMBuildOr(builder, sign, exponent, ""),
                   emit_word_address(emitter, view, 1));
}

void emit_debug_update(Emitter *emitter, const IrVar *var, LLVMValueRef value) {
    LLVMValueRef view = map_get(&emitter->debug.copies, var);
    if (!view)
        return;
    size_t bytes_word = offsetof(IplString, bytes) / sizeof(IplValue);
    if (var->type->kind == TYPE_DECIMAL)
        store_decimal(emitter, view, value, var->type->places);
    else if (var->type->kind == TYPE_STRING)
        store_for_good(emitter, emit_load(emitter, value, bytes_word, var->type, ""), view);
    else if (ir_type_is_scalar(var->type))
        store_for_good(emitter, value, view);
    else // An address is not worth keeping a whole list alive for.
        LLVMBuildStore(emitter->builder, value, view);
}

static LLVMMetadataRef no_expression(const Emitter *emitter) {
    return LLVMDIBuilderCreateExpression(emitter->debug.builder, NULL, 0);
}

void emit_debug_global(Emitter *emitter, const IrVar *var) {
    if (!is_shown(emitter, var))
        return;
    LLVMValueRef view = emitter->vars[var->id];
    if (needs_copy(emitter, var)) {
        view = emit_global(emitter, "view.", var, layout_of_view(emitter, var->type));
        map_put(emitter->arena, &emitter->debug.copies, var, view);
    }
    if (!emitter->part->is_first)
        return;
    LLVMMetadataRef description = LLVMDIBuilderCreateGlobalVariableExpression(
        emitter->debug.builder, emitter->debug.unit, var->name, strlen(var->name), "", 0, NULL, 0,
        type_of_view(emitter, var->type), true, no_expression(emitter), NULL, 0);
    LLVMGlobalSetMetadata(view, LLVMGetMDKindIDInContext(emitter->context, "dbg", strlen("dbg")),
                          description);
}

static LLVMMetadataRef describe_local(Emitter *emitter, const IrVar *var, Span span,
                                      unsigned position) {
    LLVMDIBuilderRef builder = emitter->debug.builder;
    LLVMMetadataRef scope = emitter->debug.scope.metadata;
    LLVMMetadataRef file = emit_debug_file(emitter, span.source);
    LLVMMetadataRef type = type_of_view(emitter, var->type);
    unsigned line = source_position(span.source, span.start).line;
    size_t size = strlen(var->name);
    return position > 0
               ? LLVMDIBuilderCreateParameterVariable(builder, scope, var->name, size, position,
                                                      file, line, type, true, LLVMDIFlagZero)
               : LLVMDIBuilderCreateAutoVariable(builder, scope, var->name, size, file, line, type,
                                                 true, LLVMDIFlagZero, 0);
}

// A variable's scope opens once it has its value, so it shadows an outer one only from then on.
void emit_debug_bind(Emitter *emitter, const IrVar *var, LLVMValueRef value, Span span,
                     unsigned position) {
    if (!is_shown(emitter, var) || var->is_global) {
        emit_debug_update(emitter, var, value);
        return;
    }
    LLVMValueRef view = emitter->vars[var->id];
    if (needs_copy(emitter, var)) {
        view = LLVMBuildAlloca(emitter->locals, layout_of_view(emitter, var->type), "view");
        map_put(emitter->arena, &emitter->debug.copies, var, view);
        emit_debug_update(emitter, var, value);
    }
    if (position == 0)
        emit_debug_open_scope(emitter, span);
    LLVMDIBuilderInsertDeclareRecordAtEnd(
        emitter->debug.builder, view, describe_local(emitter, var, span, position),
        no_expression(emitter), emit_debug_location(emitter, span),
        LLVMGetInsertBlock(emitter->builder));
}
