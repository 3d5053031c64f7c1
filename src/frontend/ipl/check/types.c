// From the types that a program writes to terms: its declarations, its annotations, and the
// signatures of the builtins.
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"
#include "frontend/ipl/parse/parse.h"

// One use of a builtin. The names in its signature that are not types are its type variables.
typedef struct {
    Map variables;
    Span span;
    Name builtin;
} Instance;

Term *wrap(Checker *checker, TypeKind kind, Term *element) {
    return term_compound(checker->unifier, kind, &element, 1);
}

const Member *find_member(const Checker *checker, Name name, Term *owner) {
    const IrType *type = term_resolve(owner)->type;
    const Map *members = type ? map_get(&checker->members, type) : NULL;
    return members ? map_get(members, name) : NULL;
}

static Term *primitive_type(const Checker *checker, Name name) {
    if (strcmp(name, "int") == 0)
        return checker->int_type;
    if (strcmp(name, "bool") == 0)
        return checker->bool_type;
    if (strcmp(name, "float") == 0)
        return checker->float_type;
    return strcmp(name, "string") == 0 ? checker->string_type : NULL;
}

// While an alias is being resolved its type is unknown, which is how a cycle shows.
static Term *alias_type(Checker *checker, Node *alias) {
    if (!alias->type) {
        alias->type = term_unknown(checker->unifier);
        alias->type = resolve_type(checker, alias->name.annotation);
    } else if (alias->type->state == TERM_UNKNOWN) {
        diagnostics_error(checker->diagnostics, alias->name.span,
                          "the alias `%s` is defined in terms of itself", alias->name.name)
            ->help = "a type that holds itself must be a record";
        term_poison(checker->unifier, alias->type);
    }
    return alias->type;
}

Term *find_type(Checker *checker, Name name) {
    Node *declaration = map_get(&checker->types, name);
    if (!declaration)
        return primitive_type(checker, name);
    return declaration->kind == NODE_ALIAS ? alias_type(checker, declaration) : declaration->type;
}

static const char *unknown_type_help(Checker *checker, Name name) {
    static const char *const primitives[] = {"int", "bool", "float", "string"};
    if (strcmp(name, "list") == 0 || strcmp(name, "option") == 0 || strcmp(name, "set") == 0)
        return arena_format(checker->arena, "the type of the items comes first: `int %s`", name);
    if (strcmp(name, "void") == 0 || strcmp(name, "unit") == 0)
        return "a function that returns nothing has no `:` and no type after its parameters";
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0; i < checker->types.capacity; i++)
        if (checker->types.entries[i].key)
            ipl_suggest_consider(&suggestion, checker->types.entries[i].key);
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        ipl_suggest_consider(&suggestion, primitives[i]);
    return suggestion.best ? suggest_help(checker->arena, &suggestion)
                           : "the built-in types are `int`, `float`, `bool` and `string`";
}

static Term *named_type(Checker *checker, const Binder *name) {
    Term *type = find_type(checker, name->name);
    if (type)
        return type;
    Diagnostic *error = diagnostics_error(checker->diagnostics, name->span, "unknown type `%s`",
                                          span_excerpt(checker->arena, name->span));
    if (!diagnostics_are_full(checker->diagnostics))
        error->help = unknown_type_help(checker, name->name);
    return term_error(checker->unifier);
}

static Term *signature_name(Checker *checker, Instance *instance, Name name) {
    Term *type = strcmp(name, "nothing") == 0 ? checker->unit_type : primitive_type(checker, name);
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
    else if (strcmp(name, "printable") == 0)
        require_printable(checker, instance->span, type);
    else if (strcmp(name, "collection") == 0)
        require_collection(checker, instance->span, instance->builtin, type);
    return type;
}

static Term *resolve(Checker *checker, Instance *instance, const Node *syntax) {
    if (syntax->kind == NODE_NAME)
        return instance ? signature_name(checker, instance, syntax->name.name)
                        : named_type(checker, &syntax->name);
    Term **parts = ARENA_ARRAY(checker->arena, Term *, syntax->children.count);
    for (size_t i = 0; i < syntax->children.count; i++)
        parts[i] = resolve(checker, instance, child(syntax, i));
    return term_compound(checker->unifier, (TypeKind)syntax->number, parts, syntax->children.count);
}

