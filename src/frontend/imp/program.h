// Queries about a parsed program, and the phases that follow parsing.
#ifndef IPL_FRONTEND_IMP_PROGRAM_H
#define IPL_FRONTEND_IMP_PROGRAM_H

#include "frontend/frontend.h"
#include "frontend/imp/syntax.h"
#include "runtime/functions.h"

// The builtins, which are the functions that are called with no receiver.

typedef enum {
    BUILTIN_ON_STRINGS, // The signature of its runtime function gives the types of its arguments.
    BUILTIN_ARRAY_LENGTH,
    BUILTIN_PRINT,
} BuiltinKind;

struct Builtin {
    const char *name;
    size_t parameter_count;
    Basics result;
    BuiltinKind kind;
    const IplFunction *function;
};

extern const Builtin imp_builtins[];
extern const size_t imp_builtin_count;

// Returns NULL for any other name.
const Builtin *imp_find_builtin(const char *name);

// Look-up in classes that have been checked.

Name imp_selector(const Program *program, Name name, size_t parameter_count);

// The nearest method with a body; failing that the nearest signature; failing that NULL. The search
// leaves out the first `skipped` of the class's lineage.
const Method *imp_find_method(const Class *class, Name selector, size_t skipped);

// Constructors are not inherited. Returns NULL if the class has none that takes this many.
const Method *imp_find_constructor(const Program *program, const Class *class,
                                   size_t parameter_count);

// The nearest field or constant, or NULL.
const Member *imp_find_member(const Class *class, Name name);

// Returns the type of the items in a new array of `int`, `float`, `boolean` or `string`. For any
// other name it is null.
Basics imp_default_item(const char *type_name);

// Returns "Class.name(first, second)".
const char *imp_describe_method(Arena *arena, const Method *method);

// Runs of classes.

// For qsort.
static inline int imp_compare(size_t left, size_t right) {
    return (left > right) - (left < right);
}

// The lineages must have been traced.
void imp_number_classes(Program *program);

// Whether `heir` is `ancestor`, or extends or implements it.
bool imp_inherits(const Class *heir, const Class *ancestor);

// Appends a run, unless it is empty or only lengthens the last.
void imp_add_run(Arena *arena, Runs *runs, Run run);

// The first run that ends after the number, or NULL.
const Run *imp_run_from(const Runs *runs, size_t number);

// For a class that itself has a method with this selector, or a field or a constant of this name.
void imp_note_declarer(Program *program, const Class *class, Name name);

// Gives what a name means in a class, or NULL.
typedef const void *LookUp(const Class *class, Name name, void *context);

// Divides all the classes into runs, by what the name means in them. The work depends on how many
// declare it, and not on how many inherit it. `known` remembers the answers for this `look_up`.
const Runs *imp_runs_by(const Program *program, Map *known, Name name, LookUp *look_up,
                        void *context);

// The keys are what imp_find_method gives.
const Runs *imp_runs_by_method(Program *program, Name selector);

// Checking finds the errors that need no types, and resolves names.

void imp_check_classes(Program *program);

// The classes must have been checked.
void imp_check_methods(Program *program);

// Finds a class, or warns and returns NULL. `help` is used when no class has a similar name.
Class *imp_look_up_class(const Program *program, Name name, Span span, const char *help);

// The method that a program starts with.

typedef struct {
    const Class *class;
    VEC(const Method *) overloads;
} Entry;

// `name` is "Class.method", "method", or NULL for `main`. Returns NULL, or says what is wrong.
const char *imp_find_entry(const Program *program, const char *name, Entry *entry);

// Infers the program's types, and lowers it to the IR. For a library, the entry may have no class.
void imp_lower(const FrontendJob *job, const Program *program, const Entry *entry);

#endif
