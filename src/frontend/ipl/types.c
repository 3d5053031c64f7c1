#include "frontend/ipl/types.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "frontend/ipl/program.h"

// Terms share their parts, so one that is small in memory can be vast when written out.
enum {
    MAX_DESCRIPTION_SIZE = 200
};

const char *const type_primitive_names[] = {"int", "bool", "float", "string"};

// The key is the parts' addresses, with the form in one more word.
static const void *compound_type(void *context, int form, const void *const *parts, size_t count) {
    Types *types = context;
    Arena *arena = types->unifier.arena;
    uintptr_t *words = ARENA_ARRAY(arena, uintptr_t, count + 1);
    for (size_t i = 0; i < count; i++)
        words[i] = (uintptr_t)parts[i];
    words[count] = (uintptr_t)form;
    Name key = names_intern_bytes(&types->keys, (const char *)words, (count + 1) * sizeof *words);
    Type *type = map_get(&types->compounds, key);
    if (type)
        return type;
    type = ARENA_NEW(arena, Type);
    *type = (Type){(TypeForm)form, .part_count = count,
                   .parts = ARENA_ARRAY(arena, const Type *, count)};
    for (size_t i = 0; i < count; i++)
        type->parts[i] = parts[i];
    map_put(arena, &types->compounds, key, type);
    return type;
}

static Term *new_simple(Types *types, Type type) {
    Type *kept = ARENA_NEW(types->unifier.arena, Type);
    *kept = type;
    return term_simple(&types->unifier, (int)type.form, kept);
}

Types *types_new(Arena *arena) {
    Types *types = ARENA_NEW(arena, Types);
    types->keys.arena = arena;
    types->unifier = (Unifier){.arena = arena,
                               .types = types,
                               .compound_type = compound_type,
                               .fallback_kind = FORM_INT,
                               .unit_kind = FORM_NOTHING};
    types->nothing = new_simple(types, (Type){.form = FORM_NOTHING});
    types->integer = new_simple(types, (Type){.form = FORM_INT});
    types->boolean = new_simple(types, (Type){.form = FORM_BOOL});
    types->string = new_simple(types, (Type){.form = FORM_STRING});
    for (int places = 0; places <= IPL_DECIMAL_PLACES; places++)
        types->floats[places] = new_simple(types, (Type){FORM_FLOAT, .places = places});
    for (IplTimeKind time = 0; time < IPL_TIME_KINDS; time++)
        types->times[time] = new_simple(types, (Type){FORM_TIME, .time = time});
    types->unifier.fallback = types->integer->type;
    return types;
}

Term *types_declare(Types *types, TypeForm form, const Declaration *declaration) {
    assert(form == FORM_ENUM || form == FORM_RECORD);
    return new_simple(types, (Type){form, .declaration = declaration});
}

Term *types_wrap(Types *types, TypeForm form, Term *item) {
    assert(form == FORM_LIST || form == FORM_SET || form == FORM_OPTION);
    return term_compound(&types->unifier, (int)form, &item, 1);
}

Term *types_find_built_in(const Types *types, const char *name) {
    Term *primitives[COUNT_OF(type_primitive_names)] = {
        types->integer, types->boolean, types->floats[IPL_DECIMAL_PLACES], types->string};
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (strcmp(name, type_primitive_names[i]) == 0)
            return primitives[i];
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        if (strcmp(name, ipl_time_formats[i].name) == 0)
            return types->times[i];
    return NULL;
}

bool type_is_primitive_name(const char *name) {
    for (size_t i = 0; i < COUNT_OF(type_primitive_names); i++)
        if (strcmp(name, type_primitive_names[i]) == 0)
            return true;
    return false;
}

const Type *type_of_simple(Term *term) {
    term = term_resolve(term);
    assert(term->state == TERM_KNOWN && term->count == 0);
    return term->type;
}

const Declaration *type_declaration(Term *term) {
    bool is_declared = term_is(term, FORM_ENUM) || term_is(term, FORM_RECORD);
    return is_declared ? type_of_simple(term)->declaration : NULL;
}

Term *type_content(Term *term) {
    return term_is(term, FORM_OPTION) ? term_resolve(term)->parts[0] : term;
}

static size_t inner_count(const Type *type) {
    return type->form == FORM_RECORD ? type->declaration->members.count : type->part_count;
}

