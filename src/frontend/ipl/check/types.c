// From the types that a program writes to terms: its declarations, its annotations, and the
// signatures of the builtins.
#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

// One use of a builtin. The names in its signature that are not types are its type variables.
typedef struct {
    Map variables;
    Span span;
    Name builtin;
} Instance;

const Member *check_find_member(Term *owner, Name name) {
    const Declaration *declaration = type_declaration(owner);
    return declaration ? declaration_member(declaration, name) : NULL;
}

static Term *reject_deep_alias(Checker *checker, const Declaration *alias) {
    if (!checker->has_deep_alias)
        diagnostics_error(checker->diagnostics, alias->name.span,
                          "aliases are nested more than %d levels deep here", FRONTEND_MAX_NESTING);
    checker->has_deep_alias = true;
    return term_error(checker->unifier);
}

// Those that it is built on may come before or after it, so the depth is counted both ways.
static Term *resolve_alias(Checker *checker, Declaration *alias) {
    if (checker->open_alias_count == FRONTEND_MAX_NESTING)
        return reject_deep_alias(checker, alias);
    int outer_height = checker->alias_height;
    checker->alias_height = 0;
    checker->open_alias_count++;
    Term *type = check_resolve(checker, alias->meaning);
    checker->open_alias_count--;
    alias->height = checker->alias_height + 1;
    checker->alias_height = outer_height;
    return alias->height <= FRONTEND_MAX_NESTING ? type : reject_deep_alias(checker, alias);
}

// While an alias is being resolved its type is unknown, which is how a cycle shows.
static Term *alias_type(Checker *checker, Declaration *alias) {
    if (!alias->type) {
        alias->type = term_unknown(checker->unifier);
        alias->type = resolve_alias(checker, alias);
    } else if (alias->type->state == TERM_UNKNOWN) {
        diagnostics_error(checker->diagnostics, alias->name.span,
                          "the alias `%s` is defined in terms of itself", alias->name.name)
            ->help = "a type that holds itself must be a record";
        term_poison(checker->unifier, alias->type);
    }
    if (alias->height > checker->alias_height)
        checker->alias_height = alias->height;
    return alias->type;
}

static Term *declared_type(Checker *checker, Declaration *declaration) {
    if (declaration->kind == DECLARED_ALIAS)
        return alias_type(checker, declaration);
    assert(declaration->type);
    return declaration->kind == DECLARED_GROUP
               ? types_wrap(checker->types, FORM_LIST, declaration->type)
               : declaration->type;
}

// `Parties.Entry` is the type of one entry of the group `Parties`. `file` may be NULL.
static Term *find_type(Checker *checker, File *file, Name path, Meaning *meaning) {
    *meaning = file ? scope_search(checker->program, file, SPACE_TYPES, path) : (Meaning){0};
    if (meaning->target)
        return declared_type(checker, meaning->target);
    const char *dot = strrchr(path, '.');
    if (!dot || strcmp(dot, ".Entry") != 0)
        return types_find_built_in(checker->types, path);
    Name owner = names_intern_bytes(checker->program->names, path, (size_t)(dot - path));
    Term *group = find_type(checker, file, owner, meaning);
    return group && groups_find(group) ? term_resolve(group)->parts[0] : NULL;
}

Term *check_find_type(Checker *checker, Name path) {
    return find_type(checker, checker->file, path, &(Meaning){0});
}

static const char *unknown_type_help(Checker *checker, File *file, Name name) {
    if (strcmp(name, "list") == 0 || strcmp(name, "option") == 0 || strcmp(name, "set") == 0)
        return arena_format(checker->arena, "the type of the items comes first: `int %s`", name);
    if (strcmp(name, "void") == 0 || strcmp(name, "unit") == 0)
        return "a function that returns nothing has no `:` and no type after its parameters";
    if (scope_search(checker->program, file, SPACE_MESSAGES, name).target)
        return "a message is a type once `message` has picked its fields";
    IplSuggestion suggestion = {.typed = name};
    scope_suggest(checker->program, file, SPACE_TYPES, &suggestion);
    for (size_t i = 0; i < COUNT_OF(type_primitive_names); i++)
        ipl_suggest_consider(&suggestion, type_primitive_names[i]);
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        ipl_suggest_consider(&suggestion, ipl_time_formats[i].name);
    const char *help = suggest_help(checker->arena, &suggestion);
    if (isupper((unsigned char)*name))
        help = scope_library_help(checker->program, help);
    return help ? help : "the built-in types are `int`, `float`, `bool` and `string`";
}

// A protocol may use one reference in several places, so a bad name is marked as reported.
static Term *named_type(Checker *checker, TypeRef *ref) {
    File *file = ref->name.file;
    Identifier name = {ref->name.path, ref->span};
    Meaning meaning = {0};
    Term *type = find_type(checker, file, name.name, &meaning);
    if (type && !meaning.rival)
        return type;
    assert(file);
    scope_report_rival(checker->program, file, name, meaning);
    Diagnostic *error =
        type ? NULL : scope_report_unknown(checker->program, file, SPACE_TYPES, name, "type");
    if (error)
        error->help = unknown_type_help(checker, file, name.name);
    ref->kind = REF_ERROR;
    return term_error(checker->unifier);
}

