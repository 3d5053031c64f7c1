// A solver's answer, as an s-expression of SMT-LIB 2.6, and a reader that takes it in pieces.
#ifndef IPL_PROVER_REPLY_H
#define IPL_PROVER_REPLY_H

#include <stdbool.h>

#include "base/text.h"
#include "base/vec.h"

typedef enum {
    REPLY_WORD,   // A symbol, without any bars around it, a keyword or a numeral.
    REPLY_STRING, // Its text is UTF-8, with `""` and each `\u{...}` escape decoded.
    REPLY_LIST,
} ReplyKind;

typedef struct Reply {
    ReplyKind kind;
    Bytes text; // It has a terminator, and is empty for a list.
    VEC(const struct Reply *) items;
} Reply;

static inline bool reply_is(const Reply *reply, const char *word) {
    return reply->kind == REPLY_WORD && strcmp(reply->text.bytes, word) == 0;
}

enum {
    REPLY_MAX_SIZE = 16 << 20, // Of all that one reader is given, in bytes.
    REPLY_MAX_DEPTH = 10000,
};

typedef enum {
    REPLY_IN_SPACE,
    REPLY_IN_COMMENT,
    REPLY_IN_WORD,
    REPLY_IN_BARS,
    REPLY_IN_STRING,
    REPLY_AFTER_QUOTE, // The string has ended, unless a second quote follows.
} ReplyState;

// Set `arena` and leave the rest zero.
typedef struct {
    Arena *arena;
    VEC(const Reply *) replies; // Those that are complete.
    const char *problem;        // Once the text is beyond reading: a phrase, as in "a stray `)`".

    ReplyState state;
    VEC(char) token;
    VEC(Reply *) open_lists;
    size_t size;
} ReplyReader;

// Reads on from where the last piece ended. A word or a string is complete once a byte follows it.
void reply_read(ReplyReader *reader, Bytes piece);

#endif
