// Which variable, function or builtin a name means.
#include <string.h>

#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"

static Symbol *add_symbol(Checker *checker, SymbolKind kind, Name name) {
    Symbol *symbol = ARENA_NEW(checker->arena, Symbol);
    *symbol = (Symbol){.kind = kind, .name = name, .shadowed = map_get(&checker->scope, name)};
    map_put(checker->arena, &checker->scope, name, symbol);
    VEC_PUSH(checker->arena, &checker->visible, symbol);
    return symbol;
}

void declare_builtins(Checker *checker) {
    for (size_t i = 0; i < builtin_count; i++)
        add_symbol(checker, SYMBOL_BUILTIN, names_intern(checker->names, builtins[i].name))
            ->builtin = &builtins[i];
}

bool reject_reserved(Checker *checker, const Binder *binder) {
    static const char *const reserved[] = {"int", "string", "bool",   "list",   "add",
                                           "app", "hd",     "tl",     "take",   "delete",
                                           "len", "map",    "filter", "forall", "exists"};
    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        if (strcmp(binder->name, reserved[i]) == 0) {
            diagnostics_error(checker->diagnostics, binder->span,
                              "`%s` is reserved, and cannot be declared", binder->name)
                ->help = "choose another name";
            return true;
        }
    }
    return false;
}

// Later uses of a reserved name could mean either thing, so they are muted.
Symbol *declare(Checker *checker, SymbolKind kind, Binder *binder, Term *type) {
    binder->symbol = add_symbol(checker, kind, binder->name);
    binder->symbol->span = binder->span;
    binder->symbol->type = reject_reserved(checker, binder) ? term_error(checker->unifier) : type;
    return binder->symbol;
}

void report_duplicate(Checker *checker, const Binder *binder, Span first) {
    diagnostic_note(diagnostics_error(checker->diagnostics, binder->span, "`%s` is declared twice",
                                      span_excerpt(checker->arena, binder->span)),
                    first, "the first is here");
}

void declare_parameters(Checker *checker, Node *owner, Term *const *types) {
    for (size_t i = 0; i < owner->binders.count; i++) {
        Binder *binder = &owner->binders.items[i];
        const Symbol *earlier = declare(checker, SYMBOL_VARIABLE, binder, types[i])->shadowed;
        if (earlier && earlier->kind == SYMBOL_VARIABLE && earlier->span.start > owner->span.start)
            report_duplicate(checker, binder, earlier->span);
    }
}

void close_scope(Checker *checker, size_t outer_count) {
    while (checker->visible.count > outer_count) {
        const Symbol *symbol = VEC_POP(&checker->visible);
        map_put(checker->arena, &checker->scope, symbol->name, symbol->shadowed);
    }
}
