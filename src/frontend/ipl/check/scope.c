// Which variable, function or builtin a name means.
#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"

static Symbol *add_symbol(Checker *checker, SymbolKind kind, Name name) {
    Symbol *symbol = ARENA_NEW(checker->arena, Symbol);
    *symbol = (Symbol){.kind = kind,
                       .name = name,
                       .shadowed = map_get(&checker->scope, name),
                       .place = checker->visible.count};
    map_put(checker->arena, &checker->scope, name, symbol);
    VEC_PUSH(checker->arena, &checker->visible, symbol);
    return symbol;
}

void declare_builtins(Checker *checker) {
    for (size_t i = 0; i < builtin_count; i++)
        add_symbol(checker, SYMBOL_BUILTIN, names_intern(checker->names, builtins[i].name))
            ->builtin = &builtins[i];
}

// Later uses of a reserved name could mean either thing, so they are muted.
Symbol *declare(Checker *checker, SymbolKind kind, Binder *binder, Term *type) {
    binder->symbol = add_symbol(checker, kind, binder->name);
    binder->symbol->span = binder->span;
    binder->symbol->type =
        reject_reserved(checker->program, binder) ? term_error(checker->unifier) : type;
    return binder->symbol;
}

void declare_parameters(Checker *checker, Node *owner, Term *const *types) {
    size_t outer_count = checker->visible.count;
    for (size_t i = 0; i < owner->binders.count; i++) {
        Binder *binder = &owner->binders.items[i];
        const Symbol *earlier = declare(checker, SYMBOL_VARIABLE, binder, types[i])->shadowed;
        if (earlier && earlier->place >= outer_count)
            report_duplicate(checker->program, binder, earlier->span);
    }
}

void close_scope(Checker *checker, size_t outer_count) {
    while (checker->visible.count > outer_count) {
        const Symbol *symbol = VEC_POP(&checker->visible);
        map_put(checker->arena, &checker->scope, symbol->name, symbol->shadowed);
    }
}
