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
    Term *item; // Of its collection.
} Instance;

static Term *resolve(Checker *checker, Instance *instance, TypeRef *ref);

const Member *check_find_member(const Checker *checker, Term *owner, Name name) {
    const Declaration *declaration = type_declaration(owner);
    return declaration ? types_member(checker->types, owner, declaration_member(declaration, name))
                       : NULL;
}

// For what is written within a type's declaration, where only its own parameters are in scope.
static Term *resolve_within(Checker *checker, const Declaration *owner, TypeRef *ref) {
    const Generics *outer = checker->generics;
    checker->generics = &owner->generics;
    Term *type = check_resolve(checker, ref);
    checker->generics = outer;
    return type;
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
    Term *type = resolve_within(checker, alias, alias->meaning);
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
            ->help = "a type that holds itself must be a record or an enum";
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
    Term *parameter = checker->generics && file ? map_get(&checker->generics->by_name, path) : NULL;
    if (parameter)
        return parameter;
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

// For the names that other languages give to IPL's collections.
static const char *collection_help(Checker *checker, Name name) {
    static const char *const words[][2] = {{"list", "list"},
                                           {"option", "option"},
                                           {"set", "set"},
                                           {"array", "array"},
                                           {"vec", "array"}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(name, words[i][0]) == 0)
            return arena_format(checker->arena, "the type of the items comes first: `int %s`",
                                words[i][1]);
    bool is_map = strcasecmp(name, "map") == 0 || strcasecmp(name, "dict") == 0 ||
                  strcmp(name, "HashMap") == 0;
    return is_map ? "the type of a map is written `<string, int> map`" : NULL;
}

// Returns NULL unless the name was probably meant as it is spelt.
static const char *unknown_type_help(Checker *checker, File *file, Name name) {
    if (collection_help(checker, name))
        return collection_help(checker, name);
    if (isupper((unsigned char)*name) && name[1] == '\0')
        return arena_format(
            checker->arena,
            "a type parameter is declared after the name, as in `function f<%s>(x : %s)`", name,
            name);
    if (strcmp(name, "void") == 0 || strcmp(name, "unit") == 0 || strcmp(name, "nothing") == 0)
        return "a function that returns nothing has no `:` and no type after its parameters, and "
               "its own type is written like `int -> nothing`";
    if (scope_search(checker->program, file, SPACE_MESSAGES, name).target)
        return "a message is a type once `message` has picked its fields";
    return NULL;
}

static Advice advise_on_type(Checker *checker, File *file, Identifier name) {
    Advice advice = {.help = unknown_type_help(checker, file, name.name)};
    if (advice.help)
        return advice;
    IplSuggestion suggestion = {.typed = name.name};
    scope_suggest(checker->program, file, SPACE_TYPES, &suggestion);
    for (size_t i = 0; i < COUNT_OF(type_primitive_names); i++)
        ipl_suggest_consider(&suggestion, type_primitive_names[i]);
    ipl_suggest_consider(&suggestion, "double");
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        ipl_suggest_consider(&suggestion, ipl_time_formats[i].name);
    advice = suggest_advice(checker->arena, &suggestion, name.span);
    if (isupper((unsigned char)*name.name))
        advice.help = scope_library_help(checker->program, advice.help);
    if (!advice.help)
        advice.help = "the built-in types are `int`, `float`, `double`, `bool` and `string`";
    return advice;
}

static Term *apply(Checker *checker, const TypeRef *name, Term *type, const Declaration *named,
                   Term *const *arguments, size_t count) {
    size_t wanted = named ? named->generics.count : 0;
    if (check_has_failed(type) || (count == 0 && wanted == 0))
        return type;
    if (count == wanted)
        return named->kind == DECLARED_ALIAS ? types_substitute(checker->types, type, arguments)
                                             : types_apply(checker->types, named, arguments);
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, name->span, "`%s` takes %zu type argument%s, but %zu %s given",
        name->name.path, wanted, ipl_plural(wanted), count, count == 1 ? "was" : "were");
    if (count == 0)
        error->help = arena_format(checker->arena, "they follow its name, with no space: `%s<...>`",
                                   name->name.path);
    return term_error(checker->unifier);
}

static void index_type_name(const Checker *checker, File *file, Identifier name, Meaning meaning) {
    index_type(checker->program, file, name, NULL, meaning.target);
    index_type_parameter(checker->program, name, checker->generics);
    Site *site = index_site(checker->program, name.span);
    if (site) {
        site->wants_type = true;
        site->generics = checker->generics;
    }
}

