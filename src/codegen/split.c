// LLVM's time grows faster than the size of a function, and than the depth of its loops. So a large
// function is cut from the leaves upwards: a node that is still too large once its operands have
// been cut has some of them outlined. A loop of ordinary size thus stays whole, and is optimised as
// it would be anywhere else.
//
// What remains is glue, which passes variables from one piece to the next. If thousands are live at
// once, that may itself be too large. It is then left unoptimised, but none of its loops is. The
// top level runs only once, so everything there but its loops is treated as glue.
#include "codegen/split.h"

#include <assert.h>
#include <stdlib.h>

#include "codegen/effort.h"
#include "ir/boxing.h"
#include "ir/outline.h"
#include "ir/walk.h"

// Sizes are those of effort_size.
enum {
    MAX_PIECE_SIZE = EFFORT_MAX_WHOLE_SIZE / 2,
    ASSIGNMENT_SIZE = 3, // Of the glue that takes one variable back from a piece.
    MIN_PIECE_SIZE = 64, // The glue for less could be larger than what it replaced.
};

typedef struct {
    IrModule *module;
    const IrFunction *function;
} Splitter;

typedef struct {
    size_t size;
    size_t loop_depth;
} Shape;

// Outlining comes first. See IrOutline for the record that a piece returns.

static IrNode *unboxed_field(IrBuilder b, IrVar *tuple, size_t index, const IrType *type) {
    return ir_in_form(b, ir_field(b, ir_get(b, tuple), index), type);
}

// Views the record as it is at an exit with a value of this type, which may be unit.
static IrNode *view_outcome(IrBuilder b, IrVar *outcome, IrParams assigned, const IrType *value) {
    const IrType **types = ARENA_ARRAY(b.module->arena, const IrType *, assigned.count + 2);
    types[0] = &ir_int_type;
    for (size_t i = 0; i < assigned.count; i++)
        types[1 + i] = ir_boxed_type(assigned.items[i]->type);
    types[1 + assigned.count] = ir_boxed_type(value);
    size_t count = 1 + assigned.count + (value != &ir_unit_type);
    return ir_cast(b, ir_tuple_type(b.module->types, types, count), ir_get(b, outcome));
}

// Returns the jump that a piece could not make itself.
static IrNode *take_exit(IrBuilder b, IrVar *outcome, IrParams assigned, IrLoopExit exit) {
    IrLabel *label = exit.label;
    if (exit.type == &ir_unit_type)
        return label ? ir_break(b, label) : ir_return(b, ir_nothing(b));
    IrNode *field = ir_field(b, view_outcome(b, outcome, assigned, exit.type), 1 + assigned.count);
    IrNode *value = ir_in_form(b, field, exit.type);
    return label ? ir_break_with(b, label, value) : ir_return(b, value);
}

static IrNode *call_piece(IrBuilder b, const IrOutline *piece) {
    IrParams assigned = piece->variables.assigned;
    IrNodes arguments = {0};
    for (size_t i = 0; i < piece->variables.used.count; i++)
        ir_append(b, &arguments, ir_boxed(b, ir_get(b, piece->variables.used.items[i])));
    IrNodes out = {0};
    IrVar *outcome =
        ir_bind(b, &out, "outcome", ir_call(b, piece->function, ir_operands_of(&arguments)));
    IrVar *changes = ir_bind(b, &out, "changes", view_outcome(b, outcome, assigned, &ir_unit_type));
    for (size_t i = 0; i < assigned.count; i++) {
        IrVar *var = assigned.items[i];
        ir_append(b, &out, ir_set(b, var, unboxed_field(b, changes, 1 + i, var->type)));
    }
    IrNodes jumps = {0};
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, piece->exits.count);
    for (size_t i = 0; i < piece->exits.count; i++) {
        keys[i] = (int64_t)i;
        ir_append(b, &jumps, take_exit(b, outcome, assigned, piece->exits.items[i]));
    }
    return ir_then(b, &out,
                   jumps.count == 1 ? jumps.items[0]
                                    : ir_switch(b, ir_field(b, ir_get(b, changes), 0), keys,
                                                ir_operands_of(&jumps)));
}

