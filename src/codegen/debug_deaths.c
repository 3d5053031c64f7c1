// Finds where variables die, so that their views need not keep garbage alive: see debug_values.c.
//
// This is liveness analysis, walking each function backwards. A variable dies at its last read, at
// the start of a branch that does not read it, or just after it is given a value that nothing
// reads. A first walk finds what each loop reads before it assigns, and a second what is live
// everywhere.
#include <string.h>

#include "codegen/debug_values.h"

// These keep the cost linear. Past either, in one function, a view simply keeps its value.
enum {
    MAX_TRACKED_VARIABLES = 2048,
    MAX_DEATHS_AT_BRANCHES = 8192,
};

// A bit for each tracked variable.
typedef uint64_t *Live;

typedef struct {
    Emitter *emitter;
    VEC(const IrVar *) vars;
    Map indices; // From a variable to its place among those.
    size_t word_count;
    Map after_blocks; // From a label to what is live at its target.
    Map at_loops;     // From a loop to what the first walk found live at its top.
    Live at_top;      // Of the innermost loop.
    bool is_final;
    size_t deaths_at_branches;
} Analysis;

static void walk(Analysis *analysis, const IrNode *node, Live live);

static void track(Analysis *analysis, const IrVar *var) {
    Arena *arena = analysis->emitter->arena;
    if (!var->is_from_source || var->is_global || ir_type_is_scalar(var->type) ||
        analysis->vars.count == MAX_TRACKED_VARIABLES)
        return;
    size_t *index = ARENA_NEW(arena, size_t);
    *index = analysis->vars.count;
    map_put(arena, &analysis->indices, var, index);
    VEC_PUSH(arena, &analysis->vars, var);
}

static void track_all(Analysis *analysis, const IrNode *node) {
    if (node->op == IR_LET)
        track(analysis, node->var);
    for (size_t i = 0; i < ir_child_count(node); i++)
        track_all(analysis, node->operands[i]);
}

static Live none_live(const Analysis *analysis) {
    return ARENA_ARRAY(analysis->emitter->arena, uint64_t, analysis->word_count);
}

static Live assign(const Analysis *analysis, Live to, const uint64_t *from) {
    return memcpy(to, from, analysis->word_count * sizeof *to);
}

static Live copy_of(const Analysis *analysis, const uint64_t *live) {
    return assign(analysis, none_live(analysis), live);
}

static void unite(const Analysis *analysis, Live to, const uint64_t *from) {
    for (size_t i = 0; i < analysis->word_count; i++)
        to[i] |= from[i];
}

static bool is_dead(const Analysis *analysis, const uint64_t *live, const IrVar *var) {
    const size_t *index = map_get(&analysis->indices, var);
    return index && !(live[*index / IPL_WORD_BITS] >> *index % IPL_WORD_BITS & 1);
}

static void set_liveness(const Analysis *analysis, Live live, const IrVar *var, bool is_live) {
    const size_t *index = map_get(&analysis->indices, var);
    if (!index)
        return;
    uint64_t bit = UINT64_C(1) << *index % IPL_WORD_BITS;
    uint64_t *word = &live[*index / IPL_WORD_BITS];
    *word = is_live ? *word | bit : *word & ~bit;
}

// The deaths are kept beside the views, under the node.
static void note_death(const Analysis *analysis, const IrNode *node, const IrVar *var) {
    Emitter *emitter = analysis->emitter;
    if (!analysis->is_final)
        return;
    DebugDeaths *deaths = map_get(&emitter->debug.copies, node);
    if (!deaths) {
        deaths = ARENA_NEW(emitter->arena, DebugDeaths);
        map_put(emitter->arena, &emitter->debug.copies, node, deaths);
    }
    VEC_PUSH(emitter->arena, deaths, var);
}

const DebugDeaths *debug_deaths_at(const Emitter *emitter, const IrNode *node) {
    return map_get(&emitter->debug.copies, node);
}

static void enter_branch(Analysis *analysis, const IrNode *branch, const uint64_t *before,
                         const uint64_t *within) {
    for (size_t i = 0; i < analysis->word_count && analysis->is_final; i++)
        for (uint64_t dying = before[i] & ~within[i];
             dying && analysis->deaths_at_branches++ < MAX_DEATHS_AT_BRANCHES; dying &= dying - 1)
            note_death(analysis, branch,
                       analysis->vars.items[i * IPL_WORD_BITS + (size_t)__builtin_ctzll(dying)]);
}

