// Inline fast paths for a few runtime functions. Each shortcut is a guard on the arguments, and the
// code that gives the result when the guard holds. Otherwise the function is called.
#include "codegen/emitter.h"
#include "runtime/values/strings.h"
#include "runtime/values/tree.h"

enum {
    SIZE_WORD = offsetof(IplString, size) / sizeof(IplValue),
    LENGTH_WORD = offsetof(IplString, length) / sizeof(IplValue),
    BYTES_WORD = offsetof(IplString, bytes) / sizeof(IplValue),
    FLAT_TEXT_WORD = offsetof(IplFlatString, text) / sizeof(IplValue),
};

// The limit for one function. Each shortcut adds blocks, and LLVM's time is superlinear in those.
enum {
    MAX_SHORTCUTS = 200
};

typedef LLVMValueRef Step(Emitter *emitter, const LLVMValueRef *arguments);

typedef struct {
    const IplFunction *callee;
    bool is_likely;
    Step *applies; // The guard. It gives NULL if it is known to be false.
    Step *result;
} Shortcut;

static LLVMValueRef word_of(Emitter *emitter, LLVMValueRef string, size_t index) {
    return emit_load(emitter, string, index, &ir_int_type, "");
}

static LLVMValueRef compare(Emitter *emitter, LLVMValueRef left, LLVMIntPredicate relation,
                            LLVMValueRef right) {
    return LLVMBuildICmp(emitter->builder, relation, left, right, "");
}

static LLVMValueRef both(Emitter *emitter, LLVMValueRef left, LLVMValueRef right) {
    return LLVMBuildAnd(emitter->builder, left, right, "");
}

static LLVMValueRef is_below(Emitter *emitter, LLVMValueRef word, int64_t limit) {
    return compare(emitter, word, LLVMIntULT, emit_word(emitter, limit));
}

static LLVMValueRef fits_a_word(Emitter *emitter, LLVMValueRef string) {
    return is_below(emitter, word_of(emitter, string, SIZE_WORD), IPL_STRING_PADDING + 1);
}

static LLVMValueRef bytes_of(Emitter *emitter, LLVMValueRef string) {
    return emit_load(emitter, string, BYTES_WORD, &ir_string_type, "");
}

static LLVMValueRef byte_address(Emitter *emitter, LLVMValueRef bytes, LLVMValueRef index) {
    return LLVMBuildGEP2(emitter->builder, LLVMInt8TypeInContext(emitter->context), bytes, &index,
                         1, "");
}

static LLVMValueRef ascii_string(Emitter *emitter, LLVMValueRef code) {
    LLVMTypeRef entry = LLVMArrayType2(emitter->word, sizeof(IplAsciiString) / sizeof(IplValue));
    return LLVMBuildGEP2(emitter->builder, entry, emit_runtime_variable(emitter, RT_ASCII), &code,
                         1, "");
}

static LLVMValueRef is_ascii_string(Emitter *emitter, LLVMValueRef string) {
    LLVMValueRef table = emit_to_word(emitter, emit_runtime_variable(emitter, RT_ASCII));
    LLVMValueRef offset = LLVMBuildSub(emitter->builder, emit_to_word(emitter, string), table, "");
    return is_below(emitter, offset, sizeof ipl_ascii_strings);
}

// A literal is never in the runtime's table of one-character strings.
static LLVMValueRef are_ascii_strings(Emitter *emitter, const LLVMValueRef *strings) {
    if (LLVMIsConstant(strings[0]) || LLVMIsConstant(strings[1]))
        return NULL;
    LLVMValueRef first = is_ascii_string(emitter, strings[0]);
    return both(emitter, first, is_ascii_string(emitter, strings[1]));
}

static LLVMValueRef are_the_same(Emitter *emitter, const LLVMValueRef *strings) {
    return compare(emitter, strings[0], LLVMIntEQ, strings[1]);
}

static LLVMValueRef agree_in(Emitter *emitter, const LLVMValueRef *strings, size_t index) {
    LLVMValueRef left = word_of(emitter, strings[0], index);
    return compare(emitter, left, LLVMIntEQ, word_of(emitter, strings[1], index));
}

// Whether the strings agree in their sizes and their first words.
static LLVMValueRef begin_alike(Emitter *emitter, const LLVMValueRef *strings) {
    LLVMValueRef same_size = agree_in(emitter, strings, SIZE_WORD);
    return both(emitter, same_size, agree_in(emitter, strings, FLAT_TEXT_WORD));
}

static LLVMValueRef beginnings_settle_it(Emitter *emitter, const LLVMValueRef *strings) {
    LLVMValueRef differ = LLVMBuildNot(emitter->builder, begin_alike(emitter, strings), "");
    return LLVMBuildOr(emitter->builder, fits_a_word(emitter, strings[1]), differ, "");
}

static LLVMValueRef total_of(Emitter *emitter, const LLVMValueRef *strings, size_t index) {
    LLVMValueRef left = word_of(emitter, strings[0], index);
    return LLVMBuildAdd(emitter->builder, left, word_of(emitter, strings[1], index), "");
}

