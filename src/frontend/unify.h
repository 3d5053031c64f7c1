// Type inference by unification. A term is a type in which some parts may still be unknown.
//
// Each language has its own types, which must be unique so that they compare by address, and its
// own numbers for their kinds.
#ifndef IPL_FRONTEND_UNIFY_H
#define IPL_FRONTEND_UNIFY_H

#include "base/diagnostics.h"
#include "ir/type.h"

enum {
    TERM_MAX_DEPTH = 2000
};

typedef enum {
    TERM_UNKNOWN,
    // The type of whatever has had an error. It fits everything, so one mistake gives one message.
    TERM_ERROR,
    TERM_KNOWN,
} TermState;

typedef struct Term {
    TermState state;
    int kind;
    size_t count;
    struct Term *
        *parts;       // Of a compound: its item, its key and value, or its parameters and result.
    const void *type; // Set from the start if there are no parts, and otherwise by term_to_type.
    struct Term *same_as;
    size_t last_visit;
    int depth; // How far down it lies in any term that an unknown has become, at the most.
    bool is_settled;
    // It has no parts, and until it meets another type it may yet become the promoted kind.
    bool is_provisional;
} Term;

// Set all but the last member.
typedef struct {
    Arena *arena;
    void *types; // The language's table of them, for `compound_type`.
    const void *(*compound_type)(void *types, int kind, const void *const *parts, size_t count);
    const void *fallback; // For whatever is still unknown in the end.
    int fallback_kind;
    int promoted_kind; // Needed only if terms may be provisional.
    int unit_kind;     // That of the type with no values.
    size_t visit;
} Unifier;

// For a language whose types are the IR's. `fallback` may be NULL if nothing is left unknown.
Unifier unifier_over_ir(IrTypes *types, const IrType *fallback);
Term *term_of_ir_type(Unifier *unifier, const IrType *type);

typedef enum {
    UNIFY_OK,
    UNIFY_MISMATCH,
    UNIFY_CYCLIC,
    UNIFY_TOO_DEEP,
} UnifyResult;

Term *term_unknown(Unifier *unifier);
Term *term_error(Unifier *unifier);

// For a type with nothing to infer: a scalar, string, record or unit.
Term *term_simple(Unifier *unifier, int kind, const void *type);
Term *term_compound(Unifier *unifier, int kind, Term *const *parts, size_t count);

// Returns the term that stands for this one now. Only its members are up to date.
Term *term_resolve(Term *term);

bool term_is(Term *term, int kind);

// Makes the two the same type. An unknown never becomes unit, which has no values.
UnifyResult term_unify(Unifier *unifier, Term *left, Term *right);

// Each language words this error in its own way.
typedef Diagnostic *MismatchReporter(Diagnostics *diagnostics, Span span, Term *expected,
                                     Term *found);

// Unifies the two, or else returns the error that it reports. They then cause no other.
Diagnostic *term_require(Unifier *unifier, Diagnostics *diagnostics, Span span, Term *expected,
                         Term *found, MismatchReporter *report_mismatch);

// Whether the term would unify with `whole`, which must hold no unknown. It changes nothing.
bool term_could_be(Unifier *unifier, Term *term, Term *whole);

// Whether any part of it is still unknown or provisional.
bool term_is_open(Unifier *unifier, Term *term);

// Lets no provisional part of it change any more.
void term_confirm(Unifier *unifier, Term *term);

// Turns every unknown in the term into an error.
void term_poison(Unifier *unifier, Term *term);

// Gives each unknown in the term the fallback type, and returns whether there was one. Nothing can
// change the term after that, not even an error in what it is unified with.
bool term_settle(Unifier *unifier, Term *term);

// For use once inference is over.
const void *term_to_type(Unifier *unifier, Term *term);

#endif
