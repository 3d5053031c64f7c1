// Lays out the structures of runtime/program.h, and IplType. Each member is placed by its name, so
// reordering a structure needs no change here. A member that is left out stays IR_WORD_UNSET, which
// both back ends reject.
#include "ir/describe.h"

#include <assert.h>

#define WORDS_IN(Type) (sizeof(Type) / sizeof(IplValue))

static const IrWord null_word = {.kind = IR_WORD_NULL};

static IrDescription *description_new(IrDescriber *describer, const char *name, size_t count) {
    IrDescription *description =
        arena_allocate(describer->arena, sizeof *description + count * sizeof(IrWord));
    *description = (IrDescription){.name = name, .count = count};
    return description;
}

static IrWord integer_word(int64_t integer) {
    return (IrWord){IR_WORD_INTEGER, .integer = integer};
}

static IrWord text_word(const char *text) {
    return text ? (IrWord){IR_WORD_TEXT, .text = text} : null_word;
}

static IrWord link_to(IrDescription *description) {
    return (IrWord){IR_WORD_LINK, .link = description};
}

static IrWord link_unless_empty(IrDescription *array) {
    return array->count > 0 ? link_to(array) : null_word;
}

static void set_callable(IrWord *callable, const IrFunction *function) {
    assert(function->body);
    callable[WORD_OF(IplCallable, code)] = (IrWord){IR_WORD_CODE, .function = function};
    callable[WORD_OF(IplCallable, data)] = (IrWord){IR_WORD_CODE_DATA, .function = function};
}

static IrWord describe_members(IrDescriber *describer, const IrType *type) {
    IrDescription *names = description_new(describer, "members", type->member_count);
    for (size_t i = 0; i < type->member_count; i++)
        names->words[i] = text_word(type->members[i]);
    return link_unless_empty(names);
}

static IrWord describe_types(IrDescriber *describer, const char *name, const IrType *const *types,
                             size_t count) {
    IrDescription *array = description_new(describer, name, count);
    for (size_t i = 0; i < count; i++)
        array->words[i] = link_to(ir_describe_type(describer, types[i]));
    return link_unless_empty(array);
}

// The description is recorded before it is filled in, because a record's parts can lead back to it.
IrDescription *ir_describe_type(IrDescriber *describer, const IrType *type) {
    IrDescription *description = map_get(&describer->types, type);
    if (description)
        return description;
    assert(!type->boxed); // The runtime sees only boxed values.
    description = description_new(describer, "type", WORDS_IN(IplType));
    description->is_shared = true;
    map_put(describer->arena, &describer->types, type, description);
    IrWord *words = description->words;
    words[WORD_OF(IplType, kind)] = integer_word(type->kind);
    words[WORD_OF(IplType, name)] = text_word(type->name);
    size_t count = ir_type_is_tuple(type) ? type->part_count : type->member_count;
    words[WORD_OF(IplType, count)] = integer_word(
        type->kind == TYPE_DECIMAL ? type->places : (int64_t)(type->inherited_count + count));
    words[WORD_OF(IplType, members)] = describe_members(describer, type);
    words[WORD_OF(IplType, parts)] =
        describe_types(describer, "parts", type->parts, type->part_count);
    words[WORD_OF(IplType, flat_words)] = integer_word((int64_t)ir_flat_word_count(type));
    words[WORD_OF(IplType, base)] =
        type->base ? link_to(ir_describe_type(describer, type->base)) : null_word;
    return description;
}

static IrWord describe_parameters(IrDescriber *describer, const IrFunction *function) {
    IrParams params = function->params;
    IrDescription *array =
        description_new(describer, "parameters", params.count * WORDS_IN(IplParameter));
    for (size_t i = 0; i < params.count; i++) {
        IrWord *words = array->words + i * WORDS_IN(IplParameter);
        words[WORD_OF(IplParameter, name)] = text_word(params.items[i]->name);
        words[WORD_OF(IplParameter, type_name)] =
            text_word(function->type_names ? function->type_names[i] : NULL);
        words[WORD_OF(IplParameter, type)] =
            link_to(ir_describe_type(describer, params.items[i]->type));
    }
    return link_to(array);
}

// An entry goes by its function's name, unless it is given another. `function` may be NULL.
static IrWord describe_entry(IrDescriber *describer, const IrFunction *function, const char *name) {
    if (!function)
        return null_word;
    IrDescription *entry = description_new(describer, "entry", WORDS_IN(IplEntry));
    IrWord *words = entry->words;
    words[WORD_OF(IplEntry, name)] = text_word(name ? name : function->name);
    set_callable(&words[WORD_OF(IplEntry, function)], function);
    words[WORD_OF(IplEntry, parameter_count)] = integer_word((int64_t)function->params.count);
    words[WORD_OF(IplEntry, parameters)] = describe_parameters(describer, function);
    words[WORD_OF(IplEntry, result_type)] =
        function->result == &ir_unit_type ? null_word
                                          : link_to(ir_describe_type(describer, function->result));
    words[WORD_OF(IplEntry, overload)] = describe_entry(describer, function->overload, NULL);
    return link_to(entry);
}

// The collector's roots are the globals that can point into the heap.
static IrDescription *describe_roots(IrDescriber *describer, const IrModule *module) {
    IrDescription *roots = description_new(describer, "roots", module->globals.count);
    roots->count = 0;
    for (size_t i = 0; i < module->globals.count; i++) {
        const IrVar *global = module->globals.items[i];
        if (!ir_type_is_scalar(global->type))
            roots->words[roots->count++] = (IrWord){IR_WORD_GLOBAL, .global = global};
    }
    return roots;
}

static IrWord describe_callbacks(IrDescriber *describer, const IrModule *module) {
    IrDescription *array =
        description_new(describer, "callbacks", module->callbacks.count * WORDS_IN(IplCallable));
    for (size_t i = 0; i < module->callbacks.count; i++)
        set_callable(array->words + i * WORDS_IN(IplCallable), module->callbacks.items[i]);
    return link_unless_empty(array);
}

static IrWord describe_exports(IrDescriber *describer, const IrModule *module) {
    IrDescription *array = description_new(describer, "exports", module->exports.count);
    for (size_t i = 0; i < module->exports.count; i++) {
        IrExport export = module->exports.items[i];
        array->words[i] = describe_entry(describer, export.function, export.name);
    }
    return link_unless_empty(array);
}

IrDescription *ir_describe_program(IrDescriber *describer, const IrModule *module) {
    assert(module->start && module->start->result == &ir_bool_type);
    IrDescription *program = description_new(describer, "program", WORDS_IN(IplProgram));
    IrDescription *roots = describe_roots(describer, module);
    IrWord *words = program->words;
    set_callable(&words[WORD_OF(IplProgram, start)], module->start);
    words[WORD_OF(IplProgram, entry)] = describe_entry(describer, module->entry, NULL);
    words[WORD_OF(IplProgram, global_count)] = integer_word((int64_t)roots->count);
    words[WORD_OF(IplProgram, globals)] = link_to(roots);
    words[WORD_OF(IplProgram, max_steps)] = integer_word(module->max_steps);
    words[WORD_OF(IplProgram, shapes)] =
        describe_types(describer, "shapes", module->shapes.items, module->shapes.count);
    words[WORD_OF(IplProgram, callbacks)] = describe_callbacks(describer, module);
    words[WORD_OF(IplProgram, export_count)] = integer_word((int64_t)module->exports.count);
    words[WORD_OF(IplProgram, exports)] = describe_exports(describer, module);
    return program;
}
