// The module as a whole, and the IR's type or variable for each of the program's.
//
// The top level becomes the module's start function. Its variables are that function's locals,
// which LLVM can keep in registers, unless another function reads them. A type from
// an import or an earlier input joins the module only when it is first used.
//
// At a prompt, a top-level variable has a home outside every module. Unless a function reads it,
// the top level works on a local copy, which the runtime can update in place.
#include "frontend/ipl/lower/lower.h"

#include <assert.h>

#include "frontend/ipl/lower/lowerer.h"
#include "hosts/call/schema.h"
#include "hosts/test/schema.h"

static const IrType *convert_type(Lowerer *lowerer, const Type *type);

static const IrType *remember(Lowerer *lowerer, const Type *type, const IrType *converted) {
    const IrType **kept = ARENA_NEW(lowerer->module->arena, const IrType *);
    *kept = converted;
    map_put(lowerer->module->arena, &lowerer->types, type, (void *)kept);
    return converted;
}

static const IrType *convert_member(Lowerer *lowerer, const Type *owner, const Member *member) {
    Types *types = lowerer->program->types;
    Term *content = types_member(types, owner->term, member)->type;
    return content ? convert_type(lowerer, type_of(types, content))
                   : ir_tuple_type(lowerer->module->types, NULL, 0);
}

// It may hold itself, so its type is noted before its members' are sought.
static const IrType *convert_declared(Lowerer *lowerer, const Type *type) {
    Members members = type->declaration->members;
    TypeKind kind = type->form == FORM_ENUM ? TYPE_ENUM : TYPE_RECORD;
    IrType *converted =
        ir_named_type(lowerer->module->types, type->declaration->has_data ? TYPE_VARIANT : kind,
                      declaration_type_name(type->declaration), members.count);
    if (type->part_count > 0)
        converted->full_name = type_describe(lowerer->module->arena, type->term);
    remember(lowerer, type, converted);
    for (size_t i = 0; i < members.count; i++) {
        converted->members[i] = members.items[i]->name.name;
        if (converted->kind != TYPE_ENUM)
            converted->parts[i] = convert_member(lowerer, type, members.items[i]);
    }
    return converted;
}

static const IrType *convert_compound(Lowerer *lowerer, const Type *type) {
    static const TypeKind kinds[] = {
        [FORM_LIST] = TYPE_LIST, [FORM_SET] = TYPE_SET,           [FORM_OPTION] = TYPE_OPTION,
        [FORM_MAP] = TYPE_MAP,   [FORM_FUNCTION] = TYPE_FUNCTION, [FORM_ARRAY] = TYPE_VECTOR,
    };
    assert(type->part_count > 0);
    const IrType **parts = ARENA_ARRAY(lowerer->module->arena, const IrType *, type->part_count);
    for (size_t i = 0; i < type->part_count; i++)
        parts[i] = convert_type(lowerer, type->parts[i]);
    if (type->form == FORM_TUPLE)
        return ir_tuple_type(lowerer->module->types, parts, type->part_count);
    return ir_compound_type(lowerer->module->types, kinds[type->form], parts, type->part_count);
}

static const IrType *convert_new_type(Lowerer *lowerer, const Type *type) {
    IrTypes *types = lowerer->module->types;
    switch (type->form) {
    case FORM_NOTHING:
        return &ir_unit_type;
    case FORM_INT:
        return &ir_int_type;
    case FORM_DOUBLE:
        return &ir_float64_type;
    case FORM_BOOL:
        return &ir_bool_type;
    case FORM_STRING:
        return &ir_string_type;
    case FORM_FLOAT:
        return ir_decimal_type(types, type->places);
    case FORM_TIME:
        return ir_named_type(types, TYPE_STRING, ipl_time_formats[type->time].name, 0);
    case FORM_ENUM:
    case FORM_RECORD:
        return convert_declared(lowerer, type);
    default:
        return convert_compound(lowerer, type);
    }
}

static const IrType *convert_type(Lowerer *lowerer, const Type *type) {
    const IrType **known = (const IrType **)map_get(&lowerer->types, type);
    return known ? *known : remember(lowerer, type, convert_new_type(lowerer, type));
}

const Type *lower_concrete(Lowerer *lowerer, Term *term) {
    assert(term_resolve(term)->state != TERM_ERROR);
    Types *types = lowerer->program->types;
    const Type *type = type_of(types, term);
    if (!type->has_parameter)
        return type;
    assert(lowerer->frame.arguments);
    return type_of(types,
                   types_substitute(types, type->term, lowerer->frame.arguments->term->parts));
}

