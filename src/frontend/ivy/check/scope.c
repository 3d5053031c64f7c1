// Scopes and names. Includes, objects and instances of modules are flattened into one list of
// items. An object's members have full names, as in `ring.btw`, and a name is tried with the prefix
// of each object around it.
#include <assert.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/syntax.h"
#include "support/number.h"

static const char *const nouns[SPACE_COUNT] = {"sort", "name", "action", "module"};

Diagnostic *ivy_error(Checker *checker, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = arena_vformat(checker->arena, format, arguments);
    va_end(arguments);
    checker->error_count++;
    const char *place = span.source->text + span.start;
    if (!set_add(checker->arena, &checker->reported, place))
        return diagnostics_unshown(checker->job->diagnostics);
    return diagnostics_error(checker->job->diagnostics, span, "%s", message);
}

Diagnostic *ivy_warning(Checker *checker, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = arena_vformat(checker->arena, format, arguments);
    va_end(arguments);
    if (!set_add(checker->arena, &checker->warned, span.source->text + span.start))
        return diagnostics_unshown(checker->job->diagnostics);
    return diagnostics_warning(checker->job->diagnostics, span, "%s", message);
}

static Name join(Checker *checker, const char *first, const char *separator, const char *rest) {
    return names_format(&checker->names, "%s%s%s", first, separator, rest);
}

static bool starts_with_part(Name name, const char *part) {
    size_t size = strlen(part);
    return strncmp(name, part, size) == 0 && (name[size] == '\0' || name[size] == '.');
}

Name ivy_substitute(Checker *checker, const Scope **scope, Name name) {
    for (const Scope *at = *scope; at; at = at->parent) {
        for (size_t i = 0; i < at->parameters.count; i++) {
            Name parameter = at->parameters.items[i].name;
            if (!starts_with_part(name, parameter))
                continue;
            name = join(checker, at->arguments.items[i].name, "", name + strlen(parameter));
            *scope = at->parent;
            break;
        }
    }
    return name;
}

Name ivy_qualify(Checker *checker, const Scope *scope, Name name) {
    if (!scope->object)
        return name;
    return starts_with_part(name, "this") ? join(checker, scope->object, "", name + strlen("this"))
                                          : join(checker, scope->object, ".", name);
}

static void reject_capital(Checker *checker, Path path) {
    if (!ivy_is_variable_name(path.name))
        return;
    ivy_error(checker, path.span, "`%s` starts with a capital, so it is a variable", path.name)
        ->help = "start the name with a small letter";
    checker->lacks_names = true;
}

static void note_in_isolates(Checker *checker, Space space, Item *item) {
    for (const char *dot = strchr(item->name, '.'); dot && checker->isolates.count > 0;
         dot = strchr(dot + 1, '.')) {
        if (!set_has(&checker->isolates,
                     names_intern_bytes(&checker->names, item->name, (size_t)(dot - item->name))))
            continue;
        Name name = names_intern(&checker->names, dot + 1);
        const Item *earlier = map_get(&checker->isolated[space], name);
        map_put(checker->arena, &checker->isolated[space], name,
                earlier && earlier != item ? &checker->ambiguous : item);
    }
}

void ivy_complete_isolates(Checker *checker) {
    for (Space space = SPACE_SORT; space < SPACE_NONE; space++)
        for (size_t i = 0; i < checker->named[space].count; i++)
            note_in_isolates(checker, space, checker->named[space].items[i]);
}

// An item whose name is taken cannot be looked up, but is still checked.
Item *ivy_declare(Checker *checker, const Scope *scope, Space space, Path path) {
    assert(space != SPACE_NONE);
    Item *item = ARENA_NEW(checker->arena, Item);
    *item = (Item){.scope = scope, .span = path.span};
    Name name = ivy_substitute(checker, &scope, path.name);
    item->name = ivy_qualify(checker, scope, name);
    const Item *earlier = map_get(&checker->spaces[space], item->name);
    if (ivy_is_variable_name(name))
        reject_capital(checker, (Path){name, path.span});
    else if (starts_with_part(item->name, "this"))
        ivy_error(checker, path.span, "`this` means nothing outside an object");
    else if (earlier && earlier->span.end == 0)
        ivy_error(checker, path.span, "`%s` is built in", name);
    else if (earlier)
        diagnostic_note(ivy_error(checker, path.span, "`%s` is declared twice", item->name),
                        earlier->span, "the first is here");
    if (!earlier) {
        map_put(checker->arena, &checker->spaces[space], item->name, item);
        VEC_PUSH(checker->arena, &checker->named[space], item);
        note_in_isolates(checker, space, item);
    }
    return item;
}

