// Allocation. While LLVM optimises, it sees only calls of a function that is declared to give new
// memory. It can then forward stores to loads, and drop an object that is never read. Afterwards
// that function is given its body, the runtime's fast path, and is inlined.
#include <string.h>

#include "codegen/emitter.h"
#include "runtime/heap/heap.h"

// How to allocate each content of a small object.
typedef struct {
    const char *name;
    const char *refill_name;
    const IplFunction *slow_path;
} Allocator;

static const Allocator allocators[IPL_SMALL_CONTENTS] = {
    [IPL_WORDS] = {"heap.new", "heap.refill", &rt_allocate},
    [IPL_BYTES] = {"heap.new_scalars", "heap.refill_scalars", &rt_allocate_scalars},
};

// The encodings of LLVM's attributes, for which its C API has no names.
enum {
    ALLOCATES_UNINITIALISED = 1 << 0 | 1 << 3,
    TOUCHES_ONLY_HIDDEN_MEMORY = 3 << 2,
    PRESERVE_MOST_CONVENTION = 14,
};

static LLVMValueRef declare_new(Emitter *emitter, const char *name) {
    LLVMTypeRef params[] = {emitter->word, emitter->pointer};
    LLVMValueRef function = LLVMAddFunction(emitter->module, name,
                                            LLVMFunctionType(emitter->pointer, params, 2, false));
    emit_mark(emitter, function, "nounwind");
    emit_mark(emitter, function, "willreturn");
    emit_mark_with(emitter, function, "allockind", ALLOCATES_UNINITIALISED);
    emit_mark_with(emitter, function, "memory", TOUCHES_ONLY_HIDDEN_MEMORY);
    LLVMAddAttributeAtIndex(function, LLVMAttributeReturnIndex,
                            emit_attribute(emitter, "noalias", 0));
    LLVMAddAttributeAtIndex(function, LLVMAttributeReturnIndex,
                            emit_attribute(emitter, "nonnull", 0));
    return function;
}

LLVMValueRef emit_allocate(Emitter *emitter, IplContent content, size_t words, Span span) {
    const Allocator *allocator = &allocators[content];
    size_t granules = ipl_granules(words);
    if (!emitter->is_optimised || emitter->is_cold || granules > IPL_SMALL_GRANULES)
        return emit_runtime_call(emitter, allocator->slow_path, span,
                                 (LLVMValueRef[]){emit_word(emitter, (int64_t)words)});
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, allocator->name);
    LLVMValueRef arguments[] = {emit_word(emitter, (int64_t)(granules * IPL_GRANULE_WORDS)),
                                emit_site(emitter, span)};
    LLVMValueRef object = emit_call_to(
        emitter, function ? function : declare_new(emitter, allocator->name), arguments, 2);
    for (size_t i = words; content == IPL_WORDS && i < granules * IPL_GRANULE_WORDS; i++)
        emit_store(emitter, object, i, emit_word(emitter, 0));
    return object;
}

// The barrier may collect, but so may an allocation, so it gets the same memory attribute.
void emit_write_barrier(Emitter *emitter, LLVMValueRef slot, LLVMValueRef value) {
    LLVMValueRef function = emit_runtime_function(emitter, &rt_heap_note_slot);
    emit_mark(emitter, function, "willreturn");
    if (emitter->is_optimised)
        emit_mark_with(emitter, function, "memory", TOUCHES_ONLY_HIDDEN_MEMORY);
    emit_call_to(emitter, function, (LLVMValueRef[]){slot, value}, 2);
}

// The region for objects of this many words, which is even.
static LLVMValueRef region_for(Emitter *emitter, IplContent content, LLVMValueRef words) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef granules =
        LLVMBuildExactUDiv(builder, words, emit_word(emitter, IPL_GRANULE_WORDS), "");
    LLVMValueRef index = LLVMBuildAdd(
        builder, granules, emit_word(emitter, (int64_t)content * IPL_SMALL_GRANULES - 1), "");
    return LLVMBuildGEP2(builder,
                         LLVMArrayType2(emitter->word, sizeof(IplRegion) / sizeof(IplValue)),
                         emit_runtime_variable(emitter, RT_REGIONS), &index, 1, "");
}

// Returns the first of the region's loose objects, or goes on if it has none.
static void try_loose(Emitter *emitter, LLVMValueRef region) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef pop = emit_new_block(emitter, "pop");
    LLVMBasicBlockRef none = emit_new_block(emitter, "refill");
    LLVMValueRef loose =
        emit_load(emitter, region, WORD_OF(IplRegion, loose), &ir_string_type, "loose");
    emit_likely_branch(emitter, LLVMBuildIsNotNull(builder, loose, ""), pop, none);
    emit_start_block(emitter, pop);
    emit_store(emitter, region, WORD_OF(IplRegion, loose),
               emit_load(emitter, loose, 0, &ir_string_type, ""));
    LLVMBuildRet(builder, loose);
    emit_start_block(emitter, none);
}

