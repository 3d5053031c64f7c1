// What the files that lower IMP share.
//
// A value that can only be an int, a float, a boolean or a string has that type in the IR, and all
// else is dynamic. Code tests only for what inference has left open. Each function takes its depth
// in the call stack, then `this`, then the method's parameters.
#ifndef IPL_FRONTEND_IMP_LOWER_LOWERER_H
#define IPL_FRONTEND_IMP_LOWER_LOWERER_H

#include "frontend/imp/infer/crowd.h"
#include "frontend/imp/program.h"
#include "ir/build.h"
#include "ir/data.h"

typedef struct Enclosure Enclosure;

typedef struct {
    const FrontendJob *job;
    IrModule *module;
    IrVar *thrown; // A global that holds a throw on its way to a catch. NULL if there is no `try`.
    Map function_names;
    World *world;
    Map dispatchers;
    VEC(Instance *) to_define;

    // The rest is about the function that is being lowered.
    const Instance *instance;
    IrVar *depth;
    IrVar *self;
    IrVar **variables;
    Enclosure *enclosure; // The innermost loop or `try`.
} Lowerer;

typedef struct {
    IrNode *node; // Its type in the IR may be wider than `types`.
    Types types;
} Value;

// A sequence of statements that is being built, and that may end in a value.
typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    IrNodes statements;
} Draft;

static inline Draft imp_draft_at(Lowerer *lowerer, Span span) {
    return (Draft){lowerer, {lowerer->module, span}, {0}};
}

static inline void imp_emit(Draft *draft, IrNode *statement) {
    ir_append(draft->b, &draft->statements, statement);
}

static inline IrNode *imp_complete(Draft *draft, IrNode *result) {
    return ir_then(draft->b, &draft->statements, result);
}

static inline IrNode *imp_as_block(Draft *draft, IrLabel *label) {
    return ir_block(draft->b, label, ir_operands_of(&draft->statements));
}

static inline Types imp_types_of(const Lowerer *lowerer, const Node *node) {
    return lowerer->instance->node_types[node->id];
}

// values.c

const IrType *imp_ir_type(Types types);
IrNode *imp_as(IrBuilder b, Value value, const IrType *type);
IrNode *imp_literal(IrBuilder b, Literal literal);
// Returns the default value of a basic type: zero, false, the empty string, null or absent. If
// `basic` is 0, returns any value of `type`.
IrNode *imp_default_value(IrBuilder b, Basics basic, const IrType *type);
IrNode *imp_is_same(IrBuilder b, IrNode *left, IrNode *right);
IrNode *imp_unreachable(IrBuilder b, const IrType *type);
// Evaluates a value into a temporary. Such a *held* value may be used any number of times.
Value imp_hold(Draft *draft, Value value);
IrNode *imp_use(IrBuilder b, Value held, const IrType *type);

// Builds an IF, and drops the branches that are decided at compile time. Start it zeroed.
typedef struct {
    IrNodes parts;
    IrNode *last; // The result whose test is sure to pass.
} Cases;

static inline bool imp_is_false(const IrNode *test) {
    return test->op == IR_SCALAR && !test->scalar;
}

void imp_add_case(IrBuilder b, Cases *cases, IrNode *test, IrNode *result);
IrNode *imp_end_cases(IrBuilder b, Cases *cases, IrNode *otherwise);
// The tests must have no effects.
IrNode *imp_both(IrBuilder b, IrNode *left, IrNode *right);
IrNode *imp_either(IrBuilder b, IrNode *left, IrNode *right);
// Whether a held value has one of these types. The referents must be among its own.
IrNode *imp_test(IrBuilder b, Value held, Types wanted);
// The test for one group of a partition of the value's types, given that the earlier groups' tests
// have failed.
IrNode *imp_test_group(IrBuilder b, Value held, const Groups *groups, size_t index);
// Each `{}` in the message stands for one of the held values.
IrNode *imp_fail_about(IrBuilder b, const IrType *type, const char *message, Value first,
                       Value second);
// Raises an error about the value unless the test passes.
void imp_insist(Draft *draft, Value held, IrNode *test, const char *message);
// Raises an error for any other type, and returns the value with its types narrowed.
Value imp_require(Draft *draft, Value held, Types wanted, const char *message);

IrVar *imp_new_var(IrModule *module, const Instance *instance, const Variable *variable);
IrVar *imp_declare(Lowerer *lowerer, const Variable *variable);
// Assigns the variable of a DEF, ASSIGN or CATCH. `source` is the value's expression, if it has
// one.
void imp_assign_variable(Draft *draft, const Node *node, const Node *source, Value value);