Item *ivy_find(Checker *checker, const Scope *scope, Space space, Name name) {
    assert(space != SPACE_NONE);
    name = ivy_substitute(checker, &scope, name);
    Item *item = NULL;
    for (; scope && !item; scope = scope->parent)
        if (!scope->parent || scope->object != scope->parent->object)
            item = map_get(&checker->spaces[space], ivy_qualify(checker, scope, name));
    return item;
}

Item *ivy_find_in_isolates(Checker *checker, const Scope *scope, Space space, Name name) {
    Item *found = map_get(&checker->isolated[space], ivy_substitute(checker, &scope, name));
    return found == &checker->ambiguous ? NULL : found;
}

// A name that differs only in the objects that hold it is nearer than any misspelling.
static IplSuggestion nearest_name(Checker *checker, Space space, Name name) {
    IplSuggestion suggestion = {.typed = name};
    const char *last_dot = strrchr(name, '.');
    for (size_t i = 0; i < checker->named[space].count; i++) {
        Name known = checker->named[space].items[i]->name;
        const char *dot = strrchr(known, '.');
        if (strcmp(dot ? dot + 1 : known, last_dot ? last_dot + 1 : name) == 0)
            return (IplSuggestion){name, .best = known};
        ipl_suggest_consider(&suggestion, known);
    }
    for (size_t i = 0; space == SPACE_VALUE && checker->unit && i < checker->unit->visible.count;
         i++)
        ipl_suggest_consider(&suggestion, checker->unit->visible.items[i]->name);
    return suggestion;
}

static Advice advise_on_unknown(Checker *checker, const Scope *scope, Space space, Path path) {
    static const char *const kinds[] = {"a sort", "a symbol", "an action", "a module"};
    Name name = path.name;
    for (Space other = SPACE_SORT; other < SPACE_NONE; other++)
        if (ivy_find(checker, scope, other, name))
            return (Advice){.help = arena_format(checker->arena, "`%s` is %s", name, kinds[other])};
    if (space == SPACE_SORT && (strcmp(name, "int") == 0 || strcmp(name, "nat") == 0))
        return (Advice){
            .help = arena_format(checker->arena, "write `type t` and `interpret t -> %s`", name)};
    if (diagnostics_are_full(checker->job->diagnostics))
        return (Advice){0};
    IplSuggestion suggestion = nearest_name(checker, space, name);
    Advice advice = suggest_advice(checker->arena, &suggestion, path.span);
    // A module's text serves all its instances, so it must not come to name a member of one.
    if (scope->is_in_instance && suggestion.best && strchr(suggestion.best, '.'))
        advice.fix = (Fix){0};
    return advice;
}

// A wrong argument of a module is blamed where it is given.
static Span blamed_span(const Scope *scope, Path path) {
    for (; scope; scope = scope->parent)
        for (size_t i = 0; i < scope->parameters.count; i++)
            if (path.name == scope->parameters.items[i].name)
                return blamed_span(scope->parent, scope->arguments.items[i]);
    return path.span;
}

Item *ivy_require(Checker *checker, const Scope *scope, Space space, Path path) {
    Item *item = ivy_find(checker, scope, space, path.name);
    item = item ? item : ivy_find_in_isolates(checker, scope, space, path.name);
    checker->error_count += !item;
    if (item || checker->lacks_names)
        return item;
    Span span = blamed_span(scope, path);
    Name name = ivy_substitute(checker, &scope, path.name);
    diagnostic_advise(ivy_error(checker, span, "unknown %s `%s`", nouns[space], name),
                      advise_on_unknown(checker, scope, space, (Path){name, span}));
    return NULL;
}

bool ivy_read_numeral(Checker *checker, Name name, Span span, int64_t *value) {
    IplNumberResult result = ipl_parse_integer(name, name + strlen(name), value);
    if (result == IPL_NUMBER_TOO_LARGE)
        ivy_error(checker, span, "this numeral does not fit in 64 bits");
    else if (result != IPL_NUMBER_OK)
        ivy_error(checker, span, "anything but a numeral is not supported here");
    return result == IPL_NUMBER_OK;
}

// Expansion can be exponential, as when each module instantiates the next one twice.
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
        reject_capital(checker, module->arguments.items[i]);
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
    const FrontendJob *job = checker->job;
    ParsedFile file = ivy_parse(source, version, &checker->names, job->diagnostics,
                                source == job->source ? job->headings : NULL);
    checker->lacks_names |= file.lacks_names;
    checker->lacks_statements |= file.lacks_statements;
    expand(checker, scope, file.declarations, file.version);
    return file.version;
}
