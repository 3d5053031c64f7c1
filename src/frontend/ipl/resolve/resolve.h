// Reads the file that is being compiled and all that it imports, and gives each its scope.
#ifndef IPL_FRONTEND_IPL_RESOLVE_RESOLVE_H
#define IPL_FRONTEND_IPL_RESOLVE_RESOLVE_H

#include "frontend/ipl/resolve/scope.h"

// Fills in the program's files, items and declarations. It goes on past an import that is missing.
void resolve_program(Program *program);

// Returns whether the name is one that no program may declare, and then reports it.
bool resolve_reject_reserved(const Program *program, Identifier name);

void resolve_report_duplicate(const Program *program, Identifier name, Span first);

// Adds the member to the declaration, unless it has one of that name, which is reported.
void resolve_add_member(const Program *program, Declaration *owner, Member member);

// A case or a field, without its conditions. `owner` is the declaration that it is written in.
Member resolve_member(const Program *program, const Item *owner, const MemberSyntax *syntax);

// Gives `record` the conditions of a field, a pick or a `validate` that is written in `file`.
void resolve_conditions(const Program *program, File *file, Declaration *record,
                        const MemberSyntax *syntax);

// The function that a declaration makes. It is in no scope.
Function *resolve_function(const Program *program, File *file, const Syntax *syntax);

// It has no parameters yet, and is in no scope.
Function *resolve_new_function(const Program *program, FunctionKind kind, File *file,
                               Identifier name, const Syntax *body);
void resolve_add_parameter(const Program *program, Function *function, Binder parameter);

#endif
