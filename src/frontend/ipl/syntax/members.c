// What stands between the braces of a type, a message or a block of state.
//
//     case  = NAME [TAG | "(" type, ... ")"]
//     field = path [TAG] (":" | ":?" | ":*") type ["=" expression] rules
//     pick  = ("req" | "opt" | "ign") path rules
//     rules = { "valid" "when" expression ["because" expression] | "default" "=" expression }
#include <ctype.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/syntax/parser.h"

static Name separator(Parser *parser) {
    if (!parser_sees_word(parser, "separator") ||
        parser_peek_ahead(parser, 1)->kind != TOKEN_COLON ||
        parser_peek_ahead(parser, 2)->kind != TOKEN_STRING)
        return NULL;
    parser_advance(parser);
    parser_advance(parser);
    Span span = parser->next->span;
    Name text = parse_tag(parser);
    if (!*text || strpbrk(text, "\001\n\r"))
        diagnostics_error(parser->diagnostics, span,
                          "a separator cannot be empty, or hold a line break or SOH");
    return text;
}

AttributeSyntax parse_attribute(Parser *parser) {
    parser_advance(parser);
    AttributeSyntax attribute = {.name = parse_name(parser, "the name of an attribute")};
    parser_expect(parser, TOKEN_COLON);
    attribute.value = parse_tag(parser);
    if (!attribute.value && token_starts_remark(attribute.name.name))
        parser_match(parser, TOKEN_REMARK);
    else if (!attribute.value)
        attribute.value = parse_name(parser, "a name or a string").name;
    if (attribute.value && strcmp(attribute.name.name, "encoding") == 0)
        attribute.separator = separator(parser);
    return attribute;
}

static MemberSyntaxKind usual_member(SyntaxKind owner) {
    if (owner == SYNTAX_MESSAGE_PICKS || owner == SYNTAX_GROUP_PICKS)
        return MEMBER_PICK;
    return owner == SYNTAX_ENUM || owner == SYNTAX_EXTEND_ENUM ? MEMBER_CASE : MEMBER_FIELD;
}

static bool sees_field(const Parser *parser) {
    bool has_tag = parser_peek_ahead(parser, 1)->kind == TOKEN_STRING;
    TokenKind after = parser_peek_ahead(parser, has_tag ? 2 : 1)->kind;
    return parser_sees(parser, TOKEN_NAME) &&
           (after == TOKEN_COLON || after == TOKEN_COLON_OPTIONAL || after == TOKEN_COLON_EITHER);
}

static bool sees_pick(const Parser *parser) {
    return (parser_sees_word(parser, "req") || parser_sees_word(parser, "opt") ||
            parser_sees_word(parser, "ign")) &&
           parser_peek_ahead(parser, 1)->kind == TOKEN_NAME;
}

// The next field may have this name.
static bool sees_because(const Parser *parser) {
    return parser_sees_word(parser, "because") && !sees_field(parser);
}

// Returns NULL if none follows.
static const Syntax *reason(Parser *parser) {
    if (!sees_because(parser))
        return NULL;
    parser_advance(parser);
    if (!parse_starts_expression(parser_peek(parser)) || sees_field(parser) || sees_pick(parser))
        parser_expected(parser, "a reason in quotes");
    return parse_expression(parser);
}

static RuleSyntax condition(Parser *parser, SyntaxKind owner, Span keyword) {
    if (owner != SYNTAX_RECORD_TYPE && owner != SYNTAX_ACTION && usual_member(owner) != MEMBER_PICK)
        diagnostics_error(parser->diagnostics, keyword, "a condition cannot stand here")->help =
            "it belongs in a `message`, a `repeatingGroup`, an `action` or a plain `record`";
    const Token *first = parser->next;
    const Syntax *test = parse_expression(parser);
    // A model may send a reason on in a field, where a line break cannot stand.
    return (RuleSyntax){false, keyword, test,
                        .text = parser_quote_tokens(parser->arena, first, parser->next)};
}

static bool has_default(const MemberSyntax *member) {
    for (size_t i = member->rules.count; i > 0; i--)
        if (member->rules.items[i - 1].is_default)
            return true;
    return false;
}

static RuleSyntax default_value(Parser *parser, SyntaxKind owner, const MemberSyntax *member,
                                Span keyword) {
    if (!syntax_takes_default(owner, member))
        diagnostics_error(parser->diagnostics, keyword,
                          "only an optional field of a message or an action takes a default");
    else if (has_default(member))
        diagnostics_error(parser->diagnostics, keyword, "this field has a default already");
    return (RuleSyntax){true, keyword, .value = parse_expression(parser)};
}

