// Finds the errors that need no types, and ties each name to what it means.
#ifndef IPL_FRONTEND_IMP_CHECK_CHECK_H
#define IPL_FRONTEND_IMP_CHECK_CHECK_H

#include "frontend/imp/syntax.h"

void imp_check_classes(Program *program);

// The classes must have been checked.
void imp_check_methods(Program *program);

// Warns, if there is no such class, and returns NULL. `help` is for when none has a name like it.
Class *imp_look_up_class(const Program *program, Name name, Span span, const char *help);

#endif
