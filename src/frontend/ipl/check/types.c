// From the types that a program writes to terms: its declarations, its annotations, and the
// signatures of the builtins.
#include <ctype.h>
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

const Node *declaration_of(const Checker *checker, Term *type) {
    return map_get(&checker->program->declarations, term_resolve(type)->type);
}

static Term *built_in_type(const Checker *checker, Name name) {
    Term *primitives[] = {checker->int_type, checker->bool_type, checker->float_type,
                          checker->string_type};
    for (size_t i = 0; i < COUNT_OF(primitive_type_names); i++)
        if (strcmp(name, primitive_type_names[i]) == 0)
            return primitives[i];
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        if (strcmp(name, ipl_time_formats[i].name) == 0)
            return checker->time_types[i];
    return NULL;
}

static Term *reject_deep_alias(Checker *checker, const Node *alias) {
    if (!checker->input.has_deep_alias)
        diagnostics_error(checker->diagnostics, alias->name.span,
                          "aliases are nested more than %d levels deep here", FRONTEND_MAX_NESTING);
    checker->input.has_deep_alias = true;
    return term_error(checker->unifier);
}

// Those that it is built on may come before or after it, so the depth is counted both ways.
static Term *resolve_alias(Checker *checker, Node *alias) {
    Input *input = &checker->input;
    if (input->open_alias_count == FRONTEND_MAX_NESTING)
        return reject_deep_alias(checker, alias);
    int outer_height = input->alias_height;
    input->alias_height = 0;
    input->open_alias_count++;
    Term *type = resolve_type(checker, alias->name.annotation);
    input->open_alias_count--;
    alias->traits->height = input->alias_height + 1;
    input->alias_height = outer_height;
    return alias->traits->height <= FRONTEND_MAX_NESTING ? type : reject_deep_alias(checker, alias);
}

// While an alias is being resolved its type is unknown, which is how a cycle shows.
static Term *alias_type(Checker *checker, Node *alias) {
    if (!alias->type) {
        alias->type = term_unknown(checker->unifier);
        alias->type = resolve_alias(checker, alias);
    } else if (alias->type->state == TERM_UNKNOWN) {
        diagnostics_error(checker->diagnostics, alias->name.span,
                          "the alias `%s` is defined in terms of itself", alias->name.name)
            ->help = "a type that holds itself must be a record";
        term_poison(checker->unifier, alias->type);
    }
    if (alias->traits->height > checker->input.alias_height)
        checker->input.alias_height = alias->traits->height;
    return alias->type;
}

static Term *declared_type(Checker *checker, Node *declaration) {
    if (declaration->kind == NODE_ALIAS)
        return alias_type(checker, declaration);
    return has_role(declaration, ROLE_GROUP) ? wrap(checker, TYPE_LIST, declaration->type)
                                             : declaration->type;
}

// `Parties.Entry` is the type of one entry of the group `Parties`.
static Term *entry_type(Checker *checker, Binder name) {
    const char *dot = strrchr(name.name, '.');
    if (!dot || strcmp(dot, ".Entry") != 0)
        return NULL;
    name.name = names_intern_bytes(checker->names, name.name, (size_t)(dot - name.name));
    Term *group = find_type(checker, &name);
    return group && group_of(checker, group) ? term_resolve(group)->parts[0] : NULL;
}

Term *find_type(Checker *checker, const Binder *name) {
    Node *declaration = namespace_find(checker->program, &checker->program->types, name);
    if (!declaration)
        declaration = namespace_find(checker->program, &checker->earlier_types, name);
    if (declaration)
        return declared_type(checker, declaration);
    Term *type = built_in_type(checker, name->name);
    return type ? type : entry_type(checker, *name);
}

static const char *unknown_type_help(Checker *checker, Name name) {
    if (strcmp(name, "list") == 0 || strcmp(name, "option") == 0 || strcmp(name, "set") == 0)
        return arena_format(checker->arena, "the type of the items comes first: `int %s`", name);
    if (strcmp(name, "void") == 0 || strcmp(name, "unit") == 0)
        return "a function that returns nothing has no `:` and no type after its parameters";
    if (map_get(&checker->program->messages, name))
        return "a message is a type once `message` has picked its fields";
    IplSuggestion suggestion = {.typed = name};
    suggest_keys(&suggestion, &checker->program->types);
    suggest_keys(&suggestion, &checker->earlier_types);
    for (size_t i = 0; i < COUNT_OF(primitive_type_names); i++)
        ipl_suggest_consider(&suggestion, primitive_type_names[i]);
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        ipl_suggest_consider(&suggestion, ipl_time_formats[i].name);
    const char *help = suggest_help(checker->arena, &suggestion);
    if (isupper((unsigned char)*name))
        help = with_library_help(checker->program, help);
    return help ? help : "the built-in types are `int`, `float`, `bool` and `string`";
}