Term *resolve_type(Checker *checker, const Node *syntax) {
    return resolve(checker, NULL, syntax);
}

Term *instantiate_builtin(Checker *checker, Symbol *builtin, Span use) {
    if (!builtin->declaration) {
        const char *text = builtin->builtin->signature;
        const Source *source = source_new(checker->arena, builtin->name, text, strlen(text));
        builtin->declaration = parse_lone_type(source, checker->names, checker->diagnostics);
    }
    return resolve(checker, &(Instance){.span = use, .builtin = builtin->name},
                   builtin->declaration);
}

void note_broken_type(Checker *checker, const Node *declaration) {
    checker->has_broken_enum |= declaration->kind == NODE_ENUM_DECLARATION;
    checker->has_broken_record |= declaration->kind == NODE_RECORD_DECLARATION;
}

static bool claim_type_name(Checker *checker, const Binder *name) {
    const Node *earlier = map_get(&checker->types, name->name);
    if (reject_reserved(checker, name))
        return false;
    if (earlier)
        report_duplicate(checker, name, earlier->name.span);
    else if (primitive_type(checker, name->name))
        diagnostics_error(checker->diagnostics, name->span, "`%s` is already a built-in type",
                          name->name);
    else
        return true;
    return false;
}

static void declare_type_name(Checker *checker, Node *node) {
    if (claim_type_name(checker, &node->name))
        map_put(checker->arena, &checker->types, node->name.name, node);
    if (node->is_broken) {
        node->type = term_error(checker->unifier);
        note_broken_type(checker, node);
    } else if (node->kind != NODE_ALIAS) {
        TypeKind kind = node->kind == NODE_ENUM_DECLARATION ? TYPE_ENUM : TYPE_RECORD;
        node->type =
            term_simple(checker->unifier, ir_named_type(checker->unifier->types, kind,
                                                        node->name.name, node->binders.count));
    }
}

static void declare_member(Checker *checker, const Node *owner, size_t index) {
    const Binder *binder = &owner->binders.items[index];
    Map *by_name = binder->annotation ? &checker->fields : &checker->cases;
    const Member *next = map_get(by_name, binder->name);
    Member *member = ARENA_NEW(checker->arena, Member);
    *member =
        (Member){owner->type, index, binder->span, NULL, next, next ? next->namesake_count + 1 : 0};
    owner->type->type->members[index] = binder->name;
    if (binder->annotation) {
        member->type = resolve_type(checker, binder->annotation);
        owner->type->type->parts[index] = term_to_type(checker->unifier, member->type);
    }
    if (next && next->owner == owner->type) {
        report_duplicate(checker, binder, next->span);
        return;
    }
    map_put(checker->arena, by_name, binder->name, member);
    map_put(checker->arena, map_get(&checker->members, owner->type->type), binder->name, member);
}

static void define_type(Checker *checker, Node *node) {
    if (node->kind == NODE_ALIAS) {
        alias_type(checker, node);
        return;
    }
    if (node->kind == NODE_ENUM_DECLARATION && node->binders.count == 0)
        diagnostics_error(checker->diagnostics, node->name.span, "an enum needs at least one case");
    map_put(checker->arena, &checker->members, node->type->type, ARENA_NEW(checker->arena, Map));
    for (size_t i = 0; i < node->binders.count; i++)
        declare_member(checker, node, i);
}

// All the names come first, since declarations may refer to each other in any order.
void declare_types(Checker *checker) {
    const Node *program = checker->program;
    for (size_t i = 0; i < program->children.count; i++)
        if (declares_type(child(program, i)))
            declare_type_name(checker, child(program, i));
    for (size_t i = 0; i < program->children.count; i++)
        if (declares_type(child(program, i)) && !child(program, i)->is_broken)
            define_type(checker, child(program, i));
}
