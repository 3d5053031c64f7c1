// What the files that lower IMP share.
//
// Whatever can only be an int, a float, a boolean or a string has that type in the IR, and all else
// is dynamic. Code tests only for what inference has left open. Each function takes how deep it is
// in the trail of calls, then `this`, then the method's parameters.
#ifndef IPL_FRONTEND_IMP_LOWER_LOWERER_H
#define IPL_FRONTEND_IMP_LOWER_LOWERER_H

#include "frontend/imp/infer/world.h"
#include "frontend/imp/lower/lower.h"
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

    // The function in hand.
    const Instance *instance;
    IrVar *depth;
    IrVar *self;
    IrVar **variables;
    Enclosure *enclosure; // The innermost loop or `try`.
} Lowerer;

typedef struct {
    IrNode *node; // Its type in the IR may allow for more than these.
    Types types;
} Value;

// Statements that will lead up to a value.
typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    IrNodes statements;
} Draft;

static inline Draft draft_at(Lowerer *lowerer, Span span) {
    return (Draft){lowerer, {lowerer->module, span}, {0}};
}

static inline void emit(Draft *draft, IrNode *statement) {
    ir_append(draft->b, &draft->statements, statement);
}

static inline IrNode *complete(Draft *draft, IrNode *result) {
    return ir_then(draft->b, &draft->statements, result);
}

static inline IrNode *as_block(Draft *draft, IrLabel *label) {
    return ir_block(draft->b, label, ir_operands_of(&draft->statements));
}

static inline Types types_of(const Lowerer *lowerer, const Node *node) {
    return lowerer->instance->node_types[node->id];
}

// values.c
const IrType *imp_ir_type(Types types);
IrNode *imp_as(IrBuilder b, Value value, const IrType *type);
IrNode *imp_literal(IrBuilder b, Literal literal);
// Zero, false or the empty string; null or an absent value; or for 0, any value of the type.
IrNode *imp_blank(IrBuilder b, Basics basic, const IrType *type);
IrNode *imp_is_same(IrBuilder b, IrNode *left, IrNode *right);
IrNode *imp_unreachable(IrBuilder b, const IrType *type);
// A held value has been worked out, and may be used any number of times.
Value imp_hold(Draft *draft, Value value);
IrNode *imp_use(IrBuilder b, Value held, const IrType *type);

// cases.c
// The branches of an IF, which leaves out what is known while compiling. Start it zeroed.
typedef struct {
    IrNodes parts;
    IrNode *last; // The result whose test is sure to pass.
} Cases;

static inline bool is_false(const IrNode *test) {
    return test->op == IR_SCALAR && !test->scalar;
}

void imp_add_case(IrBuilder b, Cases *cases, IrNode *test, IrNode *result);
IrNode *imp_end_cases(IrBuilder b, Cases *cases, IrNode *otherwise);
// The tests must have no effects.
IrNode *imp_both(IrBuilder b, IrNode *left, IrNode *right);
IrNode *imp_either(IrBuilder b, IrNode *left, IrNode *right);
// Whether a held value has one of these types. The referents must be among its own.
IrNode *imp_test(IrBuilder b, Value held, Types wanted);
// The test for one of the groups that all the value's types fall into, when those before it fail.
IrNode *imp_test_group(IrBuilder b, Value held, const Groups *groups, size_t index);
// Each `{}` in the message stands for one of the held values.
IrNode *imp_fail_about(IrBuilder b, const IrType *type, const char *message, Value first,
                       Value second);
// Makes any other type an error, and returns the value as it then is.
Value imp_require(Draft *draft, Value held, Types wanted, const char *message);

// expressions.c
// The result's type in the IR is the one for its types.
Value imp_lower_expression(Lowerer *lowerer, const Node *node);
Value imp_hold_operand(Draft *draft, const Node *node);
Value *imp_hold_children(Draft *draft, const Node *node);
// `role` says what must be a boolean, for the error.
IrNode *imp_lower_condition(Lowerer *lowerer, const Node *node, const char *role);
// Leaves its value unused.
void imp_lower_effects(Draft *draft, const Node *node);

