// Which trees may be shared: the whole-program half of the reuse pass.
//
// A kind is one linked constructor (ir/links.h). A place is a variable or a function's result. For
// each place, the analysis finds the kinds of which its value may hold a node that something else
// can also reach. Only the nodes that are reached through records, variants and options count:
// whatever is taken from a list, a map, an array, a closure or a global is shared anyway.
#ifndef IPL_IR_PASSES_SHARING_H
#define IPL_IR_PASSES_SHARING_H

#include "ir/ir.h"

// A set, with a bit for each kind. Any beyond the first 64 are left out, and so are never reused.
typedef uint64_t Kinds;

#define ALL_KINDS UINT64_MAX

typedef struct SharingPlace SharingPlace;

typedef struct {
    SharingPlace *to;
    Kinds reach; // Of what moves.
} SharingFlow;

struct SharingPlace {
    Kinds shared;
    VEC(SharingFlow) outward; // Where its values, or their parts, move to.
};

typedef struct Sharing Sharing;

// Returns NULL if the module builds no linked constructor.
Sharing *sharing_new(const IrModule *module);

// The set of just this constructor, which is empty if it is no kind.
Kinds sharing_kind(const Sharing *sharing, const IrType *type, size_t case_index);

// The kinds that a value of the type can lead to, in any way.
Kinds sharing_reach(Sharing *sharing, const IrType *type);

// Whether the analysis follows values of the type.
bool sharing_follows(Sharing *sharing, const IrType *type);

// `owner` is an IrVar or an IrFunction. Returns NULL unless the type is followed.
SharingPlace *sharing_place(Sharing *sharing, const void *owner, const IrType *type);

// These two do nothing if `to` is NULL. `type` is that of the value or part that moves.
void sharing_add(SharingPlace *to, Kinds shared);
void sharing_flow(Sharing *sharing, SharingPlace *from, SharingPlace *to, const IrType *type);

// Spreads what is shared along the flows.
void sharing_solve(Sharing *sharing);

#endif