// A protocol may use one annotation in several places, so an unknown name is marked as reported.
static Term *named_type(Checker *checker, Node *syntax) {
    const Binder *name = &syntax->name;
    Term *type = find_type(checker, name);
    if (type)
        return type;
    Diagnostic *error = diagnostics_error(checker->diagnostics, name->span, "unknown type `%s`",
                                          span_excerpt(checker->arena, name->span));
    if (!diagnostics_are_full(checker->diagnostics))
        error->help = unknown_type_help(checker, name->name);
    syntax->kind = NODE_ERROR;
    return term_error(checker->unifier);
}

static Term *signature_name(Checker *checker, Instance *instance, Name name) {
    Term *type = strcmp(name, "nothing") == 0 ? checker->unit_type : built_in_type(checker, name);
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

static Term *resolve(Checker *checker, Instance *instance, Node *syntax) {
    if (syntax->kind == NODE_NAME)
        return instance ? signature_name(checker, instance, syntax->name.name)
                        : named_type(checker, syntax);
    if (declares_type(syntax))
        return declared_type(checker, syntax);
    if (syntax->kind == NODE_ENTRY)
        return child(syntax, 0)->type;
    if (syntax->kind == NODE_DECIMAL_TYPE)
        return term_simple(checker->unifier,
                           ir_decimal_type(checker->unifier->types, (int)syntax->number));
    if (syntax->kind == NODE_ERROR)
        return term_error(checker->unifier);
    Term **parts = ARENA_ARRAY(checker->arena, Term *, syntax->children.count);
    for (size_t i = 0; i < syntax->children.count; i++)
        parts[i] = resolve(checker, instance, child(syntax, i));
    return term_compound(checker->unifier, (TypeKind)syntax->number, parts, syntax->children.count);
}

Term *resolve_type(Checker *checker, Node *syntax) {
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
    checker->input.has_broken_enum |= declaration->kind == NODE_ENUM_DECLARATION;
    checker->input.has_broken_record |= declaration->kind == NODE_RECORD_DECLARATION;
}

static void declare_type_name(Checker *checker, Node *node) {
    if (node->is_broken) {
        node->type = term_error(checker->unifier);
        note_broken_type(checker, node);
    } else if (node->kind != NODE_ALIAS) {
        TypeKind kind = node->kind == NODE_ENUM_DECLARATION ? TYPE_ENUM : TYPE_RECORD;
        Name name = has_role(node, ROLE_GROUP)
                        ? arena_format(checker->arena, "%s.Entry", node->name.name)
                        : node->name.name;
        node->type = term_simple(checker->unifier, ir_named_type(checker->unifier->types, kind,
                                                                 name, node->binders.count));
        map_put(checker->arena, &checker->program->declarations, node->type->type, node);
    }
}

static void declare_member(Checker *checker, const Node *owner, const Binder *binder,
                           size_t index) {
    Map *by_name = binder->annotation ? &checker->fields : &checker->cases;
    Member *next = map_get(by_name, binder->name);
    Member *member = ARENA_NEW(checker->arena, Member);
    *member = (Member){owner->type, index, binder, NULL, next, next ? next->namesake_count + 1 : 0};
    owner->type->type->members[index] = owner->binders.items[index].name;
    if (binder->annotation) {
        member->type = resolve_type(checker, binder->annotation);
        owner->type->type->parts[index] = term_to_type(checker->unifier, member->type);
    }
    const Member *earlier = find_member(checker, binder->name, owner->type);
    if (earlier) {
        report_duplicate(checker->program, binder, earlier->binder->span);
        return;
    }
    if (!has_role(owner, ROLE_MESSAGE)) // No value has the type of a whole message.
        put_undoably(checker, by_name, binder->name, member);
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
        declare_member(checker, node, &node->binders.items[i], i);
    for (size_t i = 0; i < node->traits->synonyms.count; i++) {
        const Binder *synonym = &node->traits->synonyms.items[i];
        const Binder *same = find_by_tag(checker->program, node, tag_of(synonym));
        if (same && !find_member(checker, synonym->name, node->type))
            declare_member(checker, node, synonym, (size_t)(same - node->binders.items));
    }
}

// All the names come first, since declarations may refer to each other in any order.
void declare_types(Checker *checker) {
    const Node *program = checker->program->top;
    for (size_t i = 0; i < program->children.count; i++)
        if (declares_type(child(program, i)))
            declare_type_name(checker, child(program, i));
    for (size_t i = 0; i < program->children.count; i++)
        if (declares_type(child(program, i)) && !child(program, i)->is_broken)
            define_type(checker, child(program, i));
}
