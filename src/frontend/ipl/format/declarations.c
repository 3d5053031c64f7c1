// The layout of declarations, and of the members between their braces.
#include "frontend/ipl/format/printer.h"

enum {
    MEMBER_SEPARATION = 2, // The spaces between two members on a line, if each has several words.
};

bool printer_would_extend_type(const Token *token) {
    return token->kind == TOKEN_NAME &&
           (name_is(token->name, "list") || name_is(token->name, "option") ||
            name_is(token->name, "set"));
}

static void print_keywords(Printer *printer, Span name) {
    while (printer->next.span.start < name.start && !printer_sees(printer, TOKEN_END)) {
        print_token(printer);
        print_space(printer);
    }
}

static void print_tag(Printer *printer, Name tag) {
    if (!tag)
        return;
    print_space(printer);
    print_token(printer);
}

// Prints the keywords, the name and any type parameters.
static void print_heading(Printer *printer, const Syntax *node, Span name) {
    print_keywords(printer, name);
    const Identifiers *parameters = node->type_parameters;
    print_phrase(printer, parameters ? span_join(name, VEC_LAST(parameters).span) : name);
}

// A remark without quotes runs to the end of its line, and so does one that is empty.
static void print_attribute(Printer *printer, const AttributeSyntax *attribute) {
    print_token(printer);
    print_token(printer);
    print_token(printer);
    if (attribute->value || printer_sees(printer, TOKEN_REMARK)) {
        print_space(printer);
        print_token(printer);
    }
    printer->owes_line_end = !attribute->value;
    if (attribute->separator) {
        print_space(printer);
        print_token(printer);
        print_token(printer);
        print_tag(printer, attribute->separator);
    }
}

// Functions and handlers.

static void print_function_body(Printer *printer, const Syntax *body, bool returns_nothing) {
    bool outer_returns_nothing = printer->returns_nothing;
    printer->returns_nothing = returns_nothing;
    print_block(printer, body);
    printer->returns_nothing = outer_returns_nothing;
}

static void print_parameter(Printer *printer, const void *binders, size_t index) {
    print_binder(printer, (const Binder *)binders + index);
}

static void print_parameters(Printer *printer, Binders parameters) {
    print_round_list(printer, parameters.count, print_parameter, parameters.items);
}

// If the parameters fit on the first line and the result's type does not, that alone moves down.
static void print_function(Printer *printer, const Syntax *node) {
    if (node->kind == SYNTAX_FUNCTION) {
        print_heading(printer, node, node->function.name.span);
    } else {
        print_token(printer);
        print_space(printer);
    }
    print_parameters(printer, node->function.parameters);
    if (node->function.result) {
        document_open_group(&printer->document);
        print_gap(printer, (Break){BREAK_WITH_GROUP, 1, DEEP_INDENT, false});
        print_token(printer);
        print_space(printer);
        print_phrase(printer, node->function.result->span);
        print_close(printer);
    }
    print_function_body(printer, node->function.body, !node->function.result);
}

static void print_reject_arm(Printer *printer, const RejectArmSyntax *arm) {
    print_open(printer);
    print_phrase(printer, span_join(arm->outcomes.items[0].span, VEC_LAST(&arm->outcomes).span));
    print_token(printer);
    print_function_body(printer, arm->body, true);
    print_close(printer);
    print_semicolon(printer, false);
}

static void print_reject(Printer *printer, const Syntax *node) {
    size_t count = node->reject.arms.count;
    print_token(printer);
    print_space(printer);
    print_parameters(printer, node->reject.parameters);
    print_space(printer);
    print_token(printer);
    for (size_t i = 0; i < count; i++) {
        if (count == 1)
            print_kept_break(printer, 1, INDENT);
        else if (i == 0)
            print_gap(printer, (Break){BREAK_ALWAYS, .indent = INDENT});
        else
            print_item_gap(printer, (Break){BREAK_ALWAYS, .indent = INDENT});
        print_reject_arm(printer, &node->reject.arms.items[i]);
    }
    print_after_items(printer, &(Sequence){.padding = 1, .count = count});
    print_token(printer);
}

static void print_invariant(Printer *printer, const Syntax *node) {
    print_heading(printer, node, node->function.name.span);
    print_gap(printer, (Break){.spaces = 1});
    print_token(printer);
    const Syntax *body = node->function.body;
    Syntaxes lines = body->kind == SYNTAX_BLOCK ? body->items : (Syntaxes){&body, .count = 1};
    BreakWhen when = printer_sees_line_end(printer) ? BREAK_ALWAYS : BREAK_WITH_GROUP;
    print_statements(printer, lines, (Break){when, 1, INDENT, false});
    print_after_items(printer, &(Sequence){.padding = 1, .count = lines.count});
    print_token(printer);
}

// Members.

// The gap before the condition has been printed.
static void print_condition(Printer *printer, const RuleSyntax *rule,
                            void (*print)(Printer *, const Syntax *)) {
    printer->is_in_condition = true;
    printer_note(printer, text_bytes(rule->text));
    print(printer, rule->value);
    printer->is_in_condition = false;
}

