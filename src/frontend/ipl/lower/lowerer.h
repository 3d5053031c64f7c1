// What the files of the lowering share.
#ifndef IPL_FRONTEND_IPL_LOWER_LOWERER_H
#define IPL_FRONTEND_IPL_LOWER_LOWERER_H

#include "frontend/ipl/check/typed.h"
#include "ir/data.h"

// An anonymous function keeps the values that its free variables have when it is made, so it reads
// a copy of each one that is ever assigned.
typedef struct {
    Map copies;
    IrNodes lets;
    const Span *extent; // The function's.
} Snapshot;

// A function, with types for its type parameters.
typedef struct {
    Function *function;
    const Type *arguments; // A tuple, or NULL if it is not generic.
    IrFunction *lowered;
} Instance;

// What belongs to the body that is being lowered.
typedef struct {
    const Type *arguments; // As in an Instance.
    bool is_top_level;
    IrLabel *loop_exit;
    IrLabel **round_exit; // It is made by the first `continue`.
    Snapshot *snapshot;   // The outermost anonymous function's, or NULL outside any.
    const Span *call;     // If the body is a builtin's: the program's call, which its errors cite.
    const Span *extent;   // For the variables that are bound here: see IrVar.
} Frame;

// What the functions for a model's events share.
typedef struct {
    IrVar *outbox;             // What the event in hand has sent or scheduled, the latest first.
    IrFunction *current_state; // It gives the globals as an IplModelState.
    IrFunction *enter_state;   // It sets them from one, and empties the outbox.
    IrFunction *finish;        // It gives the IplStep for a verdict and a reason.
    IrFunction *check;         // It fails if an invariant is false. NULL if there is none.
    Map given_types; // From a Layout with defaults to the record that the host reads it into.
    Map judges[IPL_VERDICTS]; // From an Event to the function that tries its conditions.
} Venue;

typedef struct {
    Program *program;
    IrModule *module;
    Map types;               // From a Type to its IrType.
    Map lowered;             // From a Symbol to its IrVar or IrFunction.
    Map generics;            // From a Function to a Map, from its arguments to an IrFunction.
    Map function_names;      // Those that are taken.
    Map shared_globals;      // The names that globals of several files have.
    VEC(Instance) instances; // Those that have been declared.
    // What the top level begins and ends with, such as copying variables from their homes and back.
    IrNodes loads;
    IrNodes stores;
    Frame frame;
    Venue venue;
    Map invariants; // From an invariant's Function to the IrFunction that has no lasting effect.
    Map branches;   // For the prover: from a part of the syntax tree to the index of its IrBranch.
    Map files;      // For the same: from a Source to its File.
} Lowerer;

static inline IrBuilder lower_at(const Lowerer *lowerer, Span span) {
    return (IrBuilder){lowerer->module, lowerer->frame.call ? *lowerer->frame.call : span};
}

typedef IrNode *Lowering(Lowerer *lowerer, const Typed *node);

// lower.c
const IrType *lower_type(Lowerer *lowerer, Term *term);
// A variable like the symbol, which is not yet what that stands for.
IrVar *lower_new_variable(Lowerer *lowerer, const Symbol *symbol);
// Confines the variables that are bound from now on to the source that these two span. It returns
// the extent to put back in the frame afterwards.
const Span *lower_confine(Lowerer *lowerer, Span first, Span last);
// The first is for where a variable is declared, and the second for where it is used.
IrVar *lower_binding(Lowerer *lowerer, Symbol *symbol);
IrVar *lower_variable(Lowerer *lowerer, Symbol *symbol);
IrParams lower_parameters(Lowerer *lowerer, Symbols variables);
// The set of the names that top-level symbols of more than one file have.
Map lower_find_namesakes(Arena *arena, Symbols symbols);
// A function with the names of its types, so that a host can read its arguments.
IrFunction *lower_for_host(Lowerer *lowerer, Function *function);
// The Type that a term stands for in the body that is being lowered.
const Type *lower_concrete(Lowerer *lowerer, Term *term);

