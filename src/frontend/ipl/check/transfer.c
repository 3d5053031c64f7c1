#include "frontend/ipl/check/transfer.h"

bool takes_part(const Checker *checker, const Member *member) {
    return member->binder->traits->is_assignable ||
           !has_role(declaration_of(checker, member->owner), ROLE_STATE);
}

// The field of an optional record is an option.
static Node *read_through_option(Checker *checker, Node *option, const Member *member) {
    Term *type = wrap(checker, TYPE_OPTION, content_of(member->type));
    Node *choice = node_around(checker->arena, NODE_CASE, option);
    Symbol *content = new_variable(checker, "component", member->owner, option->span);
    Node *field = read_member(checker, read_variable(checker, content, option->span), member);
    choice->name.symbol = content;
    choice->type = type;
    VEC_PUSH(checker->arena, &choice->children, converted(checker, field, type));
    VEC_PUSH(checker->arena, &choice->children, typed_node(checker, NODE_NONE, type, option->span));
    return choice;
}

Node *counterpart(Checker *checker, Node *record, Name name) {
    Term *type = record ? content_of(record->type) : NULL;
    const Member *member =
        type && term_is(type, TYPE_RECORD) ? find_member(checker, name, type) : NULL;
    if (!member || !takes_part(checker, member))
        return NULL;
    return (type == record->type ? read_member : read_through_option)(checker, record, member);
}

bool needs_parts(const Checker *checker, Term *type, const Node *value) {
    if (!term_is(content_of(type), TYPE_RECORD) || !term_is(content_of(value->type), TYPE_RECORD))
        return false;
    if (term_is(value->type, TYPE_OPTION))
        return !term_is(type, TYPE_OPTION);
    return fit_of(checker, content_of(type), value->type) != FIT_SAME;
}

Node *adapt(Checker *checker, Node *value, Term *type, Node *fallback) {
    Term *from = content_of(value->type);
    Term *to = content_of(type);
    if (fit_of(checker, to, from) == FIT_NEVER &&
        term_unify(checker->unifier, to, from) != UNIFY_OK)
        return NULL;
    if (from == value->type || to != type)
        return converted(checker, value, type);
    if (group_of(checker, type))
        fallback = typed_node(checker, NODE_LIST, type, value->span);
    return fallback ? or_else(checker, value, fallback) : NULL;
}

Name join_path(const Checker *checker, Name prefix, Name name) {
    return prefix ? names_format(checker->names, "%s.%s", prefix, name) : name;
}

void report_clash(Checker *checker, Span span, Name path, const Node *value, const Member *member) {
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, span, "`%s` must be %s, but the field of that name in `%s` is %s",
        path, describe(checker->arena, member->type), span_excerpt(checker->arena, value->span),
        describe(checker->arena, value->type));
    error->help = namesake_help(checker->arena, content_of(member->type), content_of(value->type));
    if (fit_of(checker, member->type, content_of(value->type)) != FIT_NEVER)
        error->help = "a required field must be set here, or be declared there with `:` or `:*`";
}

void report_too_large(Checker *checker, Span span) {
    diagnostics_error(checker->diagnostics, span,
                      "this record holds itself, or more than %d fields", PROGRAM_MAX_FIELDS);
}

bool require_record(Checker *checker, Span span, Term *type) {
    if (!term_is(type, TYPE_RECORD) && term_resolve(type)->state != TERM_ERROR)
        diagnostics_error(checker->diagnostics, span, "expected a message or a record, found %s",
                          describe(checker->arena, type));
    return term_is(type, TYPE_RECORD);
}
