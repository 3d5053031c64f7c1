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
} Snapshot;

// What the functions for a model's events share.
typedef struct {
    IrVar *outbox;             // The messages that the event in hand has sent, the latest first.
    IrFunction *current_state; // It gives the globals as an IplModelState.
    IrFunction *enter_state;   // It sets them from one, and empties the outbox.
    IrFunction *finish;        // It gives the IplStep for a verdict and a reason.
    Map given_types; // From a Layout with defaults to the record that the host reads it into.
    Map judges[IPL_VERDICTS]; // From an Event to the function that tries its conditions.
} Venue;

typedef struct {
    Program *program;
    IrModule *module;
    Map types;                 // From a Type to its IrType.
    Map lowered;               // From a Symbol to its IrVar or IrFunction.
    Map function_names;        // Those that are taken.
    Map shared_globals;        // The names that globals of several files have.
    VEC(Function *) functions; // Those that have been declared.
    // What the top level begins and ends with, such as copying variables from their homes and back.
    IrNodes loads;
    IrNodes stores;
    bool is_top_level;
    IrLabel *loop_exit;
    Snapshot *snapshot; // The outermost anonymous function's, or NULL outside any.
    Venue venue;
} Lowerer;

static inline IrBuilder lower_at(const Lowerer *lowerer, Span span) {
    return (IrBuilder){lowerer->module, span};
}

typedef IrNode *Lowering(Lowerer *lowerer, const Typed *node);

// lower.c
const IrType *lower_type(Lowerer *lowerer, Term *term);
// The first is for where a variable is declared, and the second for where it is used.
IrVar *lower_binding(Lowerer *lowerer, Symbol *symbol);
IrVar *lower_variable(Lowerer *lowerer, Symbol *symbol);
IrParams lower_parameters(Lowerer *lowerer, Symbols variables);
// The set of the names that top-level symbols of more than one file have.
Map lower_find_namesakes(Arena *arena, Symbols symbols);
// It only declares the function, which is given its body later.
IrFunction *lower_function(Lowerer *lowerer, Function *function);

// expressions.c
IrNode *lower_expression(Lowerer *lowerer, const Typed *node);
// These two serve statements as well: `lower_branch` says which the branches are.
IrNode *lower_if(Lowerer *lowerer, const Typed *node, Lowering *lower_branch);
IrNode *lower_case(Lowerer *lowerer, const Typed *node, Lowering *lower_branch);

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
// Lowers the body of a function or a loop, which begins with a step.
IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Typed *body);

// events.c
// For before any handler is lowered.
void lower_open_outbox(Lowerer *lowerer, IrBuilder b);
IrNode *lower_send(Lowerer *lowerer, IrBuilder b, const Typed *node);
// Defines the functions that the Venue names. The top level must have been lowered.
void lower_state_functions(Lowerer *lowerer, IrBuilder b);
// Defines the function for an inbound event.
IrFunction *lower_event(Lowerer *lowerer, const Event *event);
// The record in which the host holds an event. A field with a default is an option there.
const IrType *lower_given_type(Lowerer *lowerer, const Event *event);

// model.c
void lower_model(Lowerer *lowerer, IrBuilder b);

#endif