// functions.c
// It only declares the function, which is given its body later. It must not be generic.
IrFunction *lower_function(Lowerer *lowerer, Function *function);
// A call of the function or the builtin that `name` stands for.
IrNode *lower_call_by_name(Lowerer *lowerer, IrBuilder b, const Typed *name, IrOperands arguments,
                           const IrType *result);
// Gives a body to each that has been declared, and to those that they use.
void lower_bodies(Lowerer *lowerer);

// expressions.c
IrNode *lower_expression(Lowerer *lowerer, const Typed *node);
// It serves statements as well: `lower_branch` says which the branches are.
IrNode *lower_if(Lowerer *lowerer, const Typed *node, Lowering *lower_branch);

// patterns.c
// Like lower_if.
IrNode *lower_case(Lowerer *lowerer, const Typed *node, Lowering *lower_branch);
// Takes the branch at `index`, counting from 0.
IrNode *lower_switch_on_index(IrBuilder b, IrNode *index, const IrNodes *branches);
// Appends a LET of each variable in a pattern of tuples and names.
void lower_destructuring(Lowerer *lowerer, IrBuilder b, const Pattern *pattern, IrNode *value,
                         IrNodes *lets);

// operators.c
IrNode *lower_chain(Lowerer *lowerer, const Typed *node);
IrNode *lower_conversion(IrBuilder b, IrNode *value, const IrType *type);
// The content of an option, in the type of what stands in for None.
IrNode *lower_or_else(IrBuilder b, IrNode *value, IrNode *fallback);
// The option must be present.
IrNode *lower_content(IrBuilder b, IrVar *option);
// The list of what `body` gives for each `item` of a list.
IrNode *lower_mapping(IrBuilder b, IrNode *list, IrVar *item, IrNode *body);

// statements.c
IrNode *lower_statement(Lowerer *lowerer, const Typed *node);
// Appends it, and any variables that it declares stay in scope.
void lower_append(Lowerer *lowerer, IrNodes *statements, const Typed *node);
// Lowers the body of a function or a loop, which begins with a step.
IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Typed *body);

// events.c
// For before any handler is lowered.
void lower_open_outbox(Lowerer *lowerer, IrBuilder b);
IrNode *lower_send(Lowerer *lowerer, IrBuilder b, const Typed *node);
IrNode *lower_schedule(Lowerer *lowerer, IrBuilder b, const Typed *node);
// Defines the functions that the Venue names. The top level must have been lowered.
void lower_state_functions(Lowerer *lowerer, IrBuilder b);
// Defines an event's function. An outbound message has no handlers, so its own only judges it.
IrFunction *lower_event(Lowerer *lowerer, const Event *event);
// The record in which the host holds an event. A field with a default is an option there.
const IrType *lower_given_type(Lowerer *lowerer, const Event *event);

// invariants.c
// The first sets the Venue's `check`. The second gives that its body, after lower_bodies.
void lower_declare_invariants(Lowerer *lowerer, IrBuilder b);
void lower_define_invariants(Lowerer *lowerer);

// claims.c. All of these do nothing unless the module is for the prover.
void lower_open_claims(Lowerer *lowerer);
// `call` tries the condition for one field, or with `is_of_whole`, for the event itself.
void lower_note_condition(Lowerer *lowerer, PlacedCondition placed, bool is_of_whole,
                          const IrNode *call);
// For after lower_define_invariants.
void lower_finish_claims(Lowerer *lowerer);
// These two return the code with a BRANCH before it. The first is for the way on from the test at
// `index` of an `if`.
IrNode *lower_mark_test(Lowerer *lowerer, const Typed *choice, size_t index, bool holds,
                        IrNode *code);
IrNode *lower_mark_arm(Lowerer *lowerer, const Match *match, const TypedArm *arm, IrNode *code);

// rules.c
// The text for IplProtocol's `rules`.
const char *lower_rules(const Program *program, Arena *arena);

// model.c
void lower_model(Lowerer *lowerer, IrBuilder b);

#endif
