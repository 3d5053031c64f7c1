// How values are represented, tested for their types, and assigned to variables.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/dynamic.h"

const IrType *imp_ir_type(Types types) {
    switch (types.count > 0 ? 0 : types.basics) {
    case BASIC_INT:
        return &ir_int32_type;
    case BASIC_FLOAT:
        return &ir_float32_type;
    case BASIC_BOOL:
        return &ir_bool_type;
    case BASIC_STRING:
        return &ir_string_type;
    default:
        return &ir_dynamic_type;
    }
}

IrNode *imp_unreachable(IrBuilder b, const IrType *type) {
    return type == &ir_unit_type ? ir_nothing(b) : ir_node(b, IR_UNREACHABLE, type, IR_NO_OPERANDS);
}

IrNode *imp_as(IrBuilder b, Value value, const IrType *type) {
    if (imp_is_never(value.types) && value.node->type != type)
        return ir_node(b, IR_BLOCK, type, IR_OPERANDS(value.node, imp_unreachable(b, type)));
    return ir_convert(b, type, value.node);
}

IrNode *imp_literal(IrBuilder b, Literal literal) {
    if (literal.kind == BASIC_STRING)
        return ir_string(b, literal.bytes, literal.size);
    return ir_scalar(b, imp_ir_type(imp_basic_types(literal.kind)), literal.word);
}

IrNode *imp_default_value(IrBuilder b, Basics basic, const IrType *type) {
    if (basic == 0)
        return type == &ir_string_type ? ir_text(b, "") : ir_scalar(b, type, 0);
    Literal blank = {basic, basic == BASIC_ABSENT ? IPL_TAG_ABSENT : 0, "", 0};
    return ir_convert(b, type, imp_literal(b, blank));
}

IrNode *imp_is_same(IrBuilder b, IrNode *left, IrNode *right) {
    return ir_node(b, IR_EQUAL, &ir_bool_type, IR_OPERANDS(left, right));
}

// In most methods no variable can change in the middle of a statement, so none needs a copy.
Value imp_hold(Draft *draft, Value value) {
    const Instance *instance = draft->lowerer->instance;
    bool is_steady =
        value.node->op == IR_GET && !(instance && instance->method->has_nested_assignment);
    if (!is_steady && value.node->op != IR_STRING)
        value.node = ir_hold(draft->b, &draft->statements, value.node);
    return value;
}

IrNode *imp_use(IrBuilder b, Value held, const IrType *type) {
    return imp_as(b, (Value){ir_again(b, held.node), held.types}, type);
}

// Tests of a value's type, each as cheap as what is known about it allows.

void imp_add_case(IrBuilder b, Cases *cases, IrNode *test, IrNode *result) {
    if (cases->last || imp_is_false(test))
        return;
    if (test->op == IR_SCALAR) {
        cases->last = result;
        return;
    }
    ir_append(b, &cases->parts, test);
    ir_append(b, &cases->parts, result);
}

IrNode *imp_end_cases(IrBuilder b, Cases *cases, IrNode *otherwise) {
    assert(cases->last || otherwise);
    IrNode *last = cases->last ? cases->last : otherwise;
    if (cases->parts.count == 0)
        return last;
    ir_append(b, &cases->parts, last);
    return ir_node(b, IR_IF, last->type, ir_operands_of(&cases->parts));
}

IrNode *imp_both(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->op == IR_SCALAR)
        return left->scalar ? right : left;
    if (right->op == IR_SCALAR)
        return right->scalar ? left : right;
    return ir_if(b, left, right, ir_bool(b, false));
}

static IrNode *negate(IrBuilder b, IrNode *test) {
    return test->op == IR_SCALAR ? ir_bool(b, !test->scalar) : ir_not(b, test);
}

IrNode *imp_either(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->op == IR_SCALAR)
        return left->scalar ? left : right;
    if (right->op == IR_SCALAR)
        return right->scalar ? right : left;
    return ir_if(b, left, ir_bool(b, true), right);
}

static IrNode *is_null(IrBuilder b, Value held) {
    return imp_is_same(b, ir_again(b, held.node), ir_scalar(b, &ir_dynamic_type, 0));
}

