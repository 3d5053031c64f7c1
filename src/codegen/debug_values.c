// DWARF for variables. A debugger reads each source variable from a *view*. That is the variable's
// own memory if it is a plain number that the optimiser will leave there. Otherwise it is a copy,
// kept up to date by volatile stores, in the form that gdb's own expressions can best use: a
// decimal as IEEE's decimal128, which is exact, a string as a pointer to its text, and a small
// record as its fields in those same forms.
//
// The collector scans views like the rest of the stack, so what gdb shows has never been freed. A
// dead variable is worth showing too, but not at the cost of much memory. So if the heap is large
// when a variable dies, its view is *released*: each pointer in it becomes the absent word, which
// printers.py shows as optimised out.
#include "codegen/debug_values.h"

#include <string.h>

#include <llvm-c/DebugInfo.h>

#include "runtime/dynamic/dynamic.h"

// Of a decimal128's upper word.
enum {
    EXPONENT_SHIFT = 49,
    EXPONENT_BIAS = 6176,
};

// The parts of a view: one for each field that it copies, or else one for the whole value.
typedef struct {
    struct {
        const IrType *type;
        size_t word;
    } items[DEBUG_MAX_COPIED_FIELDS];
    size_t count;
    size_t words;
} Slots;

static Slots slots_of(const IrType *type) {
    bool has_fields = debug_copies_fields(type);
    Slots slots = {.count = has_fields ? type->part_count : 1};
    for (size_t i = 0; i < slots.count; i++) {
        slots.items[i].type = has_fields ? type->parts[i] : type;
        slots.items[i].word = slots.words;
        slots.words += debug_view_words(slots.items[i].type);
    }
    return slots;
}

static LLVMTypeRef layout_of_view(const Emitter *emitter, const IrType *type) {
    return LLVMArrayType2(emitter->word, slots_of(type).words);
}

// An empty `asm`, which LLVM must assume to use the address and any memory.
static void pretend_to_use(const Emitter *emitter, LLVMValueRef address) {
    static const char constraints[] = "r,~{memory}";
    LLVMTypeRef signature = LLVMFunctionType(LLVMVoidTypeInContext(emitter->context),
                                             (LLVMTypeRef[]){emitter->pointer}, 1, false);
    LLVMValueRef nothing = LLVMGetInlineAsm(signature, "", 0, constraints, strlen(constraints),
                                            true, false, LLVMInlineAsmDialectATT, false);
    LLVMBuildCall2(emitter->builder, signature, nothing, &address, 1, "");
}

// Nothing refers to the section, so it must be marked as used for LLVM and the linker to keep it.
static void add_script(Emitter *emitter) {
    Bytes script = debug_gdb_scripts();
    LLVMValueRef text =
        LLVMConstStringInContext2(emitter->context, script.bytes, script.size, true);
    LLVMValueRef global = LLVMAddGlobal(emitter->module, LLVMTypeOf(text), "gdb.scripts");
    LLVMSetInitializer(global, text);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetSection(global, ".debug_gdb_scripts");
    LLVMSetAlignment(global, 1);
    LLVMValueRef list = LLVMConstArray2(emitter->pointer, &global, 1);
    LLVMValueRef used = LLVMAddGlobal(emitter->module, LLVMTypeOf(list), "llvm.used");
    LLVMSetInitializer(used, list);
    LLVMSetLinkage(used, LLVMAppendingLinkage);
    LLVMSetSection(used, "llvm.metadata");
}

// A program has one top level, so the script goes with that. `finish` takes a result from its
// register, which LLVM would leave unset if it knew all the callers and had told them the value.
// Nor may it drop a call that seems to do nothing.
void emit_debug_prepare(Emitter *emitter, const IrFunction *function) {
    if (function == emitter->ir->start && emitter->options->output != OUTPUT_JIT)
        add_script(emitter);
    debug_find_deaths(emitter, function);
    if (emitter->is_optimised)
        pretend_to_use(emitter, emitter->function);
}

