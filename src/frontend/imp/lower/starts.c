// The methods that a host calls. An argument could be anything, and one that might be a float would
// make half the program's numbers dynamic. So where they are known, the program is compiled for
// just their types. Otherwise it is compiled twice: for ints, and for anything.
#include <string.h>

#include "frontend/imp/classes.h"
#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/read.h"

// What one world knows of a start.
typedef struct {
    const Method *constructor;
    Referent *object;
    Types *types; // Of the receiver, and then the arguments.
    Instance *first;
    Instance *entry;
} Opening;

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
                            ir_call_runtime(b, &rt_fail_thrown, &ir_unit_type,
                                            IR_OPERANDS(ir_get(b, lowerer->thrown)))));
    return imp_as(b, (Value){ir_get(b, result), callee->result.types}, &ir_dynamic_type);
}

static Instance *start_instance(World *world, const Method *method, Role role, Types receiver,
                                const Types *arguments) {
    Instance *instance = imp_instance(world, method, role, arguments);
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
        constructor ? start_instance(world, constructor, ROLE_CONSTRUCTING, types[0], NULL) : NULL;
    return (Opening){constructor, object, types, first,
                     start_instance(world, start->method, ROLE_ENTRY, types[0], types + 1)};
}

// A statement that makes an object, calls the method on it, and returns.
static IrNode *lower_opening(Lowerer *lowerer, const Start *start, Opening opening) {
    Draft draft = draft_at(lowerer, start->method->span);
    IrParams params = start->function->params;
    Value *arguments = ARENA_ARRAY(lowerer->module->arena, Value, params.count + 1);
    arguments[0] =
        imp_hold(&draft, (Value){imp_new_object(&draft, opening.object, opening.constructor),
                                 opening.types[0]});
    for (size_t i = 1; i <= params.count; i++)
        arguments[i] = (Value){ir_get(draft.b, params.items[i - 1]), opening.types[i]};
    if (opening.first)
        call_outermost(&draft, opening.first, arguments);
    emit(&draft, ir_return(draft.b, call_outermost(&draft, opening.entry, arguments)));
    return as_block(&draft, NULL);
}

// Returns such a statement for each start. They share one copy of the program.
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
                        imp_test(b, (Value){ir_get(b, params.items[i]), basic_types(~0U)},
                                 basic_types(BASIC_INT)));
    return test;
}

Start imp_declare_start(Lowerer *lowerer, const Class *class, const Method *method) {
    IrModule *module = lowerer->module;
    IrParams params = ir_params_new(module, method->parameter_count);
    for (size_t i = 0; i < method->parameter_count; i++)
        params.items[i] = ir_var_new(module, method->variables.items[i]->name, &ir_dynamic_type);
    const char *name = arena_format(module->arena, "%s.%s", class->name, method->name);
    return (Start){class, method,
                   ir_function_new(module, name, method->span, params, &ir_dynamic_type)};
}

void imp_finish_start(Lowerer *lowerer, const Start *start, IrNode *body) {
    Draft draft = draft_at(lowerer, start->method->span);
    if (lowerer->thrown) // The last line of a batch may have left one behind.
        emit(&draft,
             ir_set(draft.b, lowerer->thrown, imp_blank(draft.b, BASIC_NULL, &ir_dynamic_type)));
    emit(&draft, body);
    start->function->body = as_block(&draft, NULL);
}

void imp_define_starts(Lowerer *lowerer, const Program *program, const Start *starts,
                       size_t count) {
    bool are_known = true;
    for (size_t i = 0; i < count && !lowerer->job->arguments; i++)
        are_known &= starts[i].method->parameter_count == 0;
    IrNode **usual = lower_world(lowerer, program, starts, count, are_known ? as_given : an_int);
    IrNode **general = are_known ? NULL : lower_world(lowerer, program, starts, count, anything);
    for (size_t i = 0; i < count; i++) {
        IrBuilder b = {lowerer->module, starts[i].method->span};
        imp_finish_start(
            lowerer, &starts[i],
            general ? ir_if(b, are_all_ints(b, starts[i].function->params), usual[i], general[i])
                    : usual[i]);
    }
}
