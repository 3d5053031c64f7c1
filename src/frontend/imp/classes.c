#include "frontend/imp/classes.h"

#include <string.h>

#include "base/text.h"

Name imp_selector(const Program *program, Name name, size_t parameter_count) {
    return names_format(program->names, "%s/%zu", name, parameter_count);
}

const Method *imp_find_method(const Class *class, Name selector, size_t skipped) {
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

bool imp_inherits(const Class *heir, const Class *ancestor) {
    for (size_t i = 0; i < heir->lineage.count; i++)
        if (heir->lineage.items[i] == ancestor)
            return true;
    return false;
}

Basics imp_first_item(const char *type_name) {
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
