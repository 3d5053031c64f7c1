// Tests of a value's type, each as cheap as what is known about it allows.
#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/dynamic.h"

void imp_add_case(IrBuilder b, Cases *cases, IrNode *test, IrNode *result) {
    if (cases->last || is_false(test))
        return;
    if (test->op == IR_SCALAR) {
        cases->last = result;
        return;
    }
    ir_append(b, &cases->parts, test);
    ir_append(b, &cases->parts, result);
}

IrNode *imp_end_cases(IrBuilder b, Cases *cases, IrNode *otherwise) {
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

// For the value's own referents from `first` to `last`. Nothing need be ruled out past their ends.
static IrNode *is_in_run(IrBuilder b, Value held, size_t first, size_t last) {
    Types own = held.types;
    if (first == last)
        return shape_is(b, held, IR_EQUAL, own.referents[first]->shape);
    bool has_lower = first > 0 || own.basics & BASIC_STRING;
    return imp_both(b,
                    has_lower ? shape_is(b, held, IR_GREATER_EQUAL, own.referents[first]->shape)
                              : ir_bool(b, true),
                    last + 1 < own.count
                        ? shape_is(b, held, IR_LESS_EQUAL, own.referents[last]->shape)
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
    if (is_never(wanted))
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

Value imp_require(Draft *draft, Value held, Types wanted, const char *message) {
    IrBuilder b = draft->b;
    IrNode *is_wrong = negate(b, imp_test(b, held, wanted));
    if (!is_false(is_wrong))
        emit(draft,
             ir_when(b, is_wrong, imp_fail_about(b, &ir_unit_type, message, held, (Value){0})));
    wanted.basics &= held.types.basics;
    return (Value){held.node, wanted};
}