LLVMMetadataRef emit_debug_signature(Emitter *emitter, const IrFunction *function) {
    const IrType *type = function->result;
    bool has_value = type != &ir_unit_type && type != &ir_opaque_type && !type->boxed &&
                     function != emitter->ir->start;
    LLVMMetadataRef result = has_value ? debug_type(emitter, type) : NULL;
    return LLVMDIBuilderCreateSubroutineType(emitter->debug.builder, NULL, &result, 1,
                                             LLVMDIFlagZero);
}

static bool is_shown(const Emitter *emitter, const IrVar *var) {
    return emitter->options->has_debug_info && emitter->debug.builder && var->is_from_source &&
           !var->home;
}

static bool needs_copy(const Emitter *emitter, const IrVar *var) {
    return !(var->is_mutable || var->is_global) || emitter->options->optimisation > 0 ||
           !ir_type_is_scalar(var->type) || var->type->kind == TYPE_DECIMAL;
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

// A list that is not made is poison: see ir/passes/shown.c. If that depends on an IF, the list has
// just been loaded from where the IF's last branch has stored poison, which may become any value.
static LLVMValueRef list_or_absent(Emitter *emitter, LLVMValueRef list) {
    LLVMValueRef absent = LLVMConstIntToPtr(emit_word(emitter, IPL_TAG_ABSENT), emitter->pointer);
    LLVMValueRef local = LLVMIsALoadInst(list) ? LLVMIsAAllocaInst(LLVMGetOperand(list, 0)) : NULL;
    LLVMUseRef earlier = local ? LLVMGetNextUse(LLVMGetFirstUse(local)) : NULL;
    LLVMValueRef store = earlier ? LLVMIsAStoreInst(LLVMGetUser(earlier)) : NULL;
    if (store && LLVMIsPoison(LLVMGetOperand(store, 0)))
        LLVMSetOperand(store, 0, absent);
    return LLVMIsPoison(list) ? absent : list;
}

static void store_slot(Emitter *emitter, LLVMValueRef slot, LLVMValueRef value,
                       const IrType *type) {
    if (type->kind == TYPE_LIST) {
        store_for_good(emitter, list_or_absent(emitter, value), slot);
    } else if (type->kind == TYPE_DECIMAL) {
        store_decimal(emitter, slot, value, type->places);
    } else if (type->kind == TYPE_STRING) {
        store_for_good(emitter, emit_load(emitter, value, WORD_OF(IplString, bytes), type, ""),
                       slot);
        store_for_good(emitter,
                       emit_load(emitter, value, WORD_OF(IplString, size), &ir_int_type, ""),
                       emit_word_address(emitter, slot, 1));
    } else {
        store_for_good(emitter, emit_to_word(emitter, value), slot);
    }
}

// The `asm` keeps LLVM from scattering the view's words, and from putting off the stores to what
// any view points to, such as an array.
void emit_debug_update(Emitter *emitter, const IrVar *var, LLVMValueRef value) {
    LLVMValueRef view = map_get(&emitter->debug.copies, var);
    if (!view)
        return;
    Slots slots = slots_of(var->type);
    for (size_t i = 0; i < slots.count; i++)
        store_slot(emitter, emit_word_address(emitter, view, slots.items[i].word),
                   debug_copies_fields(var->type) ? emit_field(emitter, value, var->type, i)
                                                  : value,
                   slots.items[i].type);
    if (emitter->is_optimised)
        pretend_to_use(emitter, view);
}

// An empty value stays, and so does a short string, which shares no memory.
static void release_slot(Emitter *emitter, LLVMValueRef slot, const IrType *type) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef heap =
        LLVMBuildLoad2(builder, emitter->word, emit_runtime_variable(emitter, RT_LARGE_HEAP), "");
    LLVMValueRef held = LLVMBuildLoad2(builder, emitter->word, slot, "");
    LLVMValueRef may_be_large = LLVMBuildIsNotNull(builder, held, "");
    if (type->kind == TYPE_STRING) {
        LLVMValueRef size =
            LLVMBuildLoad2(builder, emitter->word, emit_word_address(emitter, slot, 1), "");
        may_be_large =
            LLVMBuildICmp(builder, LLVMIntSGE, size, emit_word(emitter, IPL_LONG_STRING_SIZE), "");
    }
    LLVMValueRef goes =
        LLVMBuildAnd(builder, LLVMBuildIsNotNull(builder, heap, ""), may_be_large, "");
    store_for_good(emitter,
                   LLVMBuildSelect(builder, goes, emit_word(emitter, IPL_TAG_ABSENT), held, ""),
                   slot);
}

