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

static Type *new_compound(Types *types, TypeForm form, const void *const *parts, size_t count) {
    Arena *arena = types->unifier.arena;
    Type *type = ARENA_NEW(arena, Type);
    Term **terms = ARENA_ARRAY(arena, Term *, count);
    *type = (Type){form, .part_count = count, .parts = ARENA_ARRAY(arena, const Type *, count)};
    for (size_t i = 0; i < count; i++) {
        type->parts[i] = parts[i];
        type->has_parameter |= type->parts[i]->has_parameter;
        terms[i] = type->parts[i]->term;
    }
    if (form == FORM_ENUM || form == FORM_RECORD)
        type->declaration = type->parts[0]->declaration;
    type->term = term_compound(&types->unifier, (int)form, terms, count);
    type->term->type = type;
    type->term->is_settled = true;
    return type;
}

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
    type = new_compound(types, (TypeForm)form, parts, count);
    map_put(arena, &types->compounds, key, type);
    return type;
}

static Term *new_simple(Types *types, Type type) {
    Type *kept = ARENA_NEW(types->unifier.arena, Type);
    *kept = type;
    return kept->term = term_simple(&types->unifier, (int)type.form, kept);
}

Types *types_new(Arena *arena) {
    Types *types = ARENA_NEW(arena, Types);
    types->keys.arena = arena;
    types->unifier = (Unifier){.arena = arena,
                               .types = types,
                               .compound_type = compound_type,
                               .fallback_kind = FORM_INT,
                               .promoted_kind = FORM_DOUBLE,
                               .unit_kind = FORM_NOTHING};
    types->nothing = new_simple(types, (Type){.form = FORM_NOTHING});
    types->integer = new_simple(types, (Type){.form = FORM_INT});
    types->boolean = new_simple(types, (Type){.form = FORM_BOOL});
    types->string = new_simple(types, (Type){.form = FORM_STRING});
    types->real = new_simple(types, (Type){.form = FORM_DOUBLE});
    types->finest_places = IPL_DECIMAL_PLACES;
    for (int places = 0; places <= IPL_MAX_DECIMAL_PLACES; places++)
        types->floats[places] = new_simple(
            types, (Type){FORM_FLOAT, .places = places, .finest_places = &types->finest_places});
    for (IplTimeKind time = 0; time < IPL_TIME_KINDS; time++)
        types->times[time] = new_simple(types, (Type){FORM_TIME, .time = time});
    types->unifier.fallback = types->integer->type;
    return types;
}

Term *types_declare(Types *types, TypeForm form, const Declaration *declaration) {
    assert(form == FORM_ENUM || form == FORM_RECORD);
    return new_simple(types, (Type){form, .declaration = declaration});
}

Term *types_new_parameter(Types *types, Name name, size_t index) {
    return new_simple(types,
                      (Type){FORM_PARAMETER, .has_parameter = true, .name = name, .index = index});
}

Term *types_provisional(Types *types, Term *usual) {
    assert(term_is(usual, FORM_INT) || term_is(usual, FORM_FLOAT));
    Term *term = term_simple(&types->unifier, usual->kind, usual->type);
    term->is_provisional = true;
    return term;
}

Term *types_compound(Types *types, TypeForm form, Term *const *parts, size_t count) {
    types->has_arrays |= form == FORM_ARRAY;
    return term_compound(&types->unifier, (int)form, parts, count);
}

Term *types_wrap(Types *types, TypeForm form, Term *item) {
    assert(form == FORM_LIST || form == FORM_SET || form == FORM_OPTION || form == FORM_ARRAY);
    return types_compound(types, form, &item, 1);
}

Term **types_unknowns(Types *types, size_t count) {
    Term **unknowns = ARENA_ARRAY(types->unifier.arena, Term *, count);
    for (size_t i = 0; i < count; i++)
        unknowns[i] = term_unknown(&types->unifier);
    return unknowns;
}

