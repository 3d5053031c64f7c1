// The whole program: its top level, its entry and its exports.
#include "frontend/imp/classes.h"
#include "frontend/imp/lower/lowerer.h"
#include "hosts/call/schema.h"
#include "runtime/dynamic/dynamic.h"

typedef VEC(Start) Starts;

static void lower_top_level(Lowerer *lowerer, const Program *program, Span span) {
    Draft draft = draft_at(lowerer, span);
    IrModule *module = lowerer->module;
    if (program->has_try) {
        lowerer->thrown = ir_bind_mutable(draft.b, &draft.statements, "thrown",
                                          imp_blank(draft.b, BASIC_NULL, &ir_dynamic_type));
        lowerer->thrown->is_global = true;
        VEC_PUSH(module->arena, &module->globals, lowerer->thrown);
    }
    emit(&draft, ir_return(draft.b, ir_bool(draft.b, true)));
    ir_start_new(module, span)->body = as_block(&draft, NULL);
}

static IrFunction *lower_overload(Lowerer *lowerer, const Program *program, const Class *class,
                                  const Method *method) {
    const FrontendJob *job = lowerer->job;
    IrBuilder b = {lowerer->module, method->span};
    Start start = imp_declare_start(lowerer, class, method);
    if (!method->body)
        imp_finish_start(lowerer, &start,
                         ir_fail(b, &ir_unit_type,
                                 arena_format(program->arena, "`%s` has no body",
                                              imp_describe_method(program->arena, method))));
    else if (job->arguments && job->argument_count != method->parameter_count)
        imp_finish_start(lowerer, &start, ir_nothing(b)); // The host will not call this overload.
    else
        imp_define_starts(lowerer, program, &start, 1);
    return start.function;
}

// The starts are of one class. Methods of one name go by their selectors, which tell them apart.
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
                VEC_PUSH(program->arena, &starts, imp_declare_start(lowerer, class, method));
        }
        if (starts.count > first)
            add_exports(lowerer, starts.items + first, starts.count - first);
    }
    if (starts.count > 0)
        imp_define_starts(lowerer, program, starts.items, starts.count);
}

// These are not the entry's own functions, which are linked to each other as overloads.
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
    module->is_only_library = module->exports.count > 0 && !module->entry;
}
