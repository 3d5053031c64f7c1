// What the files of the lowering share.
#ifndef IPL_FRONTEND_IPL_LOWER_LOWERER_H
#define IPL_FRONTEND_IPL_LOWER_LOWERER_H

#include "frontend/ipl/builtins.h"
#include "frontend/ipl/lower/lower.h"

// An anonymous function keeps the values that its free variables have when it is made, so it reads
// a copy of each one that is ever assigned.
typedef struct {
    Map copies;
    IrNodes lets;
} Snapshot;

typedef struct {
    const Program *program;
    IrModule *module;
    Map lowered;                 // From a Symbol to its IrVar or IrFunction.
    VEC(const Node *) functions; // Those that have been declared.
    // What the top level begins and ends with, to copy variables from their homes and back.
    IrNodes loads;
    IrNodes stores;
    bool is_top_level;
    IrLabel *loop_exit;
    Snapshot *snapshot; // The outermost anonymous function's, or NULL outside any.
} Lowerer;

static inline IrBuilder builder_at(const Lowerer *lowerer, const Node *node) {
    return (IrBuilder){lowerer->module, node->span};
}

static inline const IrType *type_of(const Lowerer *lowerer, const Node *node) {
    return term_to_type(lowerer->program->unifier, node->type);
}

typedef IrNode *Lowering(Lowerer *lowerer, const Node *node);

// symbols.c
// The first is for where a variable is declared, and the second for where it is used.
IrVar *lower_binding(Lowerer *lowerer, Symbol *symbol);
IrVar *lower_variable(Lowerer *lowerer, Symbol *symbol);
// It only declares the function, which is given its body later.
IrFunction *lower_function(Lowerer *lowerer, const Symbol *symbol);
IrParams lower_parameters(Lowerer *lowerer, const Node *owner);

// expressions.c
IrNode *lower_expression(Lowerer *lowerer, const Node *node);
// These two serve statements as well: `lower_branch` says which the branches are.
IrNode *lower_if(Lowerer *lowerer, const Node *node, Lowering *lower_branch);
IrNode *lower_case(Lowerer *lowerer, const Node *node, Lowering *lower_branch);

// convert.c
IrNode *lower_conversion(IrBuilder b, IrNode *value, const IrType *type);
// The content of an option, in the type of what stands in for None.
IrNode *lower_or_else(IrBuilder b, IrNode *value, IrNode *fallback);
// The option must be present.
IrNode *lower_content(IrBuilder b, IrVar *option);

// model.c
void lower_model(Lowerer *lowerer);

// operators.c
IrNode *lower_chain(Lowerer *lowerer, const Node *node);

// statements.c
IrNode *lower_statement(Lowerer *lowerer, const Node *node);
// Lowers the body of a function or a loop, which begins with a step.
IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Node *body);

#endif