const IrType *lower_type(Lowerer *lowerer, Term *term) {
    return convert_type(lowerer, lower_concrete(lowerer, term));
}

static IrBuilder at_start(const Lowerer *lowerer) {
    return lower_at(lowerer, program_main_file(lowerer->program)->syntax.start);
}

IrVar *lower_new_variable(Lowerer *lowerer, const Symbol *symbol) {
    IrVar *var = ir_var_new(lowerer->module, symbol->name, lower_type(lowerer, symbol->type));
    var->is_from_source = !symbol->is_unnamed && !lowerer->frame.call;
    var->is_mutable = symbol->is_assigned;
    var->extent = symbol->file ? NULL : lowerer->frame.extent;
    return var;
}

const Span *lower_confine(Lowerer *lowerer, Span first, Span last) {
    const Span *outer = lowerer->frame.extent;
    Span *extent = ARENA_NEW(lowerer->module->arena, Span);
    *extent = last;
    if (first.source == last.source && first.start < last.start)
        extent->start = first.start;
    lowerer->frame.extent = extent;
    return outer;
}

Map lower_find_namesakes(Arena *arena, Symbols symbols) {
    Map homes = {0};
    Map shared = {0};
    for (size_t i = 0; i < symbols.count; i++) {
        const Symbol *symbol = symbols.items[i];
        const File *earlier = map_get(&homes, symbol->name);
        if (earlier && earlier != symbol->file)
            set_add(arena, &shared, symbol->name);
        map_put(arena, &homes, symbol->name, symbol->file);
    }
    return shared;
}

static Map find_shared_globals(const Program *program, Arena *arena) {
    Symbols globals = {0};
    for (size_t i = 0; i < program->items.count; i++)
        if (program->items.items[i].symbol && program->items.items[i].symbol->is_shared)
            VEC_PUSH(arena, &globals, program->items.items[i].symbol);
    return lower_find_namesakes(arena, globals);
}

// A debugger has one scope for all globals, so it would show one of two namesakes for both.
static const char *name_of_global(const Lowerer *lowerer, const Symbol *symbol) {
    assert(symbol->file);
    if (!set_has(&lowerer->shared_globals, symbol->name))
        return symbol->name;
    return arena_format(lowerer->module->arena, "%s.%s",
                        file_is_imported(symbol->file) ? symbol->file->name : "main", symbol->name);
}

// A later input may assign to any that has a home.
static IrVar *new_global(Lowerer *lowerer, const Symbol *symbol) {
    IrVar *var = lower_new_variable(lowerer, symbol);
    var->name = name_of_global(lowerer, symbol);
    var->is_global = true;
    var->is_mutable |= symbol->home != NULL;
    var->home = symbol->home;
    VEC_PUSH(lowerer->module->arena, &lowerer->module->globals, var);
    return var;
}

static void link_to_home(Lowerer *lowerer, const Symbol *symbol, IrVar *copy) {
    IrBuilder b = at_start(lowerer);
    IrVar *global = new_global(lowerer, symbol);
    if (symbol->is_earlier)
        ir_append(b, &lowerer->loads, ir_let(b, copy, ir_get(b, global)));
    if (!symbol->is_earlier || symbol->is_assigned)
        ir_append(b, &lowerer->stores, ir_set(b, global, ir_get(b, copy)));
}

IrVar *lower_binding(Lowerer *lowerer, Symbol *symbol) {
    if (symbol->file && lowerer->program->job->session && !symbol->home)
        symbol->home = ARENA_NEW(lowerer->program->arena, IplValue);
    IrVar *var = (symbol->is_shared ? new_global : lower_new_variable)(lowerer, symbol);
    if (symbol->home && !symbol->is_shared)
        link_to_home(lowerer, symbol, var);
    map_put(lowerer->module->arena, &lowerer->lowered, symbol, var);
    return var;
}

IrVar *lower_variable(Lowerer *lowerer, Symbol *symbol) {
    IrVar *var = map_get(&lowerer->lowered, symbol);
    return var ? var : lower_binding(lowerer, symbol);
}

IrParams lower_parameters(Lowerer *lowerer, Symbols variables) {
    IrParams params = ir_params_new(lowerer->module, variables.count);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = lower_binding(lowerer, variables.items[i]);
    return params;
}

// To inspect a function's name is to ask for that function, and not for a closure of it.
static Function *inspected_function(const Program *program, const Typed *statement) {
    bool is_name = statement->kind == TYPED_SHOW && statement->operand->kind == TYPED_NAME;
    Function *function =
        is_name && program->job->only_inspects ? statement->operand->symbol->function : NULL;
    return function && function->generics.count == 0 && !function->is_builtin ? function : NULL;
}