static void print_rules(Printer *printer, const MemberSyntax *member) {
    for (size_t i = 0; i < member->rules.count; i++) {
        const RuleSyntax *rule = &member->rules.items[i];
        print_kept_break(printer, 1, INDENT);
        print_open(printer);
        print_token(printer);
        print_spaced_token(printer);
        if (rule->is_default)
            print_node(printer, rule->value);
        else
            print_condition(printer, rule, print_node);
        if (rule->reason)
            print_clause(printer, rule->reason);
        print_close(printer);
    }
}

static void print_type(Printer *printer, const void *types, size_t index) {
    print_phrase(printer, ((const TypeSyntaxes *)types)->items[index]->span);
}

static void print_named_member(Printer *printer, const MemberSyntax *member) {
    print_keywords(printer, member->name.span);
    print_phrase(printer, member->name.span);
    print_tag(printer, member->tag);
    if (member->data.count > 0)
        print_round_list(printer, member->data.count, print_type, &member->data);
    if (member->type) {
        print_spaced_token(printer);
        print_phrase(printer, member->type->span);
    }
    if (member->initial)
        print_assigned(printer, member->initial);
    print_rules(printer, member);
}

static void print_validation(Printer *printer, const MemberSyntax *member) {
    const RuleSyntax *rule = member->rules.items;
    print_open(printer);
    print_token(printer);
    print_space(printer);
    print_token(printer);
    print_kept_break(printer, 1, INDENT);
    print_condition(printer, rule, print_leading);
    print_semicolon(printer, false);
    print_gap(printer, (Break){BREAK_WITH_GROUP, .spaces = 1});
    print_token(printer);
    print_close(printer);
    if (rule->reason)
        print_clause(printer, rule->reason);
}

static void print_members(Printer *printer, MemberSyntaxes members);

static void print_member(Printer *printer, const MemberSyntax *member) {
    print_open(printer);
    if (member->kind == MEMBER_VALIDATE) {
        print_validation(printer, member);
    } else if (member->kind == MEMBER_ATTRIBUTE) {
        print_attribute(printer, &member->attribute);
    } else if (member->kind == MEMBER_ASSIGNABLE) {
        print_token(printer);
        print_members(printer, member->assignable);
    } else {
        print_named_member(printer, member);
    }
    print_close(printer);
}

// Imandra's grammar has a semicolon after a starting value.
static void print_member_end(Printer *printer, const MemberSyntax *member) {
    if (print_if(printer, TOKEN_COMMA))
        return;
    bool ends_type = member->type && printer_sees(printer, TOKEN_SEMICOLON) &&
                     printer_would_extend_type(printer_after_semicolons(printer));
    print_semicolon(printer, member->initial || ends_type);
    printer->owes_line_end |= member->kind == MEMBER_ATTRIBUTE;
}

static bool are_bare_names(MemberSyntaxes members) {
    for (size_t i = 0; i < members.count; i++) {
        const MemberSyntax *member = members.items[i];
        bool is_bare = member->kind == MEMBER_CASE && !member->tag && member->data.count == 0;
        if (!is_bare && member->kind != MEMBER_ATTRIBUTE)
            return false;
    }
    return true;
}

static void print_members(Printer *printer, MemberSyntaxes members) {
    bool are_bare = are_bare_names(members);
    Sequence sequence = {1, are_bare ? 1 : MEMBER_SEPARATION, .is_filled = are_bare};
    print_gap(printer, (Break){.spaces = 1});
    print_token(printer);
    for (size_t i = 0; i < members.count; i++) {
        print_before_item(printer, &sequence);
        print_member(printer, members.items[i]);
        print_member_end(printer, members.items[i]);
    }
    print_after_items(printer, &sequence);
    print_token(printer);
}

static void print_import(Printer *printer, const Syntax *node) {
    print_token(printer);
    print_space(printer);
    print_token(printer);
    if (node->import.alias.name) {
        print_spaced_token(printer);
        print_token(printer);
    }
}

void print_declaration(Printer *printer, const Syntax *node) {
    switch (node->kind) {
    case SYNTAX_FUNCTION:
    case SYNTAX_RECEIVE:
        print_function(printer, node);
        break;
    case SYNTAX_REJECT:
        print_reject(printer, node);
        break;
    case SYNTAX_ALIAS:
        print_heading(printer, node, node->alias.name.span);
        print_spaced_token(printer);
        print_phrase(printer, node->alias.type->span);
        break;
    case SYNTAX_IMPORT:
        print_import(printer, node);
        break;
    case SYNTAX_ATTRIBUTE:
        print_attribute(printer, &node->attribute);
        break;
    case SYNTAX_INVARIANT:
        print_invariant(printer, node);
        break;
    case SYNTAX_FLOWS:
    case SYNTAX_PACKS:
        print_token(printer);
        print_space(printer);
        print_guidance(printer);
        break;
    case SYNTAX_OVERRIDES:
        print_token(printer);
        print_members(printer, node->body.members);
        break;
    default:
        print_heading(printer, node, node->body.name.span);
        print_tag(printer, node->body.tag);
        print_members(printer, node->body.members);
    }
}
