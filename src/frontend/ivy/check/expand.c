// Flattens includes, objects and instances of modules into one list of items, and declares names.
#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/parse/parse.h"
#include "support/number.h"

// Modules that each use the next twice would soon pass any number.
enum {
    MAX_DECLARATIONS = 200000,
    MAX_INSTANCE_TOKENS = 2000000,
};

static void expand(Checker *checker, const Scope *scope, Declarations declarations, int version);

static Item *add_item(Checker *checker, const Scope *scope, const Declaration *declaration,
                      Space space) {
    Item *item = space == SPACE_NONE ? ARENA_NEW(checker->arena, Item)
                                     : ivy_declare(checker, scope, space, declaration->name);
    item->declaration = declaration;
    item->scope = scope;
    item->span = declaration->name.name ? declaration->name.span : declaration->span;
    VEC_PUSH(checker->arena, &checker->items, item);
    return item;
}

// `name` is empty for an instance that has none.
static Scope *enter(Checker *checker, const Scope *scope, Path name) {
    Scope *inner = ARENA_NEW(checker->arena, Scope);
    *inner = (Scope){scope, scope->object, .depth = scope->depth + 1,
                     .is_in_instance = scope->is_in_instance};
    if (name.name) {
        Name own_name = ivy_substitute(checker, &scope, name.name);
        inner->object = ivy_qualify(checker, scope, own_name);
    }
    return inner;
}

static void give_up(Checker *checker) {
    checker->lacks_names = true;
    checker->expanded_count = MAX_DECLARATIONS + 1;
}

static bool can_nest(Checker *checker, const Scope *scope, const Declaration *instance,
                     const Declaration *module) {
    bool is_too_deep = scope->depth >= FRONTEND_MAX_NESTING;
    const Scope *same = scope;
    while (same && (same->instance != instance || same->module != module))
        same = same->parent;
    if (same)
        ivy_error(checker, instance->other.span, "this instance would be nested within itself")
            ->help = "a module cannot instantiate itself";
    else if (is_too_deep)
        ivy_error(checker, instance->other.span,
                  "instances are nested more than %d levels deep here", FRONTEND_MAX_NESTING);
    return !same && !is_too_deep;
}

static void instantiate(Checker *checker, const Scope *scope, const Declaration *instance,
                        int version) {
    const Item *found = ivy_require(checker, scope, SPACE_MODULE, instance->other);
    const Declaration *module = found ? found->declaration : NULL;
    if (module && module->arguments.count != instance->arguments.count) {
        diagnostic_note(ivy_error(checker, instance->other.span,
                                  "`%s` takes %zu argument%s, not %zu", found->name,
                                  module->arguments.count, ipl_plural(module->arguments.count),
                                  instance->arguments.count),
                        found->span, "it is declared here");
        module = NULL;
    }
    checker->lacks_names |= !module;
    if (!module)
        return;
    if (!can_nest(checker, scope, instance, module)) {
        give_up(checker);
        return;
    }
    Scope *inner = enter(checker, scope, instance->name);
    inner->instance = instance;
    inner->module = module;
    inner->is_in_instance = true;
    inner->parameters = module->arguments;
    inner->arguments = instance->arguments;
    expand(checker, inner, module->members, version);
}

static void include(Checker *checker, const Scope *scope, Path name, int version) {
    const char *file_names[] = {arena_format(checker->arena, "%s.ivy", name.name), NULL};
    const Source *source =
        frontend_import(checker->job, (Import){name.span, file_names, checker->include_depth,
                                               .remark = "Ivy's own library is not supported"});
    checker->lacks_names |= !source;
    checker->include_depth++;
    if (source)
        ivy_expand_file(checker, scope, source, version);
    checker->include_depth--;
}

// An operator is found by its sort, and not by its name.
static bool names_a_value(Checker *checker, const Scope *scope, const Declaration *declaration) {
    return ivy_declares_symbol(declaration) &&
           !ivy_is_operator_name(ivy_substitute(checker, &scope, declaration->name.name));
}