// Returns NULL unless the item is a function of the program's own that is not generic. A procedure
// joins the module only when a handler reaches it, since it needs the model's outbox.
static Function *own_function(const Item *item) {
    bool is_own = item->syntax->kind == SYNTAX_FUNCTION && !item->syntax->is_procedure &&
                  !file_is_imported(item->file);
    return is_own && item->symbol->function->generics.count == 0 ? item->symbol->function : NULL;
}

static void declare_own_functions(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    for (size_t i = 0; i < program->items.count; i++) {
        Function *function = own_function(&program->items.items[i]);
        if (function && (function->mark != MARK_TEST || program->job->wants_tests))
            lower_function(lowerer, function);
    }
}

static void append_all(IrBuilder b, IrNodes *to, IrNodes nodes) {
    for (size_t i = 0; i < nodes.count; i++)
        ir_append(b, to, nodes.items[i]);
}

static IrNode *lower_top_level(Lowerer *lowerer, IrBuilder b) {
    const Program *program = lowerer->program;
    IrNodes statements = {0};
    lowerer->frame.is_top_level = true;
    for (size_t i = 0; i < program->statements.count; i++) {
        Function *inspected = inspected_function(program, program->statements.items[i]);
        if (inspected)
            lower_function(lowerer, inspected);
        else
            lower_append(lowerer, &statements, program->statements.items[i]);
    }
    lowerer->frame.is_top_level = false;
    IrNodes all = lowerer->loads;
    append_all(b, &all, statements);
    append_all(b, &all, lowerer->stores);
    ir_append(b, &all, ir_return(b, ir_bool(b, true)));
    return ir_block(b, NULL, ir_operands_of(&all));
}

IrFunction *lower_for_host(Lowerer *lowerer, Function *function) {
    Arena *arena = lowerer->module->arena;
    IrFunction *lowered = lower_function(lowerer, function);
    const Term *signature = function->signature;
    lowered->type_names = ARENA_ARRAY(arena, const char *, signature->count);
    for (size_t i = 0; i < signature->count; i++)
        lowered->type_names[i] = type_describe(arena, signature->parts[i]);
    return lowered;
}

// C has no way to give or take a closure.
static bool can_export(const Lowerer *lowerer, const Function *function) {
    Types *types = lowerer->program->types;
    for (size_t i = 0; i < function->signature->count; i++)
        if (type_holds_function(types, type_of(types, function->signature->parts[i])))
            return false;
    return !function->symbol.is_private && function->mark == MARK_NONE;
}

// The host for tests is given them, or the properties, in place of the functions that C could call.
static bool is_wanted(const Lowerer *lowerer, const Function *function) {
    const FrontendJob *job = lowerer->program->job;
    if (job->wants_tests || job->wants_properties)
        return function->mark == (job->wants_tests ? MARK_TEST : MARK_PROPERTY);
    return job->wants_exports && can_export(lowerer, function);
}

static void export_functions(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    for (size_t i = 0; i < program->items.count; i++) {
        Function *function = own_function(&program->items.items[i]);
        if (function && is_wanted(lowerer, function))
            ir_add_export(lowerer->module, function->symbol.name,
                          lower_for_host(lowerer, function));
    }
}

void lower_program(Program *program) {
    assert(program->diagnostics->error_count == 0);
    IrModule *module = program->job->module;
    Lowerer lowerer = {.program = program,
                       .module = module,
                       .shared_globals = find_shared_globals(program, module->arena)};
    IrBuilder b = at_start(&lowerer);
    IrFunction *start = ir_start_new(module, b.span);
    module->is_open = program->job->session != NULL;
    module->host = module->is_open ? &ipl_prompt_schema : &ipl_call_schema;
    module->lists_calls = module->is_for_debugger;
    lower_open_claims(&lowerer);
    declare_own_functions(&lowerer);
    if (program->is_model)
        lower_open_outbox(&lowerer, b);
    start->body = lower_top_level(&lowerer, b);
    start->is_scaffolding = program->statements.count == 0;
    if (program->is_model && !program->job->wants_tests)
        lower_model(&lowerer, b);
    if (program->entry)
        module->entry = lower_for_host(&lowerer, program->entry);
    lower_bodies(&lowerer);
    lower_define_invariants(&lowerer);
    lower_finish_claims(&lowerer);
    if (program->job->wants_tests || program->job->wants_properties)
        module->host = &ipl_test_schema;
    export_functions(&lowerer);
    module->is_only_library = program->job->wants_exports && module->exports.count > 0 &&
                              !module->entry && !program->is_script;
}
