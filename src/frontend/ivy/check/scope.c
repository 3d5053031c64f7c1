// Declaring and finding names. An object's members have full names, as in `ring.btw`, and a name is
// tried with the prefix of each object around it.
#include <string.h>

#include "base/suggest.h"
#include "frontend/ivy/check/checker.h"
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

void ivy_reject_capital(Checker *checker, Path path) {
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

// After a clash the new item has no name to be found by, but is checked all the same.
Item *ivy_declare(Checker *checker, const Scope *scope, Space space, Path path) {
    Item *item = ARENA_NEW(checker->arena, Item);
    *item = (Item){.scope = scope, .span = path.span};
    Name name = ivy_substitute(checker, &scope, path.name);
    item->name = ivy_qualify(checker, scope, name);
    const Item *earlier = map_get(&checker->spaces[space], item->name);
    if (ivy_is_variable_name(name))
        ivy_reject_capital(checker, (Path){name, path.span});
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

static const char *suggest_name(Checker *checker, Space space, Name name) {
    IplSuggestion suggestion = {.typed = name};
    const char *last_dot = strrchr(name, '.');
    for (size_t i = 0; i < checker->named[space].count; i++) {
        Name known = checker->named[space].items[i]->name;
        const char *dot = strrchr(known, '.');
        if (strcmp(dot ? dot + 1 : known, last_dot ? last_dot + 1 : name) == 0)
            return arena_format(checker->arena, "did you mean `%s`?", known);
        ipl_suggest_consider(&suggestion, known);
    }
    for (size_t i = 0; space == SPACE_VALUE && checker->unit && i < checker->unit->visible.count;
         i++)
        ipl_suggest_consider(&suggestion, checker->unit->visible.items[i]->name);
    return suggest_help(checker->arena, &suggestion);
}

static const char *help_for_unknown(Checker *checker, const Scope *scope, Space space, Name name) {
    static const char *const kinds[] = {"a sort", "a symbol", "an action", "a module"};
    for (Space other = SPACE_SORT; other < SPACE_NONE; other++)
        if (ivy_find(checker, scope, other, name))
            return arena_format(checker->arena, "`%s` is %s", name, kinds[other]);
    if (space == SPACE_SORT && (strcmp(name, "int") == 0 || strcmp(name, "nat") == 0))
        return arena_format(checker->arena, "write `type t` and `interpret t -> %s`", name);
    return diagnostics_are_full(checker->job->diagnostics) ? NULL
                                                           : suggest_name(checker, space, name);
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
    ivy_error(checker, span, "unknown %s `%s`", nouns[space], name)->help =
        help_for_unknown(checker, scope, space, name);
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
