#include "frontend/ipl/describe.h"

#include "base/text.h"
#include "support/number.h"

// Terms share their parts, so one that is small in memory can be vast when written out.
enum {
    MAX_DESCRIPTION_SIZE = 200
};

static void write_type(Text *text, Term *type, size_t depth);

static bool is_postfix(const Term *type) {
    return type->state == TERM_KNOWN && type->count == 1 && type->kind != TYPE_FUNCTION;
}

static void write_bracketed(Text *text, Term *type, bool needs_brackets, size_t depth) {
    text_add(text, needs_brackets ? "(" : "");
    write_type(text, type, depth + 1);
    text_add(text, needs_brackets ? ")" : "");
}

static void write_parts(Text *text, const Term *type, size_t count, size_t depth) {
    for (size_t i = 0; i < count && (i == 0 || text->size <= MAX_DESCRIPTION_SIZE); i++) {
        text_add(text, i > 0 ? ", " : "");
        write_type(text, type->parts[i], depth + 1);
    }
}

static void write_function(Text *text, const Term *type, size_t depth) {
    bool is_bare = type->count == 2 && !term_is(type->parts[0], TYPE_FUNCTION);
    text_add(text, is_bare ? "" : "(");
    write_parts(text, type, type->count - 1, depth);
    text_add(text, is_bare ? " -> " : ") -> ");
    write_type(text, type->parts[type->count - 1], depth + 1);
}

static void write_type(Text *text, Term *type, size_t depth) {
    static const char *const words[] = {
        [TYPE_INT] = "int",       [TYPE_BOOL] = "bool",    [TYPE_DECIMAL] = "float",
        [TYPE_STRING] = "string", [TYPE_LIST] = "list",    [TYPE_SET] = "set",
        [TYPE_OPTION] = "option", [TYPE_UNIT] = "nothing",
    };
    type = term_resolve(type);
    if (type->state != TERM_KNOWN) {
        text_add(text, "_");
    } else if (text->size + depth * sizeof " list" > MAX_DESCRIPTION_SIZE) {
        text_add(text, "...");
    } else if (type->kind == TYPE_FUNCTION) {
        write_function(text, type, depth);
    } else if (type->kind == TYPE_MAP) {
        text_add(text, "<");
        write_parts(text, type, 2, depth);
        text_add(text, "> map");
    } else if (type->kind == TYPE_DECIMAL && type->type->places < IPL_DECIMAL_PLACES) {
        text_format(text, "float(%d)", type->type->places);
    } else if (is_postfix(type)) {
        Term *element = term_resolve(type->parts[0]);
        write_bracketed(text, element, is_postfix(element) || term_is(element, TYPE_FUNCTION),
                        depth);
        text_format(text, " %s", words[type->kind]);
    } else {
        text_add(text, type->type->name ? type->type->name : words[type->kind]);
    }
}

const char *describe(Arena *arena, Term *type) {
    Text text = {.arena = arena};
    write_type(&text, type, 0);
    return text_string(&text);
}
