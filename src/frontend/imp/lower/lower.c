// The entry. Its arguments could be anything, and one that might be a float would make half the
// program's numbers dynamic. So where they are known, the program is compiled for just their types.
// Otherwise it is compiled twice: for ints, and for anything.
#include <string.h>

#include "frontend/imp/classes.h"
#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic.h"
#include "runtime/read_dynamic.h"

typedef struct {
    const Class *class;
    const Method *method;
    IrParams params;
} Start;

// What is said of each argument in a world.
typedef Types ArgumentTypes(const Lowerer *lowerer, size_t index);

static Types anything(const Lowerer *lowerer, size_t index) {
    (void)index;
    return imp_any_argument(lowerer->world);
}

static Types an_int(const Lowerer *lowerer, size_t index) {
    (void)lowerer;
    (void)index;
    return basic_types(BASIC_INT);
}

static Types as_given(const Lowerer *lowerer, size_t index) {
    static const Basics basics[] = {
        [IPL_WORD_NULL] = BASIC_NULL,        [IPL_WORD_BOOL] = BASIC_BOOL,
        [IPL_WORD_INT] = BASIC_INT,          [IPL_WORD_FLOAT] = BASIC_FLOAT,
        [IPL_WORD_BRACKETED] = BASIC_STRING, [IPL_WORD_QUOTED] = BASIC_STRING,
        [IPL_WORD_PLAIN] = BASIC_STRING,
    };
    const char *word = lowerer->job->arguments[index];
    IplWordKind kind = ipl_word_kind((IplWord){word, strlen(word)});
    Types types = kind == IPL_WORD_BRACKETED ? imp_any_argument(lowerer->world) : (Types){0};
    types.basics = basics[kind];
    return types;
}

// Nothing is left to catch a throw from here.
static IrNode *call_outermost(Draft *draft, Instance *callee, const Value *arguments) {
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    IrVar *result = ir_bind(b, &draft->statements, "result",
                            imp_call_instance(draft, callee, ir_int(b, 0), arguments));
    if (!is_never(callee->thrown.types))
        emit(draft, ir_when(b, imp_is_throwing(lowerer, b),
                            ir_call_runtime(b, RT_FAIL_THROWN, &ir_unit_type,
                                            IR_OPERANDS(ir_get(b, lowerer->thrown)))));
    return imp_as(b, (Value){ir_get(b, result), callee->result.types}, &ir_dynamic_type);
}

static Instance *start_instance(World *world, const Method *method, Role role, Types receiver,
                                const Types *arguments) {
    Instance *instance = imp_instance(world, method, role, arguments);
    imp_widen(world, &instance->receiver, receiver);
    return instance;
}

// A statement that makes an object, calls the method on it, and returns.
static IrNode *lower_world(Lowerer *lowerer, const Program *program, const Start *start,
                           ArgumentTypes *types_of_argument) {
    Draft draft = draft_at(lowerer, start->method->span);
    World *world = lowerer->world = imp_world_new(program);
    const Method *constructor = imp_find_constructor(program, start->class, 0);
    if (constructor && (constructor == start->method || constructor->is_implicit))
        constructor = NULL;
    Referent *object = imp_make_object(world, start->class, constructor, false);
    Value *arguments = ARENA_ARRAY(world->arena, Value, start->params.count + 1);
    Types *types = ARENA_ARRAY(world->arena, Types, start->params.count + 1);
    types[0] = imp_referent_types(world->arena, object);
    for (size_t i = 1; i <= start->params.count; i++) {
        types[i] = types_of_argument(lowerer, i - 1);
        arguments[i] = (Value){ir_get(draft.b, start->params.items[i - 1]), types[i]};
    }
    Instance *first =
        constructor ? start_instance(world, constructor, ROLE_CONSTRUCTING, types[0], NULL) : NULL;
    Instance *entry = start_instance(world, start->method, ROLE_ENTRY, types[0], types + 1);
    imp_infer(world);
    imp_lay_out(lowerer);
    arguments[0] = imp_hold(&draft, (Value){imp_new_object(&draft, object, constructor), types[0]});
    if (first)
        call_outermost(&draft, first, arguments);
    emit(&draft, ir_return(draft.b, call_outermost(&draft, entry, arguments)));
    imp_define_pending_functions(lowerer);
    return as_block(&draft, NULL);
}

static IrNode *are_all_ints(IrBuilder b, IrParams params) {
    IrNode *test = ir_bool(b, true);
    for (size_t i = 0; i < params.count; i++)
        test = imp_both(b, test,
                        imp_test(b, (Value){ir_get(b, params.items[i]), basic_types(~0U)},
                                 basic_types(BASIC_INT)));
    return test;
}

