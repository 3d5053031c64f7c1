// The types of patterns, and the variables that they bind.
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/check/fractions.h"

// One pattern, while it is being checked.
typedef struct {
    Checker *checker;
    Map variables;     // From a name to its Symbol.
    const Map *shared; // Those of the arm's first alternative, if this is a later one.
    bool always_binds; // No name in it is a case.
    bool is_binder;    // It is that of a `let`, a `for` or a lambda.
    const Item *item;  // At the top level: the one before the item that has the next name's symbol.
} Matcher;

static Pattern *check_pattern(Matcher *matcher, const PatternSyntax *syntax, Term *type);

static void report_unshared(Checker *checker, Span span, Name name) {
    diagnostics_error(checker->diagnostics, span, "`%s` is not in every alternative", name)->help =
        "the alternatives of an arm must bind the same names; `_` binds none";
}

static Symbol *bind(Matcher *matcher, Identifier name, Term *type) {
    Checker *checker = matcher->checker;
    const Symbol *earlier = map_get(&matcher->variables, name.name);
    Symbol *variable = matcher->shared ? map_get(matcher->shared, name.name) : NULL;
    if (earlier)
        resolve_report_duplicate(checker->program, name, earlier->span);
    else if (variable)
        require_type(checker, name.span, variable->type, type);
    else if (matcher->shared)
        report_unshared(checker, name.span, name.name);
    if (!variable)
        variable =
            check_declare_as(checker, matcher->item ? (++matcher->item)->symbol : NULL, name, type);
    variable->is_copy = true;
    index_value(checker->program, NULL, name, variable);
    map_put(checker->arena, &matcher->variables, name.name, variable);
    return variable;
}

// `types` is NULL after an error.
static Pattern *with_parts(Matcher *matcher, const PatternSyntax *syntax, PatternKind kind,
                           Term *const *types) {
    Checker *checker = matcher->checker;
    Pattern *pattern = pattern_new(checker->arena, kind, syntax->span);
    for (size_t i = 0; i < syntax->parts.count; i++)
        VEC_PUSH(checker->arena, &pattern->parts,
                 check_pattern(matcher, syntax->parts.items[i],
                               types ? types[i] : term_error(checker->unifier)));
    return pattern;
}

// For a pattern of type `given` that does not fit the value's type.
static void advise_on_option(Checker *checker, Diagnostic *error, Term *type, Term *given) {
    error->help = term_is(type, FORM_OPTION) ? "put `Some` before the pattern" : NULL;
    if (error->help && term_could_be(checker->unifier, given, term_resolve(type)->parts[0]))
        error->fix = fix_before(error->span, "Some ");
}

// Returns the types of the parts of a value that must have this form.
static Term **require_form(Checker *checker, Span span, Term *type, TypeForm form, size_t count) {
    Term **parts = types_unknowns(checker->types, count);
    Term *whole = types_compound(checker->types, form, parts, count);
    Diagnostic *error = require_type(checker, span, type, whole);
    if (error)
        advise_on_option(checker, error, type, whole);
    return parts;
}

static Pattern *check_list(Matcher *matcher, const PatternSyntax *syntax, Term *type) {
    Checker *checker = matcher->checker;
    Term *item = require_form(checker, syntax->span, type, FORM_LIST, 1)[0];
    Pattern *whole = NULL;
    Pattern **end = &whole;
    for (size_t i = 0; i < syntax->parts.count; i++) {
        *end = pattern_new(checker->arena, PATTERN_CONS, syntax->span);
        VEC_PUSH(checker->arena, &(*end)->parts,
                 check_pattern(matcher, syntax->parts.items[i], item));
        VEC_PUSH(checker->arena, &(*end)->parts, NULL);
        end = &VEC_LAST(&(*end)->parts);
    }
    *end = syntax->rest ? check_pattern(matcher, syntax->rest, type)
                        : pattern_new(checker->arena, PATTERN_EMPTY, syntax->span);
    return whole;
}

// A float of fewer places is compared with the literal as it is.
static Pattern *check_literal(Checker *checker, const PatternSyntax *syntax, Term *type) {
    Pattern *pattern = pattern_new(checker->arena, PATTERN_LITERAL, syntax->span);
    pattern->value = infer_value(checker, syntax->literal);
    fractions_adopt(checker, pattern->value->type, type);
    Diagnostic *error = convert_fit(checker, pattern->value->type, type) == FIT_WIDENS
                            ? NULL
                            : require_type(checker, syntax->span, type, pattern->value->type);
    if (error)
        advise_on_option(checker, error, type, pattern->value->type);
    return pattern;
}

// Cases.