static IrNode *has_tag(IrBuilder b, Value held, IplTag tag) {
    return imp_is_same(b, ir_node(b, IR_TAG, &ir_int_type, IR_OPERANDS(ir_again(b, held.node))),
                       ir_int(b, tag));
}

static IrNode *shape_is(IrBuilder b, Value held, IrOp relation, size_t shape) {
    IrNode *own = ir_node(b, IR_SHAPE, &ir_int_type, IR_OPERANDS(ir_again(b, held.node)));
    return ir_compare(b, relation, own, ir_int(b, (int64_t)shape));
}

// Tests for the value's own referents from `first` to `last`. A range that reaches either end of
// the set needs no comparison there.
static IrNode *is_in_run(IrBuilder b, Value held, size_t first, size_t last) {
    Types own = held.types;
    if (first == last && !own.referents[first]->crowd)
        return shape_is(b, held, IR_EQUAL, own.referents[first]->shape);
    bool has_lower = first > 0 || own.basics & BASIC_STRING;
    return imp_both(b,
                    has_lower ? shape_is(b, held, IR_GREATER_EQUAL, own.referents[first]->shape)
                              : ir_bool(b, true),
                    last + 1 < own.count
                        ? shape_is(b, held, IR_LESS_EQUAL, own.referents[last]->last_shape)
                        : ir_bool(b, true));
}

// For a value that is known to be a pointer.
static IrNode *points_to(IrBuilder b, Value held, Types wanted) {
    Types own = held.types;
    bool rules_out_string = own.basics & ~wanted.basics & BASIC_STRING;
    if (wanted.count == own.count && !rules_out_string)
        return ir_bool(b, true);
    IrNode *test = wanted.basics & BASIC_STRING ? shape_is(b, held, IR_LESS, 0) : ir_bool(b, false);
    for (size_t i = 0, j = 0; j < wanted.count;) {
        while (own.referents[i] != wanted.referents[j])
            i++;
        size_t first = i;
        for (; j < wanted.count && own.referents[i] == wanted.referents[j]; j++)
            i++;
        test = imp_either(b, test, is_in_run(b, held, first, i - 1));
    }
    return test;
}

static IrNode *is_pointer(IrBuilder b, Value held) {
    bool may_be_tagged = held.types.basics & ~(Basics)(BASIC_NULL | BASIC_STRING);
    return imp_both(b, may_be_tagged ? has_tag(b, held, IPL_TAG_POINTER) : ir_bool(b, true),
                    held.types.basics & BASIC_NULL ? ir_not(b, is_null(b, held))
                                                   : ir_bool(b, true));
}

IrNode *imp_test(IrBuilder b, Value held, Types wanted) {
    static const struct {
        Basics basic;
        IplTag tag;
    } tags[] = {
        {BASIC_INT, IPL_TAG_INT32}, {BASIC_FLOAT, IPL_TAG_FLOAT32}, {BASIC_BOOL, IPL_TAG_BOOL}};
    wanted.basics &= held.types.basics;
    Basics unwanted = held.types.basics & ~wanted.basics;
    if (imp_is_never(wanted))
        return ir_bool(b, false);
    if (wanted.count == held.types.count && (unwanted == 0 || unwanted == BASIC_NULL))
        return unwanted == 0 ? ir_bool(b, true) : ir_not(b, is_null(b, held));
    IrNode *test = wanted.basics & BASIC_NULL ? is_null(b, held) : ir_bool(b, false);
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        if (wanted.basics & tags[i].basic)
            test = imp_either(b, test, has_tag(b, held, tags[i].tag));
    if (wanted.count == 0 && !(wanted.basics & BASIC_STRING))
        return test;
    return imp_either(b, test, imp_both(b, is_pointer(b, held), points_to(b, held, wanted)));
}

IrNode *imp_test_group(IrBuilder b, Value held, const Groups *groups, size_t index) {
    assert(index < groups->count);
    return index + 1 == groups->count ? ir_bool(b, true)
                                      : imp_test(b, held, groups->items[index].types);
}

