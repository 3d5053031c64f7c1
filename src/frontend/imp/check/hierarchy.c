// The rules for classes: their members, what they inherit and what they must supply.
#include <string.h>

#include "base/suggest.h"
#include "frontend/frontend.h"
#include "frontend/imp/program.h"

Class *imp_look_up_class(const Program *program, Name name, Span span, const char *help) {
    Class *class = map_get(&program->classes_by_name, name);
    if (class || program->has_broken_declaration)
        return class;
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0; i < program->classes.count && !diagnostics_are_full(program->diagnostics);
         i++)
        ipl_suggest_consider(&suggestion, program->classes.items[i]->name);
    diagnostic_advise(
        diagnostics_warning(program->diagnostics, span, "there is no class `%s`", name),
        suggestion.best ? suggest_advice(program->arena, &suggestion, span)
                        : (Advice){.help = help});
    return NULL;
}

static void declare_member(Program *program, Class *class, Member *member) {
    const Member *first = map_get(&class->members_by_name, member->name);
    if (first)
        diagnostics_duplicate(program->diagnostics, member->span, first->span,
                              arena_format(program->arena, "`%s`", member->name));
    else
        map_put(program->arena, &class->members_by_name, member->name, member);
    imp_note_declarer(program, class, member->name);
    if (member->constant)
        set_add(program->arena, &program->constant_names, member->name);
    if (class->is_interface && !member->constant)
        diagnostics_error(program->diagnostics, member->span, "an interface cannot have a field");
}

static void declare_method(Program *program, Class *class, Method *method) {
    if (method->has_tilde && method->name == class->name)
        method->name = class->constructor_name;
    if (method->has_tilde && !imp_is_constructor(method))
        diagnostics_error(program->diagnostics, method->span,
                          "a constructor must have its class's name, `%s`", class->constructor_name)
            ->fix = (Fix){method->span, class->constructor_name};
    if (!method->body && !class->is_abstract && !class->is_interface)
        diagnostics_error(program->diagnostics, method->span, "`%s` has no body", method->name)
            ->help = "only an abstract class or an interface can leave one out";
    method->selector = imp_selector(program, method->name, method->parameter_count);
    imp_note_declarer(program, class, method->selector);
    const Method *first = map_get(&class->methods_by_selector, method->selector);
    if (first)
        diagnostics_duplicate(
            program->diagnostics, method->span, first->span,
            arena_format(program->arena, "`%s`", imp_describe_method(program->arena, first)));
    else
        map_put(program->arena, &class->methods_by_selector, method->selector, method);
}

// A method that is only named like its class leaves room for the empty constructor.
static void supply_constructor(Program *program, Class *class) {
    for (size_t i = 0; i < class->methods.count; i++) {
        const Method *method = class->methods.items[i];
        if (imp_is_constructor(method) && (method->has_tilde || method->parameter_count == 0))
            return;
    }
    Method *method = ARENA_NEW(program->arena, Method);
    *method = (Method){class, class->constructor_name, class->span, .is_implicit = true};
    method->body = ARENA_NEW(program->arena, Node);
    *method->body = (Node){.kind = NODE_BLOCK, .span = class->span};
    VEC_PUSH(program->arena, &class->methods, method);
    declare_method(program, class, method);
}

static void declare_class(Program *program, Class *class) {
    const Class *first = map_get(&program->classes_by_name, class->name);
    if (first)
        diagnostics_duplicate(program->diagnostics, class->span, first->span,
                              arena_format(program->arena, "`%s`", class->name));
    else
        map_put(program->arena, &program->classes_by_name, class->name, class);
    const char *last_dot = strrchr(class->name, '.');
    class->constructor_name = last_dot ? names_intern(program->names, last_dot + 1) : class->name;
    for (size_t i = 0; i < class->members.count; i++)
        declare_member(program, class, class->members.items[i]);
    for (size_t i = 0; i < class->methods.count; i++)
        declare_method(program, class, class->methods.items[i]);
    if (!class->is_interface)
        supply_constructor(program, class);
}

static void find_parent(const Program *program, Class *class, Parent *parent) {
    parent->class = imp_look_up_class(program, parent->name, parent->span, NULL);
    if (!parent->class)
        class->missing_ancestor = parent->name;
    if (!parent->class || parent->class->is_interface == parent->is_interface)
        return;
    diagnostics_error(program->diagnostics, parent->span,
                      parent->is_interface ? "`%s` is a class, not an interface"
                                           : "`%s` is an interface, not a class",
                      parent->name)
        ->help = "a class extends a class and implements interfaces, which extend interfaces";
    parent->class = NULL;
}