// Returns a statement that runs the node, and then leaves the labelled block with its value.
static IrNode *leave_with(IrBuilder b, IrLabel *label, IrNode *node) {
    return node->type == &ir_unit_type ? ir_block(b, NULL, IR_OPERANDS(node, ir_break(b, label)))
                                       : ir_break_with(b, label, node);
}

// Moves the node to a function of its own, and returns the glue that takes its place.
static IrNode *outline(const Splitter *splitter, IrNode *node) {
    assert(node->op != IR_LET);
    IrModule *module = splitter->module;
    const IrFunction *owner = splitter->function;
    IrBuilder b = {module, node->span.source ? node->span : owner->span};
    IrLabel *end = ir_label_new(module, "piece");
    IrOutline piece = ir_outline_loop(module, owner, leave_with(b, end, node));
    piece.function->name = arena_format(module->arena, "%s.piece", owner->name);
    piece.function->is_out_of_line = owner->is_out_of_line;
    return ir_diverging(b, end, node->type, call_piece(b, &piece));
}

// Cutting one node, whose operands have been cut already.

// Outlining must leave clearly less than it takes, or each node around the glue would outline that
// again.
static bool makes_a_piece(const Splitter *splitter, IrOperands nodes, size_t size) {
    if (size < MIN_PIECE_SIZE || size > EFFORT_MAX_LOOP_SIZE)
        return false;
    IrNode *all = ir_block((IrBuilder){.module = splitter->module}, NULL, nodes);
    IrFreeVariables variables = ir_free_variables(splitter->module->arena, all);
    return variables.used.count + ASSIGNMENT_SIZE * variables.assigned.count <= size / 4 * 3;
}

// A variable leaves a piece in a tuple on the heap.
static bool must_stay(const IrNode *statement) {
    return statement->op == IR_LET && statement->var->is_unfinished;
}

// The statements of a block, as they are rebuilt from the last to the first.
typedef struct {
    IrNodes reversed;
    Map needed; // The variables that those use.
} Remainder;

static void put_first(IrBuilder b, Remainder *rest, IrNode *statement) {
    IrParams used = ir_free_variables(b.module->arena, statement).used;
    for (size_t i = 0; i < used.count; i++)
        set_add(b.module->arena, &rest->needed, used.items[i]);
    ir_append(b, &rest->reversed, statement);
}

static bool makes_object(const IrNode *node) {
    if (node->op == IR_CAST || (ir_is_sequence(node) && node->count > 0))
        return makes_object(ir_last(node));
    return node->op == IR_NEW || (node->op == IR_CALL_RUNTIME && node->runtime == &rt_object_new);
}

// A constructor stores into a new object with no write barrier, which relies on the stack holding
// that object at every collection. On its way out of a piece, only a tuple holds it.
static void remember_new_objects(IrBuilder b, IrOperands run, Remainder *rest) {
    for (size_t i = 0; i < run.count; i++) {
        const IrNode *let = run.items[i];
        if (let->op != IR_LET || !set_has(&rest->needed, let->var) || !makes_object(ir_last(let)))
            continue;
        IrNode *object = ir_convert(b, &ir_dynamic_type, ir_get(b, let->var));
        ir_append(b, &rest->reversed,
                  ir_call_runtime(b, &rt_heap_note_store, &ir_unit_type, IR_OPERANDS(object)));
    }
}

// The variables that the run binds for later statements come out of it as a tuple.
static void outline_run(const Splitter *splitter, IrOperands run, Remainder *rest) {
    IrBuilder b = {splitter->module, run.items[0]->span};
    IrNodes statements = {0};
    IrNodes lasting = {0};
    for (size_t i = 0; i < run.count; i++) {
        ir_append(b, &statements, run.items[i]);
        if (run.items[i]->op == IR_LET && set_has(&rest->needed, run.items[i]->var))
            ir_append(b, &lasting, ir_get(b, run.items[i]->var));
    }
    IrNode *value = lasting.count > 0 ? ir_boxed_tuple(b, ir_operands_of(&lasting)) : ir_nothing(b);
    IrNode *glue = outline(splitter, ir_then(b, &statements, value));
    remember_new_objects(b, run, rest);
    if (lasting.count > 0) {
        IrVar *tuple = ir_var_new(b.module, "lasting", glue->type);
        for (size_t i = lasting.count; i-- > 0;) {
            IrVar *var = lasting.items[i]->var;
            ir_append(b, &rest->reversed, ir_let(b, var, unboxed_field(b, tuple, i, var->type)));
        }
        glue = ir_let(b, tuple, glue);
    }
    put_first(b, rest, glue);
}