// Returns the first object of the region's run, or goes on if that is used up.
static void try_run(Emitter *emitter, LLVMValueRef region, LLVMValueRef words) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef cut = emit_new_block(emitter, "cut");
    LLVMBasicBlockRef used_up = emit_new_block(emitter, "used_up");
    LLVMValueRef next =
        emit_load(emitter, region, WORD_OF(IplRegion, next), &ir_string_type, "next");
    // Otherwise a later optimiser could reach an object as an offset from the one before it.
    LLVMSetVolatile(next, true);
    LLVMValueRef end = emit_load(emitter, region, WORD_OF(IplRegion, end), &ir_string_type, "end");
    emit_likely_branch(emitter, LLVMBuildICmp(builder, LLVMIntNE, next, end, ""), cut, used_up);
    emit_start_block(emitter, cut);
    emit_store(emitter, region, WORD_OF(IplRegion, next),
               LLVMBuildGEP2(builder, emitter->word, next, &words, 1, ""));
    LLVMBuildRet(builder, next);
    emit_start_block(emitter, used_up);
}

// In a large program, a copy of this path at every allocation slows the build more than it
// speeds the run.
static bool inlines_loose(const Emitter *emitter) {
    return !emitter->part->is_one_of_many;
}

// The slow path preserves most registers, so that a loop that allocates can keep its values in
// them.
static LLVMValueRef define_refill(Emitter *emitter, IplContent content, LLVMTypeRef signature) {
    const Allocator *allocator = &allocators[content];
    LLVMValueRef function = emit_add_function(emitter, allocator->refill_name, signature);
    LLVMSetFunctionCallConv(function, PRESERVE_MOST_CONVENTION);
    emit_mark(emitter, function, "cold");
    emit_mark(emitter, function, "noinline");
    emit_begin_function(emitter, function);
    LLVMValueRef words = LLVMGetParam(function, 0);
    if (!inlines_loose(emitter))
        try_loose(emitter, region_for(emitter, content, words));
    LLVMBuildStore(emitter->builder, LLVMGetParam(function, 1),
                   emit_runtime_variable(emitter, RT_SITE));
    LLVMValueRef slow_path = emit_runtime_function(emitter, allocator->slow_path);
    LLVMBuildRet(emitter->builder, emit_call_to(emitter, slow_path, &words, 1));
    return function;
}

// What ipl_allocate_granules does.
static void define_new(Emitter *emitter, IplContent content, LLVMValueRef function) {
    LLVMValueRef refill = define_refill(emitter, content, LLVMGlobalGetValueType(function));
    LLVMValueRef arguments[] = {LLVMGetParam(function, 0), LLVMGetParam(function, 1)};
    emit_begin_function(emitter, function);
    LLVMValueRef region = region_for(emitter, content, arguments[0]);
    try_run(emitter, region, arguments[0]);
    if (inlines_loose(emitter))
        try_loose(emitter, region);
    LLVMBuildRet(emitter->builder, emit_call_to(emitter, refill, arguments, 2));
}

static void forget(LLVMValueRef function, const char *attribute) {
    LLVMRemoveEnumAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                   LLVMGetEnumAttributeKindForName(attribute, strlen(attribute)));
}

// Removes the `memory` attributes, both declared and inferred. They are untrue of a collection, and
// from here on no access may be moved across one.
static void forget_memory_effects(const Emitter *emitter) {
    LLVMValueRef note = LLVMGetNamedFunction(emitter->module, rt_heap_note_slot.name);
    for (LLVMValueRef function = LLVMGetFirstFunction(emitter->module); function;
         function = LLVMGetNextFunction(function))
        if (!LLVMIsDeclaration(function) || function == note)
            forget(function, "memory");
}

bool emit_allocator(Emitter *emitter) {
    bool allocates = false;
    for (size_t content = 0; content < COUNT_OF(allocators); content++) {
        LLVMValueRef function = LLVMGetNamedFunction(emitter->module, allocators[content].name);
        if (!function)
            continue;
        define_new(emitter, (IplContent)content, function);
        forget(function, "allockind");
        emit_mark(emitter, function, "alwaysinline");
        LLVMSetLinkage(function, LLVMInternalLinkage);
        allocates = true;
    }
    forget_memory_effects(emitter);
    return allocates;
}
