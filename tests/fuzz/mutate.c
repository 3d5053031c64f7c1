// Changing bytes seldom leaves a program that parses, so it seldom tries the checker and the
// passes. Most of the time this puts one whole word, line or bracketed group in the place of
// another.
#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

typedef enum {
    WORD,
    GROUP,
    LINE,
    KIND_COUNT
} Kind;

typedef struct {
    size_t start;
    size_t end;
} Piece;

static bool is_in_word(uint8_t byte) {
    return isalnum(byte) || byte == '_' || byte == '$';
}

static bool is_in_line(uint8_t byte) {
    return byte != '\n';
}

static Piece run_around(const uint8_t *data, size_t size, size_t at, bool (*belongs)(uint8_t)) {
    while (at < size && !belongs(data[at]))
        at++;
    Piece piece = {at, at};
    while (piece.start > 0 && belongs(data[piece.start - 1]))
        piece.start--;
    while (piece.end < size && belongs(data[piece.end]))
        piece.end++;
    return piece;
}

static int depth_change(uint8_t byte) {
    return (byte == '(' || byte == '[' || byte == '{') -
           (byte == ')' || byte == ']' || byte == '}');
}

// With any name before it, so that a call stays whole.
static Piece next_group(const uint8_t *data, size_t size, size_t at) {
    while (at < size && depth_change(data[at]) <= 0)
        at++;
    Piece piece = {at, at};
    for (int depth = 0; piece.end < size && (depth > 0 || piece.end == at);)
        depth += depth_change(data[piece.end++]);
    while (piece.start > 0 && is_in_word(data[piece.start - 1]))
        piece.start--;
    return piece;
}

static size_t below(unsigned *seed, size_t limit) {
    return (size_t)rand_r(seed) % limit;
}

static Piece any_piece(const uint8_t *data, size_t size, Kind kind, unsigned *seed) {
    size_t at = below(seed, size + 1);
    return kind == GROUP ? next_group(data, size, at)
                         : run_around(data, size, at, kind == WORD ? is_in_word : is_in_line);
}

// Writes `one` with a piece replaced by one of `other`'s, or returns 0 if that is too
// long.
size_t LLVMFuzzerCustomCrossOver(const uint8_t *one, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed) {
    Kind kind = (Kind)below(&seed, KIND_COUNT);
    Piece old = any_piece(one, size, kind, &seed);
    // A word and a call can often stand for each other.
    Piece new = any_piece(other, other_size, kind == LINE ? LINE : (Kind)below(&seed, LINE), &seed);
    if (kind == LINE && below(&seed, 2) == 0) { // It goes in before that line.
        old.end = old.start;
        new.end += new.end < other_size;
    }
    size_t new_size = new.end - new.start;
    size_t result = size - (old.end - old.start) + new_size;
    if (result > max_size)
        return 0;
    memcpy(out, one, old.start);
    memcpy(out + old.start, other + new.start, new_size);
    memcpy(out + old.start + new_size, one + old.end, size - old.end);
    return result;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    uint8_t *copy = size > 0 && below(&seed, 3) > 0 ? malloc(size) : NULL;
    size_t result = 0;
    if (copy) {
        memcpy(copy, data, size);
        result = LLVMFuzzerCustomCrossOver(copy, size, copy, size, data, max_size, seed);
        free(copy);
    }
    return result > 0 ? result : LLVMFuzzerMutate(data, size, max_size);
}
