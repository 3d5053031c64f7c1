// FIX's rules for tags and codes. Some only show once a message's components are put together.
#include <string.h>

#include "frontend/ipl/lower/layout.h"

Diagnostic *report_once(Layouts *layouts, const Binder *binder, const char *message) {
    const Program *program = layouts->lowerer->program;
    bool is_new = set_add(program->arena, &layouts->blamed, binder);
    return is_new ? diagnostics_error(program->diagnostics, binder->span, "%s", message)
                  : diagnostics_unshown(program->diagnostics);
}

void require_fit_for_fix(Layouts *layouts, const Binder *binder, const char *text,
                         const char *forbidden) {
    Arena *arena = layouts->b.module->arena;
    if (!*text || strpbrk(text, "\001\n\r|") || strpbrk(text, forbidden))
        report_once(layouts, binder,
                    arena_format(arena, "FIX cannot carry the tag or code of `%s`", binder->name))
            ->help = arena_format(
            arena, "it cannot be empty, or hold a line break, SOH or any of \"|%s\"", forbidden);
}

// Published dictionaries have such slips, which a model cannot mend. The first is then what is
// read.
void claim_tag(Layouts *layouts, Map *taken, Name key, const Binder *binder, const char *what) {
    Arena *arena = layouts->b.module->arena;
    const Binder **earlier = (const Binder **)map_get(taken, key);
    const Program *program = layouts->lowerer->program;
    if (earlier && is_imported(program, binder->span) && is_imported(program, (*earlier)->span))
        return;
    if (earlier) {
        diagnostic_note(report_once(layouts, binder,
                                    arena_format(arena, "`%s` has the %s \"%s\", as `%s` does",
                                                 binder->name, what, key, (*earlier)->name)),
                        (*earlier)->span, "the first is here");
        return;
    }
    earlier = ARENA_NEW(arena, const Binder *);
    *earlier = binder;
    map_put(arena, taken, key, (void *)earlier);
}
