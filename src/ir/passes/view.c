// A view is a list of all the keys, values or entries of a set or map. The tree never changes, so
// it can stand in for the list: the list's length is the tree's size, its reversal is a walk from
// the other end, and its head or any other item is found without the rest. A list of a
// string's characters is a view too, with the string as its tree, but it has no such quick index.
//
// A variable that only ever holds a view, and is read only in those ways, holds the tree instead.
#include "ir/copy.h"
#include "ir/lists.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    IrNode *view;      // What it is first bound to, or NULL if it must hold a list.
    size_t loop_depth; // Of its binding.
    size_t cheap_reads;
    IrVar *tree; // The variable that replaces it.
} VarFacts;

typedef struct {
    IrModule *module;
    const size_t *reads;
    const size_t *deep_reads;
    VarFacts *vars;
    size_t var_count;
    size_t loop_depth;
} Viewer;

static bool picks_field(const IrNode *stage) {
    const IrNode *body = stage->op == IR_MAP && stage->count == 1 ? ir_last(stage) : NULL;
    return body && body->op == IR_FIELD && ir_last(body)->op == IR_GET &&
           ir_last(body)->var == stage->params.items[0];
}

static bool is_view_source(const IrNode *node) {
    return ir_walks_tree(node) || node->op == IR_FROM_CHARS;
}

static bool is_view(const IrNode *node) {
    return ir_only_gathers(node, IR_COLLECT) && is_view_source(node->operands[0]) &&
           (node->count == 2 || (node->count == 3 && picks_field(node->operands[1])));
}

static bool is_indexable(const IrNode *node) {
    return is_view(node) && ir_walks_tree(node->operands[0]);
}

static IrNode **tree_of(const IrNode *view) {
    return &view->operands[0]->operands[0];
}

static IrNode *direction_of(const IrNode *view) {
    return ir_last(view->operands[0]);
}

// Whether the node is the same view as `view`, but perhaps of another tree.
static bool is_like(const IrNode *node, const IrNode *view) {
    return is_view(node) && node->count == view->count &&
           node->operands[0]->op == view->operands[0]->op &&
           (*tree_of(node))->type == (*tree_of(view))->type &&
           direction_of(node)->scalar == direction_of(view)->scalar &&
           (node->count == 2 ||
            ir_last(node->operands[1])->index == ir_last(view->operands[1])->index);
}

static bool only_ends_in(const IrNode *node, IrOp sink) {
    return ir_ends_in(node, sink) && node->count == 2 && node->operands[0]->op == IR_FROM_LIST;
}

static bool is_indexing(const IrNode *node) {
    return node->op == IR_CALL_RUNTIME && node->runtime == &rt_list_nth;
}

// Walking a tree is slower than walking a list, so a list that is walked in a loop is kept.
static void note_cheap_read(Viewer *viewer, const IrNode *node) {
    bool walks = node->op == IR_PIPELINE && node->operands[0]->op == IR_FROM_LIST;
    bool peeks =
        ir_is_peek(node) || is_indexing(node) ||
        (node->op == IR_LET && !node->var->is_global && viewer->deep_reads[node->var->id] == 0);
    if (!walks && !peeks)
        return;
    const IrNode *read = ir_last(walks ? node->operands[0] : node);
    if (read->op != IR_GET)
        return;
    VarFacts *facts = &viewer->vars[read->var->id];
    if (is_indexing(node) && !(facts->view && is_indexable(facts->view)))
        return;
    facts->cheap_reads +=
        peeks || only_ends_in(node, IR_COUNT) || facts->loop_depth == viewer->loop_depth;
}

static void survey(Viewer *viewer, const IrNode *node) {
    note_cheap_read(viewer, node);
    bool repeats = node->op == IR_LOOP || ir_has_body(node);
    viewer->loop_depth += repeats;
    for (size_t i = 0; i < ir_child_count(node); i++)
        survey(viewer, node->operands[i]);
    viewer->loop_depth -= repeats;
    if (node->op != IR_LET && node->op != IR_SET)
        return;
    VarFacts *facts = &viewer->vars[node->var->id];
    bool is_shown = viewer->module->is_for_debugger && node->var->is_from_source;
    if (node->op == IR_LET && is_view(ir_last(node)) && !node->var->is_global && !is_shown)
        *facts = (VarFacts){ir_last(node), .loop_depth = viewer->loop_depth};
    else if (facts->view && !is_like(ir_last(node), facts->view))
        facts->view = NULL;
}

// Gives a LET or SET the tree, and a GET a view of the tree, where the variable allows.
static IrNode *use_tree(const Viewer *viewer, IrBuilder b, IrNode *node) {
    VarFacts *facts = node->var->id < viewer->var_count ? &viewer->vars[node->var->id] : NULL;
    if (!facts || !facts->view || facts->cheap_reads < viewer->reads[node->var->id])
        return node;
    if (node->op == IR_GET) {
        IrNode *view = ir_copy(b.module, (IrCode){.body = facts->view}).body;
        *tree_of(view) = ir_get(b, facts->tree);
        return view;
    }
    IrNode *view = ir_last(node);
    node->operands[0] = *tree_of(view);
    if (node->op == IR_LET) {
        facts->tree = ir_var_new(b.module, "tree", ir_last(node)->type);
        facts->tree->is_mutable = node->var->is_mutable;
        *tree_of(view) = ir_get(b, facts->tree); // What is left is copied for each read.
    }
    node->var = facts->tree;
    return node;
}

