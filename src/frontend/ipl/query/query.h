// What an editor or the prompt can ask about an IPL program: what a name means, where else it is
// written, and what could be written at the cursor.
//
// The answers come from an index, which the front end fills in as it checks a program that is given
// one. Such a program is a draft: a statement with a syntax error is checked as far as it was read.
#ifndef IPL_FRONTEND_IPL_QUERY_QUERY_H
#define IPL_FRONTEND_IPL_QUERY_QUERY_H

#include "frontend/frontend.h"

#define NO_CURSOR UINT32_MAX

typedef enum {
    REFERENT_VALUE, // A variable, a function or a builtin.
    REFERENT_TYPE,
    REFERENT_MEMBER, // A field or a case.
    REFERENT_TYPE_PARAMETER,
    REFERENT_IMPORT,
} ReferentKind;

// What a name stands for.
typedef struct {
    ReferentKind kind;
    // The name in its declaration, which identifies it. For a builtin it is a row of the manual,
    // for an import with no `as` the start of the file, and in XML a tag.
    Span definition;
    union {
        const struct Symbol *symbol;
        const struct Declaration *declaration;
        const struct Member *member;
        const struct File *file;
    };
} Referent;

// Within one index, this is the same for all the names that stand for one thing.
static inline const void *referent_identity(Referent referent) {
    return referent.definition.source->text + referent.definition.start;
}

// One place where a name is written, which may be its declaration. Each part of a path has its own.
typedef struct {
    Span span;
    Referent referent;
} Use;

typedef VEC(Use) Uses;

// `cursor` is the offset in the job's source that query_complete and query_call are about.
Index *index_new(Arena *arena, uint32_t cursor);

// Those of all the program's files. Each file's are together, and in order.
Uses query_uses(const Index *index);

// Returns the use that holds the offset or ends at it, or NULL.
const Use *query_use_at(const Index *index, const Source *source, uint32_t offset);

// What the program does because of how things are called, and not of what their names stand for.
typedef struct {
    bool has_main;
    size_t pairing_count; // Of the fields that `send` and `assignFrom` copy to their namesakes.
    size_t role_count;    // Of the fields that FIX treats as counts or as raw data.
} NameEffects;

NameEffects query_name_effects(const Index *index);

// A place where the name is written but its meaning is not known, or else a span with no source.
Span query_unknown_use(const Index *index, const char *name);

// Whether no other file could name it, as for a parameter.
bool query_is_local(Referent referent);

// Whether the text is one name, and no keyword.
bool query_is_name(Arena *arena, const char *text);

typedef struct {
    const char *code;    // Its declaration in short, such as `function f(n : int) : int`.
    const char *comment; // Its doc comment without the markers, or NULL.
    const char *remark;  // Such as its FIX tag, or NULL.
} Description;

Description query_describe(Index *index, Referent referent);

typedef enum {
    CANDIDATE_VARIABLE,
    CANDIDATE_FUNCTION,
    CANDIDATE_FIELD,
    CANDIDATE_CASE,
    CANDIDATE_TYPE,
    CANDIDATE_IMPORT,
    CANDIDATE_KEYWORD,
} CandidateKind;

typedef struct {
    const char *name;
    CandidateKind kind;
    const Referent *referent; // NULL for a word of the language.
} Candidate;

typedef VEC(Candidate) Candidates;

// The names that could stand in the place of the one at the cursor, whatever its letters are. Each
// comes once, and the likeliest come first.
Candidates query_complete(Index *index);

// Whether the name at the cursor is that of a file to import, of which the index knows none.
bool query_wants_file(Index *index);

typedef struct {
    const char *label;     // Such as `f(n : int) : int`.
    VEC(Bytes) parameters; // Each is a part of the label.
} Signature;

typedef struct {
    VEC(Signature) signatures; // Some builtins have several. There is none if no call is open.
    size_t argument_count;
    size_t argument;     // The one that the cursor is in, from 0.
    const char *comment; // May be NULL.
} OpenCall;

// The innermost call whose brackets hold the cursor.
OpenCall query_call(Index *index);

#endif