IrNode *imp_fail_about(IrBuilder b, const IrType *type, const char *message, Value first,
                       Value second) {
    IrNode *other =
        second.node ? imp_use(b, second, &ir_dynamic_type) : ir_scalar(b, &ir_dynamic_type, 0);
    return ir_call_runtime(
        b, &rt_fail_about, type,
        IR_OPERANDS(ir_text(b, message), imp_use(b, first, &ir_dynamic_type), other));
}

void imp_insist(Draft *draft, Value held, IrNode *test, const char *message) {
    IrBuilder b = draft->b;
    IrNode *is_wrong = negate(b, test);
    if (!imp_is_false(is_wrong))
        imp_emit(draft,
                 ir_when(b, is_wrong, imp_fail_about(b, &ir_unit_type, message, held, (Value){0})));
}

Value imp_require(Draft *draft, Value held, Types wanted, const char *message) {
    imp_insist(draft, held, imp_test(draft->b, held, wanted), message);
    wanted.basics &= held.types.basics;
    return (Value){held.node, wanted};
}

// Local variables, and what happens to a value on its way into one.

IrVar *imp_new_var(IrModule *module, const Instance *instance, const Variable *variable) {
    IrVar *var =
        ir_var_new(module, variable->name, imp_ir_type(instance->variables[variable->index].types));
    var->is_from_source = true;
    var->is_mutable = variable->is_assigned;
    return var;
}

IrVar *imp_declare(Lowerer *lowerer, const Variable *variable) {
    lowerer->variables[variable->index] = imp_new_var(lowerer->module, lowerer->instance, variable);
    return lowerer->variables[variable->index];
}

static const void *if_bump(Referent *referent, const void *context) {
    (void)context;
    return referent->is_bump ? referent : NULL;
}

// A `bump` object is copied on assignment, unless it has just been made and so is in no other
// variable.
static Value copy_if_bump(Draft *draft, const Variable *variable, const Node *source, Value value) {
    IrBuilder b = draft->b;
    Types copied = imp_filter(b.module->arena, value.types, if_bump, NULL);
    if (copied.count == 0 || source->is_bump ||
        (source->kind == NODE_VARIABLE && source->variable == variable))
        return value;
    value = imp_hold(draft, value);
    Cases cases = {0};
    imp_add_case(b, &cases,
                 imp_test_listed(draft->lowerer, b, value, copied,
                                 imp_roster_of_bumps(draft->lowerer->world->crowd)),
                 ir_call_runtime(b, &rt_shallow_copy, &ir_dynamic_type,
                                 IR_OPERANDS(ir_again(b, value.node))));
    return (Value){imp_end_cases(b, &cases, ir_again(b, value.node)), value.types};
}

static void collect(Draft *draft, const Node *node, Name name, IrNode *value) {
    IrBuilder b = draft->b;
    IrNode *line = ir_int(b, source_position(node->span.source, node->span.start).line);
    imp_emit(draft,
             ir_call_runtime(b, &rt_collect, &ir_unit_type,
                             IR_OPERANDS(ir_int(b, (int64_t)node->row), line, ir_text(b, name),
                                         ir_convert(b, &ir_dynamic_type, value))));
}

static bool declares(const Node *node) {
    return node->kind != NODE_ASSIGN && !node->redeclares && !node->variable->is_hoisted;
}

// Collecting reads the variable back, so that a string in it is not shared and can still grow in
// place.
void imp_assign_variable(Draft *draft, const Node *node, const Node *source, Value value) {
    assert(node->kind == NODE_DEF || node->kind == NODE_ASSIGN || node->kind == NODE_CATCH);
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    const Variable *variable = (node->kind == NODE_ASSIGN ? imp_child(node, 0) : node)->variable;
    IrVar *var =
        declares(node) ? imp_declare(lowerer, variable) : lowerer->variables[variable->index];
    if (source)
        value = copy_if_bump(draft, variable, source, value);
    // After a bare `def`, inference may know that nothing reads the null.
    bool is_bare = node->kind == NODE_DEF && !source;
    IrNode *given = is_bare ? imp_default_value(b, 0, var->type) : imp_as(b, value, var->type);
    imp_emit(draft, (declares(node) ? ir_let : ir_set)(b, var, given));
    if (lowerer->job->method.collects)
        collect(draft, node, variable->name, is_bare ? value.node : ir_get(b, var));
}
