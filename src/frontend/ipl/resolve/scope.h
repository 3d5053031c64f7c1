// What a name means in a file. A file's own declarations come first, then the public ones that its
// imports bring, and at a prompt then those of each earlier input in the same way. An import brings
// its file's names, and those of that file's imports which it does not declare itself.
//
// A path such as `text.trim` looks only in what that import brings.
#ifndef IPL_FRONTEND_IPL_RESOLVE_SCOPE_H
#define IPL_FRONTEND_IPL_RESOLVE_SCOPE_H

#include "base/suggest.h"
#include "frontend/ipl/program.h"

// Of several imports that bring one name, the one with the highest precedence has it.
typedef enum {
    PRECEDENCE_LOW = -1, // It follows `@precedence: low`.
    PRECEDENCE_DECLARED,
    PRECEDENCE_PICKED,  // A picked group or outbound message hides the dictionary's types.
    PRECEDENCE_INBOUND, // An inbound message hides the outbound one as well.
} Precedence;

typedef struct {
    void *target; // What it is depends on the Space.
    Span span;
    Precedence precedence;
    bool is_private;
} Binding;

// Replaces any meaning that the file has given the name.
void scope_bind(const Program *program, File *file, Space space, Name name, Binding binding);

// At a prompt, lets an input see the names of the one before it, which may be NULL.
void scope_link_input(File *input, File *earlier);

// What the file itself declares, or NULL.
void *scope_own(const File *file, Space space, Name name);

typedef struct {
    void *target; // NULL if the name means nothing.
    const File *home;
    const File *rival; // Another file that gives it another meaning, or NULL.
    bool is_imported;
} Meaning;

// These two report nothing. The second passes over the file's own declarations.
Meaning scope_search(const Program *program, File *file, Space space, Name path);
Meaning scope_search_outside(const Program *program, File *file, Space space, Name path);

// Reports a name that two imports declare, unless that has been done at this place.
void scope_report_rival(Program *program, File *file, Identifier name, Meaning meaning);

// Searches, reports any rival, and returns the target.
void *scope_find(Program *program, File *file, Space space, Identifier name);

// The first import that has this name, which can then start a path, or NULL.
const FileImport *scope_import_named(const Program *program, File *file, Name name);

// Makes a field or a case known by its name alone, wherever the file's names are.
void scope_add_member(const Program *program, File *file, Member *member, bool is_private);

// The fields or the cases of this name that the file can see, the latest declared first, but
// with the imported ones of low precedence last. The name of a case may be a path.
const Members *scope_members(const Program *program, File *file, Space space, Name name);

// Whether the name could be meant for something in an import that could not be read. `path` is NULL
// for the name of a field, which even an import with `as` could have.
bool scope_may_lack(const Program *program, File *file, Name path);

// Whether another of the program's files declares it, whether or not this file can see that.
bool scope_is_elsewhere(const Program *program, const File *file, Space space, Name name);

// Reports a name that means nothing, such as an "unknown type". Returns the error if its cause is
// still to be guessed, and NULL if it is known: the name is private, not imported, or may be in
// a missing import.
Diagnostic *scope_report_unknown(const Program *program, File *file, Space space, Identifier name,
                                 const char *what);

// The same for a name that a protocol's declaration needs, with the guess.
void scope_report_undeclared(const Program *program, File *file, Space space, Identifier name,
                             const char *what);

typedef VEC(const Map *) NameTables;

// The tables whose keys are the names that the file can use, bare or else after this qualifier.
NameTables scope_tables(const Program *program, Arena *arena, File *file, Space space,
                        Name qualifier);

// The names that can start a path.
Map scope_qualifiers(const Program *program, Arena *arena, File *file);

// Offers the nearest name that the file can use. For a path, it is one from the same import.
void scope_suggest(const Program *program, File *file, Space space, IplSuggestion *suggestion);

// Follows names and aliases, to a record, an enum, or a type that needs no declaration.
TypeRef *scope_follow(Program *program, TypeRef *ref);
// The record or the enum that this leads to, or NULL.
Declaration *scope_declaration(Program *program, TypeRef *ref);
bool scope_is_primitive(Program *program, TypeRef *ref, const char *primitive);

// `FILE.NAME`, or just the name if the file is the one being compiled.
Name scope_qualify(const Program *program, const File *file, Name name);

// Adds to `help`, which may be NULL, that a bundled library leaves things out, if one is imported.
const char *scope_library_help(const Program *program, const char *help);

// Suggests one of the members, if any is near. The name may be only a part of its span.
Advice scope_suggest_member(const Program *program, const Declaration *owner, Identifier name);

// What follows the last dot.
Name path_last(const Program *program, Name path);
// What goes before the first dot. `rest` is set to what follows it, or to NULL if there is none.
Name path_first(const Program *program, Name path, Name *rest);
// Where the part before `rest` is written, in the span of a path. With no `rest`, it is the last.
Span path_part_span(Span path, Name rest);

#endif
