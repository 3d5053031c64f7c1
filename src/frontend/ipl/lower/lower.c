// The top level becomes the module's start function. Its variables are that function's locals,
// which LLVM can keep in registers, unless another function reads them.
#include "frontend/ipl/describe.h"

#include "frontend/ipl/lower/lowerer.h"
#include "hosts/call/schema.h"

// To inspect a function's name is to ask for that function, and not for a closure of it.
static const Symbol *function_to_declare(const Program *program, const Node *node) {
    bool is_inspected = program->job->only_inspects && node->kind == NODE_NAME &&
                        node->name.symbol->kind == SYMBOL_FUNCTION;
    return node->kind == NODE_FUNCTION || is_inspected ? node->name.symbol : NULL;
}

static void append_all(IrBuilder b, IrNodes *to, IrNodes nodes) {
    for (size_t i = 0; i < nodes.count; i++)
        ir_append(b, to, nodes.items[i]);
}

static IrNode *lower_top_level(Lowerer *lowerer, const Node *top) {
    IrBuilder b = builder_at(lowerer, top);
    IrNodes statements = {0};
    lowerer->is_top_level = true;
    for (size_t i = 0; i < top->children.count; i++) {
        const Node *node = child(top, i);
        if (node->kind < NODE_FUNCTION && !function_to_declare(lowerer->program, node))
            ir_append(b, &statements, lower_statement(lowerer, node));
    }
    lowerer->is_top_level = false;
    IrNodes all = lowerer->loads;
    append_all(b, &all, statements);
    append_all(b, &all, lowerer->stores);
    ir_append(b, &all, ir_return(b, ir_bool(b, true)));
    return ir_block(b, NULL, ir_operands_of(&all));
}

// Defining one may declare more.
static void define_functions(Lowerer *lowerer) {
    for (size_t i = 0; i < lowerer->functions.count; i++) {
        const Node *node = lowerer->functions.items[i];
        lower_function(lowerer, node->name.symbol)->body =
            lower_counted_body(lowerer, node->name.span, child(node, 0));
    }
}

static IrFunction *for_host(Lowerer *lowerer, const Symbol *symbol) {
    Arena *arena = lowerer->module->arena;
    IrFunction *function = lower_function(lowerer, symbol);
    const Term *type = term_resolve(symbol->type);
    function->type_names = ARENA_ARRAY(arena, const char *, type->count);
    for (size_t i = 0; i < type->count; i++)
        function->type_names[i] = describe(arena, type->parts[i]);
    return function;
}

// C has no way to give or take a closure.
static bool can_export(const Lowerer *lowerer, const Node *node) {
    const IrType *type = type_of(lowerer, node);
    for (size_t i = 0; i < type->part_count; i++)
        if (ir_type_holds_function(lowerer->module->arena, type->parts[i]))
            return false;
    return node->traits->role < ROLE_HANDLER && !is_imported(lowerer->program, node->span);
}

static void export_functions(Lowerer *lowerer) {
    for (size_t i = 0; i < lowerer->functions.count; i++) {
        const Node *node = lowerer->functions.items[i];
        if (can_export(lowerer, node))
            ir_add_export(lowerer->module, node->name.name, for_host(lowerer, node->name.symbol));
    }
}

void lower_program(const Program *program, const Symbol *entry) {
    IrModule *module = program->job->module;
    const Node *top = program->top;
    Lowerer lowerer = {.program = program, .module = module};
    IrFunction *start = ir_start_new(module, top->span);
    for (size_t i = 0; i < top->children.count; i++)
        if (function_to_declare(program, child(top, i)))
            lower_function(&lowerer, child(top, i)->name.symbol);
    start->body = lower_top_level(&lowerer, top);
    module->host = &ipl_call_schema;
    define_functions(&lowerer);
    if (entry)
        module->entry = for_host(&lowerer, entry);
    if (program->job->wants_exports)
        export_functions(&lowerer);
    if (program->is_model)
        lower_model(&lowerer);
    module->is_only_library = module->exports.count > 0 && !module->entry && !program->is_script;
    module->is_open = program->job->session != NULL;
    if (module->is_open)
        module->host = &ipl_prompt_schema;
}