// Replaces a pipeline that only counts or reverses a view. Any statements before the view stay.
static IrNode *shorten(IrBuilder b, IrNode *pipeline) {
    IrNode **list = &pipeline->operands[0]->operands[0];
    IrNode **place = ir_value_place(list);
    IrNode *view = *place;
    if (!is_view(view))
        return pipeline;
    if (ir_ends_in(pipeline, IR_COUNT))
        *place = is_indexable(view) ? ir_tree_size(b, *tree_of(view))
                                    : ir_call_runtime(b, &rt_string_length, &ir_int_type,
                                                      IR_OPERANDS(*tree_of(view)));
    else
        direction_of(view)->scalar ^= 1;
    for (IrNode *around = *list; around != *place; around = ir_last(around))
        around->type = pipeline->type;
    return *list;
}

static bool is_of_set(const IrNode *view) {
    return (*tree_of(view))->type->kind == TYPE_SET;
}

// The type of a set's items, or of a map's entries.
static const IrType *entry_type(IrBuilder b, const IrNode *view) {
    const IrType *tree = (*tree_of(view))->type;
    return is_of_set(view) ? tree->parts[0] : ir_tuple_type(b.module->types, tree->parts, 2);
}

// Returns the part of such an item or entry that is in the view.
static IrNode *seen_through(IrBuilder b, const IrNode *view, IrNode *entry) {
    bool takes_key = !is_of_set(view) && view->operands[0]->op == IR_FROM_KEYS;
    IrNode *item = takes_key ? ir_field(b, entry, 0) : entry;
    return view->count == 2 ? item : ir_field(b, item, ir_last(view->operands[1])->index);
}

static IrNode *index_view(IrBuilder b, IrNode *index, const IrNode *view) {
    const IplFunction *nth = is_of_set(view) ? &rt_set_nth : &rt_map_nth;
    IrOperands operands = IR_OPERANDS(index, *tree_of(view), direction_of(view));
    return seen_through(b, view, ir_call_runtime(b, nth, entry_type(b, view), operands));
}

static IrNode *head_of_view(IrBuilder b, const IrNode *view) {
    IrNode *tree = *tree_of(view);
    const IrType *entry = entry_type(b, view);
    const IrType *option = ir_compound_type(b.module->types, TYPE_OPTION, &entry, 1);
    IrNode *end =
        is_of_set(view)
            ? ir_call_runtime(b, &rt_set_end, option,
                              IR_OPERANDS(ir_type_info(b, tree->type), tree, direction_of(view)))
            : ir_call_runtime(b, &rt_map_end, option, IR_OPERANDS(tree, direction_of(view)));
    return seen_through(b, view, ir_node(b, IR_UNWRAP, entry, IR_OPERANDS(end)));
}

static IrNode *peek_at_view(IrBuilder b, IrOp peek, const IrNode *view) {
    if (peek == IR_HEAD)
        return head_of_view(b, view);
    return ir_compare(b, IR_EQUAL, ir_tree_size(b, *tree_of(view)), ir_int(b, 0));
}

static IrNode *rewrite(void *context, IrNode *node) {
    const Viewer *viewer = context;
    IrBuilder b = {viewer->module, node->span};
    if (node->op == IR_GET || node->op == IR_LET || node->op == IR_SET)
        return use_tree(viewer, b, node);
    if (is_indexing(node) && is_indexable(ir_last(node)))
        return index_view(b, node->operands[0], ir_last(node));
    if (ir_is_peek(node) && is_indexable(ir_last(node)))
        return peek_at_view(b, node->op, ir_last(node));
    bool reverses = only_ends_in(node, IR_REVERSE) && ir_only_gathers(node, IR_REVERSE);
    return reverses || only_ends_in(node, IR_COUNT) ? shorten(b, node) : node;
}

static IrNode *note_tree(void *has_trees, IrNode *node) {
    *(bool *)has_trees |= is_view_source(node);
    return node;
}

// The first round has no variables to replace. It leaves reversed views for the second to find.
void pass_view(IrModule *module) {
    bool has_trees = false;
    ir_rewrite(module, note_tree, &has_trees);
    if (!has_trees)
        return;
    Viewer viewer = {.module = module};
    ir_rewrite(module, rewrite, &viewer);
    viewer.reads = ir_count_reads(module);
    viewer.deep_reads = ir_count_deep_reads(module);
    viewer.var_count = module->var_count;
    viewer.vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count);
    for (size_t i = 0; i < module->functions.count; i++)
        survey(&viewer, module->functions.items[i]->body);
    ir_rewrite(module, rewrite, &viewer);
}