static void release(Emitter *emitter, const IrVar *var) {
    LLVMValueRef view = map_get(&emitter->debug.copies, var);
    Slots slots = slots_of(var->type);
    for (size_t i = 0; view && i < slots.count; i++)
        if (!ir_type_is_scalar(slots.items[i].type))
            release_slot(emitter, emit_word_address(emitter, view, slots.items[i].word),
                         slots.items[i].type);
}

// The code belongs to the line of the node's first statement, so a breakpoint there still sees the
// variables.
void emit_debug_release(Emitter *emitter, const IrNode *node) {
    const DebugDeaths *deaths = debug_deaths_at(emitter, node);
    if (!deaths)
        return;
    LLVMMetadataRef before = LLVMGetCurrentDebugLocation2(emitter->builder);
    while (node->op == IR_BLOCK && node->count > 0)
        node = node->operands[0];
    if (node->span.source)
        emit_debug_enter(emitter, node);
    emit_debug_anchor(emitter);
    for (size_t i = 0; i < deaths->count; i++)
        release(emitter, deaths->items[i]);
    LLVMSetCurrentDebugLocation2(emitter->builder, before);
}

static LLVMMetadataRef no_expression(const Emitter *emitter) {
    return LLVMDIBuilderCreateExpression(emitter->debug.builder, NULL, 0);
}

// Until the top level has bound a global, a null pointer would pass for an empty list or for None.
static LLVMValueRef unset_view(Emitter *emitter, const IrType *type) {
    Slots slots = slots_of(type);
    LLVMValueRef *words = ARENA_ARRAY(emitter->arena, LLVMValueRef, slots.words);
    for (size_t i = 0; i < slots.words; i++)
        words[i] = emit_word(emitter, 0);
    for (size_t i = 0; i < slots.count; i++)
        if (!ir_type_is_scalar(slots.items[i].type))
            words[slots.items[i].word] = emit_word(emitter, IPL_TAG_ABSENT);
    return LLVMConstArray2(emitter->word, words, slots.words);
}

void emit_debug_global(Emitter *emitter, const IrVar *var) {
    if (!is_shown(emitter, var))
        return;
    LLVMValueRef view = emitter->vars[var->id];
    if (needs_copy(emitter, var)) {
        view = emit_global(emitter, "view.", var, layout_of_view(emitter, var->type));
        map_put(emitter->arena, &emitter->debug.copies, var, view);
        if (emitter->part->is_first)
            LLVMSetInitializer(view, unset_view(emitter, var->type));
    }
    if (!emitter->part->is_first)
        return;
    LLVMMetadataRef description = LLVMDIBuilderCreateGlobalVariableExpression(
        emitter->debug.builder, emitter->debug.unit, var->name, strlen(var->name), "", 0, NULL, 0,
        debug_view_type(emitter, var->type), true, no_expression(emitter), NULL, 0);
    LLVMGlobalSetMetadata(view, LLVMGetMDKindIDInContext(emitter->context, "dbg", strlen("dbg")),
                          description);
}

static LLVMMetadataRef describe_local(Emitter *emitter, const IrVar *var, Span span,
                                      unsigned position) {
    LLVMDIBuilderRef builder = emitter->debug.builder;
    LLVMMetadataRef scope = emitter->debug.scope->metadata;
    LLVMMetadataRef file = emit_debug_file(emitter, span.source);
    LLVMMetadataRef type = debug_view_type(emitter, var->type);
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
    if (!is_shown(emitter, var) || var->is_global || !emitter->debug.scope) {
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
        emit_debug_open_scope(emitter, var, span);
    LLVMDIBuilderInsertDeclareRecordAtEnd(
        emitter->debug.builder, view, describe_local(emitter, var, span, position),
        no_expression(emitter), emit_debug_location(emitter, emitter->debug.scope, span),
        LLVMGetInsertBlock(emitter->builder));
}