static void rules(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    for (;;) {
        bool is_default = parser_sees_word(parser, "default") &&
                          parser_peek_ahead(parser, 1)->kind == TOKEN_ASSIGN;
        if (!is_default &&
            !(parser_sees_word(parser, "valid") && parse_word_follows(parser, 1, "when")))
            return;
        Span keyword = parser_advance(parser)->span;
        parser_advance(parser);
        VEC_PUSH(parser->arena, &member->rules,
                 is_default ? default_value(parser, owner, member, keyword)
                            : condition(parser, owner, keyword));
        if (!is_default)
            VEC_LAST(&member->rules).reason = reason(parser);
    }
}

// A case with a code may be called `None` or `Some`, since FIX has such cases.
static void tagged_name(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    if (owner == SYNTAX_INTERNAL || owner == SYNTAX_OVERRIDES)
        member->name = parse_path(parser, "a name");
    else if (member->kind == MEMBER_CASE && parser_peek_ahead(parser, 1)->kind == TOKEN_STRING)
        member->name = parse_member_name(parser, "a name");
    else
        member->name = parse_name(parser, "a name");
    member->tag = parse_tag(parser);
}

static void enum_case(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    tagged_name(parser, owner, member);
    if (parser_sees_word(parser, "of") && !parser->next->starts_line &&
        parser->next[1].kind == TOKEN_NAME && islower((unsigned char)*parser->next[1].name) &&
        isupper((unsigned char)*member->name.name))
        diagnostics_warning(parser->diagnostics, parser->next->span,
                            "`of` is a case of its own here")
            ->help = "a case's data go in brackets, as in `Box(int, int)`";
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        parser_expected(parser, "a case or `}`")->help =
            "a case's data have types but no names, as in `Box(int, int)`; one can be a record";
    if (parser_sees(parser, TOKEN_BAR))
        diagnostic_advise(parser_expected(parser, "a case or `}`"),
                          (Advice){"spaces part the cases: `enum Shape { Dot  Box(int, int) }`",
                                   {parser->next->span, " "}});
    if (!parser_sees(parser, TOKEN_OPEN_PAREN))
        return;
    if (owner != SYNTAX_ENUM || member->tag)
        parser_error(parser, "a case that FIX carries cannot have data");
    else if (parser->next[1].kind == TOKEN_CLOSE_PAREN)
        parser_error(parser, "a case with no data has no brackets");
    member->data = parse_bracketed_types(parser);
}

static Presence colon(Parser *parser) {
    if (parser_match(parser, TOKEN_COLON_EITHER))
        return PRESENCE_EITHER;
    if (parser_match(parser, TOKEN_COLON_OPTIONAL))
        return PRESENCE_OPTIONAL;
    parser_expect(parser, TOKEN_COLON);
    return PRESENCE_REQUIRED;
}

static void field(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    tagged_name(parser, owner, member);
    member->presence = colon(parser);
    member->type = parse_type(parser);
    if (owner == SYNTAX_INTERNAL && parser_match(parser, TOKEN_ASSIGN))
        member->initial = parse_expression(parser);
    else if (parser_sees(parser, TOKEN_ASSIGN))
        parser_error(parser, "only a field of an `internal` block has a starting value")->help =
            owner == SYNTAX_ACTION
                ? "an optional field may have a default: `size :? int default = 1`"
                : NULL;
    rules(parser, owner, member);
}

static void pick(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    if (parser_sees_word(parser, "opt"))
        member->presence = PRESENCE_OPTIONAL;
    else if (parser_sees_word(parser, "ign"))
        member->presence = PRESENCE_IGNORED;
    else if (!parser_sees_word(parser, "req"))
        parser_expected(parser, "`req`, `opt`, `ign` or `validate`")->help =
            "this picks fields that the dictionary has; `extend` and `declare` add new ones";
    parser_advance(parser);
    member->name = parse_path(parser, "a name");
    rules(parser, owner, member);
}

static void validation(Parser *parser, SyntaxKind owner, MemberSyntax *member) {
    member->name.span = parser_advance(parser)->span;
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    VEC_PUSH(parser->arena, &member->rules, condition(parser, owner, member->name.span));
    parser_match(parser, TOKEN_SEMICOLON);
    if (sees_because(parser))
        parser_expected(parser, "`}`")->help =
            "the reason follows the braces: `validate { ... } because \"text\"`";
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    VEC_LAST(&member->rules).reason = reason(parser);
}

