// Resolves IPL's names and infers its types, writing both into the syntax tree.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECK_H
#define IPL_FRONTEND_IPL_CHECK_CHECK_H

#include "frontend/ipl/program.h"
#include "frontend/ipl/session.h"

typedef struct Checker Checker;

// It checks whatever input the program holds at the time.
Checker *checker_new(Program *program);

// Returns the function to call after the top level, or NULL.
const Symbol *check_program(Checker *checker);

// These are as in session.h.
void checker_keep(Checker *checker);
void checker_forget(Checker *checker);
Completions checker_complete(Checker *checker, Arena *arena, const char *path);

#endif
