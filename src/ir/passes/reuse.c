// In-place reuse. A function on a tree takes a node apart and builds another like it. If nothing
// else can reach the old node, and it is not used again, the new one is written over it.
//
// Koka decides that at run time, by reference counts. Here it is proved while compiling, for the
// whole program. One walk follows each value (usage.h), and pairs each constructor with a node that
// is free so far. A pair stands if no later use cancels it, and no caller shares the node
// (sharing.h). A small helper such as `balance` builds a node that its caller took apart, so such a
// function gets one more parameter: a spare node, which may be absent.
#include "ir/build.h"
#include "ir/calls.h"
#include "ir/links.h"
#include "ir/passes/passes.h"
#include "ir/passes/usage.h"
#include "ir/walk.h"

enum {
    MAX_CANDIDATES = 16 // How many of the nearest nodes are considered for one constructor.
};

// A node of a known kind, in a variable that is in scope.
typedef struct {
    IrVar *var;
    UsageView view;
    Kinds kind;
} Candidate;

typedef struct {
    Candidate node; // Its kind is empty unless the function has a use for one.
    bool is_passed;
} Spare;

// A constructor, or a call of a function that has a use for a spare.
typedef struct {
    IrNode *node;
    Candidate old; // Its variable is NULL if none was free.
    const UsageEvent *event;
    const Spare *spare; // Set if the old node is the function's spare.
} Site;

// A constant node, which has to be allocated if any of its kind may be written over.
typedef struct {
    IrNode *node;
    Kinds kind;
} Constant;

typedef struct {
    SharingPlace *to;
    UsageState state;
} Exit;

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    Sharing *sharing;
    Usage usage;
    const size_t *reads;
    UsageView *views; // By variable id. A mutable variable's is taken afresh at each read.
    Exit *exits;      // By label id.
    Spare *spares;    // By function id.
    Map fields;       // See ir_note_field.
    VEC(Candidate) candidates;
    VEC(Site) sites;
    VEC(Constant) constants;
    IrFunction *function;
} Reuser;

// `to` is where the node's value goes, or NULL if that is not followed.
static void visit(Reuser *reuser, IrNode *node, SharingPlace *to);

static SharingPlace *place_of(const Reuser *reuser, const IrVar *var) {
    return var->is_global ? NULL : sharing_place(reuser->sharing, var, var->type);
}

static bool has_fixed_signature(const Reuser *reuser, const IrFunction *function) {
    return ir_is_entry(reuser->module, function) || function->is_called_by_host ||
           function->closure_type;
}

// Paths.

static bool selects(const IrNode *node) {
    return ir_reads_field(node) || node->op == IR_UNWRAP;
}

static bool is_path(const Reuser *reuser, const IrNode *node) {
    while (selects(node))
        node = ir_last(node);
    return node->op == IR_GET && reuser->views[node->var->id].path;
}

// Evaluates a path, which reads the nodes on the way but does nothing yet with the value.
static UsageView follow(Reuser *reuser, const IrNode *node) {
    if (node->op == IR_GET) {
        UsageView view = reuser->views[node->var->id];
        return node->var->is_mutable ? (UsageView){view.path, ++reuser->usage.time} : view;
    }
    UsageView view = follow(reuser, ir_last(node));
    usage_read(&reuser->usage, view, false);
    return (UsageView){usage_part(&reuser->usage, view.path, node), view.read_at};
}

// A path is only followed, and its view returned, since it is not used until the operation that
// takes it runs. Any other operand goes to its place at once.
static UsageView evaluate(Reuser *reuser, IrNode *node, SharingPlace *to) {
    if (!is_path(reuser, node)) {
        visit(reuser, node, to);
        return (UsageView){0};
    }
    UsageView view = follow(reuser, node);
    return sharing_follows(reuser->sharing, node->type) ? view : (UsageView){0};
}

static SharingPlace *destination(const Reuser *reuser, const IrNode *node, size_t index,
                                 SharingPlace *to) {
    if (node->op == IR_CALL)
        return place_of(reuser, node->function->params.items[index]);
    return sharing_follows(reuser->sharing, node->operands[index]->type) ? to : NULL;
}

