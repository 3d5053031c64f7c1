// Type inference over the whole program. A *world* is all that can happen in one call of the entry,
// for some types of its arguments. No object outlives that call, so worlds share nothing.
//
// Inference is flow-insensitive. Each variable, field and result is a *cell*, a set of types that
// only grows. Each whole expression is a *task*, which is run again whenever a cell that it has
// read grows.
#ifndef IPL_FRONTEND_IMP_INFER_WORLD_H
#define IPL_FRONTEND_IMP_INFER_WORLD_H

#include "frontend/imp/syntax.h"

typedef struct Crowd Crowd;
typedef struct Layout Layout;
typedef struct Proxy Proxy;
typedef struct Referent Referent;
typedef struct Task Task;

// An immutable set of types. Code whose set is empty never yields a value.
typedef struct {
    Basics basics;
    size_t count;
    Referent *const *referents; // In order of id.
} Types;

// A variable of the analysis: a set that only grows, and the tasks to run again when it does.
typedef struct {
    Types types;
    VEC(Task *) readers;
} Cell;

// An abstract object: all the objects of a class, or all the arrays that one expression makes.
// `new` and `bump` make different referents. One more stands for the crowd: see crowd.h.
struct Referent {
    size_t id;
    bool is_bump;
    Layout *layout; // NULL for an array. Only arrays use the next three fields.
    Name spelling;  // The name of the type, and how many pairs of brackets follow it.
    Cell items;
    Referent *inner; // What the next pair of brackets makes, if there is one.
    Crowd *crowd;    // NULL unless this stands for it.
    bool is_in_crowd;
    // Lowering sets these. Shapes are in the same order as ids. Only the crowd has more than one.
    size_t shape;
    size_t last_shape;
};

// The id of the objects that `new` makes of the class with this number. Those of `bump` are next.
static inline size_t imp_first_id(size_t class_number) {
    return 1 + 2 * class_number;
}

static inline Types imp_basic_types(Basics basics) {
    return (Types){.basics = basics};
}

static inline bool imp_is_never(Types types) {
    return types.basics == 0 && types.count == 0;
}

// Whether the set is a subset of these basic types.
static inline bool imp_is_within(Types types, Basics basics) {
    return (types.basics & ~basics) == 0 && types.count == 0;
}

Types imp_referent_types(Arena *arena, Referent *referent);
bool imp_has_crowd(Types types);

typedef struct {
    const void *key;
    Types types;
} Group;

typedef VEC(Group) Groups;

// imp_group partitions referents by such a key, and leaves out those whose key is NULL.
typedef const void *GroupKey(Referent *referent, const void *context);
Groups imp_group(Arena *arena, Types types, GroupKey *key_of, const void *context);

// The referents whose key is not NULL.
Types imp_filter(Arena *arena, Types types, GroupKey *key_of, const void *context);

// The objects of a class, or of any that inherits from it. The crowd is taken to have some.
Types imp_objects_of(Arena *arena, Types types, const Class *class);

// What a binary operator, other than `&&` and `||`, may give.
Basics imp_operator_result(TokenKind operation, Types left, Types right);

// A field, shared by all the classes that inherit it, or a constant.
typedef struct {
    Name name;
    Cell cell;
    const Node *constant;
    Basics first_value; // What it starts as, unless it is redeclared: see imp_first_value.
    bool is_shared;     // Subclasses have it too.
    bool is_redeclared; // A subclass has a field or a constant of this name.
    // Lowering sets these.
    size_t rank; // Of an added field: where the source first assigns it.
    const struct IrType *owner;
    size_t index;       // Among the owner's parts.
    bool has_ownership; // The next field is an IplOwnership on its string.
} Slot;

// The fields that a class has besides those that it inherits.
struct Layout {
    const Class *class;
    Layout *parent;
    VEC(Slot *) slots; // Those that subclasses share come first, then any added from outside.
    size_t shared_count;
    Map slots_by_name;
    Referent *referents[2]; // By `is_bump`.
    // Lowering sets the rest.
    bool has_annex;
    const struct IrType *shared_type; // What subclasses extend.
    const struct IrType *type;
    bool knows_unsetter;
    struct IrFunction *unsetter;
};

