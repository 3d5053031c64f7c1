// A module's description, read as a host reads it. The evaluator materialises it here, and every
// test that runs a compiled program reads the code generator's copy of the same words.
#include "evaluator/evaluator.h"
#include "ir/build.h"
#include "support/shell.h"

static IrBuilder b;
static Evaluator *evaluator;

static IrFunction *function_giving(const char *name, IrParams params, IrNode *result) {
    IrFunction *function = ir_function_new(b.module, name, b.span, params, result->type);
    function->body = ir_return(b, result);
    return function;
}

static void start_module(void) {
    b.module = ir_module_new(&scratch_arena);
    b.span.source = source_new(&scratch_arena, "test", "", 0);
    b.module->start = function_giving("start", (IrParams){0}, ir_bool(b, true));
    evaluator = evaluator_new(&scratch_arena);
}

static void free_evaluator(void) {
    evaluator_free(evaluator);
}

TestSuite(describe, .init = start_module, .fini = free_evaluator);

static const IplProgram *described(void) {
    evaluator_load(evaluator, &scratch_arena, b.module);
    return evaluator_program(evaluator);
}

Test(describe, a_recursive_type_leads_back_to_itself) {
    IrType *tree = ir_named_type(b.module->types, TYPE_RECORD, "Tree", 2);
    tree->members[0] = "weight";
    tree->parts[0] = ir_decimal_type(b.module->types, 6);
    tree->members[1] = "children";
    tree->parts[1] = ir_list_type(b.module->types, tree);
    IrVar *param = ir_var_new(b.module, "tree", tree);
    b.module->entry = function_giving("same", IR_PARAMS(b, param), ir_get(b, param));

    const IplEntry *entry = described()->entry;
    const IplType *type = entry->result_type;
    cr_assert_eq(entry->parameters[0].type, type);
    cr_assert_str_eq(type->name, "Tree");
    cr_assert_str_eq(type->members[1], "children");
    cr_assert_eq(type->parts[0]->count, 6);
    cr_assert_eq(type->parts[1]->kind, IPL_KIND_LIST);
    cr_assert_eq(type->parts[1]->parts[0], type);
}

Test(describe, an_export_has_its_own_name_and_can_be_called) {
    IrVar *left = ir_var_new(b.module, "left", &ir_int_type);
    IrVar *right = ir_var_new(b.module, "right", &ir_int_type);
    IrNode *difference = ir_binary(b, IR_SUBTRACT, ir_get(b, left), ir_get(b, right));
    ir_add_export(b.module, "minus", function_giving("f", IR_PARAMS(b, left, right), difference));

    const IplProgram *program = described();
    cr_assert_null(program->entry);
    cr_assert_eq(program->export_count, 1);
    const IplEntry *export = program->exports[0];
    cr_assert_str_eq(export->name, "minus");
    cr_assert_eq(export->parameter_count, 2);
    cr_assert_str_eq(export->parameters[1].name, "right");
    cr_assert_eq(ipl_call(export->function, (IplValue[]){{7}, {2}}).integer, 5);
}

Test(describe, only_globals_that_can_hold_pointers_are_roots) {
    const IrType *types[] = {&ir_int_type, &ir_string_type, &ir_bool_type, &ir_dynamic_type};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        IrVar *global = ir_var_new(b.module, "global", types[i]);
        global->is_global = true;
        VEC_PUSH(&scratch_arena, &b.module->globals, global);
    }
    const IplProgram *program = described();
    cr_assert_eq(program->global_count, 2);
    cr_assert_eq(program->globals[1] - program->globals[0], 2);
}
