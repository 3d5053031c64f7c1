// The shapes from which random IPL programs are made. A type is a letter, and a shape is source
// text with these marks in it:
//
//     $T    an expression of type T; $! is one of the type that the function returns
//     $.    a statement; $; is a few
//     @T    a new variable of type T, in scope from the next `^` until its brace closes
//     #T    a variable of type T that may be assigned; `##` is the same one again
//     `     the name of the function being declared
//
// A `$` before a quote is no mark, but starts a template.
#ifndef IPL_TESTS_RANDOM_GRAMMAR_H
#define IPL_TESTS_RANDOM_GRAMMAR_H

typedef struct {
    char letter;
    const char *name;
    const char *const *leaves; // These have no marks. Each list ends with NULL.
    const char *const *shapes;
} RandomType;

typedef struct {
    char result;
    const char *call;
    const char *declaration;
} RandomFunction;

// In the lists below, `?` stands for one type, chosen at random, and `\\` for its name.
extern const RandomType random_types[];
extern const char *const random_expressions[];
extern const char *const random_statements[];
// Statements in which a wrong order, a shared buffer or a lost pointer is likely to show.
extern const char *const random_probes[];
extern const RandomFunction random_functions[];

extern const char random_prelude[];

// A shape that can be printed, which says what it can of a variable `value` of this type.
const char *random_shown(char type);

#endif
