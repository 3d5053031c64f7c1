// A run of inputs, as at a prompt. Each is a file of its own that also sees what the earlier ones
// have declared. A file that is compiled alone is a session of one input.
//
// An input's module holds every function that it can reach, however old, so that they are optimised
// together. Only the top-level variables outlast it, each in a word that the session owns.
#ifndef IPL_FRONTEND_IPL_SESSION_H
#define IPL_FRONTEND_IPL_SESSION_H

#include "frontend/ipl/query/query.h"

// Its inputs' sources must last as long as the arena. Their modules need not.
Session *session_new(Arena *arena);

// Makes what the last input declares known from now on. Without this call it is forgotten.
void session_keep(Session *session);

typedef VEC(const char *) Completions;

// The names that could stand last in a path such as `ord` or `order.si`, whatever their first
// letters. Each comes once.
Completions session_complete(Session *session, Arena *arena, const char *path);

typedef VEC(Description) Descriptions;

// Says what a name or a path means. It may have several meanings, or none.
Descriptions session_describe(Session *session, Arena *arena, const char *path);

// Whether the text has no code, and nothing wrong with it.
bool session_is_comment(Arena *arena, const char *text, size_t size);

// How far an input has been found to go on. It starts as zero.
typedef struct {
    size_t size_seen;
    long open_brackets;
} Unfinished;

// Whether a bracket, a comment or a statement is unfinished. Each call has the last one's text and
// more lines.
bool session_needs_more(Arena *arena, const char *text, size_t size, Unfinished *unfinished);

#endif
