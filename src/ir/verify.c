// The verifier. First come the typing rules, which check one node and trust its operands' types.
// The rules of scope follow, with the walk that applies both.
#include "ir/verify.h"

#include "ir/links.h"
#include "ir/maths.h"
#include "ir/pipeline.h"

static const IrType *type_of(const IrNode *node, size_t operand) {
    return node->operands[operand]->type;
}

static bool is_number(const IrType *type) {
    return type->kind == TYPE_INT || type->kind == TYPE_INT_OR_NAN || type->kind == TYPE_DECIMAL;
}

static bool is_of(const IrType *type, TypeKind kind, const IrType *element) {
    return type->kind == kind && type->parts[0] == element;
}

static bool is_pair(const IrType *type, const IrType *first, const IrType *second) {
    return ir_type_is_tuple(type) && type->part_count == 2 && type->parts[0] == first &&
           type->parts[1] == second;
}

static bool all_operands_are(const IrNode *node, const IrType *type) {
    for (size_t i = 0; i < node->count; i++)
        if (type_of(node, i) != type)
            return false;
    return true;
}

// Whether the operands from `first` on have exactly these types.
static bool operands_match(const IrNode *node, size_t first, const IrType *const *types,
                           size_t count) {
    if (node->count != first + count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (type_of(node, first + i) != types[i])
            return false;
    return true;
}

static bool if_is_typed(const IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        if (type_of(node, i) != (ir_is_branch(node, i) ? node->type : &ir_bool_type))
            return false;
    return node->count >= 3 && node->count % 2 == 1;
}

static bool switch_is_typed(const IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        if (type_of(node, i) != (i > 0 ? node->type : &ir_int_type))
            return false;
    return node->count >= 2;
}

static bool call_is_typed(const IrNode *node) {
    IrParams params = node->function->params;
    if (node->count != params.count)
        return false;
    for (size_t i = 0; i < params.count; i++)
        if (type_of(node, i) != params.items[i]->type)
            return false;
    return node->type == node->function->result;
}

static bool closure_call_is_typed(const IrNode *node) {
    const IrType *callee = node->count > 0 ? type_of(node, 0) : NULL;
    return callee && callee->kind == TYPE_FUNCTION && node->type == ir_result_type(callee) &&
           operands_match(node, 1, callee->parts, callee->part_count - 1);
}

static bool lambda_is_typed(const IrNode *node) {
    if (node->type->kind != TYPE_FUNCTION || node->type->part_count != node->params.count + 1)
        return false;
    for (size_t i = 0; i < node->params.count; i++)
        if (node->params.items[i]->type != node->type->parts[i])
            return false;
    return type_of(node, 0) == ir_result_type(node->type);
}

static bool can_be_passed_as(const IrType *type, IplPassing passing) {
    static const int kinds[] = {
        [IPL_PASS_NOTHING] = TYPE_UNIT,  [IPL_PASS_INT] = TYPE_INT,
        [IPL_PASS_BOOL] = TYPE_BOOL,     [IPL_PASS_DECIMAL] = TYPE_DECIMAL,
        [IPL_PASS_FLOAT] = TYPE_FLOAT64, [IPL_PASS_STRING] = TYPE_STRING,
        [IPL_PASS_LIST] = TYPE_LIST,     [IPL_PASS_SET] = TYPE_SET,
        [IPL_PASS_MAP] = TYPE_MAP,       [IPL_PASS_DYNAMIC] = TYPE_DYNAMIC,
        [IPL_PASS_OPTION] = TYPE_OPTION, [IPL_PASS_VECTOR] = TYPE_VECTOR,
    };
    if (passing == IPL_PASS_ANY || passing == IPL_PASS_TYPE || passing == IPL_PASS_OWNERSHIP)
        return type != &ir_unit_type && !type->boxed;
    return passing == IPL_PASS_NEVER || ((int)type->kind == kinds[passing] && !type->boxed);
}

static bool runtime_call_is_typed(const IrNode *node) {
    const IplPassing *passing = node->runtime->parameters;
    for (size_t i = 0; i < node->count; i++, passing++)
        if (*passing == IPL_PASS_NOTHING || !can_be_passed_as(type_of(node, i), *passing) ||
            (*passing == IPL_PASS_TYPE) != (node->operands[i]->op == IR_TYPE_INFO) ||
            (*passing == IPL_PASS_OWNERSHIP) != (node->operands[i]->op == IR_OWNERSHIP))
            return false;
    passing += *passing == IPL_PASS_OWNERSHIP;
    return *passing == IPL_PASS_NOTHING && can_be_passed_as(node->type, node->runtime->result);
}

// Whether the body of `stage` takes what the part before it gives.
static bool receives(const IrNode *stage, const IrNode *previous) {
    IrParams params = stage->params;
    if (previous->op == IR_FROM_PAIRS)
        return (stage->op == IR_MAP || stage->op == IR_FORALL) && params.count == 2 &&
               is_of(type_of(previous, 0), TYPE_LIST, params.items[0]->type) &&
               is_of(type_of(previous, 1), TYPE_LIST, params.items[1]->type);
    return params.count == (stage->op == IR_FOLD ? 2U : 1U) &&
           params.items[params.count - 1]->type == previous->type;
}

static bool stage_is_typed(const IrNode *stage, const IrNode *previous) {
    const IrType *item = previous->type;
    const IrType *last = stage->count > 0 ? ir_last(stage)->type : &ir_unit_type;
    if (ir_has_body(stage) ? stage->count == 0 || !receives(stage, previous)
                           : previous->op == IR_FROM_PAIRS)
        return false;
    switch (stage->op) {
    case IR_MAP:
        return last == stage->type;
    case IR_FILTER:
    case IR_TAKE_WHILE:
    case IR_DROP_WHILE:
        return last == &ir_bool_type && stage->type == item;
    case IR_TAKE:
    case IR_DROP:
        return last == &ir_int_type && stage->type == item;
    case IR_INDEXED:
        return is_pair(stage->type, &ir_int_type, item);
    case IR_ZIP:
        if (ir_zips_lines(stage))
            return is_pair(stage->type, item, &ir_string_type);
        return last->kind == TYPE_LIST && is_pair(stage->type, item, last->parts[0]);
    case IR_NONEMPTY:
        return last == &ir_string_type && stage->type == item;
    case IR_FLATTEN:
        return is_of(item, TYPE_LIST, stage->type);
    case IR_COLLECT:
    case IR_REVERSE:
        return last == stage->type && is_of(stage->type, TYPE_LIST, item);
    case IR_COUNT:
        return stage->type == &ir_int_type;
    case IR_FOLD:
        return stage->count >= 2 && type_of(stage, 0) == stage->type && last == stage->type &&
               stage->params.items[0]->type == stage->type;
    case IR_EXISTS:
    case IR_FORALL:
        return last == &ir_bool_type && stage->type == &ir_bool_type;
    case IR_FIND:
        return last == &ir_bool_type && is_of(stage->type, TYPE_OPTION, item);
    default:
        return stage->op == IR_EACH && last == &ir_unit_type && stage->type == &ir_unit_type;
    }
}

static bool source_is_typed(const IrNode *node) {
    const IrType *from = type_of(node, 0);
    switch (node->op) {
    case IR_FROM_LIST:
    case IR_FROM_STREAM:
        return is_of(from, TYPE_LIST, node->type);
    case IR_FROM_KEYS:
        return (is_of(from, TYPE_SET, node->type) || is_of(from, TYPE_MAP, node->type)) &&
               type_of(node, 1) == &ir_bool_type;
    case IR_FROM_ENTRIES:
        return from->kind == TYPE_MAP && is_pair(node->type, from->parts[0], from->parts[1]) &&
               type_of(node, 1) == &ir_bool_type;
    case IR_FROM_VECTOR:
        return is_of(from, TYPE_VECTOR, node->type);
    case IR_FROM_CHARS:
        return from == &ir_string_type && node->type == from && type_of(node, 1) == &ir_bool_type;
    case IR_FROM_LINES:
        return from == &ir_dynamic_type && node->type == &ir_string_type;
    case IR_FROM_PAIRS: // The next stage checks its lists.
        return true;
    default:
        return node->type == &ir_int_type && all_operands_are(node, node->type);
    }
}

static bool pipeline_is_typed(const IrNode *node) {
    if (node->count < 2 || !ir_is_in(node->operands[0]->op, IR_GROUP_SOURCE))
        return false;
    for (size_t i = 1; i < node->count; i++) {
        IrGroup expected = i + 1 == node->count ? IR_GROUP_SINK : IR_GROUP_STAGE;
        if (!ir_is_in(node->operands[i]->op, expected) ||
            !stage_is_typed(node->operands[i], node->operands[i - 1]))
            return false;
    }
    return node->type == ir_last(node)->type;
}

static bool has_field(const IrType *record, size_t index, const IrType *type) {
    return record->kind == TYPE_RECORD && index < record->part_count &&
           record->parts[index] == type;
}

static bool case_is_typed(const IrNode *node) {
    const IrType *variant = node->op == IR_VARIANT ? node->type : type_of(node, 0);
    if (variant->kind != TYPE_VARIANT || node->case_index >= variant->part_count)
        return false;
    const IrType *data = variant->parts[node->case_index];
    return node->op == IR_VARIANT ? operands_match(node, 0, data->parts, data->part_count)
                                  : has_field(data, node->index, node->type);
}

// Whether a cell or a hole can lead to a value of this type.
static bool is_link(const IrType *holder, const IrType *held) {
    return holder == &ir_hole_type ? !ir_type_is_scalar(held) && !held->boxed
                                   : holder->kind == TYPE_LIST && holder == held;
}

static bool hole_is_typed(const IrNode *node) {
    const IrType *whole = type_of(node, 0);
    if (node->type != &ir_hole_type || whole->boxed)
        return false;
    if (!ir_type_is_aggregate(whole))
        return whole->kind == TYPE_LIST && node->index == IPL_TAIL_WORD;
    return node->case_index < ir_case_count(whole) &&
           node->index < ir_fields_of(whole, node->case_index)->part_count;
}

static bool data_operation_is_typed(const IrNode *node) {
    const IrType *type = node->type;
    switch (node->op) {
    case IR_LIST:
        return type->kind == TYPE_LIST && node->count > 0 && all_operands_are(node, type->parts[0]);
    case IR_CONS:
        return is_of(type, TYPE_LIST, type_of(node, 0)) && type_of(node, 1) == type;
    case IR_IS_EMPTY:
        return ir_type_has_empty(type_of(node, 0)) && type == &ir_bool_type;
    case IR_HEAD:
        return is_of(type_of(node, 0), TYPE_LIST, type);
    case IR_ANCHOR:
        return type->kind == TYPE_LIST || type == &ir_hole_type;
    case IR_HOLE:
        return hole_is_typed(node);
    case IR_PREFETCH:
        return type == &ir_unit_type && ir_is_tree(type_of(node, 0));
    case IR_REUSE:
        return ir_is_constructor(ir_last(node)) && type_of(node, 1) == type && !type->boxed &&
               (type_of(node, 0) == type || is_of(type_of(node, 0), TYPE_OPTION, type));
    case IR_DETACH:
        return is_link(type_of(node, 0), type);
    case IR_TAIL:
        return type->kind == TYPE_LIST && type_of(node, 0) == type;
    case IR_SET_TAIL:
        return is_link(type_of(node, 0), type_of(node, 1));
    case IR_UNWRAP:
        return is_of(type_of(node, 0), TYPE_OPTION, type);
    case IR_SOME:
        return is_of(type, TYPE_OPTION, type_of(node, 0));
    case IR_RECORD:
        return type->kind == TYPE_RECORD && operands_match(node, 0, type->parts, type->part_count);
    case IR_VARIANT:
    case IR_CASE_FIELD:
        return case_is_typed(node);
    case IR_CASE_OF:
        return type_of(node, 0)->kind == TYPE_VARIANT && type == &ir_int_type;
    case IR_FIELD:
        return has_field(type_of(node, 0), node->index, type);
    default:
        return type_of(node, 0) == type && has_field(type, node->index, type_of(node, 1));
    }
}

static bool new_object_is_typed(const IrNode *node) {
    bool is_typed = node->type->kind == TYPE_OBJECT &&
                    node->count == node->type->inherited_count + node->type->part_count;
    for (const IrType *type = node->type; type; type = type->base)
        for (size_t i = 0; i < type->part_count && is_typed; i++)
            is_typed = type_of(node, type->inherited_count + i) == type->parts[i];
    return is_typed;
}

static bool mutable_operation_is_typed(const IrNode *node) {
    if (node->op == IR_NEW)
        return new_object_is_typed(node);
    const IrType *whole = type_of(node, 0);
    if (node->op == IR_SHAPE)
        return whole == &ir_dynamic_type && node->type == &ir_int_type;
    bool has_items = whole->kind == TYPE_ARRAY || whole->kind == TYPE_VECTOR;
    const IrType *index = whole->kind == TYPE_ARRAY ? &ir_int32_type : &ir_int_type;
    if (node->op == IR_LENGTH)
        return has_items && node->type == index;
    bool stores = node->op == IR_SET_FIELD || node->op == IR_SET_ITEM || node->op == IR_PUSH;
    const IrType *part = stores ? ir_last(node)->type : node->type;
    if (part->boxed && ir_copies_flat_item(node))
        part = part->boxed;
    if (stores && node->type != &ir_unit_type)
        return false;
    if (node->op == IR_PUSH || node->op == IR_POP)
        return is_of(whole, TYPE_VECTOR, part);
    if (node->op == IR_GET_ITEM || node->op == IR_SET_ITEM)
        return has_items && whole->parts[0] == part &&
               type_of(node, 1) == (node->is_in_bounds ? &ir_int_type : index);
    return whole->kind == TYPE_OBJECT && node->index < whole->part_count &&
           whole->parts[node->index] == part;
}

static bool can_be_tagged(const IrType *type) {
    return type == &ir_int32_type || type == &ir_float32_type || type == &ir_bool_type;
}

static bool can_be_pointed_to(const IrType *type) {
    return type == &ir_string_type || type->kind == TYPE_ARRAY || type->kind == TYPE_OBJECT;
}

static bool change_is_typed(IrOp op, const IrType *from, const IrType *to) {
    if (op == IR_TAG)
        return from == &ir_dynamic_type && to == &ir_int_type;
    if (to == &ir_opaque_type || from == &ir_opaque_type) {
        const IrType *record = to == &ir_opaque_type ? from : to;
        return op == IR_CAST && record->kind == TYPE_RECORD && !record->boxed;
    }
    if (from == &ir_dynamic_type || to == &ir_dynamic_type)
        return (op == IR_CAST ? can_be_pointed_to : can_be_tagged)(to == &ir_dynamic_type ? from
                                                                                          : to);
    if (op == IR_CAST)
        return from->kind == TYPE_ENUM ? to == &ir_int_type : is_number(from) && is_number(to);
    if (from == &ir_int_type)
        return to == &ir_int32_type || to == &ir_float64_type;
    return from == &ir_int32_type ? to == &ir_int_type || to == &ir_float32_type
                                  : from == &ir_float64_type && to == &ir_int_type;
}

static bool comparison_is_typed(const IrNode *node) {
    const IrType *compared = type_of(node, 0);
    bool is_identity = compared == &ir_dynamic_type && ir_is_equality(node->op);
    return (ir_type_is_scalar(compared) || is_identity) && type_of(node, 1) == compared &&
           node->type == &ir_bool_type;
}

static bool scalar_operation_is_typed(const IrNode *node) {
    if (ir_is_comparison(node->op))
        return comparison_is_typed(node);
    if (ir_is_in(node->op, IR_GROUP_LOGIC) && node->type == &ir_bool_type)
        return all_operands_are(node, node->type);
    if (node->op == IR_SELECT)
        return ir_type_is_scalar(node->type) && if_is_typed(node);
    if (ir_is_in(node->op, IR_GROUP_CONVERSION))
        return change_is_typed(node->op, type_of(node, 0), node->type);
    if (ir_is_raw(node->op))
        return (node->type == &ir_int_type || node->type == &ir_int32_type ||
                node->type == &ir_float32_type ||
                (node->type == &ir_float64_type && node->op != IR_RAW_REM)) &&
               all_operands_are(node, node->type);
    if (node->op == IR_MATHS)
        return node->type == &ir_float64_type && all_operands_are(node, node->type) &&
               node->count == (ir_maths_functions[node->index].of_one ? 1U : 2U);
    if (ir_is_bounded(node->op))
        return node->type == &ir_int_or_nan_type && all_operands_are(node, node->type);
    bool takes_decimals = node->op == IR_ADD || node->op == IR_SUBTRACT;
    return node->op != IR_NOT &&
           (takes_decimals ? is_number(node->type) : node->type == &ir_int_type) &&
           all_operands_are(node, node->type);
}

static bool is_typed(const IrFunction *function, const IrNode *node) {
    bool is_statement = node->type == &ir_unit_type;
    switch (node->op) {
    case IR_SCALAR:
        return ir_type_is_scalar(node->type) || node->type == &ir_dynamic_type;
    case IR_STRING:
        return node->type->kind == TYPE_STRING;
    case IR_EMPTY: // A record or a variant is empty only in a hole.
        return ir_type_has_empty(node->type) || ir_type_is_aggregate(node->type);
    case IR_GET:
    case IR_OWNERSHIP:
        return node->type == node->var->type && !is_statement;
    case IR_LET:
    case IR_SET:
        return is_statement && type_of(node, 0) == node->var->type;
    case IR_BLOCK:
        return is_statement || (node->count > 0 && ir_last(node)->type == node->type);
    case IR_IF:
        return if_is_typed(node);
    case IR_SWITCH:
        return switch_is_typed(node);
    case IR_RETURN:
        return is_statement && type_of(node, 0) == function->result;
    case IR_LOOP:
    case IR_BREAK:
    case IR_STEP:
    case IR_CHECK_STACK:
    case IR_BRANCH:
        return is_statement;
    case IR_CALL:
        return call_is_typed(node);
    case IR_CALL_CLOSURE:
        return closure_call_is_typed(node);
    case IR_CALL_RUNTIME:
        return runtime_call_is_typed(node);
    case IR_LAMBDA:
        return lambda_is_typed(node);
    case IR_CLOSURE:
        return node->type == node->function->closure_type;
    case IR_CAPTURED:
        return type_of(node, 0) == function->closure_type;
    case IR_PIPELINE:
        return pipeline_is_typed(node);
    default: // The rest of a pipeline's parts are checked with it, and TYPE_INFO with its call.
        return true;
    }
}

static bool is_well_typed(const IrFunction *function, const IrNode *node) {
    int operand_count = ir_operations[node->op].operand_count;
    if (operand_count != IR_ANY && node->count != (size_t)operand_count)
        return false;
    if (ir_is_scalar_operation(node->op))
        return scalar_operation_is_typed(node);
    if (ir_is_data_operation(node->op))
        return data_operation_is_typed(node);
    if (ir_is_mutable_operation(node->op))
        return mutable_operation_is_typed(node);
    return ir_is_in(node->op, IR_GROUP_SOURCE) ? source_is_typed(node) : is_typed(function, node);
}

// Scope: every variable is bound once and used only within its scope, and every jump stays inside
// its function or body.

typedef enum {
    VAR_UNBOUND,
    VAR_IN_SCOPE,
    VAR_OUT_OF_SCOPE,
} VarState;

typedef struct {
    VarState state;
    size_t depth; // How many lambdas and expression bodies were around its binding.
} VarFacts;

typedef struct {
    const IrNode *block; // NULL outside it.
    size_t depth;
} LabelFacts;

typedef struct {
    const IrModule *module;
    const IrFunction *function;
    VarFacts *vars;
    VEC(const IrVar *) scope;
    LabelFacts *labels;
    size_t depth;
    size_t lambda_depth; // The depth just inside the innermost lambda.
    const char *problem;
} Verifier;

static void verify_node(Verifier *verifier, const IrNode *node);

static void require(Verifier *verifier, const IrNode *node, bool holds, const char *otherwise) {
    if (holds || verifier->problem)
        return;
    Position position = source_position(node->span.source, node->span.start);
    verifier->problem =
        arena_format(verifier->module->arena, "in %s, `%s` at %u:%u %s", verifier->function->name,
                     ir_operations[node->op].name, position.line, position.column, otherwise);
}

static void bind(Verifier *verifier, const IrNode *node, const IrVar *var) {
    require(verifier, node, verifier->vars[var->id].state == VAR_UNBOUND, "binds a variable again");
    verifier->vars[var->id] = (VarFacts){VAR_IN_SCOPE, verifier->depth};
    VEC_PUSH(verifier->module->arena, &verifier->scope, var);
}

static void bind_all(Verifier *verifier, const IrNode *node, IrParams params) {
    for (size_t i = 0; i < params.count; i++)
        bind(verifier, node, params.items[i]);
}

static void close_scope(Verifier *verifier, size_t outer_count) {
    while (verifier->scope.count > outer_count)
        verifier->vars[VEC_POP(&verifier->scope)->id].state = VAR_OUT_OF_SCOPE;
}

static void verify_use(Verifier *verifier, const IrNode *node) {
    const IrVar *var = node->var;
    VarFacts facts = verifier->vars[var->id];
    require(verifier, node, var->is_global || facts.state == VAR_IN_SCOPE,
            "uses a variable out of its scope");
    require(verifier, node,
            !var->is_mutable || var->is_global || facts.depth >= verifier->lambda_depth,
            "captures a mutable variable");
    require(verifier, node,
            node->op == IR_GET || (var->is_mutable && facts.depth == verifier->depth),
            "assigns a variable that it may not");
}

static void verify_break(Verifier *verifier, const IrNode *node) {
    LabelFacts facts = verifier->labels[node->label->id];
    require(verifier, node, facts.block && facts.depth == verifier->depth,
            "is not inside its block");
    const IrType *given = node->count > 0 ? ir_last(node)->type : &ir_unit_type;
    require(verifier, node, facts.block && facts.block->type == given && node->count <= 1,
            "gives its block the wrong value");
}

static void verify_body(Verifier *verifier, const IrNode *owner) {
    size_t outer_depth = verifier->depth;
    size_t outer_lambda_depth = verifier->lambda_depth;
    verifier->depth += owner->op != IR_EACH;
    if (owner->op == IR_LAMBDA)
        verifier->lambda_depth = verifier->depth;
    bind_all(verifier, owner, owner->params);
    verify_node(verifier, ir_last(owner));
    verifier->depth = outer_depth;
    verifier->lambda_depth = outer_lambda_depth;
}

static void verify_operands(Verifier *verifier, const IrNode *node) {
    size_t outer_count = verifier->scope.count;
    bool has_body = node->op == IR_LAMBDA || ir_has_body(node);
    for (size_t i = 0; i + has_body < ir_child_count(node); i++) {
        const IrNode *operand = node->operands[i];
        verify_node(verifier, operand);
        if (operand->op == IR_LET && (node->op == IR_BLOCK || has_body))
            bind(verifier, operand, operand->var);
    }
    if (has_body)
        verify_body(verifier, node);
    close_scope(verifier, outer_count);
}

static void verify_node(Verifier *verifier, const IrNode *node) {
    require(verifier, node, is_well_typed(verifier->function, node),
            "has the wrong type or operands");
    if (verifier->problem)
        return;
    if (ir_is_in(node->op, IR_GROUP_VARIABLE) && node->op != IR_LET)
        verify_use(verifier, node);
    if (node->op == IR_BREAK)
        verify_break(verifier, node);
    require(verifier, node, node->op != IR_RETURN || verifier->depth == 0, "is inside a body");
    const IrLabel *label = node->op == IR_BLOCK ? node->label : NULL;
    if (label)
        verifier->labels[label->id] = (LabelFacts){node, verifier->depth};
    verify_operands(verifier, node);
    if (label)
        verifier->labels[label->id].block = NULL;
}

const char *ir_verify(const IrModule *module) {
    Verifier verifier = {
        .module = module,
        .vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count),
        .labels = ARENA_ARRAY(module->arena, LabelFacts, module->label_count),
    };
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = verifier.function = module->functions.items[i];
        require(&verifier, function->body, function->body->type == &ir_unit_type,
                "is a function's body, but not a statement");
        bind_all(&verifier, function->body, function->params);
        verify_node(&verifier, function->body);
        close_scope(&verifier, 0);
    }
    return verifier.problem;
}