Term *types_apply(Types *types, const Declaration *declaration, Term *const *arguments) {
    size_t count = declaration->generics.count;
    assert(count > 0 && declaration->kind != DECLARED_ALIAS);
    Term **parts = ARENA_ARRAY(types->unifier.arena, Term *, count + 1);
    parts[0] = declaration->type;
    for (size_t i = 0; i < count; i++)
        parts[i + 1] = arguments[i];
    return types_compound(types, (TypeForm)parts[0]->kind, parts, count + 1);
}

Term *types_instance(Types *types, const Declaration *declaration) {
    size_t count = declaration->generics.count;
    return count > 0 ? types_apply(types, declaration, types_unknowns(types, count))
                     : declaration->type;
}

// `done` keeps the time in proportion to the term, however its parts are shared.
static Term *substitute(Types *types, Term *term, Term *const *arguments, Map *done) {
    term = term_resolve(term);
    if (term->state != TERM_KNOWN || (term->type && !((const Type *)term->type)->has_parameter))
        return term;
    if (term->kind == FORM_PARAMETER)
        return arguments[type_of_simple(term)->index];
    Term *copy = map_get(done, term);
    if (copy)
        return copy;
    copy = term_compound(&types->unifier, term->kind, term->parts, term->count);
    for (size_t i = 0; i < term->count; i++)
        copy->parts[i] = substitute(types, term->parts[i], arguments, done);
    map_put(types->unifier.arena, done, term, copy);
    return copy;
}

Term *types_substitute(Types *types, Term *term, Term *const *arguments) {
    return substitute(types, term, arguments, &(Map){0});
}

const Member *types_member(Types *types, Term *owner, const Member *member) {
    owner = term_resolve(owner);
    if (!member || !member->type || owner->count == 0)
        return member;
    Member *copy = ARENA_NEW(types->unifier.arena, Member);
    *copy = *member;
    copy->type = types_substitute(types, member->type, owner->parts + 1);
    return copy;
}

Term *types_find_built_in(const Types *types, const char *name) {
    Term *primitives[COUNT_OF(type_primitive_names)] = {
        types->integer, types->boolean, types->floats[IPL_DECIMAL_PLACES], types->string};
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (name_is(name, type_primitive_names[i]))
            return primitives[i];
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        if (name_is(name, ipl_time_formats[i].name))
            return types->times[i];
    return name_is(name, "double") ? types->real : NULL;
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
    if (!term_is(term, FORM_ENUM) && !term_is(term, FORM_RECORD))
        return NULL;
    term = term_resolve(term);
    return type_of_simple(term->count > 0 ? term->parts[0] : term)->declaration;
}

Term *type_core(Term *term) {
    term = term_resolve(term);
    while (term->state == TERM_KNOWN && term->count == 1 && term->kind != FORM_FUNCTION)
        term = term_resolve(term->parts[0]);
    return term;
}

Term *type_content(Term *term) {
    return term_is(term, FORM_OPTION) ? term_resolve(term)->parts[0] : term;
}

TypeList type_contents(Types *types, const Type *type) {
    const Declaration *owner = type->declaration;
    if (!owner)
        return (TypeList){type->parts, .count = type->form == FORM_FUNCTION ? 0 : type->part_count};
    TypeList contents = {0};
    bool holds_values = (owner->has_data || type->form == FORM_RECORD) && !owner->is_endless;
    for (size_t i = 0; holds_values && i < owner->members.count; i++) {
        Term *content = types_member(types, type->term, owner->members.items[i])->type;
        if (content)
            VEC_PUSH(types->unifier.arena, &contents, type_of(types, content));
    }
    return contents;
}

