// The table of builtins, the look-up of methods and fields through a class's ancestors, and the
// choice of the entry.
#include "frontend/imp/program.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"

const Builtin imp_builtins[] = {
    {"strlen", 1, BASIC_INT, BUILTIN_ON_STRINGS, &rt_string_length},
    {"strcat", 2, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_concat},
    {"strindex", 2, BASIC_INT, BUILTIN_ON_STRINGS, &rt_string_index},
    {"streq", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_equal},
    {"strcon", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_contains},
    {"strstarts", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_starts},
    {"strends", 2, BASIC_BOOL, BUILTIN_ON_STRINGS, &rt_string_ends},
    {"strrep", 3, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_replace},
    {"strsub", 3, BASIC_STRING, BUILTIN_ON_STRINGS, &rt_string_slice},
    {"arraylen", 1, BASIC_INT, .kind = BUILTIN_ARRAY_LENGTH},
    {"print", 1, BASIC_NULL, BUILTIN_PRINT, &rt_print},
};
const size_t imp_builtin_count = COUNT_OF(imp_builtins);

const Builtin *imp_find_builtin(const char *name) {
    for (size_t i = 0; i < imp_builtin_count; i++)
        if (strcmp(imp_builtins[i].name, name) == 0)
            return &imp_builtins[i];
    return NULL;
}

Name imp_selector(const Program *program, Name name, size_t parameter_count) {
    return names_format(program->names, "%s/%zu", name, parameter_count);
}

const Method *imp_find_method(const Class *class, Name selector, size_t skipped) {
    assert(class->lineage.count > 0);
    const Method *signature = NULL;
    for (size_t i = skipped; i < class->lineage.count; i++) {
        const Method *method = map_get(&class->lineage.items[i]->methods_by_selector, selector);
        if (method && method->body)
            return method;
        signature = signature ? signature : method;
    }
    return signature;
}

const Method *imp_find_constructor(const Program *program, const Class *class,
                                   size_t parameter_count) {
    const Method *method = map_get(&class->methods_by_selector,
                                   imp_selector(program, class->constructor_name, parameter_count));
    return method && method->body ? method : NULL;
}

const Member *imp_find_member(const Class *class, Name name) {
    const Member *member = NULL;
    for (size_t i = 0; i < class->lineage.count && !member; i++)
        member = map_get(&class->lineage.items[i]->members_by_name, name);
    return member;
}

Basics imp_default_item(const char *type_name) {
    static const struct {
        const char *name;
        Basics basic;
    } types[] = {{"int", BASIC_INT},
                 {"float", BASIC_FLOAT},
                 {"boolean", BASIC_BOOL},
                 {"string", BASIC_STRING}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(types[i].name, type_name) == 0)
            return types[i].basic;
    return BASIC_NULL;
}

const char *imp_describe_method(Arena *arena, const Method *method) {
    Text text = {.arena = arena};
    text_format(&text, "%s.%s(", method->owner->name, method->name);
    for (size_t i = 0; i < method->parameter_count; i++)
        text_format(&text, "%s%s", i > 0 ? ", " : "", method->variables.items[i]->name);
    text_add(&text, ")");
    return text_string(&text);
}

enum {
    MAX_LISTED = 40
};

// Either filter may be NULL.
static const char *list_methods(const Program *program, const Class *only_class, Name only_name) {
    Text list = {.arena = program->arena};
    size_t count = 0;
    for (size_t i = 0; i < program->classes.count; i++) {
        const Class *class = program->classes.items[i];
        for (size_t j = 0;
             j < class->methods.count && (!only_class || imp_inherits(only_class, class)); j++) {
            const Method *method = class->methods.items[j];
            if (method->body && !method->is_implicit && (!only_name || method->name == only_name) &&
                count++ < MAX_LISTED)
                text_format(&list, "\n  %s", imp_describe_method(program->arena, method));
        }
    }
    if (count > MAX_LISTED)
        text_format(&list, "\n  and %zu more", count - MAX_LISTED);
    return count == 0 ? ""
                      : arena_format(program->arena, "; choose one of these with --entry:%s",
                                     text_string(&list));
}

static bool declares(const Class *class, Name name) {
    for (size_t i = 0; i < class->methods.count; i++) {
        const Method *method = class->methods.items[i];
        if (method->name == name && method->body && !method->is_implicit)
            return true;
    }
    return false;
}

static const char *find_only_class(const Program *program, Name name, Entry *entry) {
    for (size_t i = 0; i < program->classes.count; i++) {
        if (!declares(program->classes.items[i], name))
            continue;
        if (entry->class)
            return arena_format(program->arena, "more than one class has a method `%s`%s", name,
                                list_methods(program, NULL, name));
        entry->class = program->classes.items[i];
    }
    return entry->class ? NULL
                        : arena_format(program->arena, "there is no method `%s`%s", name,
                                       list_methods(program, NULL, NULL));
}

// The implicit constructor counts as an overload only if there is no other.
static void gather_overloads(const Program *program, Name name, Entry *entry) {
    const Class *class = entry->class;
    for (size_t i = 0; i < class->lineage.count; i++) {
        const Class *ancestor = class->lineage.items[i];
        for (size_t j = 0; j < ancestor->methods.count; j++) {
            const Method *method = ancestor->methods.items[j];
            if (method->name == name && imp_find_method(class, method->selector, 0) == method &&
                !(method->is_implicit && entry->overloads.count > 0))
                VEC_PUSH(program->arena, &entry->overloads, method);
        }
    }
}

const char *imp_find_entry(const Program *program, const char *name, Entry *entry) {
    name = name ? name : "main";
    const char *dot = strrchr(name, '.');
    const char *last = dot ? dot + 1 : name;
    Name method = names_intern(program->names, last + (*last == '~'));
    const char *problem = dot ? NULL : find_only_class(program, method, entry);
    if (problem)
        return problem;
    if (dot)
        entry->class = map_get(&program->classes_by_name,
                               names_intern_bytes(program->names, name, (size_t)(dot - name)));
    if (!entry->class)
        return arena_format(program->arena, "there is no class `%.*s`%s", (int)(dot - name), name,
                            list_methods(program, NULL, NULL));
    gather_overloads(program, method, entry);
    return entry->overloads.count > 0
               ? NULL
               : arena_format(program->arena, "`%s` has no method `%s`%s", entry->class->name,
                              method, list_methods(program, entry->class, NULL));
}