static bool sees_inner_block(const Parser *parser, const char *word) {
    return parser_sees_word(parser, word) && parser_peek_ahead(parser, 1)->kind == TOKEN_OPEN_BRACE;
}

static MemberSyntaxKind next_member_kind(const Parser *parser, SyntaxKind owner) {
    if (parser_sees(parser, TOKEN_AT))
        return MEMBER_ATTRIBUTE;
    if (sees_inner_block(parser, "validate"))
        return MEMBER_VALIDATE;
    bool is_assignable = owner == SYNTAX_INTERNAL && sees_inner_block(parser, "assignable");
    return is_assignable ? MEMBER_ASSIGNABLE : usual_member(owner);
}

static MemberSyntaxes braced_members(Parser *parser, SyntaxKind owner);

static MemberSyntax *start_member(Parser *parser, MemberSyntaxKind kind) {
    MemberSyntax *member = ARENA_NEW(parser->arena, MemberSyntax);
    member->kind = kind;
    return member;
}

// A word and a string start no pick, and no field unless a colon follows.
static void reject_stray_reason(Parser *parser) {
    if (!parser_sees(parser, TOKEN_NAME) || parser->next[1].kind != TOKEN_STRING ||
        sees_field(parser))
        return;
    IplSuggestion suggestion = {.typed = parser->next->name};
    ipl_suggest_consider(&suggestion, "because");
    if (sees_because(parser))
        parser_error(parser, "this `because` follows no condition")->help =
            "it goes straight after `valid when e` or `validate { e }`";
    else if (suggestion.best)
        diagnostic_advise(parser_expected(parser, "`because`"),
                          suggest_advice(parser->arena, &suggestion, parser->next->span));
}

static const MemberSyntax *any_member(Parser *parser, SyntaxKind owner) {
    MemberSyntax *member = start_member(parser, next_member_kind(parser, owner));
    if (member->kind == MEMBER_FIELD || member->kind == MEMBER_PICK)
        reject_stray_reason(parser);
    switch (member->kind) {
    case MEMBER_CASE:
        enum_case(parser, owner, member);
        break;
    case MEMBER_FIELD:
        field(parser, owner, member);
        break;
    case MEMBER_PICK:
        pick(parser, owner, member);
        break;
    case MEMBER_VALIDATE:
        validation(parser, owner, member);
        break;
    case MEMBER_ATTRIBUTE:
        member->attribute = parse_attribute(parser);
        break;
    case MEMBER_ASSIGNABLE:
        member->name.span = parser_advance(parser)->span;
        member->assignable = braced_members(parser, owner);
    }
    return member;
}

// Another declaration shows that the closing brace is missing. An enum's cases may be any words.
static bool sees_member(const Parser *parser, SyntaxKind owner) {
    return parser_sees(parser, TOKEN_AT) || parser_sees(parser, TOKEN_NONE) ||
           parser_sees(parser, TOKEN_SOME) ||
           (parser_sees(parser, TOKEN_NAME) &&
            (usual_member(owner) == MEMBER_CASE || !parse_sees_protocol_declaration(parser)));
}

static MemberSyntaxes braced_members(Parser *parser, SyntaxKind owner) {
    MemberSyntaxes members = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees_member(parser, owner)) {
        VEC_PUSH(parser->arena, &members, any_member(parser, owner));
        if (!parser_match(parser, TOKEN_SEMICOLON))
            parser_match(parser, TOKEN_COMMA);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return members;
}

// A `using` lists a dictionary's cases, which have no tags here and may be called `None`.
static MemberSyntaxes used_cases(Parser *parser) {
    MemberSyntaxes members = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (parser_sees(parser, TOKEN_AT))
        VEC_PUSH(parser->arena, &members, any_member(parser, SYNTAX_USING));
    while (parser_sees(parser, TOKEN_NAME) || parser_sees(parser, TOKEN_NONE) ||
           parser_sees(parser, TOKEN_SOME)) {
        MemberSyntax *member = start_member(parser, MEMBER_CASE);
        member->name = parse_member_name(parser, "a case");
        VEC_PUSH(parser->arena, &members, member);
        parser_match(parser, TOKEN_COMMA);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return members;
}

Syntax *parse_members(Parser *parser, Syntax *owner) {
    owner->body.members =
        owner->kind == SYNTAX_USING ? used_cases(parser) : braced_members(parser, owner->kind);
    return parse_finish(parser, owner);
}