// Each test chooses between its result and all that follows that.
static void walk_if(Analysis *analysis, const IrNode *node, Live live) {
    Live after = copy_of(analysis, live);
    Live if_true = none_live(analysis);
    Live if_false = none_live(analysis);
    walk(analysis, ir_last(node), live);
    for (size_t next = node->count - 1; next > 0; next -= 2) {
        assign(analysis, if_false, live);
        walk(analysis, node->operands[next - 1], assign(analysis, if_true, after));
        unite(analysis, live, if_true);
        enter_branch(analysis, node->operands[next - 1], live, if_true);
        enter_branch(analysis, node->operands[next], live, if_false);
        walk(analysis, node->operands[next - 2], live);
    }
}

static void walk_switch(Analysis *analysis, const IrNode *node, Live live) {
    Live *within = ARENA_ARRAY(analysis->emitter->arena, Live, node->count);
    Live before = none_live(analysis);
    for (size_t i = 1; i < node->count; i++) {
        within[i] = copy_of(analysis, live);
        walk(analysis, node->operands[i], within[i]);
        unite(analysis, before, within[i]);
    }
    for (size_t i = 1; i < node->count; i++)
        enter_branch(analysis, node->operands[i], before, within[i]);
    walk(analysis, node->operands[0], assign(analysis, live, before));
}

// What is live at the top of a loop is taken to be live throughout the loops within it.
static void walk_loop(Analysis *analysis, const IrNode *node, Live live) {
    Live outer_top = analysis->at_top;
    analysis->at_top =
        analysis->is_final ? map_get(&analysis->at_loops, node) : none_live(analysis);
    unite(analysis, analysis->at_top, outer_top);
    walk(analysis, ir_last(node), assign(analysis, live, analysis->at_top));
    map_put(analysis->emitter->arena, &analysis->at_loops, node, copy_of(analysis, live));
    analysis->at_top = outer_top;
}

static bool assigns(const IrNode *node) {
    return node->op == IR_LET || node->op == IR_SET;
}

static void walk_operands(Analysis *analysis, const IrNode *node, Live live) {
    for (size_t i = ir_child_count(node); i-- > 0;) {
        const IrNode *operand = node->operands[i];
        if (i + 1 < node->count && assigns(operand) && is_dead(analysis, live, operand->var))
            note_death(analysis, node->operands[i + 1], operand->var);
        walk(analysis, operand, live);
    }
}

// Changes `live` from what is live after the node to what is live before it.
static void walk(Analysis *analysis, const IrNode *node, Live live) {
    if (node->op == IR_GET && is_dead(analysis, live, node->var))
        note_death(analysis, node, node->var);
    if (node->op == IR_GET || assigns(node))
        set_liveness(analysis, live, node->var, node->op == IR_GET);
    else if (node->op == IR_BLOCK && node->label)
        map_put(analysis->emitter->arena, &analysis->after_blocks, node->label,
                copy_of(analysis, live));
    else if (node->op == IR_BREAK)
        assign(analysis, live, map_get(&analysis->after_blocks, node->label));
    else if (node->op == IR_RETURN)
        memset(live, 0, analysis->word_count * sizeof *live);

    if (node->op == IR_IF)
        walk_if(analysis, node, live);
    else if (node->op == IR_SWITCH)
        walk_switch(analysis, node, live);
    else if (node->op == IR_LOOP)
        walk_loop(analysis, node, live);
    else
        walk_operands(analysis, node, live);
}

void debug_find_deaths(Emitter *emitter, const IrFunction *function) {
    Analysis analysis = {.emitter = emitter};
    for (size_t i = 0; i < function->params.count; i++)
        track(&analysis, function->params.items[i]);
    track_all(&analysis, function->body);
    if (analysis.vars.count == 0)
        return;
    analysis.word_count = (analysis.vars.count - 1) / IPL_WORD_BITS + 1;
    analysis.at_top = none_live(&analysis);
    walk(&analysis, function->body, none_live(&analysis));
    analysis.is_final = true;
    Live live = none_live(&analysis);
    walk(&analysis, function->body, live);
    for (size_t i = 0; i < function->params.count; i++)
        if (is_dead(&analysis, live, function->params.items[i]))
            note_death(&analysis, function->body, function->params.items[i]);
}