const Type *type_find(Types *types, const Type *type, TypeTest *test, Map *cleared) {
    if (set_has(cleared, type))
        return NULL;
    Arena *arena = types->unifier.arena;
    Map seen = {0};
    TypeList found = {0};
    VEC_PUSH(arena, &found, type);
    for (size_t next = 0; next < found.count; next++) {
        if (test(types, found.items[next]))
            return found.items[next];
        TypeList contents = type_contents(types, found.items[next]);
        for (size_t i = 0; i < contents.count; i++)
            if (!set_has(cleared, contents.items[i]) && set_add(arena, &seen, contents.items[i]))
                VEC_PUSH(arena, &found, contents.items[i]);
    }
    for (size_t i = 0; i < found.count; i++)
        set_add(arena, cleared, found.items[i]);
    return NULL;
}

static bool is_array(Types *types, const Type *type) {
    (void)types;
    return type->form == FORM_ARRAY;
}

bool type_holds_array(Types *types, const Type *type) {
    return types->has_arrays && type_find(types, type, is_array, &types->array_free);
}

static bool is_function(Types *types, const Type *type) {
    (void)types;
    return type->form == FORM_FUNCTION;
}

bool type_holds_function(Types *types, const Type *type) {
    return type_find(types, type, is_function, &types->function_free);
}

static const char *const words[] = {
    [FORM_INT] = "int",       [FORM_BOOL] = "bool",       [FORM_FLOAT] = "float",
    [FORM_STRING] = "string", [FORM_LIST] = "list",       [FORM_SET] = "set",
    [FORM_OPTION] = "option", [FORM_NOTHING] = "nothing", [FORM_DOUBLE] = "double",
    [FORM_ARRAY] = "array",
};

typedef struct {
    Text text;
    bool names_files; // Of the imported types.
} Description;

static void write_type(Description *out, Term *type, size_t depth);

static bool is_postfix(const Term *type) {
    return type->state == TERM_KNOWN && type->count == 1 && type->kind != FORM_FUNCTION &&
           type->kind != FORM_TUPLE;
}

static void write_bracketed(Description *out, Term *type, bool needs_brackets, size_t depth) {
    text_add(&out->text, needs_brackets ? "(" : "");
    write_type(out, type, depth + 1);
    text_add(&out->text, needs_brackets ? ")" : "");
}

static void write_parts(Description *out, const char *brackets, Term *const *parts, size_t count,
                        size_t depth) {
    text_format(&out->text, "%.1s", brackets);
    for (size_t i = 0; i < count && (i == 0 || out->text.size <= MAX_DESCRIPTION_SIZE); i++) {
        text_add(&out->text, i > 0 ? ", " : "");
        write_type(out, parts[i], depth + 1);
    }
    text_add(&out->text, *brackets ? brackets + 1 : "");
}

static void write_function(Description *out, const Term *type, size_t depth) {
    bool is_bare = type->count == 2 && !term_is(type->parts[0], FORM_FUNCTION) &&
                   !term_is(type->parts[0], FORM_TUPLE);
    write_parts(out, is_bare ? "" : "()", type->parts, type->count - 1, depth);
    text_add(&out->text, " -> ");
    write_type(out, type->parts[type->count - 1], depth + 1);
}

static void write_simple(Description *out, const Type *type) {
    if (out->names_files && type->declaration && file_is_imported(type->declaration->file))
        text_format(&out->text, "%s.", type->declaration->file->name);
    if (type->declaration)
        text_add(&out->text, declaration_type_name(type->declaration));
    else if (type->form == FORM_PARAMETER)
        text_add(&out->text, type->name);
    else if (type->form == FORM_TIME)
        text_add(&out->text, ipl_time_formats[type->time].name);
    else if (type->form == FORM_FLOAT && type->places != IPL_DECIMAL_PLACES)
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
        write_parts(out, "<> map", type->parts, 2, depth);
    } else if (type->kind == FORM_TUPLE) {
        write_parts(out, "()", type->parts, type->count, depth);
    } else if (type_declaration(type) && type->count > 0) {
        write_simple(out, type_of_simple(type->parts[0]));
        write_parts(out, "<>", type->parts + 1, type->count - 1, depth);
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