// Evaluates the operands, and gives them to the operation. Returns with the time of that.
static void give_operands(Reuser *reuser, IrNode *node, SharingPlace *to, Kinds kept) {
    UsageView *views = ARENA_ARRAY(reuser->module->arena, UsageView, node->count);
    for (size_t i = 0; i < node->count; i++)
        views[i] = evaluate(reuser, node->operands[i], destination(reuser, node, i, to));
    reuser->usage.time++;
    for (size_t i = 0; i < node->count; i++)
        if (views[i].path)
            usage_give(&reuser->usage, views[i], destination(reuser, node, i, to), kept);
}

// Pairing.

// The fields that the constructor would leave as they are in that variable's node.
static uint64_t unchanged_fields(const Reuser *reuser, const IrNode *node, const IrVar *var) {
    uint64_t fields = 0;
    for (size_t i = 0; ir_is_constructor(node) && i < node->count; i++)
        fields |= (uint64_t)(ir_field_source(&reuser->fields, node, i) == var) << i;
    return fields;
}

// The free node that needs the fewest stores, and of those the nearest.
static Candidate best_candidate(const Reuser *reuser, const IrNode *node, Kinds kind) {
    Candidate best = {0};
    int most = -1;
    size_t count = reuser->candidates.count;
    for (size_t i = 1; i <= count && i <= MAX_CANDIDATES; i++) {
        Candidate each = reuser->candidates.items[count - i];
        if (each.kind != kind || !usage_is_free(&reuser->usage, each.view, kind))
            continue;
        int unchanged = __builtin_popcountll(unchanged_fields(reuser, node, each.var));
        best = unchanged > most ? each : best;
        most = unchanged > most ? unchanged : most;
    }
    return best;
}

// A function's callers are walked after it, unless it is recursive.
static const Spare *free_spare(Reuser *reuser, const IrType *type, Kinds kind) {
    const IrFunction *function = reuser->function;
    if (has_fixed_signature(reuser, function) || function->is_out_of_line ||
        ir_function_is_recursive(reuser->graph, function))
        return NULL;
    Candidate *spare = &reuser->spares[function->id].node;
    if (!spare->kind) {
        IrModule *module = reuser->module;
        IrVar *var =
            ir_var_new(module, "spare", ir_compound_type(module->types, TYPE_OPTION, &type, 1));
        const UsagePath *path = usage_new_root(&reuser->usage, NULL, var);
        path->root->bound_at = 0;
        *spare = (Candidate){var, {path, 0}, kind};
    }
    bool is_free = spare->kind == kind && usage_is_free(&reuser->usage, spare->view, kind);
    return is_free ? &reuser->spares[function->id] : NULL;
}

static void add_site(Reuser *reuser, IrNode *node, const IrType *type, Kinds kind) {
    Site site = {node, best_candidate(reuser, node, kind), NULL, NULL};
    site.spare = site.old.var ? NULL : free_spare(reuser, type, kind);
    site.old = site.spare ? site.spare->node : site.old;
    site.event = site.old.var ? usage_reuse(&reuser->usage, site.old.view) : NULL;
    VEC_PUSH(reuser->module->arena, &reuser->sites, site);
}

static void add_candidate(Reuser *reuser, IrVar *var, size_t case_index) {
    Candidate new = {var, reuser->views[var->id],
                     sharing_kind(reuser->sharing, var->type, case_index)};
    bool is_repeat = reuser->candidates.count > 0 && VEC_LAST(&reuser->candidates).var == var;
    if (new.kind &&new.view.path && !var->is_mutable && !is_repeat)
        VEC_PUSH(reuser->module->arena, &reuser->candidates, new);
}

// Values.

// Whether static data holds no node of any kind.
static bool is_barren(const Reuser *reuser, const IrNode *node) {
    if (!sharing_follows(reuser->sharing, node->type))
        return true;
    if (ir_is_constructor(node) && sharing_kind(reuser->sharing, node->type, ir_case_index(node)))
        return false;
    for (size_t i = 0; i < node->count; i++)
        if (!is_barren(reuser, node->operands[i]))
            return false;
    return true;
}