static bool is_capitalised(Name name) {
    return isupper((unsigned char)*name);
}

static bool names_case(const Checker *checker, Name name) {
    return scope_members(checker->program, checker->file, SPACE_CASES, name)->count > 0;
}

// A case of low precedence gives way to a variable without a warning.
static bool is_case_worth_warning(const Checker *checker, Name name) {
    const Members *cases = scope_members(checker->program, checker->file, SPACE_CASES, name);
    return cases->count > 0 && !cases->items[0]->owner->gives_way;
}

// The enum that a name is to be sought in: the one that its path names, or else the value's.
static Term *enum_for(Checker *checker, Identifier path, Term *type) {
    const Program *program = checker->program;
    const char *dot = strrchr(path.name, '.');
    if (dot) {
        Name name = names_intern_bytes(program->names, path.name, (size_t)(dot - path.name));
        type = check_find_type(checker, name);
        index_type(program, checker->file, (Identifier){name, path.span}, dot + 1,
                   scope_search(program, checker->file, SPACE_TYPES, name).target);
    }
    return type && term_is(type, FORM_ENUM) ? type : NULL;
}

static void report_unknown_case(Checker *checker, Identifier name) {
    IplSuggestion suggestion = {.typed = name.name};
    scope_suggest(checker->program, checker->file, SPACE_CASES, &suggestion);
    Diagnostic *error =
        diagnostics_error(checker->diagnostics, name.span, "unknown case `%s`", name.name);
    diagnostic_advise(error, suggest_advice(checker->arena, &suggestion, name.span));
    if (!error->help)
        error->help = "a pattern cannot call a function or read a variable; test that after `when`";
}

static Typed *find_case(Checker *checker, Identifier name, Term *type) {
    Term *owner = enum_for(checker, name, type);
    Identifier last = {path_last(checker->program, name.name), name.span};
    last.span.start = name.span.end - (uint32_t)strlen(last.name);
    const Member *member = owner ? check_find_member(checker, owner, last.name) : NULL;
    if (owner)
        index_member(checker->program, last, NULL, type_declaration(owner), owner);
    else
        index_case(checker->program, checker->file, name, NULL);
    if (member)
        return check_enum_case(checker, member, name.span);
    if (owner)
        check_report_no_member(checker, checker->file, owner, last);
    else if (names_case(checker, name.name))
        return infer_enum_case(checker, name, type);
    else if (!check_has_failed(type) && !checker->has_broken_enum)
        report_unknown_case(checker, name);
    return check_failure(checker, name.span);
}

static bool has_wrong_count(Checker *checker, Span span, size_t given, const Member *member) {
    size_t count = member->type ? term_resolve(member->type)->count : 0;
    if (count == given)
        return false;
    diagnostics_error(checker->diagnostics, span,
                      "`%s` has %zu part%s of data, but this pattern has %zu", member->name.name,
                      count, ipl_plural(count), given)
        ->help = count > 0 ? arena_format(checker->arena, "its data are %s; `_` fits any part",
                                          type_describe(checker->arena, member->type))
                           : NULL;
    return true;
}

// The case is typed as it would be in an expression, so it too can wait for its enum to be known.
static Pattern *check_case(Matcher *matcher, const PatternSyntax *syntax, Term *type) {
    Checker *checker = matcher->checker;
    size_t count = syntax->parts.count;
    Typed *value = find_case(checker, syntax->name, type);
    if (value->kind == TYPED_ERROR ||
        (value->member && has_wrong_count(checker, syntax->span, count, value->member)))
        return with_parts(matcher, syntax, PATTERN_CASE, NULL);
    Term **parts = types_unknowns(checker->types, count + 1);
    require_type(checker, syntax->span, value->type,
                 count > 0 ? types_compound(checker->types, FORM_FUNCTION, parts, count + 1)
                           : parts[0]);
    Diagnostic *error = require_type(checker, syntax->span, type, parts[count]);
    if (error)
        advise_on_option(checker, error, type, parts[count]);
    if (error && !error->help)
        error->help = convert_namesake_help(checker->arena, type, parts[count]);
    Pattern *pattern = with_parts(matcher, syntax, PATTERN_CASE, parts);
    pattern->value = value;
    return pattern;
}

// Names.

// The name was taken for a variable while the value's type was still unknown.
static bool check_late_enum(Checker *checker, const Constraint *constraint, bool must) {
    Identifier name = {constraint->user, constraint->span};
    if (!term_is(constraint->subject, FORM_ENUM))
        return must;
    if (check_find_member(checker, constraint->subject, name.name))
        diagnostics_error(checker->diagnostics, name.span,
                          "this could be a new variable or the case `%s`", name.name)
            ->help = "put the enum's name before it";
    else if (is_capitalised(name.name))
        check_report_no_member(checker, constraint->file, constraint->subject, name);
    return must;
}

