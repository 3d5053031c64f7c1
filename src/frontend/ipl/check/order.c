// A function may read the top-level variables above it, yet be called from anywhere. This finds the
// calls that could read one before its `let` has run. Passing a function counts as calling it.
#include "frontend/ipl/check/checker.h"

void note_mention(Checker *checker, const Node *name) {
    Symbol *symbol = name->name.symbol;
    if (checker->function && (symbol->is_top_level || symbol->kind == SYMBOL_FUNCTION)) {
        symbol->is_shared = symbol->is_top_level;
        VEC_PUSH(checker->arena, &symbol->users, checker->function);
    } else if (symbol->kind == SYMBOL_FUNCTION) {
        VEC_PUSH(checker->arena, &checker->top_level_mentions, name);
    }
}

// Marks each function that can reach `variable`, unless it can reach a later one.
static void mark_readers(Checker *checker, const Symbol *variable) {
    VEC(const Symbol *) pending = {0};
    VEC_PUSH(checker->arena, &pending, variable);
    while (pending.count > 0) {
        const Symbol *used = VEC_POP(&pending);
        for (size_t i = 0; i < used->users.count; i++) {
            Symbol *user = used->users.items[i];
            if (!user->latest_read) {
                user->latest_read = variable;
                VEC_PUSH(checker->arena, &pending, user);
            }
        }
    }
}

void check_initialisation_order(Checker *checker) {
    for (size_t i = checker->top_level_variables.count; i > 0; i--)
        mark_readers(checker, checker->top_level_variables.items[i - 1]);
    for (size_t i = 0; i < checker->top_level_mentions.count; i++) {
        const Binder *mention = &checker->top_level_mentions.items[i]->name;
        const Symbol *variable = mention->symbol->latest_read;
        if (!variable || variable->declaration->span.end <= mention->span.start)
            continue;
        Diagnostic *error = diagnostics_error(checker->diagnostics, mention->span,
                                              "`%s` could read `%s` before its `let` has run",
                                              mention->name, variable->name);
        diagnostic_note(error, variable->span, "it gets its value here");
        error->help = "move this below that `let`, or pass the value as an argument";
    }
}