// A tree often starts as one constant node, which is cheap to allocate. A larger one stays shared.
static void visit_constant(Reuser *reuser, IrNode *node, SharingPlace *to) {
    if (is_barren(reuser, node))
        return;
    IrNode *inner = node->op == IR_SOME ? ir_last(node) : node;
    bool is_lone = ir_is_constructor(inner);
    for (size_t i = 0; is_lone && i < inner->count; i++)
        is_lone = is_barren(reuser, inner->operands[i]);
    if (!is_lone) {
        sharing_add(to, sharing_reach(reuser->sharing, node->type));
        return;
    }
    Kinds kind = sharing_kind(reuser->sharing, inner->type, ir_case_index(inner));
    VEC_PUSH(reuser->module->arena, &reuser->constants, ((Constant){node, kind}));
    VEC_PUSH(reuser->module->arena, &reuser->constants, ((Constant){inner, kind}));
}

static void visit_constructor(Reuser *reuser, IrNode *node, SharingPlace *to) {
    give_operands(reuser, node, to, ALL_KINDS);
    Kinds kind = sharing_kind(reuser->sharing, node->type, ir_case_index(node));
    if (kind)
        add_site(reuser, node, node->type, kind);
}

// Of the record, only the other fields are given away.
static void visit_update(Reuser *reuser, IrNode *node, SharingPlace *to) {
    UsageView base = evaluate(reuser, node->operands[0], to);
    visit(reuser, ir_last(node), destination(reuser, node, 1, to));
    if (!base.path)
        return;
    reuser->usage.time++;
    usage_read(&reuser->usage, base, false);
    for (size_t i = 0; i < node->type->part_count; i++) {
        const IrNode read = {IR_FIELD, .type = node->type->parts[i], .index = i};
        if (i != node->index && sharing_follows(reuser->sharing, read.type))
            usage_give(&reuser->usage,
                       (UsageView){usage_part(&reuser->usage, base.path, &read), base.read_at}, to,
                       ALL_KINDS);
    }
}

// What a call may still hold of its arguments, once it has returned.
static Kinds kept_by(const Reuser *reuser, const IrNode *call) {
    bool stores =
        ir_operation_effects(reuser->graph, call) & (IR_EFFECT_STORES | IR_EFFECT_DOES_IO);
    return stores ? ALL_KINDS : sharing_reach(reuser->sharing, call->type);
}

static void visit_call(Reuser *reuser, IrNode *node, SharingPlace *to) {
    give_operands(reuser, node, NULL, kept_by(reuser, node));
    SharingPlace *result = sharing_place(reuser->sharing, node->function, node->type);
    if (result)
        sharing_flow(reuser->sharing, result, to, node->type);
    const Candidate *wanted = &reuser->spares[node->function->id].node;
    if (wanted->kind)
        add_site(reuser, node, wanted->var->type->parts[0], wanted->kind);
}

// Statements.

static void bind(Reuser *reuser, IrVar *var, UsageView view) {
    SharingPlace *place = place_of(reuser, var);
    if (!place)
        return;
    reuser->views[var->id] =
        view.path ? view : (UsageView){usage_new_root(&reuser->usage, place, var), 0};
    if (var->type->kind == TYPE_RECORD)
        add_candidate(reuser, var, 0);
}

// The simplify pass leaves such a LET behind when it has passed on the parts of a tuple.
static bool binds_unread_parts(const Reuser *reuser, const IrNode *let) {
    const IrNode *value = ir_last(let);
    bool is_unread = ir_is_constructor(value) && reuser->reads[let->var->id] == 0 &&
                     !let->var->is_global && !let->var->is_mutable;
    for (size_t i = 0; is_unread && i < value->count; i++)
        is_unread = ir_is_leaf(value->operands[i]);
    return is_unread;
}

// A lasting name for a path is only another way to write it. A field's name shows the node's case.
static void visit_let(Reuser *reuser, const IrNode *let) {
    IrNode *value = ir_last(let);
    UsageView view = {0};
    if (let->var->is_mutable || let->var->is_global)
        visit(reuser, value, place_of(reuser, let->var));
    else
        view = evaluate(reuser, value, place_of(reuser, let->var));
    ir_note_field(reuser->module->arena, &reuser->fields, let);
    if (value->op == IR_CASE_FIELD && ir_last(value)->op == IR_GET)
        add_candidate(reuser, ir_last(value)->var, value->case_index);
    bind(reuser, let->var, view);
}