// Returns where the run that ends before `end` starts, and gives its size.
static size_t find_run(const IrNode *block, const size_t *sizes, size_t end, size_t *size) {
    size_t start = end - 1;
    *size = must_stay(block->operands[start]) ? 0 : sizes[start];
    while (*size > 0 && start > 0 && *size + sizes[start - 1] <= MAX_PIECE_SIZE &&
           !must_stay(block->operands[start - 1]))
        *size += sizes[--start];
    return start;
}

// The last operand may give the block its value, so it joins no run.
static void cut_block(const Splitter *splitter, IrNode *block, const size_t *sizes) {
    IrBuilder b = {splitter->module, block->span};
    Remainder rest = {0};
    size_t end = block->count - 1;
    IrNode *last = block->operands[end];
    bool is_piece = last->op != IR_LET && makes_a_piece(splitter, IR_OPERANDS(last), sizes[end]);
    put_first(b, &rest, is_piece ? outline(splitter, last) : last);
    while (end > 0) {
        size_t size = 0;
        size_t start = find_run(block, sizes, end, &size);
        IrOperands run = {block->operands + start, end - start};
        if (makes_a_piece(splitter, run, size))
            outline_run(splitter, run, &rest);
        else
            for (size_t i = end; i-- > start;)
                put_first(b, &rest, block->operands[i]);
        end = start;
    }
    block->count = rest.reversed.count;
    block->operands = ARENA_ARRAY(b.module->arena, IrNode *, block->count);
    for (size_t i = 0; i < block->count; i++)
        block->operands[i] = VEC_POP(&rest.reversed);
}

// Outlines the largest operands, until the node has the size of a piece.
static void cut_operands(const Splitter *splitter, IrNode *node, size_t *sizes, size_t size) {
    for (size_t least = MAX_PIECE_SIZE; least >= MIN_PIECE_SIZE; least /= 2)
        for (size_t i = 0; i < node->count && size > MAX_PIECE_SIZE; i++) {
            if (sizes[i] < least || node->operands[i]->op == IR_LET ||
                !makes_a_piece(splitter, IR_OPERANDS(node->operands[i]), sizes[i]))
                continue;
            node->operands[i] = outline(splitter, node->operands[i]);
            size = size - sizes[i] + effort_size(node->operands[i]);
            sizes[i] = 0;
        }
}

// A choice with many small branches has nothing worth outlining until they are grouped.

// Makes the later tests of an IF its last branch, a piece at a time.
static void cut_chain(const Splitter *splitter, IrNode *node, const size_t *sizes) {
    size_t size = sizes[node->count - 1];
    for (size_t first = node->count - 1; first > 2;) {
        first -= 2;
        size += sizes[first] + sizes[first + 1];
        IrOperands later = {node->operands + first, node->count - first};
        if (size + sizes[first - 2] + sizes[first - 1] <= MAX_PIECE_SIZE ||
            !makes_a_piece(splitter, later, size))
            continue;
        IrNode *rest = ir_node((IrBuilder){splitter->module, node->span}, IR_IF, node->type, later);
        node->operands[first] = outline(splitter, rest);
        node->count = first + 1;
        size = effort_size(ir_last(node));
    }
}

typedef struct {
    int64_t key;
    IrNode *branch;
    size_t size;
} Arm;

// A SWITCH that is being made a binary search among smaller ones.
typedef struct {
    IrBuilder b;
    IrVar *selector;
    IrLabel *end;
    IrLabel *otherwise;
} Search;

