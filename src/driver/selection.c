// A name means the function that has it, with all that the compiler makes of that. Failing this, it
// means those that have it after a class's or a module's name.
#include "driver/selection.h"

#include <string.h>

#include "base/suggest.h"

enum {
    MAX_OFFERED_NAMES = 8
};

static bool has_any(const IrModule *module, Selection selection) {
    for (size_t i = 0; i < module->functions.count; i++)
        if (selection_has(selection, module->functions.items[i]->name))
            return true;
    return false;
}

Selection selection_new(const IrModule *module, const char *name) {
    return (Selection){name, !has_any(module, (Selection){.name = name})};
}

static bool accepts(const IrFunction *function, const void *selection) {
    return selection_has(*(const Selection *)selection, function->name);
}

IrFilter selection_filter(const Selection *selection) {
    return (IrFilter){selection->name ? accepts : NULL, selection};
}

// The name as the source has it, without type arguments or a count of parameters.
static const char *plain_name(Arena *arena, const IrFunction *function) {
    return arena_copy(arena, function->name, strcspn(function->name, "</"));
}

static const char *suggest_name(const IrModule *module, const char *typed) {
    IplSuggestion suggestion = {.typed = typed};
    const char *dot = strrchr(typed, '.'); // An import has its module's name only after a clash.
    if (dot && dot[1] && has_any(module, (Selection){.name = dot + 1}))
        return suggest_help(module->arena, &(IplSuggestion){.best = dot + 1});
    for (size_t i = 0; i < module->functions.count; i++) {
        const char *name = plain_name(module->arena, module->functions.items[i]);
        ipl_suggest_consider(&suggestion, name);
        if (strchr(name, '.') && module->functions.items[i]->is_from_source)
            ipl_suggest_consider(&suggestion, strrchr(name, '.') + 1);
    }
    return suggest_help(module->arena, &suggestion);
}

// A start function with no name in the source is the top level.
static const char *offer_names(const IrModule *module) {
    Names offered = {.arena = module->arena};
    Text text = {.arena = module->arena};
    for (size_t i = 0; i < module->functions.count && offered.count < MAX_OFFERED_NAMES; i++) {
        const IrFunction *function = module->functions.items[i];
        if (!function->is_from_source && (function != module->start || function->source_name))
            continue;
        size_t count = offered.count;
        Name name = names_intern(&offered, plain_name(module->arena, function));
        if (offered.count > count)
            text_format(&text, "%s`%s`", count > 0 ? ", " : "its functions include ", name);
    }
    return offered.count > 0 ? text_string(&text) : "--emit=ir shows those that it has";
}

const char *selection_check(const IrModule *module, Selection selection, const Source *source) {
    if (has_any(module, selection))
        return NULL;
    const char *help = suggest_name(module, selection.name);
    return arena_format(
        module->arena,
        "the code of %s has no function `%s`; %s\n"
        "note: a generic, an import or a method has code only if the program uses it",
        source->path, selection.name, help ? help : offer_names(module));
}
