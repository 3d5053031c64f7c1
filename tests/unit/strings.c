// Random joins and slices of strings that share their buffers, checked against plain copies.
#include "runtime/values/strings.h"

#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/cursors.h"
#include "support/shell.h"
#include "support/utf8.h"

enum {
    SLOT_COUNT = 6,
    STEP_COUNT = 60000,
    MAX_SIZE = 4000,
};

// A string, with a copy of the text that it should have.
typedef struct {
    const IplString *string;
    IplOwnership ownership;
    size_t size;
    char text[2 * MAX_SIZE];
} Sample;

typedef struct {
    uint32_t random;
    size_t mistakes;
    size_t views;
} Trial;

static size_t below(Trial *trial, size_t limit) {
    trial->random = trial->random * 1664525 + 1013904223;
    return (trial->random >> 8) % limit;
}

// The pieces are few and begin alike, so that a buffer often holds all or part of one already.
static void make_piece(Trial *trial, Sample *piece) {
    static const char *const texts[] = {
        "", "a", "ab", "ba", "é", "abababab", "ab日本語abab", "abababababababababababababababab"};
    const char *text = texts[below(trial, COUNT_OF(texts))];
    piece->size = strlen(text);
    memcpy(piece->text, text, piece->size);
    piece->ownership = 0;
    piece->string = ipl_string_new(text, piece->size);
}

static void join(const Sample *left, const Sample *right, const Sample *source,
                 IplOwnership *ownership, Sample *result) {
    result->string = (source == left ? ipl_string_concat
                                     : ipl_string_prepend)(left->string, right->string, ownership);
    result->size = left->size + right->size;
    memcpy(mempcpy(result->text, left->text, left->size), right->text, right->size);
}

static void slice(Trial *trial, const Sample *whole, IplOwnership *ownership, Sample *result) {
    size_t length = ipl_utf8_length(whole->text, whole->size);
    size_t most = whole->size > MAX_SIZE / 2 ? length / 2 : length / 64;
    size_t from = below(trial, 2) * below(trial, most + 1);
    size_t to = length - below(trial, 2) * below(trial, most + 1);
    const char *start = ipl_utf8_skip(whole->text, whole->text + whole->size, from);
    result->string = ipl_string_slice(whole->string, (int64_t)from, (int64_t)to, ownership);
    result->size = (size_t)(ipl_utf8_skip(start, whole->text + whole->size, to - from) - start);
    memcpy(result->text, start, result->size);
}

static bool is_right(const Sample *sample) {
    const IplString *copy = ipl_string_new(sample->text, sample->size);
    return sample->string->length == copy->length && ipl_string_equal(sample->string, copy) &&
           memcmp(ipl_string_text(sample->string), copy->bytes, sample->size + 1) == 0;
}

// Leaping about a long string gets it an index, which must not outlive any change to its buffer.
static bool has_right_character(Trial *trial, const Sample *sample) {
    if (sample->string->length == 0)
        return true;
    size_t index = below(trial, sample->string->length);
    const char *wanted = ipl_utf8_skip(sample->text, sample->text + sample->size, index);
    return ipl_cursors_find(sample->string, index, 1).start - sample->string->bytes ==
           wanted - sample->text;
}

static void take_step(Trial *trial, Sample *samples) {
    Sample *source = &samples[below(trial, SLOT_COUNT)];
    Sample *other = &samples[below(trial, SLOT_COUNT)];
    Sample piece;
    Sample result;
    make_piece(trial, &piece);
    size_t choice = below(trial, 100);
    Sample *target = below(trial, 32) == 0 ? other : source;
    // As in compiled code, only an update has a token, and any other operand gives its own up.
    IplOwnership *ownership = target == source && below(trial, 32) > 0 ? &source->ownership : NULL;
    if (choice < 20 || source->size > MAX_SIZE) {
        slice(trial, source, ownership, &result);
    } else if (choice == 20 && other->size <= MAX_SIZE) {
        other->ownership = 0;
        join(source, other, source, ownership, &result);
    } else {
        join(choice % 2 ? source : &piece, choice % 2 ? &piece : source, source, ownership,
             &result);
    }
    result.ownership = ownership ? *ownership : 0;
    trial->views += !ipl_string_is_flat(result.string);
    *target = result;
}

static void run_trial(void *context) {
    Trial *trial = context;
    ipl_heap_start(__builtin_frame_address(0), NULL, 0);
    Sample samples[SLOT_COUNT];
    for (size_t i = 0; i < SLOT_COUNT; i++)
        make_piece(trial, &samples[i]);
    for (size_t step = 0; step < STEP_COUNT; step++) {
        take_step(trial, samples);
        trial->mistakes += !is_right(&samples[step % SLOT_COUNT]);
        for (size_t i = 0; i < SLOT_COUNT; i++)
            trial->mistakes += !has_right_character(trial, &samples[i]);
    }
}

Test(strings, that_share_a_buffer_never_change) {
    Trial trial = {.random = 1};
    cr_assert(ipl_run_on_large_stack(run_trial, &trial));
    cr_assert_eq(trial.mistakes, 0);
    cr_assert_gt(trial.views, STEP_COUNT / 2);
}
