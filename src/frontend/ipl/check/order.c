// A function may read the top-level variables above it, yet be called from anywhere. This finds the
// calls that could read one before its `let` has run. Passing a function counts as calling it.
#include "frontend/ipl/check/checker.h"

void note_mention(Checker *checker, const Node *name) {
    Symbol *symbol = name->name.symbol;
    if (checker->input.function && (symbol->is_top_level || symbol->kind == SYMBOL_FUNCTION)) {
        symbol->is_shared = symbol->is_top_level;
        VEC_PUSH(checker->arena, &symbol->users, checker->input.function);
    } else if (symbol->kind == SYMBOL_FUNCTION || symbol->is_state) {
        VEC_PUSH(checker->arena, &checker->input.top_level_mentions,
                 ((Mention){name->name, checker->input.top_level_variables.count}));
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

static void report_early_read(Checker *checker, const Binder *mention, const Symbol *variable) {
    Diagnostic *error =
        mention->symbol == variable
            ? diagnostics_error(checker->diagnostics, mention->span, "`%s` has no value yet",
                                mention->name)
            : diagnostics_error(checker->diagnostics, mention->span,
                                "`%s` could read `%s` before its `%s` has run", mention->name,
                                variable->name, variable->is_state ? "internal" : "let");
    diagnostic_note(error, variable->span, "it gets its value here");
    error->help = variable->is_state
                      ? "outside functions and handlers, a block can be used only below its end"
                      : "move this below that `let`, or pass the value as an argument";
}

void check_initialisation_order(Checker *checker) {
    for (size_t i = checker->input.top_level_variables.count; i > 0; i--)
        mark_readers(checker, checker->input.top_level_variables.items[i - 1]);
    for (size_t i = 0; i < checker->input.top_level_mentions.count; i++) {
        const Mention *mention = &checker->input.top_level_mentions.items[i];
        const Symbol *symbol = mention->name.symbol;
        const Symbol *variable = symbol->is_state ? symbol : symbol->latest_read;
        if (variable && !symbol->is_earlier && variable->order >= mention->ready_count)
            report_early_read(checker, &mention->name, variable);
    }
}
