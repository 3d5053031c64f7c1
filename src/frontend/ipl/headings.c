// Lists a file's declarations from its syntax tree alone, so that no type error can hide one. The
// tree has no span for a member or a signature, so those are found among the tokens. Any part of a
// broken declaration may be missing, or lie beyond the place where the parser was lost.
#include "frontend/ipl/headings.h"

#include "frontend/parser.h"

typedef struct {
    Arena *arena;
    Headings *headings;
    const Token *tokens;
    const Token *cursor; // The last that was sought. The next is near it.
    const Token *end;    // Just after the declaration in hand.
} Lister;

// The first token that starts at the offset or later.
static const Token *seek(Lister *lister, uint32_t offset) {
    const Token *token = lister->cursor;
    while (token > lister->tokens && token[-1].span.start >= offset)
        token--;
    while (token->kind != TOKEN_END && token->span.start < offset)
        token++;
    return lister->cursor = token;
}

// The same, but it goes no further than the end of the declaration.
static const Token *token_at(Lister *lister, uint32_t offset) {
    const Token *token = seek(lister, offset);
    return token < lister->end ? token : lister->end;
}

static Span span_of_tokens(const Token *first, const Token *end) {
    return span_join(first->span, end[-1].span);
}

static const char *quote(Lister *lister, uint32_t start, uint32_t end) {
    const Token *first = token_at(lister, start);
    return parser_quote_tokens(lister->arena, first, token_at(lister, end));
}

static const char *quote_type(Lister *lister, const TypeSyntax *type) {
    return type ? quote(lister, type->span.start, type->span.end) : NULL;
}

static void add(const Lister *lister, HeadingKind kind, Identifier name, const char *detail,
                Span span) {
    headings_add(lister->arena, lister->headings,
                 (Heading){kind, name.name, detail, span, .name_span = name.span});
}

// Members.

static const Token *after_closer(Lister *lister, const Token *opener) {
    const Token *token = opener < lister->end ? token_after_brackets(opener) : opener;
    return token < lister->end ? token : lister->end;
}

static const Token *end_of_member(Lister *lister, const MemberSyntax *member) {
    const Token *after_name = token_at(lister, member->name.span.end);
    const RuleSyntax *last_rule = member->rules.count > 0 ? &VEC_LAST(&member->rules) : NULL;
    if (last_rule && last_rule->reason)
        return token_at(lister, last_rule->reason->span.end);
    if (member->kind == MEMBER_VALIDATE || member->kind == MEMBER_ASSIGNABLE ||
        member->data.count > 0)
        return after_closer(lister, after_name + (member->tag != NULL));
    if (last_rule)
        return token_at(lister, last_rule->value->span.end);
    if (member->initial)
        return token_at(lister, member->initial->span.end);
    return member->type ? token_at(lister, member->type->span.end)
                        : after_name + (member->tag != NULL);
}

static void list_members(Lister *lister, MemberSyntaxes members);

static void list_member(Lister *lister, const MemberSyntax *member) {
    const Token *first = token_at(lister, member->name.span.start);
    const Token *end = end_of_member(lister, member);
    Span span = span_of_tokens(first, end);
    Identifier keyword = {first->name, first->span};
    if (member->kind == MEMBER_CASE) {
        add(lister, HEADING_CASE, member->name, quote(lister, member->name.span.end, span.end),
            span);
    } else if (member->kind == MEMBER_PICK) {
        add(lister, HEADING_FIELD, member->name, first[-1].name, span_of_tokens(first - 1, end));
    } else if (member->kind == MEMBER_VALIDATE) {
        add(lister, HEADING_CLAIM, keyword, member->rules.items[0].text, span);
    } else if (member->kind == MEMBER_ASSIGNABLE) {
        list_members(lister, member->assignable);
        add(lister, HEADING_RECORD, keyword, NULL, span);
    } else {
        const char *mark = member->presence == PRESENCE_OPTIONAL ? "optional " : "";
        add(lister, HEADING_FIELD, member->name,
            arena_format(lister->arena, "%s%s", mark, quote_type(lister, member->type)), span);
    }
}

static void list_members(Lister *lister, MemberSyntaxes members) {
    for (size_t i = 0; i < members.count; i++) {
        const MemberSyntax *member = members.items[i];
        if (member->name.name || member->kind == MEMBER_VALIDATE ||
            member->kind == MEMBER_ASSIGNABLE)
            list_member(lister, member);
    }
}

// Declarations. `span` takes in any `private` and any mark.

// The keywords are the detail, since a message may have a heading for its picks, one for its
// outbound picks, and one for each extension.
static void list_body(Lister *lister, const Syntax *node, Span span, HeadingKind kind) {
    list_members(lister, node->body.members);
    const Token *keyword = token_at(lister, node->span.start);
    if (node->kind == SYNTAX_OVERRIDES)
        add(lister, kind, (Identifier){keyword->name, keyword->span}, NULL, span);
    else
        add(lister, kind, node->body.name, quote(lister, span.start, node->body.name.span.start),
            span);
}

