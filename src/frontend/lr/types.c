#include "frontend/lr/types.h"

#include <string.h>

#include "base/text.h"

static Term *read_type(Signature *signature);

Term *lr_function_type(Unifier *unifier, Term *parameter, Term *result) {
    return term_compound(unifier, TYPE_FUNCTION, (Term *[]){parameter, result}, 2);
}

// Signatures are the compiler's own, so one letter is enough to tell what comes.
static Term *read_operand(Signature *signature) {
    Unifier *unifier = signature->unifier;
    char first = *signature->at++;
    if (first == '(' || first == '[') {
        Term *inner = read_type(signature);
        signature->at++;
        return first == '(' ? inner : term_compound(unifier, TYPE_LIST, &inner, 1);
    }
    if (first == 't') {
        Term **variable = &signature->variables[*signature->at++ - '1'];
        return *variable = *variable ? *variable : term_unknown(unifier);
    }
    signature->at += strlen(first == 'i' ? "nt" : "ool");
    return term_simple(unifier, first == 'i' ? unifier->fallback : &ir_bool_type);
}

static Term *read_type(Signature *signature) {
    Term *type = read_operand(signature);
    if (*signature->at != ' ')
        return type;
    signature->at += strlen(" -> ");
    return lr_function_type(signature->unifier, type, read_type(signature));
}

Term *lr_instantiate(Signature *signature, const char *text) {
    signature->at = text;
    return read_type(signature);
}

static const char *name_of(Describer *describer, const Term *unknown) {
    char *name = map_get(&describer->names, unknown);
    if (!name) {
        name = arena_format(describer->arena, "t%zu", describer->names.count + 1);
        map_put(describer->arena, &describer->names, unknown, name);
    }
    return name;
}

static void write_type(Describer *describer, Text *text, Term *type, bool is_parameter) {
    type = term_resolve(type);
    if (text->size > describer->max_size) {
        text_add(text, "...");
    } else if (type->state != TERM_KNOWN) {
        text_add(text, describer->closes_types ? "int" : name_of(describer, type));
    } else if (type->kind == TYPE_LIST) {
        text_add(text, "[");
        write_type(describer, text, type->parts[0], false);
        text_add(text, "]");
    } else if (type->kind == TYPE_FUNCTION) {
        text_add(text, is_parameter ? "(" : "");
        write_type(describer, text, type->parts[0], true);
        text_add(text, " -> ");
        write_type(describer, text, type->parts[1], false);
        text_add(text, is_parameter ? ")" : "");
    } else {
        text_add(text, type->kind == TYPE_BOOL ? "bool" : "int");
    }
}

const char *lr_describe(Describer *describer, Term *type) {
    Text text = {.arena = describer->arena};
    write_type(describer, &text, type, false);
    return text_string(&text);
}
