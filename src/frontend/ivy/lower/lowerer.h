// What the parts of Ivy's lowering share. A formula becomes a bool and a term an int, and the state
// is read and written in place, in the host's array.
#ifndef IPL_FRONTEND_IVY_LOWER_LOWERER_H
#define IPL_FRONTEND_IVY_LOWER_LOWERER_H

#include "frontend/ivy/expr.h"
#include "frontend/ivy/lower/lower.h"
#include "ir/build.h"

// What a local holds while it has no value.
enum {
    OPEN_LOCAL = -1
};

// A derived symbol or an action is compiled once for each of these that uses it.
typedef enum {
    MODE_CHECKING, // It reads the current state.
    MODE_ACTING,   // It works on the next, in which the cells of some symbols may be open.
    MODE_STARTING, // Any cell may be.
    MODE_COUNT
} Mode;

typedef struct {
    IrFunction *function;
    double work;
} Compiled;

// What belongs to the function in hand.
typedef struct {
    IrFunction *function;
    Mode mode;
    Span span; // Where it had got to, while another is in hand.
    IrNodes statements;
    IrVar *memory;
    double work; // The most rounds that its loops can go with no call to the host.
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
    Compiled *truths[MODE_COUNT]; // The same, where they give an IplTruth.
    Compiled *actions[MODE_COUNT];
    Frame frame;
    // As in IplSystem.
    int64_t slot_count;
    int64_t scratch_size;
    int64_t local_count;
    int64_t future_count;
} Lowerer;

// frames.c
// Returns the frame that was in hand, for ivy_end_function.
Frame ivy_begin_function(Lowerer *l, const char *name, Span span, Mode mode, Variables parameters,
                         const IrType *result);
Compiled ivy_end_function(Lowerer *l, Frame outer, IrNode *last);
IrNode *ivy_call(Lowerer *l, Compiled callee, const IrNodes *arguments);

typedef struct {
    const Variable *variable;
    IrVar *counter;
    double outer_work;
} Loop;

// Between these two the variable is bound, and the second takes it through its values.
Loop ivy_begin_loop(Lowerer *l, const Variable *variable);
IrNode *ivy_end_loop(Lowerer *l, Loop loop, IrNode *body);
// The same for any counter. `last` is worked out once.
IrNode *ivy_count(Lowerer *l, IrVar *counter, int64_t first, IrNode *last, IrNode *body);
IrVar *ivy_new_counter(const Lowerer *l, const char *name);

// memory.c
IrNode *ivy_plus(const Lowerer *l, IrNode *value, int64_t amount);
IrNode *ivy_address(const Lowerer *l, IplArea area, IrNode *place);
IrNode *ivy_load(const Lowerer *l, IrNode *address);
IrNode *ivy_store(const Lowerer *l, IrNode *address, IrNode *value);
IrNode *ivy_register_is_set(const Lowerer *l, IplRegister which);
// The address of a word of scratch, of which this many are needed.
IrNode *ivy_scratch(Lowerer *l, IrNode *place, int64_t size);
IrNode *ivy_read_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell);
// With no value, the cell becomes open.
IrNode *ivy_write_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell, IrNode *value);
IrNode *ivy_copy_state(Lowerer *l, bool with_mask);

// formulas.c
IrNode *ivy_lower_formula(Lowerer *l, const Expr *formula);
IrNode *ivy_is_between(const Lowerer *l, const IrNode *leaf, int64_t first, int64_t last);
IrNode *ivy_overrun_count(const Lowerer *l);
// Notes that a value beyond the sort was needed, and gives `instead`.
IrNode *ivy_overrun(const Lowerer *l, const Sort *sort, IrNode *instead);
// Works out `value`, and then `instead` if that has overrun.
IrNode *ivy_unless_overrun(Lowerer *l, IrNode *value, IrNode *instead);
IrNode *ivy_abandon_if_overrun(Lowerer *l, IrNode *value);

// terms.c
IrNode *ivy_lower_term(Lowerer *l, const Expr *term);
IrNode *ivy_lower_variable(Lowerer *l, const Variable *variable);
// A value beyond the sort is noted as an overrun, and then taken as the first.
IrNode *ivy_lower_within_sort(Lowerer *l, const Expr *term);
// Which of the symbol's cells has these arguments.
IrNode *ivy_lower_cell(Lowerer *l, Exprs arguments);
IrNode *ivy_lower_derived(Lowerer *l, const Expr *application);

// truths.c
// Gives an IplTruth. `step` says where on a run, and is NULL for the state in hand.
IrNode *ivy_lower_truth(Lowerer *l, const Expr *formula, IrVar *step);
static inline IrNode *ivy_truth_is(IrBuilder b, IrVar *truth, IplTruth value) {
    return ir_compare(b, IR_EQUAL, ir_get(b, truth), ir_int(b, value));
}

// claims.c
IrNode *ivy_lower_claim(Lowerer *l, const Claim *claim);

// stores.c
IrNode *ivy_lower_store(Lowerer *l, const Step *step);

// statements.c
// Abandons the run if the value has overrun.
IrNode *ivy_lower_to_keep(Lowerer *l, const Expr *term);
IrNode *ivy_abandon_run(const Lowerer *l);
// The function returns whether the run goes on. An outermost one is not called by an action, and
// may leave some of the steps and locals to its caller.
Compiled ivy_lower_action(Lowerer *l, const Action *action, Mode mode, Variables parameters,
                          Steps steps, bool is_outermost);

// moves.c
IrFunction *ivy_lower_move(Lowerer *l, const Action *action);

// describe.c
IrNode *ivy_describe_system(const Lowerer *l, const Constraints *constraints);

#endif