static bool check_binder_name(Checker *checker, const Constraint *constraint, bool must) {
    if (term_is(constraint->subject, FORM_ENUM))
        diagnostics_error(checker->diagnostics, constraint->span,
                          "`%s` looks like a case, but this pattern must fit every value",
                          constraint->user)
            ->help = "give the variable a small first letter, and test it with `case`";
    return must;
}

static bool means_case(Checker *checker, Identifier name, Term *type) {
    if (strchr(name.name, '.'))
        return true;
    if (term_is(type, FORM_ENUM))
        return is_capitalised(name.name) || check_find_member(checker, type, name.name);
    if (term_resolve(type)->state == TERM_KNOWN)
        return false;
    if (names_case(checker, name.name))
        return true;
    constraints_add_check(
        checker, (Constraint){check_late_enum, name.span, name.name, type, .file = checker->file});
    return false;
}

// Such a pattern fits every value, which is unlikely to be what was meant.
static void warn_of_hidden_case(Checker *checker, const Symbol *variable, const char *help) {
    diagnostics_warning(checker->diagnostics, variable->span,
                        "`%s` is a new variable here, and not the case", variable->name)
        ->help = help;
}

static Pattern *check_name(Matcher *matcher, const PatternSyntax *syntax, Term *type) {
    Checker *checker = matcher->checker;
    Name name = syntax->name.name;
    if (!matcher->always_binds && means_case(checker, syntax->name, type))
        return check_case(matcher, syntax, type);
    Pattern *pattern = pattern_new(checker->arena, PATTERN_ANY, syntax->span);
    pattern->variable = bind(matcher, syntax->name, type);
    if (matcher->is_binder && is_capitalised(name))
        constraints_add_check(checker,
                              (Constraint){check_binder_name, syntax->span, name, .subject = type});
    if (!matcher->always_binds && is_capitalised(name) && is_case_worth_warning(checker, name))
        warn_of_hidden_case(checker, pattern->variable,
                            arena_format(checker->arena, "the value here is of type %s",
                                         type_describe(checker->arena, type)));
    return pattern;
}

static Pattern *check_pattern(Matcher *matcher, const PatternSyntax *syntax, Term *type) {
    Checker *checker = matcher->checker;
    syntax = syntax_unbracketed_pattern(syntax);
    Site *site = matcher->is_binder ? NULL : index_site(checker->program, syntax->name.span);
    if (site) {
        site->wants_pattern = true;
        site->expected = type;
    }
    switch (syntax->kind) {
    case PATTERN_SYNTAX_NAME:
        return check_name(matcher, syntax, type);
    case PATTERN_SYNTAX_CASE:
        return check_case(matcher, syntax, type);
    case PATTERN_SYNTAX_LITERAL:
        return check_literal(checker, syntax, type);
    case PATTERN_SYNTAX_LIST:
        return check_list(matcher, syntax, type);
    case PATTERN_SYNTAX_TUPLE:
        return with_parts(
            matcher, syntax, PATTERN_TUPLE,
            require_form(checker, syntax->span, type, FORM_TUPLE, syntax->parts.count));
    case PATTERN_SYNTAX_NONE:
    case PATTERN_SYNTAX_SOME:
        return with_parts(matcher, syntax, syntax->parts.count > 0 ? PATTERN_SOME : PATTERN_NONE,
                          require_form(checker, syntax->span, type, FORM_OPTION, 1));
    default:
        return pattern_new(checker->arena, PATTERN_ANY, syntax->span);
    }
}

Typed *check_destructuring(Checker *checker, const PatternSyntax *syntax, Typed *value,
                           const Item *item) {
    Matcher matcher = {checker, .always_binds = true, .is_binder = true, .item = item};
    return typed_destructuring(checker->arena, check_pattern(&matcher, syntax, value->type), value);
}

Symbol *check_binder(Checker *checker, Binder binder, Term *type, size_t outer_count, Typed **let) {
    Symbol *whole = binder.pattern
                        ? typed_variable(checker->arena, "item", type, binder.name.span)
                        : check_declare_parameter(checker, binder.name, type, outer_count);
    whole->has_written_type = binder.type != NULL;
    if (!binder.pattern)
        return whole;
    whole->is_unnamed = true;
    *let = check_destructuring(checker, binder.pattern,
                               typed_name(checker->arena, whole, whole->span), NULL);
    return whole;
}

// Arms.