bool type_holds_function(Types *types, const Type *type) {
    Arena *arena = types->unifier.arena;
    Map seen = {0};
    VEC(const Type *) pending = {0};
    while (type->form != FORM_FUNCTION) {
        for (size_t i = 0; i < inner_count(type); i++) {
            const Type *inner = type->form == FORM_RECORD
                                    ? type_of(types, type->declaration->members.items[i]->type)
                                    : type->parts[i];
            if (inner_count(inner) > 0 && set_add(arena, &seen, inner))
                VEC_PUSH(arena, &pending, inner);
        }
        if (pending.count == 0)
            return false;
        type = VEC_POP(&pending);
    }
    return true;
}

static const char *const words[] = {
    [FORM_INT] = "int",       [FORM_BOOL] = "bool",       [FORM_FLOAT] = "float",
    [FORM_STRING] = "string", [FORM_LIST] = "list",       [FORM_SET] = "set",
    [FORM_OPTION] = "option", [FORM_NOTHING] = "nothing",
};

typedef struct {
    Text text;
    bool names_files; // Of the imported types.
} Description;

static void write_type(Description *out, Term *type, size_t depth);

static bool is_postfix(const Term *type) {
    return type->state == TERM_KNOWN && type->count == 1 && type->kind != FORM_FUNCTION;
}

static void write_bracketed(Description *out, Term *type, bool needs_brackets, size_t depth) {
    text_add(&out->text, needs_brackets ? "(" : "");
    write_type(out, type, depth + 1);
    text_add(&out->text, needs_brackets ? ")" : "");
}

static void write_parts(Description *out, const Term *type, size_t count, size_t depth) {
    for (size_t i = 0; i < count && (i == 0 || out->text.size <= MAX_DESCRIPTION_SIZE); i++) {
        text_add(&out->text, i > 0 ? ", " : "");
        write_type(out, type->parts[i], depth + 1);
    }
}

static void write_function(Description *out, const Term *type, size_t depth) {
    bool is_bare = type->count == 2 && !term_is(type->parts[0], FORM_FUNCTION);
    text_add(&out->text, is_bare ? "" : "(");
    write_parts(out, type, type->count - 1, depth);
    text_add(&out->text, is_bare ? " -> " : ") -> ");
    write_type(out, type->parts[type->count - 1], depth + 1);
}

static void write_simple(Description *out, const Type *type) {
    if (out->names_files && type->declaration && file_is_imported(type->declaration->file))
        text_format(&out->text, "%s.", type->declaration->file->name);
    if (type->declaration)
        text_add(&out->text, declaration_type_name(type->declaration));
    else if (type->form == FORM_TIME)
        text_add(&out->text, ipl_time_formats[type->time].name);
    else if (type->form == FORM_FLOAT && type->places < IPL_DECIMAL_PLACES)
        text_format(&out->text, "float(%d)", type->places);
    else
        text_add(&out->text, words[type->form]);
}

static void write_type(Description *out, Term *type, size_t depth) {
    type = term_resolve(type);
    if (type->state != TERM_KNOWN) {
        text_add(&out->text, "_");
    } else if (out->text.size + depth * sizeof " list" > MAX_DESCRIPTION_SIZE) {
        text_add(&out->text, "...");
    } else if (type->kind == FORM_FUNCTION) {
        write_function(out, type, depth);
    } else if (type->kind == FORM_MAP) {
        text_add(&out->text, "<");
        write_parts(out, type, 2, depth);
        text_add(&out->text, "> map");
    } else if (is_postfix(type)) {
        Term *element = term_resolve(type->parts[0]);
        write_bracketed(out, element, is_postfix(element) || term_is(element, FORM_FUNCTION),
                        depth);
        text_format(&out->text, " %s", words[type->kind]);
    } else {
        write_simple(out, type->type);
    }
}

static const char *describe(Arena *arena, Term *term, bool names_files) {
    Description description = {{.arena = arena}, names_files};
    write_type(&description, term, 0);
    return text_string(&description.text);
}

const char *type_describe(Arena *arena, Term *term) {
    return describe(arena, term, false);
}

const char *type_describe_beside(Arena *arena, Term *term, Term *other) {
    const char *plain = type_describe(arena, term);
    return strcmp(plain, type_describe(arena, other)) == 0 ? describe(arena, term, true) : plain;
}
