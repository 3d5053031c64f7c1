// Which declaration the name of a type or a message means.
//
// A file's own names come first. Then a bare name is the main file's, or else the first import's.
// Imported enums of one name are one enum with all their cases, one for each code.
#ifndef IPL_FRONTEND_IPL_NAMESPACE_H
#define IPL_FRONTEND_IPL_NAMESPACE_H

#include "frontend/ipl/binders.h"

extern const char *const primitive_type_names[4];

// Fills in the program's types and messages.
void namespace_declare(Program *program);

// `table` is one of the program's. Returns NULL if nothing has the name.
void *namespace_find(const Program *program, const Map *table, const Binder *name);

// Follows names and aliases. What it ends at is a declaration, or else a type that needs none.
Node *namespace_resolve(const Program *program, Node *type);
bool namespace_is_primitive(const Program *program, Node *type, const char *primitive);

// `FILE.NAME`, or just the name if `span` is in the main file.
Name namespace_qualify(const Program *program, Span span, Name name);
// What follows the last dot.
Name last_segment(const Program *program, Name path);
// What goes before the first dot. `rest` is set to what follows it, or to NULL if there is none.
Name first_segment(const Program *program, Name path, Name *rest);

bool reject_reserved(const Program *program, const Binder *binder);
void report_duplicate(const Program *program, const Binder *binder, Span first);

// Adds to `help`, which may be NULL, that a bundled library leaves things out, if one is imported.
const char *with_library_help(const Program *program, const char *help);
// Reports a name that is not in `table`.
void report_undeclared(const Program *program, const Map *table, const Binder *name,
                       const char *what);

#endif