// A protocol may use one reference in several places, so a bad name is marked as reported.
static Term *named_type(Checker *checker, TypeRef *ref, Term *const *arguments, size_t count) {
    File *file = ref->name.file;
    Identifier name = {ref->name.path, ref->span};
    Meaning meaning = {0};
    Term *type = find_type(checker, file, name.name, &meaning);
    index_type_name(checker, file, name, meaning);
    if (type && !meaning.rival)
        return apply(checker, ref, type, meaning.target, arguments, count);
    assert(file);
    scope_report_rival(checker->program, file, name, meaning);
    Diagnostic *error =
        type ? NULL : scope_report_unknown(checker->program, file, SPACE_TYPES, name, "type");
    if (error)
        diagnostic_advise(error, advise_on_type(checker, file, name));
    ref->kind = REF_ERROR;
    return term_error(checker->unifier);
}

// The meanings of these names are in builtins.h.
static void constrain_variable(Checker *checker, Instance *instance, Name name, Term *type) {
    static const char *const shapes[] = {[SHAPE_COLLECTION] = "collection",
                                         [SHAPE_SIZED] = "sized",
                                         [SHAPE_CONTAINER] = "container"};
    Span span = instance->span;
    if (name_is(name, "number"))
        require_number(checker, span, instance->builtin, type);
    else if (name_is(name, "identifier"))
        require_identifier(checker, span, type);
    else if (name_is(name, "comparable"))
        require_demand(checker, span, DEMAND_COMPARING, type);
    else if (name_is(name, "printable"))
        require_demand(checker, span, DEMAND_PRINTING, type);
    else if (name_is(name, "key"))
        require_keys(checker, span, types_wrap(checker->types, FORM_SET, type));
    else if (name_is(name, "readable"))
        require_settled(checker, span, instance->builtin, type);
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (shapes[i] && name_is(name, shapes[i]))
            instance->item = require_shape(checker, span, instance->builtin, (Shape)i, type);
}

static Term *new_variable(Checker *checker, Instance *instance, Name name) {
    if (name_is(name, "real") || name_is(name, "whole"))
        return types_provisional(checker->types, *name == 'r'
                                                     ? checker->types->floats[IPL_DECIMAL_PLACES]
                                                     : checker->types->integer);
    if (name_is(name, "item"))
        return instance->item;
    Term *type = term_unknown(checker->unifier);
    constrain_variable(checker, instance, name, type);
    return type;
}

static Term *signature_name(Checker *checker, Instance *instance, Name name) {
    Term *type = types_find_built_in(checker->types, name);
    if (!type)
        type = map_get(&instance->variables, name);
    if (!type) {
        type = new_variable(checker, instance, name);
        map_put(checker->arena, &instance->variables, name, type);
    }
    assert(type);
    return type;
}

// The word has this meaning only after an arrow.
static bool names_nothing(Checker *checker, const TypeRef *ref) {
    return ref->kind == REF_NAME && strcmp(ref->name.path, "nothing") == 0 &&
           !find_type(checker, ref->name.file, ref->name.path, &(Meaning){0});
}

static Term *resolve_compound(Checker *checker, Instance *instance, TypeRef *ref) {
    size_t first = ref->kind == REF_APPLIED;
    size_t count = ref->compound.parts.count - first;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = ref_is(ref, FORM_FUNCTION) && i + 1 == count &&
                           names_nothing(checker, ref->compound.parts.items[i])
                       ? checker->types->nothing
                       : resolve(checker, instance, ref->compound.parts.items[first + i]);
    if (ref->kind == REF_COMPOUND)
        return types_compound(checker->types, ref->compound.form, parts, count);
    TypeRef *name = ref->compound.parts.items[0];
    return name->kind == REF_NAME ? named_type(checker, name, parts, count)
                                  : term_error(checker->unifier);
}

static Term *resolve(Checker *checker, Instance *instance, TypeRef *ref) {
    switch (ref->kind) {
    case REF_ERROR:
        return term_error(checker->unifier);
    case REF_NAME:
        return instance ? signature_name(checker, instance, ref->name.path)
                        : named_type(checker, ref, NULL, 0);
    case REF_DECLARED:
        return declared_type(checker, ref->declaration);
    case REF_ENTRY:
        return ref->declaration->type;
    case REF_FLOAT:
        return checker->types->floats[ref->places];
    default:
        return resolve_compound(checker, instance, ref);
    }
}

Term *check_resolve(Checker *checker, TypeRef *ref) {
    Term *type = resolve(checker, NULL, ref);
    if (ref->kind == REF_COMPOUND || ref->kind == REF_APPLIED)
        require_demand(checker, ref->span, DEMAND_FIXED_KEYS, type);
    return type;
}

Term *check_annotation(Checker *checker, const TypeSyntax *syntax) {
    return check_resolve(checker, ref_of_syntax(checker->arena, checker->file, syntax));
}

Term *check_builtin_type(Checker *checker, const Symbol *builtin, Span use) {
    World *world = checker->program->world;
    checker->program->reads_clock |= builtin_reads_clock(builtin->builtin);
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
    for (size_t i = 0; i < declaration->members.count; i++) {
        Member *member = declaration->members.items[i];
        if (!member->annotation)
            continue;
        member->type = resolve_within(checker, declaration, member->annotation);
        type_of(checker->types, member->type);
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
