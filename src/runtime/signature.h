// How a C function is made callable from compiled code. The runtime and each host list theirs in
// a table of rows, such as
//
//     X(string_slice, (STRING, INT, INT), STRING, IPL_FAILS)
//
// A row declares the IplFunction `rt_string_slice`, which describes `ipl_string_slice` to the IR,
// the code generator, the JIT and the evaluator. A row that disagrees with the function's C
// prototype does not compile.
#ifndef IPL_RUNTIME_SIGNATURE_H
#define IPL_RUNTIME_SIGNATURE_H

#include "runtime/program.h"

// What the IR passes for a parameter, or gets as a result.
typedef enum {
    IPL_PASS_NOTHING,
    IPL_PASS_NEVER, // The result of a function that does not return.
    IPL_PASS_INT,
    IPL_PASS_BOOL,
    IPL_PASS_DECIMAL,
    IPL_PASS_FLOAT, // The bits of a float64, in an integer register.
    IPL_PASS_STRING,
    IPL_PASS_LIST,
    IPL_PASS_SET,
    IPL_PASS_MAP,
    IPL_PASS_OPTION,
    IPL_PASS_VECTOR,
    IPL_PASS_DYNAMIC,
    IPL_PASS_ANY,       // A value of any type, as one word.
    IPL_PASS_TYPE,      // The description of a type.
    IPL_PASS_OWNERSHIP, // The address of an IplOwnership, or null. The IR may omit it.
} IplPassing;

// The words that a row may use. Each pairs an IplPassing with the type that it has in C.
#define IPL_AS_NOTHING IPL_PASS_NOTHING, void
#define IPL_AS_NEVER IPL_PASS_NEVER, void
#define IPL_AS_INT IPL_PASS_INT, int64_t
#define IPL_AS_SIZE IPL_PASS_INT, size_t
#define IPL_AS_BOOL IPL_PASS_BOOL, bool
#define IPL_AS_FLAG IPL_PASS_BOOL, uint8_t // As a parameter, only a bool's low bit is defined.
#define IPL_AS_DECIMAL IPL_PASS_DECIMAL, int64_t
#define IPL_AS_FLOAT IPL_PASS_FLOAT, int64_t
#define IPL_AS_STRING IPL_PASS_STRING, const IplString *
#define IPL_AS_LIST IPL_PASS_LIST, const IplCell *
#define IPL_AS_SET IPL_PASS_SET, const IplTree *
#define IPL_AS_MAP IPL_PASS_MAP, const IplMap *
#define IPL_AS_OPTION IPL_PASS_OPTION, IplValue
#define IPL_AS_VECTOR IPL_PASS_VECTOR, IplVector *
#define IPL_AS_ITEMS IPL_PASS_VECTOR, const IplVector * // A vector that is only read.
#define IPL_AS_DYNAMIC IPL_PASS_DYNAMIC, IplValue
#define IPL_AS_THROW IPL_PASS_DYNAMIC, const IplThrow *
#define IPL_AS_ADDRESS IPL_PASS_DYNAMIC, void *
#define IPL_AS_POINTEE IPL_PASS_DYNAMIC, const void *
#define IPL_AS_ANY IPL_PASS_ANY, IplValue
#define IPL_AS_TYPE IPL_PASS_TYPE, const IplType *
#define IPL_AS_OWNERSHIP IPL_PASS_OWNERSHIP, IplOwnership *

typedef enum {
    IPL_PURE = 0,
    // The function can run out of memory or stack, and so needs a source position. That does not
    // count as an effect, so an optimisation may remove the call.
    IPL_EXHAUSTS = 1 << 0,
    IPL_FAILS = 1 << 1,
    IPL_DOES_IO = 1 << 2, // Or it reads or changes anything else that is mutable.
    // Its result may be, or hold on to, a string, set or map that it was given.
    IPL_SHARES = 1 << 3,
    IPL_CHANGES = 1 << 4, // Like IPL_DOES_IO, but it needs no position.
} IplTraits;

enum {
    IPL_MAX_PARAMETERS = 5
};

typedef struct {
    const char *name;
    IplPassing parameters[IPL_MAX_PARAMETERS + 1]; // IPL_PASS_NOTHING ends them.
    IplPassing result;
    IplTraits traits;
    void (*address)(void);
} IplFunction;

static inline size_t ipl_parameter_count(const IplFunction *function) {
    size_t count = 0;
    while (function->parameters[count] != IPL_PASS_NOTHING)
        count++;
    return count;
}

// All that the compiler knows of a host. A front end chooses one for its module.
typedef struct {
    const char *name;                                             // That of `run`, for the linker.
    int (*run)(const IplProgram *program, int argc, char **argv); // Returns the exit status.
    const IplFunction *const *functions; // Only this host has them. NULL ends them, if any.
    bool needs_maths;                    // It links to libm, which takes time to load.
} IplHostSchema;

// A table is given to each of these three: to the first in a header, and to the others in one file.
#define IPL_DECLARE_FUNCTION(name, parameters, result, traits) extern const IplFunction rt_##name;
#define IPL_DEFINE_FUNCTION(name, parameters, result, traits)                                      \
    _Static_assert(_Generic(ipl_##name,                                                            \
                       IPL_C_TYPE(result)(*)(IPL_EACH(IPL_C_TYPE, parameters)): true,              \
                       default: false),                                                            \
                   "the row of ipl_" #name " disagrees with its prototype");                       \
    const IplFunction rt_##name = {"ipl_" #name,                                                   \
                                   {IPL_EACH(IPL_PASSING, parameters)},                            \
                                   IPL_PASSING(result),                                            \
                                   traits,                                                         \
                                   (void (*)(void))ipl_##name};
#define IPL_LIST_FUNCTION(name, parameters, result, traits) &rt_##name,

// These two take a word apart.
#define IPL_PASSING(word) IPL_APPLY(IPL_FIRST, IPL_AS_##word)
#define IPL_C_TYPE(word) IPL_APPLY(IPL_SECOND, IPL_AS_##word)
#define IPL_APPLY(f, ...) f(__VA_ARGS__)
#define IPL_FIRST(a, b) a
#define IPL_SECOND(a, b) b

// IPL_EACH(f, (a, b)) is f(a), f(b), for up to IPL_MAX_PARAMETERS words.
#define IPL_EACH(f, words) IPL_EACH_OF(f, IPL_UNPACK words)
#define IPL_UNPACK(...) __VA_ARGS__
#define IPL_EACH_OF(f, ...)                                                                        \
    IPL_SIXTH(__VA_ARGS__, IPL_EACH_5, IPL_EACH_4, IPL_EACH_3, IPL_EACH_2, IPL_EACH_1, )           \
    (f, __VA_ARGS__)
#define IPL_SIXTH(a, b, c, d, e, sixth, ...) sixth
#define IPL_EACH_1(f, a) f(a)
#define IPL_EACH_2(f, a, b) f(a), f(b)
#define IPL_EACH_3(f, a, b, c) f(a), f(b), f(c)
#define IPL_EACH_4(f, a, b, c, d) f(a), f(b), f(c), f(d)
#define IPL_EACH_5(f, a, b, c, d, e) f(a), f(b), f(c), f(d), f(e)

#endif