static void list_function(Lister *lister, const Syntax *node, Span span) {
    Identifier name = node->function.name;
    const char *signature = quote(lister, name.span.end, node->function.body->span.start);
    if (node->mark == MARK_PROPERTY)
        signature = arena_format(lister->arena, "@property %s", signature);
    add(lister, HEADING_FUNCTION, name, node->mark == MARK_TEST ? "@test" : signature, span);
}

// A handler is known by its keyword and its event, as in `receive NewOrderSingle`.
static void list_handler(Lister *lister, const Syntax *node, Span span, Binders parameters) {
    const Token *keyword = token_at(lister, node->span.start);
    const char *event = parameters.count > 0 ? quote_type(lister, parameters.items[0].type) : NULL;
    const char *name = event && *event ? arena_format(lister->arena, "%s %s", keyword->name, event)
                                       : keyword->name;
    add(lister, HEADING_EVENT, (Identifier){name, keyword->span}, NULL, span);
}

static void list_reject_arm(Lister *lister, const RejectArmSyntax *arm) {
    Span outcomes = span_join(arm->outcomes.items[0].span, VEC_LAST(&arm->outcomes).span);
    if (!VEC_LAST(&arm->outcomes).name)
        return;
    Identifier name = {quote(lister, outcomes.start, outcomes.end), outcomes};
    add(lister, HEADING_CASE, name, NULL,
        span_join(outcomes, token_at(lister, arm->body->span.end)[-1].span));
}

// The variables of a pattern share one `let`, so each has only its name for its span.
static void list_variables(Lister *lister, Binder binder, Span span) {
    Identifiers names = {0};
    if (binder.pattern)
        syntax_list_names(lister->arena, binder.pattern, &names);
    else
        add(lister, HEADING_VARIABLE, binder.name, quote_type(lister, binder.type), span);
    for (size_t i = 0; i < names.count; i++)
        add(lister, HEADING_VARIABLE, names.items[i], NULL, names.items[i].span);
}

static void list_item(Lister *lister, const Syntax *node, Span span) {
    switch (node->kind) {
    case SYNTAX_FUNCTION:
        list_function(lister, node, span);
        break;
    case SYNTAX_INVARIANT:
        add(lister, HEADING_CLAIM, node->function.name, "invariant", span);
        break;
    case SYNTAX_LET:
        list_variables(lister, node->let.variable, span);
        break;
    case SYNTAX_ALIAS:
        add(lister, HEADING_TYPE, node->alias.name, quote_type(lister, node->alias.type), span);
        break;
    case SYNTAX_IMPORT:
        add(lister, HEADING_MODULE, node->import.alias,
            quote(lister, node->import.path.span.start, node->import.path.span.end), span);
        break;
    case SYNTAX_RECEIVE:
        list_handler(lister, node, span, node->function.parameters);
        break;
    case SYNTAX_REJECT:
        for (size_t i = 0; i < node->reject.arms.count; i++)
            list_reject_arm(lister, &node->reject.arms.items[i]);
        list_handler(lister, node, span, node->reject.parameters);
        break;
    case SYNTAX_ENUM:
    case SYNTAX_EXTEND_ENUM:
    case SYNTAX_USING:
        list_body(lister, node, span, HEADING_ENUM);
        break;
    case SYNTAX_RECORD_TYPE:
    case SYNTAX_EXTEND_RECORD:
    case SYNTAX_DECLARE_GROUP:
    case SYNTAX_GROUP_PICKS:
    case SYNTAX_INTERNAL:
    case SYNTAX_OVERRIDES:
        list_body(lister, node, span, HEADING_RECORD);
        break;
    case SYNTAX_ACTION:
    case SYNTAX_DECLARE_MESSAGE:
    case SYNTAX_MESSAGE_PICKS:
    case SYNTAX_EXTEND_MESSAGE:
        list_body(lister, node, span, HEADING_EVENT);
        break;
    default:
        break;
    }
}

void ipl_list_headings(Arena *arena, const SyntaxFile *file, Headings *headings) {
    Lister lister = {arena, headings, file->tokens, .cursor = file->tokens};
    for (size_t i = 0; i < file->items.count; i++) {
        const Syntax *node = file->items.items[i];
        if (!syntax_is_declaration(node) && node->kind != SYNTAX_LET)
            continue;
        const Token *first = seek(&lister, syntax_whole_span(file, node).start);
        lister.end = seek(&lister, node->span.end);
        list_item(&lister, node, span_of_tokens(first, lister.end));
    }
}