static void require_shared(const Matcher *later, Span span) {
    const Map *shared = later->shared;
    for (size_t i = 0; i < shared->capacity; i++)
        if (shared->entries[i].key && !map_get(&later->variables, shared->entries[i].key))
            report_unshared(later->checker, span, shared->entries[i].key);
}

static bool lacks_brackets(PatternSyntaxes written, Term *type) {
    bool has_test_or_name = false;
    for (size_t i = 0; i < written.count; i++) {
        PatternSyntaxKind kind = syntax_unbracketed_pattern(written.items[i])->kind;
        if (kind == PATTERN_SYNTAX_TUPLE)
            return false;
        has_test_or_name |= kind != PATTERN_SYNTAX_BLANK;
    }
    return has_test_or_name && term_is(type, FORM_TUPLE) &&
           term_resolve(type)->count == written.count;
}

Patterns check_alternatives(Checker *checker, PatternSyntaxes written, Term *type,
                            bool always_binds) {
    Matcher first = {checker, .always_binds = always_binds};
    Patterns patterns = {0};
    if (lacks_brackets(written, type)) {
        PatternSyntax tuple = {PATTERN_SYNTAX_TUPLE,
                               span_join(written.items[0]->span, VEC_LAST(&written)->span),
                               .parts = written};
        diagnostics_error(checker->diagnostics, tuple.span,
                          "the pattern for a tuple needs brackets")
            ->help = "without them, commas part alternatives";
        VEC_PUSH(checker->arena, &patterns, check_pattern(&first, &tuple, type));
        return patterns;
    }
    VEC_PUSH(checker->arena, &patterns, check_pattern(&first, written.items[0], type));
    for (size_t i = 1; i < written.count; i++) {
        size_t errors = checker->diagnostics->error_count;
        Matcher later = {checker, .shared = &first.variables};
        VEC_PUSH(checker->arena, &patterns, check_pattern(&later, written.items[i], type));
        if (checker->diagnostics->error_count == errors)
            require_shared(&later, written.items[i]->span);
    }
    return patterns;
}

static void forget_if_read(Typed *node, void *variable) {
    if (node->kind == TYPED_NAME && node->symbol == *(const Symbol **)variable)
        *(const Symbol **)variable = NULL;
    typed_each_child(node, forget_if_read, variable);
}

static bool reads(Typed *body, const Symbol *variable) {
    forget_if_read(body, (void *)&variable);
    return !variable;
}

static void warn_if_misspelt(Checker *checker, const Symbol *variable) {
    Advice advice = scope_suggest_member(checker->program, type_declaration(variable->type),
                                         (Identifier){variable->name, variable->span});
    if (advice.help)
        diagnostic_advise(diagnostics_warning(checker->diagnostics, variable->span,
                                              "`%s` is a new variable here, which fits any value",
                                              variable->name),
                          advice);
}

static void become_case(Checker *checker, Pattern *pattern, const Member *member) {
    index_case(checker->program, NULL, (Identifier){member->name.name, pattern->span}, member);
    *pattern = (Pattern){PATTERN_CASE, pattern->span,
                         .value = check_enum_case(checker, member, pattern->span)};
}

// In Imandra's language `{Some Buy: ...}` declares a variable. But the case is surely meant if the
// arm reads no such variable, or if the enum is not one that that language has. Its other cases
// then have no arms, which the decisions will show.
bool check_unwrapped_name(Checker *checker, const Constraint *constraint, bool must) {
    const TypedArm *arm = &constraint->node->match->arms.items[0];
    Pattern *pattern = arm->alternatives.items[0]->parts.items[0];
    const Symbol *variable = pattern->variable;
    const Declaration *owner = type_declaration(variable->type);
    if (!declaration_is(owner, DECLARED_ENUM))
        return must;
    const Member *member = declaration_member(owner, variable->name);
    bool is_extension = owner->has_data || owner->generics.count > 0;
    if (!is_capitalised(variable->name) && !(member && is_extension))
        return must;
    if (!member && is_extension)
        check_report_no_member(checker, constraint->file, variable->type,
                               (Identifier){variable->name, variable->span});
    else if (!member && !reads(arm->body, variable))
        warn_if_misspelt(checker, variable);
    else if (member && !is_extension && reads(arm->body, variable))
        warn_of_hidden_case(
            checker, variable,
            "to match the case, put its enum's name before it, and add an arm for the others");
    else if (member && !has_wrong_count(checker, pattern->span, 0, member) &&
             (owner->members.count > 1 || set_has(&checker->program->open_enums, owner)))
        become_case(checker, pattern, member);
    return must;
}
