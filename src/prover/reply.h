// A solver's answer, as an s-expression of SMT-LIB 2.6.
#ifndef IPL_PROVER_REPLY_H
#define IPL_PROVER_REPLY_H

#include "base/text.h"
#include "base/vec.h"

typedef enum {
    REPLY_WORD,   // A symbol, a keyword or a numeral.
    REPLY_STRING, // Its text is UTF-8, with `""` and each `\u` escape decoded.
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

#endif
