// How the phases of the front end tell an index what they find. Each call does nothing unless the
// program has an index.
//
// A name may be a path, of which a call notes one part. Where a call has a `rest`, that is what
// follows the part, or NULL for the last.
#ifndef IPL_FRONTEND_IPL_QUERY_INDEX_H
#define IPL_FRONTEND_IPL_QUERY_INDEX_H

#include "frontend/ipl/program.h"
#include "frontend/ipl/query/query.h"

// What was being looked for where the cursor is. Several of these may hold at once.
typedef struct {
    bool wants_value;
    bool wants_type;
    bool wants_pattern;
    bool wants_event;
    bool bars_procedures;     // A value is wanted, but no procedure could be called there.
    bool wants_field;         // Of any record, if there is no `owner`.
    Name qualifier;           // The import whose name and dot go before it, or NULL.
    Symbols variables;        // Those in scope, innermost last.
    const Generics *generics; // May be NULL.
    Term *expected;           // The type that its place needs, or NULL.
    const Declaration *owner; // A record or an enum whose member it may be, or NULL.
    VEC(const Declaration *) other_owners; // More records whose field it may be.
    Term *owner_type;                      // The instance of that, or NULL.
} Site;

struct Index {
    Arena *arena;
    uint32_t cursor;
    const Source *source; // The one that the cursor is in. May be NULL.
    Program *program;     // NULL until the front end has run.
    Uses uses;
    size_t pairing_count;
    Site site;
    const Syntax *call; // The innermost around the cursor, or NULL.

    Map tokens; // From a source to its tokens, for its comments.
    Map manual; // From the name of a builtin to its ManualEntry, once one has been wanted.
};

void index_start(Program *program);

// Returns the site to be filled in if the cursor is in this span, and otherwise NULL.
Site *index_site(const Program *program, Span span);

// The target of these three is NULL if the name means nothing. They note any import at the start
// of the path too.
void index_value(const Program *program, File *file, Identifier path, const Symbol *symbol);
void index_type(const Program *program, File *file, Identifier path, Name rest,
                const Declaration *declaration);
void index_case(const Program *program, File *file, Identifier path, const Member *member);

// For a name that has been sought among the members of `owner`. `type` is its instance, or NULL.
void index_member(const Program *program, Identifier name, Name rest, const Declaration *owner,
                  Term *type);

// For a member where it is declared, in a name that may be a path.
void index_new_member(const Program *program, Span path, Name rest, const Member *member);

void index_type_parameter(const Program *program, Identifier name, const Generics *generics);
void index_call(const Program *program, const Syntax *call);
void index_pairing(const Program *program);

// Adds the declarations and the imports, and puts the uses in order.
void index_finish(Program *program);

// Gives the index a copy of the program that outlasts its job, and records nothing more.
void index_keep_program(Index *index, const Program *program);

// What the files of this folder share.
static inline bool index_has_cursor_in(const Index *index, Span span) {
    return span.source == index->source && span.start <= index->cursor && index->cursor < span.end;
}

Referent referent_of_symbol(Index *index, const Symbol *symbol);
Referent referent_of_type(const Declaration *declaration);
Referent referent_of_member(const Member *member);
Referent referent_of_import(const FileImport *import);

// The member of this name, as it is in `type` if that is not NULL. A group's count is one too.
const Member *index_find_member(const Index *index, const Declaration *owner, Term *type,
                                Name name);

// The first token that ends after the offset, or else the end of the file.
const Token *index_token_at(Index *index, const Source *source, uint32_t offset);

#endif
