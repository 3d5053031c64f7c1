// What the files of the lowering share.
#ifndef IPL_FRONTEND_TSL_LOWER_LOWERER_H
#define IPL_FRONTEND_TSL_LOWER_LOWERER_H

#include "base/text.h"
#include "frontend/tsl/lower/lower.h"
#include "ir/build.h"
#include "ir/data.h"

// Of one theorem.
typedef struct {
    IrBuilder b;
    IrVar *bounds;
    IrVar *(*locals)[2];  // By index and side. Each is made at its first use.
    IrNodes prologue;     // The LETs of those.
    Text reads;           // As IplTheorem has them.
    size_t number;        // Counts from 1.
    size_t *last_readers; // By slot: the number of the last theorem that has read it.
    // Whether an infinite bound or local makes a number undefined, as it does on the way to a
    // bound.
    bool wants_finite;
    bool is_strict; // The bound turns on a tie, so no sum may lose a term.
} Lowerer;

// expressions.c
IrNode *tsl_lower_real(IrBuilder b, double value);
IrNode *tsl_lower_expression(Lowerer *lowerer, const Expr *expr);
IrVar *tsl_lower_local(Lowerer *lowerer, const Expr *local);
void tsl_note_read(Lowerer *lowerer, const Invariant *invariant, IplSide side);

// describe.c
// The object whose fields are each invariant's IplBounds.
const IrType *tsl_bounds_type(IrModule *module, const Theory *theory);
// These make an IplTheorem and an IplTheory.
void tsl_describe_theorem(IrBuilder b, IrTable *theorems, const Theorem *theorem,
                          const Text *reads);
IrNode *tsl_describe_theory(IrBuilder b, const Theory *theory, IrTable *theorems);

#endif
