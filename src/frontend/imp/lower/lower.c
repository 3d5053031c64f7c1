// Lowers the whole program: its top level, its entry and its exports.
//
// An argument of the entry could be anything, and one that might be a float would make half the
// program's numbers dynamic. So where the arguments are known, the program is compiled for just
// their types. Otherwise it is compiled twice: for ints, and for anything.
#include <string.h>

#include "frontend/imp/lower/lowerer.h"
#include "frontend/imp/program.h"
#include "hosts/call/schema.h"
#include "runtime/dynamic/call_chain.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/dynamic/read.h"

// A *start* is a function for the host, which makes an object and calls the method on it.
typedef struct {
    const Class *class;
    const Method *method;
    IrFunction *function;
} Start;

// The instances and types that one world has inferred for a start.
typedef struct {
    const Method *constructor;
    Referent *object;
    Types *types; // Of the receiver, and then the arguments.
    Instance *first;
    Instance *entry;
} Opening;

// Gives the types that a world assumes for an argument.
typedef Types ArgumentTypes(const Lowerer *lowerer, size_t index);

static Types anything(const Lowerer *lowerer, size_t index) {
    (void)index;
    return imp_any_argument(lowerer->world);
}

static Types an_int(const Lowerer *lowerer, size_t index) {
    (void)lowerer;
    (void)index;
    return imp_basic_types(BASIC_INT);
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

// A throw that reaches this call is an error, since no handler is left.
static IrNode *call_outermost(Draft *draft, Instance *callee, const Value *arguments) {
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    IrVar *result = ir_bind(b, &draft->statements, "result",
                            imp_call_instance(draft, callee, ir_int(b, 0), arguments));
    if (!imp_is_never(callee->thrown.types))
        imp_emit(draft, ir_when(b, imp_is_throwing(lowerer, b),
                                ir_call_runtime(b, &rt_fail_thrown, &ir_unit_type,
                                                IR_OPERANDS(ir_get(b, lowerer->thrown)))));
    return imp_as(b, (Value){ir_get(b, result), callee->result.types}, &ir_dynamic_type);
}

static Instance *start_instance(World *world, const Method *method, InstanceKind kind,
                                Types receiver, const Types *arguments) {
    Instance *instance = imp_instance(world, method, kind, arguments);
    imp_widen(world, &instance->receiver, receiver);
    return instance;
}

static Opening open_start(Lowerer *lowerer, const Start *start, ArgumentTypes *types_of_argument) {
    World *world = lowerer->world;
    const Method *constructor = imp_find_constructor(world->program, start->class, 0);
    if (constructor && (constructor == start->method || constructor->is_implicit))
        constructor = NULL;
    Referent *object = imp_make_object(world, start->class, constructor, false);
    Types *types = ARENA_ARRAY(world->arena, Types, start->method->parameter_count + 1);
    types[0] = imp_referent_types(world->arena, object);
    for (size_t i = 0; i < start->method->parameter_count; i++)
        types[i + 1] = types_of_argument(lowerer, i);
    Instance *first =
        constructor ? start_instance(world, constructor, INSTANCE_CONSTRUCTING, types[0], NULL)
                    : NULL;
    return (Opening){constructor, object, types, first,
                     start_instance(world, start->method, INSTANCE_ENTRY, types[0], types + 1)};
}

// A statement that makes an object, calls the method on it, and returns.
static IrNode *lower_opening(Lowerer *lowerer, const Start *start, Opening opening) {
    Draft draft = imp_draft_at(lowerer, start->method->span);
    IrParams params = start->function->params;
    Value *arguments = ARENA_ARRAY(lowerer->module->arena, Value, params.count + 1);
    arguments[0] =
        imp_hold(&draft, (Value){imp_new_object(&draft, opening.object, opening.constructor),
                                 opening.types[0]});
    for (size_t i = 1; i <= params.count; i++)
        arguments[i] = (Value){ir_get(draft.b, params.items[i - 1]), opening.types[i]};
    if (opening.first)
        call_outermost(&draft, opening.first, arguments);
    imp_emit(&draft, ir_return(draft.b, call_outermost(&draft, opening.entry, arguments)));
    return imp_as_block(&draft, NULL);
}

// Infers and lowers one copy of the program, and returns the statement that runs each start in it.
static IrNode **lower_world(Lowerer *lowerer, const Program *program, const Start *starts,
                            size_t count, ArgumentTypes *types_of_argument) {
    lowerer->world = imp_world_new(program);
    Opening *openings = ARENA_ARRAY(program->arena, Opening, count);
    for (size_t i = 0; i < count; i++)
        openings[i] = open_start(lowerer, &starts[i], types_of_argument);
    imp_infer(lowerer->world);
    imp_lay_out(lowerer);
    IrNode **statements = ARENA_ARRAY(program->arena, IrNode *, count);
    for (size_t i = 0; i < count; i++)
        statements[i] = lower_opening(lowerer, &starts[i], openings[i]);
    imp_define_pending_functions(lowerer);
    return statements;
}

static IrNode *are_all_ints(IrBuilder b, IrParams params) {
    IrNode *test = ir_bool(b, true);
    for (size_t i = 0; i < params.count; i++)
        test = imp_both(b, test,
                        imp_test(b, (Value){ir_get(b, params.items[i]), imp_basic_types(~0U)},
                                 imp_basic_types(BASIC_INT)));
    return test;
}

static Start declare_start(Lowerer *lowerer, const Class *class, const Method *method) {
    IrModule *module = lowerer->module;
    IrParams params = ir_params_new(module, method->parameter_count);
    for (size_t i = 0; i < method->parameter_count; i++)
        params.items[i] = ir_var_new(module, method->variables.items[i]->name, &ir_dynamic_type);
    const char *name = arena_format(module->arena, "%s.%s", class->name, method->name);
    IrFunction *function = ir_function_new(module, name, method->span, params, &ir_dynamic_type);
    function->is_scaffolding = true;
    return (Start){class, method, function};
}

// Gives the start's function this body.
static void finish_start(Lowerer *lowerer, const Start *start, IrNode *body) {
    Draft draft = imp_draft_at(lowerer, start->method->span);
    if (lowerer->thrown) // The previous line of a batch may have left a throw behind.
        imp_emit(&draft, ir_set(draft.b, lowerer->thrown,
                                imp_default_value(draft.b, BASIC_NULL, &ir_dynamic_type)));
    imp_emit(&draft, body);
    start->function->body = imp_as_block(&draft, NULL);
}

// Each method must have a body. Their types are inferred together.
static void define_starts(Lowerer *lowerer, const Program *program, const Start *starts,
                          size_t count) {
    bool are_known = true;
    for (size_t i = 0; i < count && !lowerer->job->arguments; i++)
        are_known &= starts[i].method->parameter_count == 0;
    IrNode **usual = lower_world(lowerer, program, starts, count, are_known ? as_given : an_int);
    IrNode **general = are_known ? NULL : lower_world(lowerer, program, starts, count, anything);
    for (size_t i = 0; i < count; i++) {
        IrBuilder b = {lowerer->module, starts[i].method->span};
        finish_start(
            lowerer, &starts[i],
            general ? ir_if(b, are_all_ints(b, starts[i].function->params), usual[i], general[i])
                    : usual[i]);
    }
}

typedef VEC(Start) Starts;

static void lower_top_level(Lowerer *lowerer, const Program *program, Span span) {
    Draft draft = imp_draft_at(lowerer, span);
    IrModule *module = lowerer->module;
    if (program->has_try) {
        lowerer->thrown = ir_bind_mutable(draft.b, &draft.statements, "thrown",
                                          imp_default_value(draft.b, BASIC_NULL, &ir_dynamic_type));
        lowerer->thrown->is_global = true;
        VEC_PUSH(module->arena, &module->globals, lowerer->thrown);
    }
    imp_emit(&draft, ir_return(draft.b, ir_bool(draft.b, true)));
    ir_start_new(module, span)->body = imp_as_block(&draft, NULL);
    module->start->is_scaffolding = true;
}

static IrFunction *lower_overload(Lowerer *lowerer, const Program *program, const Class *class,
                                  const Method *method) {
    const FrontendJob *job = lowerer->job;
    IrBuilder b = {lowerer->module, method->span};
    Start start = declare_start(lowerer, class, method);
    if (!method->body)
        finish_start(lowerer, &start,
                     ir_fail(b, &ir_unit_type,
                             arena_format(program->arena, "`%s` has no body",
                                          imp_describe_method(program->arena, method))));
    else if (job->arguments && job->argument_count != method->parameter_count)
        finish_start(lowerer, &start, ir_nothing(b)); // The host will not call this overload.
    else
        define_starts(lowerer, program, &start, 1);
    return start.function;
}

// The starts belong to one class. Overloads are exported under their selectors, which tell them
// apart.
static void add_exports(Lowerer *lowerer, const Start *starts, size_t count) {
    Arena *arena = lowerer->module->arena;
    Map seen = {0};
    Map shared = {0};
    for (size_t i = 0; i < count; i++)
        if (!set_add(arena, &seen, starts[i].method->name))
            set_add(arena, &shared, starts[i].method->name);
    for (const Start *start = starts; start < starts + count; start++) {
        const Method *method = start->method;
        Name name = set_has(&shared, method->name) ? method->selector : method->name;
        ir_add_export(lowerer->module, arena_format(arena, "%s.%s", start->class->name, name),
                      start->function);
    }
}

static void export_all(Lowerer *lowerer, const Program *program) {
    Starts starts = {0};
    for (size_t i = 0; i < program->classes.count; i++) {
        const Class *class = program->classes.items[i];
        size_t first = starts.count;
        for (size_t j = 0; j < class->methods.count; j++) {
            const Method *method = class->methods.items[j];
            if (method->body && method->name != class->constructor_name)
                VEC_PUSH(program->arena, &starts, declare_start(lowerer, class, method));
        }
        if (starts.count > first)
            add_exports(lowerer, starts.items + first, starts.count - first);
    }
    if (starts.count > 0)
        define_starts(lowerer, program, starts.items, starts.count);
}

// Each overload is lowered again for export, since the entry's own functions are chained together.
static void export_overloads(Lowerer *lowerer, const Program *program, const Entry *entry) {
    Start *starts = ARENA_ARRAY(program->arena, Start, entry->overloads.count);
    for (size_t i = 0; i < entry->overloads.count; i++) {
        const Method *method = entry->overloads.items[i];
        starts[i] =
            (Start){entry->class, method, lower_overload(lowerer, program, entry->class, method)};
    }
    add_exports(lowerer, starts, entry->overloads.count);
}

static void lower_entry(Lowerer *lowerer, const Program *program, const Entry *entry) {
    for (size_t i = entry->overloads.count; i-- > 0;) {
        IrFunction *function =
            lower_overload(lowerer, program, entry->class, entry->overloads.items[i]);
        function->overload = lowerer->module->entry;
        lowerer->module->entry = function;
    }
    if (lowerer->job->wants_exports && lowerer->job->entry_name)
        export_overloads(lowerer, program, entry);
}

void imp_lower(const FrontendJob *job, const Program *program, const Entry *entry) {
    IrModule *module = job->module;
    Lowerer lowerer = {.job = job, .module = module};
    const IrType *item = &ir_dynamic_type;
    _Static_assert(IPL_READ_ARRAY_SHAPE == 0, "it is added first");
    VEC_PUSH(module->arena, &module->shapes, ir_compound_type(module->types, TYPE_ARRAY, &item, 1));
    lower_top_level(&lowerer, program,
                    entry->class ? entry->class->span : (Span){job->source, 0, 0});
    if (entry->class)
        lower_entry(&lowerer, program, entry);
    if (job->wants_exports && !job->entry_name)
        export_all(&lowerer, program);
    module->host = &ipl_call_schema;
    module->max_depth = IPL_MAX_CALL_DEPTH;
    module->is_only_library = module->exports.count > 0 && !module->entry;
}