// expressions.c

// The result's type in the IR is the one for its types.
Value imp_lower_expression(Lowerer *lowerer, const Node *node);
Value imp_hold_operand(Draft *draft, const Node *node);
Value *imp_hold_children(Draft *draft, const Node *node);
// `role` says what must be a boolean, for the error.
IrNode *imp_lower_condition(Lowerer *lowerer, const Node *node, const char *role);
// Lowers an expression for its effects alone.
void imp_lower_effects(Draft *draft, const Node *node);

// Converts a value to the string that `print` would show.
IrNode *imp_as_text(IrBuilder b, Value value);

// layout.c

void imp_lay_out(Lowerer *lowerer);

// Counts from an object's first field.
static inline size_t imp_place_of(const Slot *slot) {
    return slot->owner->inherited_count + slot->index;
}

IrNode *imp_new_object(Draft *draft, const Referent *referent, const Method *constructor);
// A new object, in which every field is null or absent.
IrNode *imp_filled_object(IrBuilder b, size_t shape, Basics fill);

// objects.c

// A held value for the functions below, which need no more of its types.
static inline Value imp_object_in(IrBuilder b, IrVar *var) {
    return (Value){ir_get(b, var), imp_basic_types(~0U)};
}

// The first gives a value of `type`. The objects and the stored value are held.
IrNode *imp_read_slot(Lowerer *lowerer, Span span, const Slot *slot, Value object,
                      const IrType *type, bool is_borrowed);
IrNode *imp_write_slot(IrBuilder b, const Slot *slot, Value object, Value stored, bool is_new);
IrNode *imp_fail_for_constant(IrBuilder b, Name name);

// This and imp_lower_index evaluate the node's children, and then read the place. If `stored` is
// not NULL, they assign that held value instead.
IrNode *imp_lower_field(Lowerer *lowerer, const Node *node, const Value *stored);
// For an ASSIGN that appends. Adds the case that the field holds a string, which can grow in place.
void imp_add_appending_case(Lowerer *lowerer, Cases *cases, const Node *node);

const IrType *imp_array_type(const Lowerer *lowerer, const Referent *array);
IrNode *imp_lower_index(Lowerer *lowerer, const Node *node, const Value *stored);
IrNode *imp_array_length(Draft *draft, Value held);
IrNode *imp_lower_new_array(Lowerer *lowerer, const Node *node);

// calls.c

IrNode *imp_lower_call(Lowerer *lowerer, const Node *node);
IrNode *imp_lower_new(Lowerer *lowerer, const Node *node);
// `arguments` are held, and start with the receiver.
IrNode *imp_call_instance(Draft *draft, Instance *callee, IrNode *depth, const Value *arguments);

void imp_define_pending_functions(Lowerer *lowerer);

// crowd.c

// Some of the crowd's members.
typedef struct Roster Roster;

// Those whose classes are in a run that has a key.
Roster *imp_roster_of(Crowd *crowd, const Runs *classes);
Roster *imp_roster_of_bumps(Crowd *crowd);

// Like imp_test, but of the crowd it lets only the roster's members pass.
IrNode *imp_test_listed(const Lowerer *lowerer, IrBuilder b, Value held, Types wanted,
                        Roster *roster);
// Whether a held value inherits from the class, or has one of these basic types.
IrNode *imp_test_class(const Lowerer *lowerer, IrBuilder b, Value held, const Class *class,
                       Basics also);
// The body of a stand-in's function.
IrNode *imp_dispatch_to_crowd(Lowerer *lowerer, const Instance *stand_in);
// For a FIELD whose held object can only be in the crowd.
IrNode *imp_read_from_crowd(Lowerer *lowerer, const Node *node, Value object);
IrNode *imp_write_to_crowd(Lowerer *lowerer, const Node *node, Value object, Value held);

// statements.c

IrNode *imp_lower_body(Lowerer *lowerer, const Node *node);

typedef struct {
    NodeKind kind;    // BREAK, CONTINUE, RETURN or THROW.
    const Node *loop; // Of the first two.
} Jump;

// `result` is for a RETURN, and has the function's type.
IrNode *imp_jump(Lowerer *lowerer, IrBuilder b, Jump jump, IrNode *result);
IrNode *imp_is_throwing(const Lowerer *lowerer, IrBuilder b);

#endif