static void visit_block(Reuser *reuser, IrNode *node, SharingPlace *to) {
    Usage *usage = &reuser->usage;
    size_t start = ++usage->time;
    size_t candidate_count = reuser->candidates.count;
    if (node->label)
        reuser->exits[node->label->id] = (Exit){.to = to};
    for (size_t i = 0; i < node->count; i++)
        visit(reuser, node->operands[i], i + 1 == node->count ? to : NULL);
    if (node->label)
        usage->state = usage_join(usage, usage->state, reuser->exits[node->label->id].state);
    usage_end_scope(usage, start);
    reuser->candidates.count = candidate_count;
}

static void visit_choice(Reuser *reuser, IrNode *node, SharingPlace *to) {
    Usage *usage = &reuser->usage;
    size_t candidate_count = reuser->candidates.count;
    UsageState after = {0};
    for (size_t i = 0; i < node->count; i++) {
        UsageState before = usage->state;
        visit(reuser, node->operands[i], ir_is_branch(node, i) ? to : NULL);
        reuser->candidates.count = candidate_count;
        if (!ir_is_branch(node, i))
            continue;
        after = usage_join(usage, after, usage->state);
        usage->state = before;
    }
    usage->state = after;
}

static void visit_loop(Reuser *reuser, IrNode *node) {
    size_t outer_start = reuser->usage.loop_start;
    reuser->usage.loop_start = ++reuser->usage.time;
    visit(reuser, ir_last(node), NULL);
    usage_repeat(&reuser->usage);
    reuser->usage.loop_start = outer_start;
}

static void visit_jump(Reuser *reuser, IrNode *node) {
    const IrFunction *function = reuser->function;
    Exit *exit = node->op == IR_BREAK ? &reuser->exits[node->label->id] : NULL;
    if (node->count > 0)
        visit(reuser, ir_last(node),
              exit ? exit->to : sharing_place(reuser->sharing, function, function->result));
    if (exit)
        exit->state = usage_join(&reuser->usage, exit->state, reuser->usage.state);
    reuser->usage.state = (UsageState){0};
}

static void visit_operation(Reuser *reuser, IrNode *node, SharingPlace *to) {
    switch (node->op) {
    case IR_LET:
        if (!binds_unread_parts(reuser, node))
            visit_let(reuser, node);
        break;
    case IR_SET:
        visit(reuser, ir_last(node), place_of(reuser, node->var));
        if (reuser->views[node->var->id].path)
            usage_assign(&reuser->usage, reuser->views[node->var->id].path);
        break;
    case IR_BLOCK:
        visit_block(reuser, node, to);
        break;
    case IR_IF:
    case IR_SWITCH:
        visit_choice(reuser, node, to);
        break;
    case IR_LOOP:
        visit_loop(reuser, node);
        break;
    case IR_BREAK:
    case IR_RETURN:
        visit_jump(reuser, node);
        break;
    case IR_RECORD:
    case IR_VARIANT:
        visit_constructor(reuser, node, to);
        break;
    case IR_UPDATE:
        visit_update(reuser, node, to);
        break;
    case IR_SOME:
    case IR_UNWRAP:
    case IR_FIELD:
    case IR_CASE_FIELD:
        give_operands(reuser, node, to, ALL_KINDS);
        break;
    case IR_CASE_OF: // Reuse changes neither of these answers.
    case IR_IS_EMPTY:
        evaluate(reuser, ir_last(node), NULL);
        break;
    case IR_CALL:
        visit_call(reuser, node, to);
        break;
    case IR_EMPTY:
    case IR_UNREACHABLE:
        break;
    default: {
        bool is_runtime = node->op == IR_CALL_RUNTIME;
        give_operands(reuser, node, NULL, is_runtime ? kept_by(reuser, node) : ALL_KINDS);
        if (to && !(is_runtime && node->runtime->result == IPL_PASS_NEVER))
            sharing_add(to, sharing_reach(reuser->sharing, node->type));
    }
    }
}

static void visit(Reuser *reuser, IrNode *node, SharingPlace *to) {
    to = to && sharing_follows(reuser->sharing, node->type) ? to : NULL;
    if (node->is_static) {
        visit_constant(reuser, node, to);
    } else if (is_path(reuser, node)) {
        UsageView view = evaluate(reuser, node, to);
        reuser->usage.time++;
        if (view.path)
            usage_give(&reuser->usage, view, to, ALL_KINDS);
    } else {
        visit_operation(reuser, node, to);
    }
}