typedef enum {
    INSTANCE_ORDINARY,
    INSTANCE_CONSTRUCTING, // A constructor on a new object, whose stores need no write barrier.
    INSTANCE_ENTRY,        // The entry, which must tell returning nothing from returning null.
} InstanceKind;

// A method, specialised for the types of its arguments.
typedef struct {
    const Method *method;
    InstanceKind kind;
    Cell receiver;
    Cell *variables;
    Cell result;
    Cell thrown;
    Types *node_types;           // By id.
    struct IrFunction *function; // Lowering sets it.
} Instance;

// It has either a root, or a proxy. A proxy's task is for a run of classes, or for a single slot.
struct Task {
    Instance *instance;
    const Node *root;
    Proxy *proxy;
    const Run *run;
    Slot *slot;
    bool is_waiting;
};

typedef struct {
    const Program *program;
    Arena *arena;
    VEC(Referent *) referents;
    Crowd *crowd;
    VEC(Layout *) layouts;
    Map layouts_by_class;
    Map arrays;         // From the node that makes them.
    Map late_arrays[2]; // By `is_bump`, from their spelling, once there are too many to tell apart.
    Referent *read_arrays; // All the arrays that are read from the entry's arguments.
    Map constants;         // From a Member to its Slot.
    Map instances;         // From a key of a method, a role and the types of arguments.
    Map instance_counts;
    Map creations;  // The constructors that have been seen to run, or else the classes.
    Map first_uses; // From a constructor to what it does first with each field.
    VEC(Task *) waiting;
    Task *running; // May be NULL.
} World;

// world.c

World *imp_world_new(const Program *program);
Types imp_union(World *world, Types left, Types right);
void imp_schedule(World *world, Task *task);
void imp_wake_readers(World *world, Cell *cell);
// The running task will be run again if the cell grows.
Types imp_read(World *world, Cell *cell);
void imp_widen(World *world, Cell *cell, Types types);
// Finds or makes the instance for these arguments, and lets them flow into its parameters.
Instance *imp_instance(World *world, const Method *method, InstanceKind kind,
                       const Types *arguments);
InstanceKind imp_kind_of_call(const Instance *caller, const Node *call);
// The method that a CALL runs for this receiver, or NULL. It is a GroupKey.
const void *imp_target_of_call(Referent *receiver, const void *call);

// heap.c

// `constructor` is the one that will run on it, if any.
Referent *imp_make_object(World *world, const Class *class, const Method *constructor,
                          bool is_bump);
Referent *imp_make_array(World *world, const Node *creation);
// The types of an argument that may be anything.
Types imp_any_argument(World *world);
// The field that the subclasses of a layout inherit by this name, or NULL. The layout may be NULL.
Slot *imp_shared_slot(const Layout *layout, Name name);
// The constant or the field that all objects of the class have by this name, or NULL.
Slot *imp_held_slot(World *world, const Class *class, Name name);
// The same, but a class that has neither is given the field.
Slot *imp_slot(World *world, Layout *layout, Name name);
// Finds or makes a field that is added from outside.
Slot *imp_added_slot(World *world, Layout *layout, Name name);
// The slot that a FIELD of `this` stands for whatever the receiver's class is, or NULL.
Slot *imp_own_slot(World *world, const Instance *instance, const Node *field);
// What a new object has in a field: BASIC_NULL, BASIC_ABSENT, or 0 if nothing can see it.
Basics imp_first_value(World *world, const Class *class, const Method *constructor,
                       const Slot *slot);

// infer.c

// Runs tasks until no cell grows.
void imp_infer(World *world);

// What a program sees when it reads a field of these types.
static inline Types imp_as_read(Types stored) {
    if (stored.basics & BASIC_ABSENT)
        stored.basics = (stored.basics & ~(Basics)BASIC_ABSENT) | BASIC_NULL;
    return stored;
}

static inline Basics imp_nothing_for(const Instance *instance) {
    return instance->kind == INSTANCE_ENTRY ? BASIC_ABSENT : BASIC_NULL;
}

#endif