// operators.c
// The printed form.
IrNode *imp_as_text(IrBuilder b, Value value);
IrNode *imp_lower_chain(Lowerer *lowerer, const Node *node);
IrNode *imp_lower_negation(Lowerer *lowerer, const Node *node);

// builtins.c
IrNode *imp_lower_builtin(Lowerer *lowerer, const Node *node);

// variables.c
IrVar *imp_new_var(IrModule *module, const Instance *instance, const Variable *variable);
IrVar *imp_declare(Lowerer *lowerer, const Variable *variable);
// Gives the variable of a DEF, ASSIGN or CATCH its value, which comes from `source` if there is
// one.
void imp_give(Draft *draft, const Node *node, const Node *source, Value value);

// layout.c
void imp_lay_out(Lowerer *lowerer);

// objects.c
IrNode *imp_new_object(Draft *draft, const Referent *referent, const Method *constructor);
// The FIELD's or INDEX's children are evaluated here. With a held `stored` value it is assigned.
IrNode *imp_lower_field(Lowerer *lowerer, const Node *node, const Value *stored);
// For an ASSIGN that appends. Adds the case that the field holds a string, which can grow in place.
void imp_add_appending_case(Lowerer *lowerer, Cases *cases, const Node *node);
IrNode *imp_store(IrBuilder b, IrOp op, IrOperands operands, Types stored);

// arrays.c
const IrType *imp_array_type(const Lowerer *lowerer, const Referent *array);
IrNode *imp_lower_index(Lowerer *lowerer, const Node *node, const Value *stored);
IrNode *imp_array_length(Draft *draft, Value held);
IrNode *imp_lower_new_array(Lowerer *lowerer, const Node *node);

// calls.c
IrNode *imp_lower_call(Lowerer *lowerer, const Node *node);
IrNode *imp_lower_new(Lowerer *lowerer, const Node *node);
// `arguments` are held, and start with the receiver.
IrNode *imp_call_instance(Draft *draft, Instance *callee, IrNode *depth, const Value *arguments);

// functions.c
const char *imp_unique_name(Lowerer *lowerer, const char *wanted);
// The depth, `this`, and room for this many more.
IrParams imp_new_parameters(IrModule *module, size_t count);
// It is declared at once, and defined with the pending ones.
IrFunction *imp_function_of(Lowerer *lowerer, Instance *instance);
void imp_define_pending_functions(Lowerer *lowerer);

// statements.c
IrNode *imp_lower_body(Lowerer *lowerer, const Node *node);

// jumps.c
typedef struct {
    NodeKind kind;    // BREAK, CONTINUE, RETURN or THROW.
    const Node *loop; // Of the first two.
} Jump;

struct Enclosure {
    Enclosure *outer;
    const Node *loop; // NULL for a `try`.
    IrLabel *exit;    // Where it is left for: a loop's end, the catches, or `finally`.
    IrLabel *next;    // The end of a loop's round.
    IrVar *reason;    // Only for `finally`: 0, or the number of the jump that it has put off.
    IrVar *result;
    VEC(Jump) put_off;
};

// `result` is for a RETURN, and has the function's type.
IrNode *imp_jump(Lowerer *lowerer, IrBuilder b, Jump jump, IrNode *result);
IrNode *imp_is_throwing(const Lowerer *lowerer, IrBuilder b);
IrNode *imp_lower_throw(Lowerer *lowerer, const Node *node);
IrNode *imp_lower_try(Lowerer *lowerer, const Node *node);

// starts.c
// A function for the host, which makes an object and calls the method on it.
typedef struct {
    const Class *class;
    const Method *method;
    IrFunction *function;
} Start;

Start imp_declare_start(Lowerer *lowerer, const Class *class, const Method *method);
// Each method must have a body. Their types are inferred together.
void imp_define_starts(Lowerer *lowerer, const Program *program, const Start *starts, size_t count);
// Gives it this body instead.
void imp_finish_start(Lowerer *lowerer, const Start *start, IrNode *body);

#endif