static IrNode *lower_worlds(Lowerer *lowerer, IrBuilder b, const Program *program,
                            const Start *start) {
    const FrontendJob *job = lowerer->job;
    if (!start->method->body)
        return ir_fail(b, &ir_unit_type,
                       arena_format(program->arena, "`%s` has no body",
                                    imp_describe_method(program->arena, start->method)));
    if (job->arguments && job->argument_count != start->params.count)
        return ir_nothing(b); // The host will not call this overload.
    if (job->arguments || start->params.count == 0)
        return lower_world(lowerer, program, start, as_given);
    IrNode *for_ints = lower_world(lowerer, program, start, an_int);
    return ir_if(b, are_all_ints(b, start->params), for_ints,
                 lower_world(lowerer, program, start, anything));
}

static IrFunction *lower_overload(Lowerer *lowerer, const Program *program, const Class *class,
                                  const Method *method) {
    Draft draft = draft_at(lowerer, method->span);
    IrBuilder b = draft.b;
    Start start = {class, method, ir_params_new(b.module, method->parameter_count)};
    for (size_t i = 0; i < method->parameter_count; i++)
        start.params.items[i] =
            ir_var_new(b.module, method->variables.items[i]->name, &ir_dynamic_type);
    IrFunction *function =
        ir_function_new(b.module, arena_format(program->arena, "%s.%s", class->name, method->name),
                        method->span, start.params, &ir_dynamic_type);
    if (lowerer->thrown) // The last line of a batch may have left one behind.
        emit(&draft, ir_set(b, lowerer->thrown, imp_blank(b, BASIC_NULL, &ir_dynamic_type)));
    emit(&draft, lower_worlds(lowerer, b, program, &start));
    function->body = as_block(&draft, NULL);
    return function;
}

static void lower_start(Lowerer *lowerer, const Program *program, Span span) {
    Draft draft = draft_at(lowerer, span);
    IrModule *module = lowerer->module;
    if (program->has_try) {
        lowerer->thrown = ir_bind_mutable(draft.b, &draft.statements, "thrown",
                                          imp_blank(draft.b, BASIC_NULL, &ir_dynamic_type));
        lowerer->thrown->is_global = true;
        VEC_PUSH(module->arena, &module->globals, lowerer->thrown);
    }
    emit(&draft, ir_return(draft.b, ir_bool(draft.b, true)));
    module->start = ir_function_new(module, "top.level", span, (IrParams){0}, &ir_bool_type);
    module->start->body = as_block(&draft, NULL);
}

// Methods of one name go by their selectors, which tell them apart.
static void export_methods(Lowerer *lowerer, const Program *program, const Class *class,
                           const Method *const *methods, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t namesakes = 0;
        for (size_t j = 0; j < count; j++)
            namesakes += methods[j]->name == methods[i]->name;
        Name name = namesakes > 1 ? methods[i]->selector : methods[i]->name;
        ir_add_export(lowerer->module, arena_format(program->arena, "%s.%s", class->name, name),
                      lower_overload(lowerer, program, class, methods[i]));
    }
}

static void export_class(Lowerer *lowerer, const Program *program, const Class *class) {
    VEC(const Method *) methods = {0};
    for (size_t i = 0; i < class->methods.count; i++) {
        const Method *method = class->methods.items[i];
        if (method->body && method->name != class->constructor_name)
            VEC_PUSH(program->arena, &methods, method);
    }
    export_methods(lowerer, program, class, methods.items, methods.count);
}

static void lower_entry(Lowerer *lowerer, const Program *program, const Entry *entry) {
    for (size_t i = entry->overloads.count; i-- > 0;) {
        IrFunction *function =
            lower_overload(lowerer, program, entry->class, entry->overloads.items[i]);
        function->overload = lowerer->module->entry;
        lowerer->module->entry = function;
    }
    if (lowerer->job->wants_exports && lowerer->job->entry_name)
        export_methods(lowerer, program, entry->class, entry->overloads.items,
                       entry->overloads.count);
}

void imp_lower(const FrontendJob *job, const Program *program, const Entry *entry) {
    IrModule *module = job->module;
    Lowerer lowerer = {.job = job, .module = module};
    const IrType *item = &ir_dynamic_type;
    _Static_assert(IPL_READ_ARRAY_SHAPE == 0, "it is added first");
    VEC_PUSH(module->arena, &module->shapes, ir_compound_type(module->types, TYPE_ARRAY, &item, 1));
    lower_start(&lowerer, program, entry->class ? entry->class->span : (Span){job->source, 0, 0});
    if (entry->class)
        lower_entry(&lowerer, program, entry);
    for (size_t i = 0; i < program->classes.count && job->wants_exports && !job->entry_name; i++)
        export_class(&lowerer, program, program->classes.items[i]);
    module->is_only_library = module->exports.count > 0 && !module->entry;
}
