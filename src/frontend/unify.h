// Type inference by unification. A term is an IR type in which some parts may still be unknown.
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
    TypeKind kind;
    size_t count;
    struct Term **parts; // As in an IrType, except that a record's fields are left out.
    const IrType *type;  // Set from the start if there are no parts, and otherwise by term_to_type.
    struct Term *same_as;
    size_t last_visit;
    int depth; // How far down it lies in any term that an unknown has become, at the most.
    bool is_settled;
} Term;

// Set `types` and `fallback`, and leave the rest zero.
typedef struct {
    IrTypes *types;
    const IrType *fallback; // For whatever is still unknown in the end.
    size_t visit;
} Unifier;

typedef enum {
    UNIFY_OK,
    UNIFY_MISMATCH,
    UNIFY_CYCLIC,
    UNIFY_TOO_DEEP,
} UnifyResult;

Term *term_unknown(Unifier *unifier);
Term *term_error(Unifier *unifier);

// For a type with nothing to infer: a scalar, string, record or unit.
Term *term_simple(Unifier *unifier, const IrType *type);
Term *term_compound(Unifier *unifier, TypeKind kind, Term *const *parts, size_t count);

// Returns the term that stands for this one now. Only its members are up to date.
Term *term_resolve(Term *term);

bool term_is(Term *term, TypeKind kind);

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

// Turns every unknown in the term into an error.
void term_poison(Unifier *unifier, Term *term);

// Gives each unknown in the term the fallback type, and returns whether there was one. Nothing can
// change the term after that, not even an error in what it is unified with.
bool term_settle(Unifier *unifier, Term *term);

// For use once inference is over.
const IrType *term_to_type(Unifier *unifier, Term *term);

#endif