// A sort that has been declared may be made a variant afterwards.
static void expand_sort(Checker *checker, const Scope *scope, const Declaration *declaration) {
    bool is_known =
        declaration->keyword == TOKEN_VARIANT &&
        map_get(&checker->spaces[SPACE_SORT], ivy_qualify(checker, scope, declaration->name.name));
    Item *item = add_item(checker, scope, declaration, is_known ? SPACE_NONE : SPACE_SORT);
    if (!is_known)
        ivy_new_sort(checker, item);
}

static void expand_group(Checker *checker, const Scope *scope, const Declaration *group,
                         int version) {
    const Scope *inner = enter(checker, scope, group->name);
    if (group->keyword == TOKEN_ISOLATE && group->members.count > 0 && inner->object)
        set_add(checker->arena, &checker->isolates, inner->object);
    expand(checker, inner, group->members, version);
}

static void declare_module(Checker *checker, const Scope *scope, const Declaration *module) {
    add_item(checker, scope, module, SPACE_MODULE);
    for (size_t i = 0; i < module->arguments.count; i++)
        ivy_reject_capital(checker, module->arguments.items[i]);
}

static void expand_one(Checker *checker, const Scope *scope, const Declaration *declaration,
                       int version) {
    switch (declaration->keyword) {
    case TOKEN_TYPE:
    case TOKEN_VARIANT:
        expand_sort(checker, scope, declaration);
        break;
    case TOKEN_ALIAS:
        add_item(checker, scope, declaration, SPACE_SORT);
        break;
    case TOKEN_ACTION:
        add_item(checker, scope, declaration, SPACE_ACTION);
        break;
    case TOKEN_MODULE:
        declare_module(checker, scope, declaration);
        break;
    case TOKEN_INSTANTIATE:
    case TOKEN_INSTANCE:
        instantiate(checker, scope, declaration, version);
        break;
    case TOKEN_OBJECT:
    case TOKEN_ISOLATE:
    case TOKEN_SPECIFICATION:
    case TOKEN_IMPLEMENTATION:
    case TOKEN_PRIVATE:
        expand_group(checker, scope, declaration, version);
        break;
    case TOKEN_INCLUDE:
        include(checker, scope, declaration->name, version);
        break;
    default:
        add_item(checker, scope, declaration,
                 names_a_value(checker, scope, declaration) ? SPACE_VALUE : SPACE_NONE);
    }
}

static bool has_room_for(Checker *checker, const Scope *scope, const Declaration *declaration) {
    checker->instance_size += scope->is_in_instance ? declaration->token_count : 0;
    if (++checker->expanded_count > MAX_DECLARATIONS)
        ivy_error(checker, declaration->span,
                  "with its instances, the program has more than %d declarations",
                  MAX_DECLARATIONS);
    else if (checker->instance_size > MAX_INSTANCE_TOKENS)
        ivy_error(checker, declaration->span,
                  "the program's instances have more than %d words and signs", MAX_INSTANCE_TOKENS);
    else
        return true;
    give_up(checker);
    return false;
}

static void expand(Checker *checker, const Scope *scope, Declarations declarations, int version) {
    for (size_t i = 0; i < declarations.count && checker->expanded_count <= MAX_DECLARATIONS; i++)
        if (has_room_for(checker, scope, declarations.items[i]))
            expand_one(checker, scope, declarations.items[i], version);
}

// A file is read once, however often it is included.
int ivy_expand_file(Checker *checker, const Scope *scope, const Source *source, int version) {
    if (!set_add(checker->arena, &checker->included, source))
        return version;
    ParsedFile file = ivy_parse(source, version, &checker->names, checker->job->diagnostics);
    checker->lacks_names |= file.lacks_names;
    checker->lacks_steps |= file.lacks_steps;
    expand(checker, scope, file.declarations, file.version);
    return file.version;
}