static int compare_keys(const void *left, const void *right) {
    int64_t keys[] = {((const Arm *)left)->key, ((const Arm *)right)->key};
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

static IrNode *search_among(const Splitter *splitter, const Search *search, const Arm *arms,
                            size_t count) {
    IrBuilder b = search->b;
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += arms[i].size + 2;
    if (size > MAX_PIECE_SIZE && count > 1) {
        size_t half = count / 2;
        IrNode *test =
            ir_compare(b, IR_LESS, ir_get(b, search->selector), ir_int(b, arms[half].key));
        IrNode *lower = search_among(splitter, search, arms, half);
        return ir_if(b, test, lower, search_among(splitter, search, arms + half, count - half));
    }
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, count);
    IrNodes branches = {0};
    for (size_t i = 0; i < count; i++) {
        keys[i] = arms[i].key;
        ir_append(b, &branches, leave_with(b, search->end, arms[i].branch));
    }
    ir_append(b, &branches, ir_break(b, search->otherwise));
    IrNode *choice = ir_switch(b, ir_get(b, search->selector), keys, ir_operands_of(&branches));
    return makes_a_piece(splitter, IR_OPERANDS(choice), size) ? outline(splitter, choice) : choice;
}

static IrNode *cut_switch(const Splitter *splitter, const IrNode *node, const size_t *sizes) {
    IrBuilder b = {splitter->module, node->span};
    size_t count = node->count - 2;
    Arm *arms = ARENA_ARRAY(b.module->arena, Arm, count);
    for (size_t i = 0; i < count; i++)
        arms[i] = (Arm){node->keys[i], node->operands[1 + i], sizes[1 + i]};
    qsort(arms, count, sizeof *arms, compare_keys);
    IrNodes out = {0};
    Search search = {b, ir_bind(b, &out, "selector", node->operands[0]),
                     ir_label_new(b.module, "chosen"), ir_label_new(b.module, "otherwise")};
    ir_append(
        b, &out,
        ir_block(b, search.otherwise, IR_OPERANDS(search_among(splitter, &search, arms, count))));
    return ir_diverging(b, search.end, node->type,
                        ir_then(b, &out, leave_with(b, search.end, ir_last(node))));
}

static size_t *operand_sizes(Arena *arena, const IrNode *node) {
    size_t *sizes = ARENA_ARRAY(arena, size_t, node->count);
    for (size_t i = 0; i < node->count; i++)
        sizes[i] = effort_size(node->operands[i]);
    return sizes;
}

// A REUSE needs its constructor in place, and that has been cut already.
static IrNode *cut_once(const Splitter *splitter, IrNode *node, size_t size) {
    if (node->op == IR_REUSE)
        return node;
    size_t *sizes = operand_sizes(splitter->module->arena, node);
    bool has_many_branches = ir_is_choice(node) && node->count > MAX_PIECE_SIZE / MIN_PIECE_SIZE;
    if (node->op == IR_BLOCK)
        cut_block(splitter, node, sizes);
    else if (!has_many_branches)
        cut_operands(splitter, node, sizes, size);
    else if (node->op == IR_IF)
        cut_chain(splitter, node, sizes);
    else
        return cut_switch(splitter, node, sizes);
    return node;
}

// The walks over a whole function.

static Shape shape_of(const IrNode *node, Shape operands) {
    return (Shape){operands.size + effort_own_size(node),
                   operands.loop_depth + (node->op == IR_LOOP)};
}

static Shape beside(Shape left, Shape right) {
    return (Shape){left.size + right.size,
                   left.loop_depth > right.loop_depth ? left.loop_depth : right.loop_depth};
}

static Shape measure(const IrNode *node) {
    Shape operands = {0};
    for (size_t i = 0; i < ir_child_count(node); i++)
        operands = beside(operands, measure(node->operands[i]));
    return shape_of(node, operands);
}

static bool is_ordinary(Shape shape) {
    return shape.size <= EFFORT_MAX_WHOLE_SIZE && shape.loop_depth <= EFFORT_MAX_LOOP_DEPTH;
}