// An ownership token that is positive is the first string's capacity, and that string is flat.
static LLVMValueRef has_room_for_word(Emitter *emitter, const LLVMValueRef *arguments) {
    if (LLVMIsNull(arguments[2]))
        return NULL;
    LLVMValueRef capacity = word_of(emitter, arguments[2], 0);
    LLVMValueRef has_room =
        compare(emitter, total_of(emitter, arguments, SIZE_WORD), LLVMIntSLT, capacity);
    return both(emitter, has_room, fits_a_word(emitter, arguments[1]));
}

static void store_bytes(Emitter *emitter, LLVMValueRef string, LLVMValueRef index,
                        LLVMValueRef word) {
    LLVMValueRef address =
        byte_address(emitter, emit_word_address(emitter, string, FLAT_TEXT_WORD), index);
    LLVMSetAlignment(LLVMBuildStore(emitter->builder, word, address), 1);
}

// The size is stored last, so that LLVM still knows it at the next append.
static LLVMValueRef append_word(Emitter *emitter, const LLVMValueRef *strings) {
    LLVMValueRef size = total_of(emitter, strings, SIZE_WORD);
    LLVMValueRef length = total_of(emitter, strings, LENGTH_WORD);
    LLVMValueRef end = word_of(emitter, strings[0], SIZE_WORD);
    store_bytes(emitter, strings[0], end, word_of(emitter, strings[1], FLAT_TEXT_WORD));
    store_bytes(emitter, strings[0], size, emit_word(emitter, 0));
    emit_store(emitter, strings[0], LENGTH_WORD, length);
    emit_store(emitter, strings[0], SIZE_WORD, size);
    return strings[0];
}

// A slice with an ownership token must update that.
static LLVMValueRef is_one_ascii_character(Emitter *emitter, const LLVMValueRef *slice) {
    if (!LLVMIsNull(slice[3]))
        return NULL;
    LLVMValueRef size = word_of(emitter, slice[0], SIZE_WORD);
    LLVMValueRef is_inside = compare(emitter, slice[1], LLVMIntULT, size);
    LLVMValueRef is_ascii =
        compare(emitter, size, LLVMIntEQ, word_of(emitter, slice[0], LENGTH_WORD));
    LLVMValueRef width = LLVMBuildSub(emitter->builder, slice[2], slice[1], "");
    LLVMValueRef is_one = compare(emitter, width, LLVMIntEQ, emit_word(emitter, 1));
    return both(emitter, both(emitter, is_ascii, is_one), is_inside);
}

static LLVMValueRef first_character(Emitter *emitter, const LLVMValueRef *slice) {
    LLVMValueRef code =
        LLVMBuildLoad2(emitter->builder, LLVMInt8TypeInContext(emitter->context),
                       byte_address(emitter, bytes_of(emitter, slice[0]), slice[1]), "");
    return ascii_string(emitter, emit_to_word(emitter, code));
}

static LLVMValueRef is_digit(Emitter *emitter, const LLVMValueRef *number) {
    return is_below(emitter, *number, 10);
}

static LLVMValueRef digit_string(Emitter *emitter, const LLVMValueRef *number) {
    return ascii_string(emitter,
                        LLVMBuildAdd(emitter->builder, *number, emit_word(emitter, '0'), ""));
}

// Of `a * b / c`: whether the product fits in a word, and `c` is a positive constant.
static LLVMValueRef product_is_narrow(Emitter *emitter, const LLVMValueRef *terms) {
    if (!LLVMIsAConstantInt(terms[2]) || LLVMConstIntGetSExtValue(terms[2]) <= 0)
        return NULL;
    LLVMValueRef outcome =
        emit_intrinsic(emitter, "llvm.smul.with.overflow", (LLVMValueRef[]){terms[0], terms[1]});
    return LLVMBuildNot(emitter->builder, LLVMBuildExtractValue(emitter->builder, outcome, 1, ""),
                        "");
}

static LLVMValueRef narrow_product(Emitter *emitter, const LLVMValueRef *terms) {
    return emit_floor_divide(emitter, LLVMBuildMul(emitter->builder, terms[0], terms[1], ""),
                             terms[2]);
}

// A quotient is scaled up before it is divided, so its last two arguments change places.
static LLVMValueRef quotient_is_narrow(Emitter *emitter, const LLVMValueRef *terms) {
    return product_is_narrow(emitter, (LLVMValueRef[]){terms[0], terms[2], terms[1]});
}

static LLVMValueRef narrow_quotient(Emitter *emitter, const LLVMValueRef *terms) {
    return narrow_product(emitter, (LLVMValueRef[]){terms[0], terms[2], terms[1]});
}

// A function's shortcuts are tried in this order.
static const Shortcut shortcuts[] = {
    {&rt_string_equal, false, are_ascii_strings, are_the_same},
    {&rt_string_equal, true, beginnings_settle_it, begin_alike},
    {&rt_string_concat, true, has_room_for_word, append_word},
    {&rt_string_slice, true, is_one_ascii_character, first_character},
    {&rt_string_of_int, true, is_digit, digit_string},
    {&rt_decimal_multiply, true, product_is_narrow, narrow_product},
    {&rt_decimal_divide, true, quotient_is_narrow, narrow_quotient},
};