// Inserts an ancestor in look-up order: classes come before interfaces, and each comes before all
// that it inherits from.
static void add_to_lineage(const Program *program, Class *class, const Class *ancestor) {
    VEC_PUSH(program->arena, &class->lineage, ancestor);
    const Class **lineage = class->lineage.items;
    size_t place = class->lineage.count - 1;
    for (; place > 1 && lineage[place - 1]->is_interface &&
           (!ancestor->is_interface || lineage[place - 1]->depth < ancestor->depth);
         place--)
        lineage[place] = lineage[place - 1];
    lineage[place] = ancestor;
}

static void inherit(const Program *program, Class *class, const Class *parent) {
    for (size_t i = 0; i < parent->lineage.count; i++) {
        Class *ancestor = program->classes.items[parent->lineage.items[i]->index];
        if (ancestor->last_heir != class)
            add_to_lineage(program, class, ancestor);
        ancestor->last_heir = class;
    }
    if (!parent->is_interface)
        class->superclass = parent;
}

static void trace_lineage(const Program *program, Class *class, size_t below);

// A class that has a lineage but no depth is still being traced, so meeting it again means a cycle.
static bool can_inherit(const Program *program, const Parent *parent, size_t below) {
    if (below < FRONTEND_MAX_NESTING)
        trace_lineage(program, parent->class, below + 1);
    if (below >= FRONTEND_MAX_NESTING || parent->class->depth > FRONTEND_MAX_NESTING)
        diagnostics_error(program->diagnostics, parent->span,
                          "inheritance is nested more than %d levels deep", FRONTEND_MAX_NESTING);
    else if (parent->class->depth == 0)
        diagnostics_error(program->diagnostics, parent->span, "`%s` inherits from itself",
                          parent->name);
    else
        return true;
    return false;
}

static void trace_lineage(const Program *program, Class *class, size_t below) {
    if (class->lineage.count > 0)
        return;
    VEC_PUSH(program->arena, &class->lineage, class);
    size_t depth = 0;
    for (size_t i = 0; i < class->parents.count; i++) {
        Parent *parent = &class->parents.items[i];
        find_parent(program, class, parent);
        if (parent->class && !can_inherit(program, parent, below))
            parent->class = NULL;
        if (!parent->class)
            continue;
        if (parent->class->missing_ancestor)
            class->missing_ancestor = parent->class->missing_ancestor;
        depth = parent->class->depth > depth ? parent->class->depth : depth;
    }
    // Tracing a parent changes `last_heir`, so all of them are traced first.
    for (size_t i = 0; i < class->parents.count; i++)
        if (class->parents.items[i].class)
            inherit(program, class, class->parents.items[i].class);
    class->depth = depth + 1;
}

static void check_override(const Program *program, const Method *method) {
    const Method *overridden = imp_find_method(method->owner, method->selector, 1);
    if (!overridden || method->is_implicit || !(overridden->is_final || overridden->has_tilde) ||
        (imp_is_constructor(method) && imp_is_constructor(overridden)))
        return;
    Diagnostic *error = diagnostics_error(program->diagnostics, method->span,
                                          "`%s` cannot be overridden, because it is %s",
                                          imp_describe_method(program->arena, overridden),
                                          overridden->is_final ? "final" : "a constructor");
    diagnostic_note(error, overridden->span, "it is declared here");
}

static void check_supplied(Program *program, const Class *class, const Class *ancestor) {
    for (size_t i = 0; i < ancestor->methods.count; i++) {
        const Method *signature = ancestor->methods.items[i];
        if (signature->body ||
            imp_run_from(imp_runs_by_method(program, signature->selector), class->number)->key !=
                signature)
            continue;
        Diagnostic *error =
            diagnostics_error(program->diagnostics, class->span, "`%s` has no body for `%s`",
                              class->name, imp_describe_method(program->arena, signature));
        error->help = "add the method, or make the class abstract";
        diagnostic_note(error, signature->span, "it is declared here");
    }
}

static void check_inheritance(Program *program, const Class *class) {
    for (size_t i = 0; i < class->methods.count; i++)
        check_override(program, class->methods.items[i]);
    if (class->is_abstract || class->is_interface || class->missing_ancestor ||
        program->has_broken_declaration)
        return;
    for (size_t i = 1; i < class->lineage.count; i++)
        if (class->lineage.items[i]->is_abstract || class->lineage.items[i]->is_interface)
            check_supplied(program, class, class->lineage.items[i]);
}

void imp_check_classes(Program *program) {
    for (size_t i = 0; i < program->classes.count; i++)
        declare_class(program, program->classes.items[i]);
    for (size_t i = 0; i < program->classes.count; i++)
        trace_lineage(program, program->classes.items[i], 0);
    imp_number_classes(program);
    for (size_t i = 0; i < program->classes.count; i++)
        check_inheritance(program, program->classes.items[i]);
}
