// Which method a program starts with.
#ifndef IPL_FRONTEND_IMP_ENTRY_H
#define IPL_FRONTEND_IMP_ENTRY_H

#include "frontend/imp/syntax.h"

typedef struct {
    const Class *class;
    VEC(const Method *) overloads;
} Entry;

// `name` is "Class.method", "method", or NULL for `main`. Returns NULL, or says what is wrong.
const char *imp_find_entry(const Program *program, const char *name, Entry *entry);

#endif
