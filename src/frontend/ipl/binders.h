// Finding a declaration's fields or cases, before the checker has made a type of it.
#ifndef IPL_FRONTEND_IPL_BINDERS_H
#define IPL_FRONTEND_IPL_BINDERS_H

#include "frontend/ipl/program.h"

// These give the first that fits, or NULL.
Binder *find_binder(const Program *program, const Node *declaration, Name name);
const Binder *find_by_tag(const Program *program, const Node *declaration, Name tag);

// Must follow any change to the binders other than adding one at the end.
void forget_binders(const Node *declaration);

// Suggests one of them, or returns NULL.
const char *suggest_member(const Program *program, const Node *declaration, Name name);

#endif