// The incoming edges of the `phi` that is the call's result.
typedef struct {
    LLVMBasicBlockRef blocks[COUNT_OF(shortcuts) + 1];
    LLVMValueRef results[COUNT_OF(shortcuts) + 1];
    unsigned count;
} Paths;

static void end_path(Emitter *emitter, Paths *paths, LLVMValueRef result) {
    paths->blocks[paths->count] = LLVMGetInsertBlock(emitter->builder);
    paths->results[paths->count++] = result;
}

static void try_shortcut(Emitter *emitter, const Shortcut *shortcut, const LLVMValueRef *arguments,
                         Paths *paths) {
    LLVMValueRef applies = shortcut->applies(emitter, arguments);
    if (!applies)
        return;
    emitter->shortcut_count++;
    LLVMBasicBlockRef taken = emit_new_block(emitter, "shortcut");
    LLVMBasicBlockRef otherwise = emit_new_block(emitter, "in_general");
    if (shortcut->is_likely)
        emit_likely_branch(emitter, applies, taken, otherwise);
    else
        LLVMBuildCondBr(emitter->builder, applies, taken, otherwise);
    emit_start_block(emitter, taken);
    end_path(emitter, paths, shortcut->result(emitter, arguments));
    emit_start_block(emitter, otherwise);
}

static LLVMValueRef join_paths(Emitter *emitter, Paths *paths) {
    LLVMBasicBlockRef done = emit_new_block(emitter, "either_way");
    for (unsigned i = 0; i < paths->count; i++) {
        LLVMPositionBuilderAtEnd(emitter->builder, paths->blocks[i]);
        LLVMBuildBr(emitter->builder, done);
    }
    emit_start_block(emitter, done);
    LLVMValueRef result = LLVMBuildPhi(emitter->builder, LLVMTypeOf(paths->results[0]), "");
    LLVMAddIncoming(result, paths->results, paths->blocks, paths->count);
    return result;
}

static LLVMValueRef tree_word(Emitter *emitter, const LLVMValueRef *place) {
    LLVMValueRef index = place[1];
    LLVMValueRef start =
        LLVMBuildInBoundsGEP2(emitter->builder, emitter->word, place[0], &index, 1, "");
    return word_of(emitter, start, WORD_OF(IplTree, words));
}

static LLVMValueRef bitmap_key(Emitter *emitter, const LLVMValueRef *parts) {
    LLVMValueRef base =
        LLVMBuildShl(emitter->builder, parts[0], emit_word(emitter, IPL_BITMAP_SHIFT), "");
    return LLVMBuildOr(emitter->builder, base, parts[1], "");
}

// `intrinsic` counts the zeros at one end of a word, which is not zero.
static LLVMValueRef count_zeros(Emitter *emitter, const char *intrinsic, LLVMValueRef word) {
    LLVMValueRef is_never_zero = LLVMConstInt(LLVMInt1TypeInContext(emitter->context), 1, false);
    return emit_intrinsic(emitter, intrinsic, (LLVMValueRef[]){word, is_never_zero});
}

// Returns the result of a function that never needs to be called, and otherwise NULL.
static LLVMValueRef whole_shortcut(Emitter *emitter, const IplFunction *callee,
                                   const LLVMValueRef *arguments) {
    if (callee == &rt_string_length)
        return word_of(emitter, arguments[0], LENGTH_WORD);
    if (callee == &rt_tree_word)
        return tree_word(emitter, arguments);
    if (callee == &rt_bitmap_key)
        return bitmap_key(emitter, arguments);
    if (callee == &rt_lowest_bit)
        return count_zeros(emitter, "llvm.cttz", arguments[0]);
    if (callee == &rt_highest_bit)
        return LLVMBuildSub(emitter->builder, emit_word(emitter, IPL_WORD_BITS - 1),
                            count_zeros(emitter, "llvm.ctlz", arguments[0]), "");
    return NULL;
}

LLVMValueRef emit_shortcut_or_call(Emitter *emitter, const IplFunction *callee, Span span,
                                   LLVMValueRef *arguments) {
    LLVMValueRef result = whole_shortcut(emitter, callee, arguments);
    if (result)
        return result;
    if (callee == &rt_call_chain_enter || callee == &rt_call_chain_leave) {
        emit_call_chain(emitter, arguments[0],
                        callee == &rt_call_chain_enter ? arguments[1] : NULL);
        return NULL;
    }
    Paths paths = {0};
    for (size_t row = 0; row < COUNT_OF(shortcuts) && emitter->is_optimised; row++)
        if (shortcuts[row].callee == callee && emitter->shortcut_count < MAX_SHORTCUTS)
            try_shortcut(emitter, &shortcuts[row], arguments, &paths);
    end_path(emitter, &paths, emit_runtime_call(emitter, callee, span, arguments));
    return paths.count == 1 ? paths.results[0] : join_paths(emitter, &paths);
}