static void visit_function(Reuser *reuser, IrFunction *function) {
    reuser->function = function;
    reuser->candidates.count = 0;
    reuser->usage.state = (UsageState){.is_reached = true};
    for (size_t i = 0; i < function->params.count; i++) {
        IrVar *param = function->params.items[i];
        bind(reuser, param, (UsageView){0});
        if (has_fixed_signature(reuser, function))
            sharing_add(place_of(reuser, param), ALL_KINDS);
    }
    visit(reuser, function->body, NULL);
}

// The rewrite.

static bool stands(const Site *site) {
    if (!site->event || site->event->is_taken_back)
        return false;
    return site->spare ? site->spare->is_passed
                       : !(site->old.view.path->root->place->shared & site->old.kind);
}

static void pass_spare(const Reuser *reuser, const Site *site) {
    IrBuilder b = {reuser->module, site->node->span};
    const IrType *type = reuser->spares[site->node->function->id].node.var->type;
    IrNodes arguments = {0};
    for (size_t i = 0; i < site->node->count; i++)
        ir_append(b, &arguments, site->node->operands[i]);
    IrNode *spare = stands(site) ? ir_get(b, site->old.var) : ir_empty(b, type);
    ir_append(b, &arguments,
              spare->type == type ? spare : ir_node(b, IR_SOME, type, IR_OPERANDS(spare)));
    site->node->operands = arguments.items;
    site->node->count = arguments.count;
}

static void take_spare(IrModule *module, IrFunction *function, IrVar *spare) {
    IrParams params = ir_params_new(module, function->params.count + 1);
    for (size_t i = 0; i < function->params.count; i++)
        params.items[i] = function->params.items[i];
    params.items[function->params.count] = spare;
    function->params = params;
}

static void write_over(const Reuser *reuser, const Site *site) {
    IrBuilder b = {reuser->module, site->node->span};
    IrNode *constructor = ARENA_NEW(b.module->arena, IrNode);
    *constructor = *site->node;
    *site->node = *ir_node(b, IR_REUSE, constructor->type,
                           IR_OPERANDS(ir_get(b, site->old.var), constructor));
    site->node->unchanged = unchanged_fields(reuser, constructor, site->old.var);
}

// Callers' sites come later, so going backwards settles each spare before its function's sites.
static void rewrite_sites(Reuser *reuser) {
    for (size_t i = reuser->sites.count; i-- > 0;) {
        const Site *site = &reuser->sites.items[i];
        if (site->node->op == IR_CALL && stands(site))
            reuser->spares[site->node->function->id].is_passed = true;
    }
    Kinds reused = 0;
    for (size_t i = 0; i < reuser->sites.count; i++) {
        const Site *site = &reuser->sites.items[i];
        reused |= stands(site) ? site->old.kind : 0;
        if (site->node->op != IR_CALL && stands(site))
            write_over(reuser, site);
        else if (site->node->op == IR_CALL && reuser->spares[site->node->function->id].is_passed)
            pass_spare(reuser, site);
    }
    for (size_t i = 0; i < reuser->constants.count; i++)
        if (reuser->constants.items[i].kind & reused)
            reuser->constants.items[i].node->is_static = false;
}

void pass_reuse(IrModule *module) {
    Sharing *sharing = module->is_for_debugger ? NULL : sharing_new(module);
    if (!sharing)
        return;
    Arena *arena = module->arena;
    Reuser reuser = {
        .module = module,
        .graph = ir_call_graph_new(module),
        .sharing = sharing,
        .usage = {.arena = arena, .sharing = sharing},
        .reads = ir_count_reads(module),
        .views = ARENA_ARRAY(arena, UsageView, module->var_count),
        .exits = ARENA_ARRAY(arena, Exit, module->label_count),
        .spares = ARENA_ARRAY(arena, Spare, module->functions.count),
    };
    const IrFunction *const *order = ir_callees_first(reuser.graph);
    for (size_t i = 0; i < module->functions.count; i++)
        visit_function(&reuser, module->functions.items[order[i]->id]);
    sharing_solve(sharing);
    rewrite_sites(&reuser);
    for (size_t i = 0; i < module->functions.count; i++)
        if (reuser.spares[i].is_passed)
            take_spare(module, module->functions.items[i], reuser.spares[i].node.var);
}