static Term *signature_name(Checker *checker, Instance *instance, Name name) {
    Term *type = strcmp(name, "nothing") == 0 ? checker->types->nothing
                                              : types_find_built_in(checker->types, name);
    if (!type)
        type = map_get(&instance->variables, name);
    if (type)
        return type;
    type = term_unknown(checker->unifier);
    map_put(checker->arena, &instance->variables, name, type);
    if (strcmp(name, "number") == 0)
        require_number(checker, instance->span, instance->builtin, type);
    else if (strcmp(name, "comparable") == 0)
        require_comparable(checker, instance->span, type);
    else if (strcmp(name, "identifier") == 0)
        require_identifier(checker, instance->span, type);
    else if (strcmp(name, "printable") == 0)
        require_printable(checker, instance->span, type);
    else if (strcmp(name, "collection") == 0)
        require_collection(checker, instance->span, instance->builtin, type);
    return type;
}

static Term *resolve(Checker *checker, Instance *instance, TypeRef *ref) {
    switch (ref->kind) {
    case REF_ERROR:
        return term_error(checker->unifier);
    case REF_NAME:
        return instance ? signature_name(checker, instance, ref->name.path)
                        : named_type(checker, ref);
    case REF_DECLARED:
        return declared_type(checker, ref->declaration);
    case REF_ENTRY:
        return ref->declaration->type;
    case REF_FLOAT:
        return checker->types->floats[ref->places];
    case REF_COMPOUND:
        break;
    }
    size_t count = ref->compound.parts.count;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = resolve(checker, instance, ref->compound.parts.items[i]);
    return term_compound(checker->unifier, (int)ref->compound.form, parts, count);
}

Term *check_resolve(Checker *checker, TypeRef *ref) {
    return resolve(checker, NULL, ref);
}

Term *check_annotation(Checker *checker, const TypeSyntax *syntax) {
    return check_resolve(checker, ref_of_syntax(checker->arena, checker->file, syntax));
}

Term *check_instantiate(Checker *checker, const Symbol *builtin, Span use) {
    World *world = checker->program->world;
    TypeRef *signature = map_get(&world->signatures, builtin);
    if (!signature) {
        const char *text = builtin->builtin->signature;
        const Source *source = source_new(checker->arena, builtin->name, text, strlen(text));
        signature = ref_of_syntax(checker->arena, NULL,
                                  syntax_parse_type(source, &world->names, checker->diagnostics));
        map_put(checker->arena, &world->signatures, builtin, signature);
    }
    return resolve(checker, &(Instance){.span = use, .builtin = builtin->name}, signature);
}

static void name_type(Checker *checker, Declaration *declaration) {
    bool is_enum = declaration->kind == DECLARED_ENUM;
    if (declaration->is_broken) {
        declaration->type = term_error(checker->unifier);
        checker->has_broken_enum |= is_enum;
        checker->has_broken_record |= declaration_is_record(declaration);
    } else if (declaration->kind != DECLARED_ALIAS) {
        declaration->type =
            types_declare(checker->types, is_enum ? FORM_ENUM : FORM_RECORD, declaration);
    }
    if (declaration->kind == DECLARED_GROUP)
        declaration->entry_name =
            names_format(checker->program->names, "%s.Entry", declaration->name.name);
}

// A synonym stands for the case with its code, if `using` has left that one.
static void adopt_synonyms(Checker *checker, Declaration *owner) {
    size_t kept = 0;
    for (size_t i = 0; i < owner->synonyms.count; i++) {
        Member *synonym = owner->synonyms.items[i];
        const Member *same = map_get(&owner->members_by_tag, member_tag(synonym));
        if (!same || declaration_member(owner, synonym->name.name))
            continue;
        synonym->owner = owner;
        synonym->index = same->index;
        map_put(checker->arena, &owner->members_by_name, synonym->name.name, synonym);
        owner->synonyms.items[kept++] = synonym;
    }
    owner->synonyms.count = kept;
}

// Asking for the Type of a field lets convert_fit compare two maps or two functions at once.
static void define_type(Checker *checker, Declaration *declaration) {
    if (declaration->kind == DECLARED_ALIAS)
        alias_type(checker, declaration);
    else if (declaration->kind == DECLARED_ENUM && declaration->members.count == 0)
        diagnostics_error(checker->diagnostics, declaration->name.span,
                          "an enum needs at least one case");
    adopt_synonyms(checker, declaration);
    for (size_t i = 0; declaration_is_record(declaration) && i < declaration->members.count; i++) {
        Member *field = declaration->members.items[i];
        field->type = check_resolve(checker, field->annotation);
        type_of(checker->types, field->type);
    }
}

// An enum that has been merged into another dictionary's still brings the cases.
static void publish_members(const Checker *checker, const Declaration *declaration) {
    const Declaration *owner =
        declaration->is_merged ? declaration->meaning->declaration : declaration;
    for (size_t i = 0; i < owner->members.count; i++)
        scope_add_member(checker->program, declaration->file, owner->members.items[i],
                         declaration->is_private);
    for (size_t i = 0; i < owner->synonyms.count; i++)
        scope_add_member(checker->program, declaration->file, owner->synonyms.items[i],
                         declaration->is_private);
}

// All the names come first, since declarations may refer to each other in any order.
void check_declare_types(Checker *checker) {
    Declarations all = checker->program->declarations;
    for (size_t i = 0; i < all.count; i++)
        name_type(checker, all.items[i]);
    for (size_t i = 0; i < all.count; i++)
        if (!all.items[i]->is_broken)
            define_type(checker, all.items[i]);
    for (size_t i = 0; i < all.count; i++)
        if (!all.items[i]->is_broken && all.items[i]->kind != DECLARED_MESSAGE)
            publish_members(checker, all.items[i]);
}
