#include "frontend/imp/entry.h"

#include <string.h>

#include "base/text.h"
#include "frontend/imp/classes.h"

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

// The empty constructor is one only if it has no namesakes.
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
