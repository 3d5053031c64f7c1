// What the parts of Ivy's lowering share. A formula becomes a bool and a term an int, and the state
// is read and written in place, in the host's array.
#ifndef IPL_FRONTEND_IVY_LOWER_LOWERER_H
#define IPL_FRONTEND_IVY_LOWER_LOWERER_H

#include "frontend/ivy/model.h"
#include "ir/build.h"

// The value of a local that is still arbitrary.
enum {
    OPEN_LOCAL = -1
};

// A derived symbol or an action is compiled once for each mode that uses it.
typedef enum {
    MODE_CHECKING, // Reads the current state.
    MODE_ACTING,   // Works on the next state, in which the cells of some symbols may be open.
    MODE_STARTING, // Runs `init`, where any cell may be open.
    MODE_COUNT
} Mode;

typedef struct {
    IrFunction *function;
    double work;
} Compiled;

// The function that is being built.
typedef struct {
    IrFunction *function;
    Mode mode;
    Span span; // The builder's span, saved while a callee is being built.
    IrNodes statements;
    IrVar *memory;
    double work; // The most loop iterations that it can run without polling the host.
    const Action *action;
    bool assumes_requirements;
} Frame;

typedef struct {
    IrBuilder b;
    const FrontendJob *job;
    const Model *model;
    IrVar *shared_memory;
    IrVar **vars; // By variable.
    Compiled *symbols[MODE_COUNT];
    // The three-valued versions of `symbols`, which return an IplTruth.
    Compiled *truths[MODE_COUNT];
    Compiled *actions[MODE_COUNT];
    Frame frame;
    // As in IplSystem.
    int64_t slot_count;
    int64_t scratch_size;
    int64_t local_count;
    int64_t future_count;
} Lowerer;

// builder.c

// Returns the enclosing frame, for ivy_end_function.
Frame ivy_begin_function(Lowerer *l, const char *name, Span span, Mode mode, Variables parameters,
                         const IrType *result);
Compiled ivy_end_function(Lowerer *l, Frame outer, IrNode *last);
IrNode *ivy_call(Lowerer *l, Compiled callee, const IrNodes *arguments);

typedef struct {
    const Variable *variable;
    IrVar *counter;
    double outer_work;
} Loop;

// Code that is lowered between these two calls sees the variable. The second wraps it in a loop
// over the variable's sort.
Loop ivy_begin_loop(Lowerer *l, const Variable *variable);
IrNode *ivy_end_loop(Lowerer *l, Loop loop, IrNode *body);
// Builds a loop from `first` to `last` inclusive, which runs at least once. `last` is evaluated
// once.
IrNode *ivy_counted_loop(Lowerer *l, IrVar *counter, int64_t first, IrNode *last, IrNode *body);
IrVar *ivy_new_counter(const Lowerer *l, const char *name);

IrNode *ivy_plus(const Lowerer *l, IrNode *value, int64_t amount);
IrNode *ivy_address(const Lowerer *l, IplArea area, IrNode *place);
IrNode *ivy_load(const Lowerer *l, IrNode *address);
IrNode *ivy_store(const Lowerer *l, IrNode *address, IrNode *value);
IrNode *ivy_register_is_set(const Lowerer *l, IplRegister which);
// Returns an address in the scratch area, and makes that area at least `size` words long.
IrNode *ivy_scratch(Lowerer *l, IrNode *place, int64_t size);
IrNode *ivy_read_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell);
// With a NULL value the cell becomes *open*: it is arbitrary, and the host chooses it when it is
// read.
IrNode *ivy_write_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell, IrNode *value);
IrNode *ivy_copy_state(Lowerer *l, bool with_mask);

// formulas.c

IrNode *ivy_lower_formula(Lowerer *l, const Expr *formula);
IrNode *ivy_abandon_if_overrun(Lowerer *l, IrNode *value);

IrNode *ivy_lower_variable(Lowerer *l, const Variable *variable);
// A value beyond the sort is recorded as an overrun, and replaced by the sort's first value.
IrNode *ivy_lower_within_sort(Lowerer *l, const Expr *term);
// Computes the index of the cell that these arguments select.
IrNode *ivy_lower_cell(Lowerer *l, Exprs arguments);

IrNode *ivy_lower_property(Lowerer *l, const Property *property);

// actions.c

IrNode *ivy_abandon_path(const Lowerer *l);

IrFunction *ivy_lower_export(Lowerer *l, const Action *action);

#endif
