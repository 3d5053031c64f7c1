// Cuts the list of functions, callees first, into runs of equal weight. That order keeps most calls
// within a part. A callee that may be inlined from another part is copied, and LLVM drops the copy
// once it has optimised.
#include "codegen/parts.h"

#include <assert.h>

// Weights are in nodes. Parts are not small, since a call between two is optimised less well.
enum {
    LEAST_WEIGHT = 2000,
    QUICK_SPEED_UP = 8, // Of the back end of -O0, whose parts are heavier by as much.
    HUGE_WEIGHT = 40000,
    MANY_PARTS = 4,
    MAX_PARTS = 64, // Of either kind. Each has its own copy of the constants that it uses.
};

typedef struct {
    bool is_reached;
    VEC(const IrNode *) uses; // Its nodes that name a function or a global.
    Part *home;
} Placement;

typedef struct {
    const IrModule *module;
    const Effort *effort;
    Placement *placements; // By id.
    Functions roots;
} Planner;

static bool names_function(const IrNode *node) {
    return node->op == IR_CALL || node->op == IR_CLOSURE;
}

static void find_uses(Arena *arena, Placement *user, const IrNode *node) {
    if (names_function(node) || (ir_is_in(node->op, IR_GROUP_VARIABLE) && node->var->is_global))
        VEC_PUSH(arena, &user->uses, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_uses(arena, user, node->operands[i]);
}

static void find_roots(Planner *planner) {
    const IrModule *module = planner->module;
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        if (function == module->start || function->is_called_by_host ||
            ir_is_entry(module, function))
            VEC_PUSH(module->arena, &planner->roots, function);
    }
}

static void find_reached(Planner *planner) {
    Arena *arena = planner->module->arena;
    Functions pending = {0};
    for (size_t i = 0; i < planner->roots.count; i++)
        VEC_PUSH(arena, &pending, planner->roots.items[i]);
    while (pending.count > 0) {
        const IrFunction *function = VEC_POP(&pending);
        Placement *placement = &planner->placements[function->id];
        if (placement->is_reached)
            continue;
        placement->is_reached = true;
        find_uses(arena, placement, function->body);
        for (size_t i = 0; i < placement->uses.count; i++)
            if (names_function(placement->uses.items[i]))
                VEC_PUSH(arena, &pending, placement->uses.items[i]->function);
    }
}

// The functions that share a back end.
typedef struct {
    Functions functions;
    size_t weight;
    bool is_quick;
} Group;

static Group group_of(const Planner *planner, bool is_quick, const CodegenOptions *options) {
    Group group = {.is_quick = is_quick};
    for (size_t i = 0; i < planner->module->functions.count; i++) {
        const IrFunction *function = effort_callees_first(planner->effort)[i];
        bool is_optimised =
            options->optimisation > 0 && effort_optimises(planner->effort, function);
        if (planner->placements[function->id].is_reached && is_optimised != is_quick) {
            VEC_PUSH(planner->module->arena, &group.functions, function);
            group.weight += effort_weight(planner->effort, function);
        }
    }
    return group;
}

// The count is a power of two, as that of the cores usually is.
static size_t part_count(const Group *group) {
    size_t least = (size_t)LEAST_WEIGHT * (group->is_quick ? QUICK_SPEED_UP : 1);
    size_t count = 1;
    while (count < MAX_PARTS && group->weight >= 2 * count * least)
        count *= 2;
    return count;
}

// A heavy function may take up the share of several parts, and then there are fewer.
static void cut(const Planner *planner, const Group *group, Parts *parts) {
    size_t count = part_count(group);
    size_t before = 0;
    size_t last_share = SIZE_MAX;
    for (size_t i = 0; i < group->functions.count; i++) {
        const IrFunction *function = group->functions.items[i];
        size_t weight = effort_weight(planner->effort, function);
        size_t share = (before + weight / 2) * count / group->weight;
        if (share != last_share)
            parts->items[parts->count++].is_quick = group->is_quick;
        planner->placements[function->id].home = &parts->items[parts->count - 1];
        before += weight;
        last_share = share;
    }
}

static void share(const Planner *planner, Part *user, const IrFunction *function) {
    Arena *arena = planner->module->arena;
    Part *home = planner->placements[function->id].home;
    assert(home);
    if (home == user)
        return;
    map_put(arena, &user->shared, function, home);
    if (!set_has(&home->shared, function))
        VEC_PUSH(arena, &home->offered, function);
    map_put(arena, &home->shared, function, home);
}

// Provides what a function of the part needs, and then what the copies that it brings in need.
static void provide_for(const Planner *planner, Part *part, const IrFunction *function) {
    Arena *arena = planner->module->arena;
    const Placement *placement = &planner->placements[function->id];
    for (size_t i = 0; i < placement->uses.count; i++) {
        const IrNode *use = placement->uses.items[i];
        if (!names_function(use)) {
            if (!part->is_first && set_add(arena, &part->has_global, use->var))
                VEC_PUSH(arena, &part->globals, use->var);
            continue;
        }
        share(planner, part, use->function);
        if (use->op == IR_CALL && !part->is_quick && effort_may_inline(planner->effort, use) &&
            planner->placements[use->function->id].home != part &&
            set_add(arena, &part->copied, use->function))
            provide_for(planner, part, use->function);
    }
}

static void connect_parts(const Planner *planner, Parts parts) {
    const IrModule *module = planner->module;
    for (size_t i = 0; i < planner->roots.count; i++)
        share(planner, &parts.items[0], planner->roots.items[i]);
    for (size_t i = 0; i < module->functions.count; i++)
        if (planner->placements[i].is_reached)
            provide_for(planner, planner->placements[i].home, module->functions.items[i]);
}

static void make_first(const IrModule *module, Part *part) {
    part->is_first = true;
    for (size_t i = 0; i < module->globals.count; i++)
        VEC_PUSH(module->arena, &part->globals, module->globals.items[i]);
}

// With only one part, the functions that are not optimised cannot have a back end of their own.
static Parts keep_whole(const IrModule *module, const Effort *effort, const CodegenOptions *options,
                        Part *part) {
    part->is_alone = true;
    part->is_quick = options->optimisation == 0;
    for (size_t i = 0; i < module->functions.count; i++)
        part->has_huge_glue |= effort_weight(effort, module->functions.items[i]) > HUGE_WEIGHT;
    return (Parts){part, 1};
}

Parts parts_plan(const IrModule *module, const Effort *effort, const CodegenOptions *options) {
    Parts parts = {ARENA_ARRAY(module->arena, Part, (size_t)2 * MAX_PARTS), 0};
    make_first(module, &parts.items[0]);
    if (output_is_for_reading(options->output))
        return keep_whole(module, effort, options, &parts.items[0]);
    Planner planner = {module, effort,
                       .placements =
                           ARENA_ARRAY(module->arena, Placement, module->functions.count)};
    find_roots(&planner);
    find_reached(&planner);
    Group groups[] = {group_of(&planner, false, options), group_of(&planner, true, options)};
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        cut(&planner, &groups[i], &parts);
    parts.items[0].is_alone = parts.count == 1;
    for (size_t i = 0; i < parts.count; i++)
        parts.items[i].is_one_of_many = parts.count >= MANY_PARTS;
    connect_parts(&planner, parts);
    return parts;
}