// Glue is cut in its turn, for as long as that halves it.
static Shape cut(const Splitter *splitter, IrNode **place) {
    if ((*place)->op == IR_LOOP) {
        Shape whole = measure(*place);
        if (whole.size <= EFFORT_MAX_LOOP_SIZE && whole.loop_depth < EFFORT_MAX_LOOP_DEPTH)
            return whole;
    }
    Shape operands = {0};
    size_t movable = 0;
    for (size_t i = 0; i < ir_child_count(*place); i++) {
        Shape operand = cut(splitter, &(*place)->operands[i]);
        operands = beside(operands, operand);
        movable += operand.size <= EFFORT_MAX_LOOP_SIZE ? operand.size : 0;
    }
    Shape shape = shape_of(*place, operands);
    size_t before = movable >= MIN_PIECE_SIZE ? SIZE_MAX : 0;
    while (shape.size > MAX_PIECE_SIZE && shape.size <= before / 2) {
        before = shape.size;
        *place = cut_once(splitter, *place, before);
        shape = measure(*place);
    }
    if (shape.loop_depth < EFFORT_MAX_LOOP_DEPTH || (*place)->op != IR_LOOP)
        return shape;
    *place = outline(splitter, *place);
    return measure(*place);
}

// Outlines each outermost loop that is small enough to be optimised.
static void lift_loops(const Splitter *splitter, IrNode **place, bool is_cut) {
    bool is_loop = (*place)->op == IR_LOOP;
    if (is_loop && !is_cut)
        cut(splitter, place);
    if ((*place)->op == IR_LOOP && measure(*place).size <= EFFORT_MAX_LOOP_SIZE) {
        *place = outline(splitter, *place);
        return;
    }
    for (size_t i = 0; i < ir_child_count(*place); i++)
        lift_loops(splitter, &(*place)->operands[i], is_cut || is_loop);
}

// A tail call in a piece would keep the owner's frame. So each first becomes a BREAK with its
// arguments, to a block around the whole body, after which the call is made.
typedef struct {
    IrLabel *label;
    const IrNode *call;
    const IrType *arguments;
} TailExit;

typedef struct {
    IrModule *module;
    VEC(TailExit) exits;
    Map labels; // By the callee, or by the type of the closure.
} TailCalls;

static IrNode *break_for_tail_call(void *context, IrNode *node) {
    TailCalls *tails = context;
    const IrNode *call = node->op == IR_RETURN ? ir_last(node) : NULL;
    if (!call || call->call_kind != IR_CALL_TAIL)
        return node;
    IrBuilder b = {tails->module, node->span};
    IrNode *arguments = call->count > 0
                            ? ir_boxed_tuple(b, (IrOperands){call->operands, call->count})
                            : ir_int(b, 0);
    const void *key = call->op == IR_CALL ? (const void *)call->function : call->operands[0]->type;
    IrLabel *label = map_get(&tails->labels, key);
    if (!label) {
        label = ir_label_new(b.module, "tail_call");
        map_put(b.module->arena, &tails->labels, key, label);
        VEC_PUSH(b.module->arena, &tails->exits, ((TailExit){label, call, arguments->type}));
    }
    return ir_break_with(b, label, arguments);
}

static IrNode *make_tail_call(IrBuilder b, TailExit exit, IrNode *body) {
    IrNodes out = {0};
    IrVar *tuple = ir_bind(b, &out, "arguments", ir_diverging(b, exit.label, exit.arguments, body));
    IrNode *call = ARENA_NEW(b.module->arena, IrNode);
    *call = *exit.call;
    call->operands = ARENA_ARRAY(b.module->arena, IrNode *, call->count);
    for (size_t i = 0; i < call->count; i++)
        call->operands[i] = unboxed_field(b, tuple, i, exit.call->operands[i]->type);
    return ir_then(b, &out, ir_return(b, call));
}

static void split(IrModule *module, IrFunction *function) {
    IrBuilder b = {module, function->span};
    Splitter splitter = {module, function};
    TailCalls tails = {.module = module};
    IrNode *body = ir_rewrite_tree(function->body, break_for_tail_call, &tails);
    bool runs_once = function == module->start;
    if (runs_once || cut(&splitter, &body).size > EFFORT_MAX_WHOLE_SIZE)
        lift_loops(&splitter, &body, !runs_once);
    body = ir_always_returning(b, function, body);
    for (size_t i = 0; i < tails.exits.count; i++)
        body = make_tail_call(b, tails.exits.items[i], body);
    function->body = body;
}

bool split_large_functions(IrModule *module) {
    bool has_changed = false;
    for (size_t i = 0, count = module->functions.count; i < count; i++) {
        if (is_ordinary(measure(module->functions.items[i]->body)))
            continue;
        split(module, module->functions.items[i]);
        has_changed = true;
    }
    return has_changed;
}
