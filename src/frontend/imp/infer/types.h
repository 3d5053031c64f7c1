// Sets of types: all that an expression, variable, field or item may turn out to be.
#ifndef IPL_FRONTEND_IMP_INFER_TYPES_H
#define IPL_FRONTEND_IMP_INFER_TYPES_H

#include "frontend/imp/syntax.h"

typedef struct Layout Layout;
typedef struct Referent Referent;
typedef struct Task Task;

// Code with the empty set of types never gives a value. A set never changes once it is made.
typedef struct {
    Basics basics;
    size_t count;
    Referent *const *referents; // In order of id.
} Types;

// A set that grows, and what must be worked out again when it does.
typedef struct {
    Types types;
    VEC(Task *) readers;
} Cell;

// The objects of a class, or the arrays that one expression makes. `new` and `bump` make different
// ones.
struct Referent {
    size_t id;
    bool is_bump;
    Layout *layout; // NULL for arrays, which have the next three.
    Name spelling;  // The name of the type, and how many pairs of brackets follow it.
    Cell items;
    Referent *inner; // What the next pair of brackets makes, if there is one.
    size_t shape;    // Lowering sets it. Shapes are in the same order as ids.
};

static inline Types basic_types(Basics basics) {
    return (Types){.basics = basics};
}

static inline bool is_never(Types types) {
    return types.basics == 0 && types.count == 0;
}

// Whether the set has no others. It may have none of them either.
static inline bool is_within(Types types, Basics basics) {
    return (types.basics & ~basics) == 0 && types.count == 0;
}

Types imp_referent_types(Arena *arena, Referent *referent);
Types imp_union(Arena *arena, Types left, Types right);

typedef struct {
    const void *key;
    Types types;
} Group;

typedef VEC(Group) Groups;

// Sorts the referents by a key, and leaves out those whose key is NULL.
typedef const void *GroupKey(Referent *referent, const void *context);
Groups imp_group(Arena *arena, Types types, GroupKey *key_of, const void *context);

// The referents whose key is not NULL.
Types imp_filter(Arena *arena, Types types, GroupKey *key_of, const void *context);

// The objects of a class, or of any that inherits from it.
Types imp_objects_of(Arena *arena, Types types, const Class *class);

// What a binary operator, other than `&&` and `||`, may give.
Basics imp_operator_result(TokenKind operation, Types left, Types right);

#endif
