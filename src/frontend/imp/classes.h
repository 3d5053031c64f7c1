// Looking things up in classes that have been checked.
#ifndef IPL_FRONTEND_IMP_CLASSES_H
#define IPL_FRONTEND_IMP_CLASSES_H

#include "frontend/imp/syntax.h"

Name imp_selector(const Program *program, Name name, size_t parameter_count);

// The nearest method with a body; failing that the nearest signature; failing that NULL. The search
// leaves out the first `skipped` of the class's lineage.
const Method *imp_find_method(const Class *class, Name selector, size_t skipped);

// Constructors are not inherited. Returns NULL if the class has none that takes this many.
const Method *imp_find_constructor(const Program *program, const Class *class,
                                   size_t parameter_count);

// The nearest field or constant, or NULL.
const Member *imp_find_member(const Class *class, Name name);

// Whether `heir` is `ancestor`, or extends or implements it.
bool imp_inherits(const Class *heir, const Class *ancestor);

// What an array of this basic type is first filled with. For any other name, null.
Basics imp_first_item(const char *type_name);

// Returns "Class.name(first, second)".
const char *imp_describe_method(Arena *arena, const Method *method);

#endif
