// What one input at a prompt leaves to the next: its names, with types that can no longer change.
#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"

void put_undoably(Checker *checker, Map *map, Name name, void *value) {
    if (checker->program->job->session)
        VEC_PUSH(checker->arena, &checker->changes, ((Change){map, name, map_get(map, name)}));
    map_put(checker->arena, map, name, value);
}

// Other lists may share the members, so those before the one that goes are copied.
static Member *without_owner(Checker *checker, Member *member, const Term *owner) {
    if (!member || member->owner == owner)
        return member ? member->next : NULL;
    Member *rest = without_owner(checker, member->next, owner);
    if (rest == member->next)
        return member;
    Member *copy = ARENA_NEW(checker->arena, Member);
    *copy = *member;
    copy->next = rest;
    copy->namesake_count--;
    return copy;
}

static void hide_members(Checker *checker, const Node *declaration) {
    const Map *members = map_get(&checker->members, declaration->type->type);
    Map *by_name = declaration->kind == NODE_ENUM_DECLARATION ? &checker->cases : &checker->fields;
    for (size_t i = 0; i < members->capacity; i++) {
        Name name = members->entries[i].key;
        Member *first = name ? map_get(by_name, name) : NULL;
        Member *rest = without_owner(checker, first, declaration->type);
        if (rest != first)
            put_undoably(checker, by_name, name, rest);
    }
}

void hide_earlier_types(Checker *checker) {
    const Program *program = checker->program;
    Map declared = {0};
    for (size_t i = 0; i < program->top->children.count && program->declarations.count > 0; i++)
        if (declares_type(child(program->top, i)) && child(program->top, i)->name.name)
            set_add(checker->arena, &declared, child(program->top, i)->name.name);
    for (size_t i = 0; i < program->declarations.capacity && declared.count > 0; i++) {
        const Node *earlier = program->declarations.entries[i].value;
        if (earlier && set_has(&declared, earlier->name.name))
            hide_members(checker, earlier);
    }
}

// In a file a later line could have said what the type is, so the choice of int is pointed out.
static void settle_symbol(Checker *checker, const Symbol *symbol) {
    if (!term_settle(checker->unifier, symbol->type))
        return;
    diagnostics_warning(checker->diagnostics, symbol->span, "`%s` is taken to be of type %s",
                        symbol->name, describe(checker->arena, symbol->type))
        ->help =
        arena_format(checker->arena, "for another type, write `let %s : TYPE = ...`", symbol->name);
}

static void settle_type(Checker *checker, const Node *declaration) {
    term_settle(checker->unifier, declaration->type);
    for (size_t i = 0;
         declaration->kind == NODE_RECORD_DECLARATION && i < declaration->binders.count; i++)
        term_settle(
            checker->unifier,
            find_member(checker, declaration->binders.items[i].name, declaration->type)->type);
}

static void settle_input(Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = checker->earlier_count; i < checker->visible.count; i++)
        settle_symbol(checker, checker->visible.items[i]);
    for (size_t i = 0; i < program->top->children.count; i++)
        if (declares_type(child(program->top, i)))
            settle_type(checker, child(program->top, i));
    for (size_t i = 0; i < program->types.capacity; i++)
        if (program->types.entries[i].key)
            put_undoably(checker, &checker->earlier_types, program->types.entries[i].key,
                         program->types.entries[i].value);
}

// A builtin's own signature says more than the type of one use of it.
static const char *type_of_input(const Checker *checker) {
    const Node *top = checker->program->top;
    if (top->children.count != 1 || !checker->input.last_value)
        return NULL;
    const Node *value = checker->input.last_value;
    const Symbol *symbol = last_child(top)->kind == NODE_NAME ? value->name.symbol : NULL;
    return symbol && symbol->builtin ? symbol->builtin->signature
                                     : describe(checker->arena, value->type);
}

void finish_input(Checker *checker) {
    FrontendJob *job = checker->program->job;
    if (job->only_inspects)
        job->type_text = type_of_input(checker);
    else
        settle_input(checker);
}

// Once a variable is hidden, only a function could read it. If none does, its value can go.
void checker_keep(Checker *checker) {
    for (; checker->earlier_count < checker->visible.count; checker->earlier_count++) {
        Symbol *symbol = checker->visible.items[checker->earlier_count];
        symbol->is_earlier = true;
        if (symbol->shadowed && symbol->shadowed->home && !symbol->shadowed->is_shared)
            symbol->shadowed->home->integer = 0;
    }
    checker->changes.count = 0;
}

void checker_forget(Checker *checker) {
    close_scope(checker, checker->earlier_count);
    while (checker->changes.count > 0) {
        Change change = VEC_POP(&checker->changes);
        map_put(checker->arena, change.map, change.name, change.before);
    }
}
