// Type inference over the whole program. A world is all that can happen in one call of the entry,
// for some types of its arguments. No object outlives that call, so worlds share nothing.
//
// Inference takes no account of the order of statements. Each variable, field and result is a cell
// that only grows, and a task is run again whenever a cell that it has read does.
#ifndef IPL_FRONTEND_IMP_INFER_WORLD_H
#define IPL_FRONTEND_IMP_INFER_WORLD_H

#include "frontend/imp/infer/types.h"

// A field in all the classes that inherit it, or a constant.
typedef struct {
    Name name;
    Cell cell;
    const Node *constant;
    const Layout *owner;
    // Lowering sets these.
    size_t index;
    bool has_claim; // The next field is an IplClaim on its string.
} Slot;

struct Layout {
    const Class *class;
    VEC(Slot *) slots; // Those that subclasses share come first, then any added from outside.
    size_t shared_count;
    Map slots_by_name;
    Referent *referents[2];    // By `is_bump`.
    const struct IrType *type; // Lowering sets it.
};

typedef enum {
    ROLE_ORDINARY,
    ROLE_CONSTRUCTING, // Its object has just been made.
    ROLE_ENTRY,        // It must tell giving nothing from giving null.
} Role;

// A method, specialised for the types of its arguments.
typedef struct {
    const Method *method;
    Role role;
    Cell receiver;
    Cell *variables;
    Cell result;
    Cell thrown;
    Types *node_types;           // By id.
    struct IrFunction *function; // Lowering sets it.
} Instance;

struct Task {
    Instance *instance;
    const Node *root;
    bool is_waiting;
};

typedef struct {
    const Program *program;
    Arena *arena;
    VEC(Referent *) referents;
    VEC(Layout *) layouts;
    Map layouts_by_class;
    Map arrays;         // From the node that makes them.
    Map late_arrays[2]; // By `is_bump`, from their spelling, once there are too many to tell apart.
    Referent *read_arrays; // Those in the arguments.
    Map constants;         // From a Member to its Slot.
    Map instances;         // From a key of a method, a role and the types of arguments.
    Map instance_counts;
    Map first_uses; // From a constructor to what it does first with each field.
    VEC(Task *) waiting;
    Task *running; // May be NULL.
} World;

// world.c
World *imp_world_new(const Program *program);
// The running task will be run again if the cell grows.
Types imp_read(World *world, Cell *cell);
void imp_widen(World *world, Cell *cell, Types types);
// Finds or makes the instance for these arguments, and lets them flow into its parameters.
Instance *imp_instance(World *world, const Method *method, Role role, const Types *arguments);
Role imp_role_of_call(const Instance *caller, const Node *call);
// The method that a CALL runs for this receiver, or NULL. It is a GroupKey.
const void *imp_target_of_call(Referent *receiver, const void *call);

// heap.c
// `constructor` is the one that will run on it, if any.
Referent *imp_make_object(World *world, const Class *class, const Method *constructor,
                          bool is_bump);
Referent *imp_make_array(World *world, const Node *creation);
// The types of an argument that may be anything.
Types imp_any_argument(World *world);
Slot *imp_slot(World *world, Layout *layout, Name name);
// What a new object has in a field: BASIC_NULL, BASIC_ABSENT, or 0 if nothing can see it.
Basics imp_first_value(World *world, const Class *class, const Method *constructor, Name field);

// constructors.c
// Whether the constructor assigns the field before anything can read it.
bool imp_sets_first(World *world, const Method *constructor, Name field);

// infer.c
// Runs tasks until no cell grows.
void imp_infer(World *world);

// What a program sees when it reads a field of these types.
static inline Types as_read(Types stored) {
    if (stored.basics & BASIC_ABSENT)
        stored.basics = (stored.basics & ~(Basics)BASIC_ABSENT) | BASIC_NULL;
    return stored;
}

static inline Basics nothing_for(const Instance *instance) {
    return instance->role == ROLE_ENTRY ? BASIC_ABSENT : BASIC_NULL;
}

#endif
