// Declarations. Apart from `function`, each keyword here is one only by its position, so a table
// says what must follow it.
#include <string.h>

#include "frontend/ipl/syntax/parser.h"

static Binders parameters(Parser *parser) {
    Binders binders = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, binders.count, TOKEN_CLOSE_PAREN)) {
        Identifier name = parse_name(parser, "a parameter");
        if (!parser_match(parser, TOKEN_COLON))
            parser_expected(parser, "`:` and the parameter's type");
        VEC_PUSH(parser->arena, &binders, ((Binder){name, .type = parse_type(parser)}));
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return binders;
}

// Returns NULL if none follow.
static const Identifiers *type_parameters(Parser *parser) {
    if (!parser_sees(parser, TOKEN_LESS))
        return NULL;
    Identifiers *names = ARENA_NEW(parser->arena, Identifiers);
    const Token *opener = parser_open_bracket(parser, TOKEN_LESS);
    do
        VEC_PUSH(parser->arena, names, parse_name(parser, "a type parameter"));
    while (parser_match(parser, TOKEN_COMMA));
    if (parser_sees(parser, TOKEN_COLON))
        parser_expected(parser, "`>`")->help =
            "a type parameter has no bounds: any can be compared and printed";
    parse_close_angle(parser, opener);
    return names;
}

// The rules from here on start after their keywords, which are all that the node's span holds.

static void function_head(Parser *parser, Syntax *node) {
    node->function.name = parse_name(parser, "a name");
    node->type_parameters = type_parameters(parser);
    node->function.parameters = parameters(parser);
}

static void function(Parser *parser, Syntax *node) {
    function_head(parser, node);
    if (parser_match(parser, TOKEN_COLON))
        node->function.result = parse_type(parser);
    else if (parser_sees(parser, TOKEN_ARROW))
        diagnostic_advise(parser_expected(parser, "`:` or `{`"),
                          (Advice){"the result type follows a colon", {parser->next->span, ":"}});
    if (parser_sees(parser, TOKEN_ASSIGN))
        parser_expected(parser, "`{`")->help = "a function's body is a block: `{ return ... }`";
    node->function.body = parse_body(parser, !node->function.result);
}

static void procedure(Parser *parser, Syntax *node) {
    node->is_procedure = true;
    function_head(parser, node);
    if (parser_sees(parser, TOKEN_COLON) || parser_sees(parser, TOKEN_ARROW))
        parser_error(parser, "a procedure has no result")->help =
            "work the value out in a `function`, or leave it in the state";
    node->function.body = parse_body(parser, true);
}

static void alias(Parser *parser, Syntax *node) {
    node->alias.name = parse_name(parser, "a name");
    node->type_parameters = type_parameters(parser);
    parser_expect(parser, TOKEN_COLON);
    node->alias.type = parse_type(parser);
}

static bool sees_on_this_line(const Parser *parser, size_t distance, TokenKind kind) {
    const Token *token = parser_peek_ahead(parser, distance);
    return token->kind == kind && !token->starts_line;
}

// import = "import" (NAME | STRING) ["as" NAME]
static void import(Parser *parser, Syntax *node) {
    node->import.path.span = parser->next->span;
    node->import.path.name =
        parser_sees(parser, TOKEN_STRING) ? parse_tag(parser) : parser_advance(parser)->name;
    if (parser_sees(parser, TOKEN_DOT) ||
        ((parser_sees(parser, TOKEN_MINUS) || parser_sees(parser, TOKEN_SLASH)) &&
         token_touches_next(parser->next - 1)))
        parser_error(parser, "the name of this file needs quotes")->help =
            "write it like `import text`, `import \"lib/text.ipl\"` or `import \"venue-2.1\"`";
    if (!parser_sees_word(parser, "as") || parser->next->starts_line)
        return;
    parser_advance(parser);
    node->import.alias = parse_name(parser, "a name for the import");
}

static void new_type(Parser *parser, Syntax *node) {
    node->body.name = parse_name(parser, "a name");
    node->type_parameters = type_parameters(parser);
    parse_members(parser, node);
}

static void change_of_type(Parser *parser, Syntax *node) {
    node->body.name = parse_path(parser, "a name");
    parse_members(parser, node);
}

static void outbound_message(Parser *parser, Syntax *node) {
    node->body.is_outbound = true;
    change_of_type(parser, node);
}

static void declared_message(Parser *parser, Syntax *node) {
    node->body.name = parse_name(parser, "a name");
    node->body.tag = parse_tag(parser);
    if (!node->body.tag)
        parser_expected(parser, "the message's code in quotes")->help =
            "it is the value of MsgType (35), as in `declare message Halt \"U1\" { ... }`";
    parse_members(parser, node);
}

static void declared_group(Parser *parser, Syntax *node) {
    if (!parser_sees_word(parser, "record"))
        parser_expected(parser, "`record`");
    parser_advance(parser);
    node->body.name = parse_name(parser, "a name");
    node->body.tag = parse_tag(parser);
    parse_members(parser, node);
}

static void overrides(Parser *parser, Syntax *node) {
    parse_members(parser, node);
}

// receive = "receive" parameters block
static void receive(Parser *parser, Syntax *node) {
    node->function.name.span = node->span;
    node->function.parameters = parameters(parser);
    node->function.body = parse_body(parser, true);
}

static RejectArmSyntax reject_arm(Parser *parser) {
    RejectArmSyntax arm = {0};
    do
        VEC_PUSH(parser->arena, &arm.outcomes, parse_name(parser, "the name of an arm"));
    while (parser_match(parser, TOKEN_COMMA));
    if (!parser_match(parser, TOKEN_COLON))
        parser_expected(parser, "`:`")->help = "a `reject` holds arms: `missingfield: { ... }`, "
                                               "`invalidfield: { ... }` and `invalid: { ... }`";
    arm.body = parse_body(parser, true);
    parser_match(parser, TOKEN_SEMICOLON);
    return arm;
}

// reject = "reject" parameters "{" { NAME, ... ":" block } "}"
static void reject(Parser *parser, Syntax *node) {
    node->reject.keyword = node->span;
    node->reject.parameters = parameters(parser);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (parser_sees(parser, TOKEN_NAME) && !parse_sees_protocol_declaration(parser))
        VEC_PUSH(parser->arena, &node->reject.arms, reject_arm(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

// invariant = "invariant" NAME "{" result [";"] "}"
static void invariant(Parser *parser, Syntax *node) {
    node->function.name = parse_name(parser, "a name for the invariant");
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    if (parser_sees(parser, TOKEN_RETURN))
        parser_expected(parser, "an expression")->help =
            "an invariant is a formula, with no `return`: `invariant name { state.n >= 0 }`";
    node->function.body = parse_result(parser);
    parser_match(parser, TOKEN_SEMICOLON);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

// Imandra's tools have more settings for flows and packs than mean anything here. So `read_item` is
// tried at each token between a pair of brackets, and what it does not take is skipped.
typedef bool ItemReader(Parser *parser, Syntax *node, Identifier flow);

static void read_loosely(Parser *parser, Syntax *node, Identifier flow, ItemReader *read_item) {
    TokenKind kind = parser_peek(parser)->kind;
    const Token *opener = parser_open_bracket(parser, kind);
    while (token_bracket_change(parser_peek(parser)->kind) >= 0 &&
           !parser_sees(parser, TOKEN_END)) {
        if (read_item(parser, node, flow))
            continue;
        if (token_bracket_change(parser_peek(parser)->kind) > 0)
            read_loosely(parser, node, flow, read_item);
        else
            parser_advance(parser);
    }
    parser_close_bracket(parser, opener,
                         kind + 1); // Each closer follows its opener among the tokens.
}

static bool sees_label(const Parser *parser) {
    return parser_peek(parser)->name || parser_sees(parser, TOKEN_STRING);
}

// A word of any kind, or a string.
static Identifier label(Parser *parser) {
    Span span = parser->next->span;
    return (Identifier){
        parser_sees(parser, TOKEN_STRING) ? parse_tag(parser) : parser_advance(parser)->name, span};
}

// template = "template" "[" (path | "_"), ... "]"
static bool read_template(Parser *parser, Syntax *node, Identifier id) {
    if (!parser_sees_word(parser, "template") ||
        parser_peek_ahead(parser, 1)->kind != TOKEN_OPEN_SQUARE)
        return false;
    Span keyword = parser_advance(parser)->span;
    FlowSyntax flow = {.id = id.name ? id : (Identifier){.span = keyword}};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
    while (parser_has_item(parser, flow.events.count, TOKEN_CLOSE_SQUARE)) {
        Identifier event = {.span = parser->next->span};
        if (!parser_match(parser, TOKEN_BLANK))
            event = parse_path(parser, "an event or `_`");
        VEC_PUSH(parser->arena, &flow.events, event);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    VEC_PUSH(parser->arena, &node->flows, flow);
    return true;
}

// flow = label "{" { "name" STRING | "description" STRING | template } "}"
static bool read_flow(Parser *parser, Syntax *node, Identifier no_flow) {
    if (!sees_label(parser) || parser_peek_ahead(parser, 1)->kind != TOKEN_OPEN_BRACE)
        return read_template(parser, node, no_flow);
    size_t count = node->flows.count;
    Identifier id = label(parser);
    read_loosely(parser, node, id, read_template);
    if (node->flows.count == count)
        VEC_PUSH(parser->arena, &node->flows, ((FlowSyntax){.id = id}));
    return true;
}

static void flows(Parser *parser, Syntax *node) {
    read_loosely(parser, node, (Identifier){0}, read_flow);
}

static bool read_pack(Parser *parser, Syntax *node, Identifier no_flow) {
    (void)no_flow;
    if (!sees_label(parser))
        return false;
    VEC_PUSH(parser->arena, &node->packs, label(parser));
    return true;
}

static void packs(Parser *parser, Syntax *node) {
    read_loosely(parser, node, (Identifier){0}, read_pack);
}

static bool has_name_and_block(const Parser *parser) {
    const Token *name = parser_peek_ahead(parser, 1);
    TokenKind after = parser_peek_ahead(parser, 2)->kind;
    return name->kind == TOKEN_NAME &&
           (after == TOKEN_OPEN_BRACE || (after == TOKEN_DOT && !name->starts_line));
}

static bool has_file_name(const Parser *parser) {
    const Token *name = parser_peek_ahead(parser, 1);
    return !name->starts_line && (name->kind == TOKEN_NAME || name->kind == TOKEN_STRING) &&
           parser_peek_ahead(parser, 2)->kind != TOKEN_COLON;
}

static bool has_block(const Parser *parser) {
    return parser_peek_ahead(parser, 1)->kind == TOKEN_OPEN_BRACE;
}

static bool has_list(const Parser *parser) {
    return parser_peek_ahead(parser, 1)->kind == TOKEN_OPEN_SQUARE;
}

static bool has_parameter(const Parser *parser) {
    return parser_peek_ahead(parser, 1)->kind == TOKEN_OPEN_PAREN &&
           parser_peek_ahead(parser, 2)->kind == TOKEN_NAME &&
           parser_peek_ahead(parser, 3)->kind == TOKEN_COLON;
}

static bool has_third_word(const Parser *parser) {
    return parser_peek_ahead(parser, 2)->kind == TOKEN_NAME;
}

// The token after the new name and any type parameters, or NULL if those do not follow.
static const Token *token_after_new_name(const Parser *parser) {
    if (parser_peek_ahead(parser, 1)->kind != TOKEN_NAME)
        return NULL;
    const Token *token = parser->next + 2;
    if (token->kind != TOKEN_LESS)
        return token;
    do
        token++;
    while (token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA || token->kind == TOKEN_COLON);
    return token->kind == TOKEN_GREATER ? token + 1 : NULL;
}

static TokenKind after_new_name(const Parser *parser) {
    const Token *token = token_after_new_name(parser);
    return token ? token->kind : TOKEN_END;
}

// What follows must not read as a call. A head that lacks its brackets or its types counts, so that
// the error says so.
static bool has_procedure_head(const Parser *parser) {
    const Token *token = token_after_new_name(parser);
    bool is_on_one_line = sees_on_this_line(parser, 1, TOKEN_NAME);
    if (!token || token->kind != TOKEN_OPEN_PAREN)
        return token && token->kind == TOKEN_OPEN_BRACE && is_on_one_line && !token->starts_line;
    do
        token++;
    while (token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA);
    if (token->kind != TOKEN_CLOSE_PAREN)
        return token->kind == TOKEN_COLON;
    TokenKind after = token[1].kind;
    bool awaits_body = after == TOKEN_END && token->span.source->is_typed;
    return is_on_one_line && (awaits_body || after == TOKEN_OPEN_BRACE || after == TOKEN_COLON ||
                              after == TOKEN_ARROW);
}

static bool has_new_name_and_block(const Parser *parser) {
    return after_new_name(parser) == TOKEN_OPEN_BRACE;
}

// A head that lacks its name counts, so that the error says so.
static bool has_invariant_head(const Parser *parser) {
    return sees_on_this_line(parser, 1, TOKEN_OPEN_BRACE) ||
           (sees_on_this_line(parser, 1, TOKEN_NAME) &&
            parser_peek_ahead(parser, 2)->kind == TOKEN_OPEN_BRACE);
}

// `alias Cents = int` is a likely slip, and deserves a better error than two unknown names.
static bool has_name_and_meaning(const Parser *parser) {
    TokenKind after = after_new_name(parser);
    return after == TOKEN_COLON ||
           (after == TOKEN_ASSIGN && sees_on_this_line(parser, 1, TOKEN_NAME));
}

typedef struct {
    const char *first_word;
    const char *second_word; // May be NULL.
    bool (*fits)(const Parser *parser);
    void (*parse)(Parser *parser, Syntax *node);
    SyntaxKind kind;
} Rule;

// A zeroed rule ends each table.
static const Rule type_rules[] = {
    {"enum", NULL, has_new_name_and_block, new_type, SYNTAX_ENUM},
    {"record", NULL, has_new_name_and_block, new_type, SYNTAX_RECORD_TYPE},
    {"alias", NULL, has_name_and_meaning, alias, SYNTAX_ALIAS},
    {0},
};

static const Rule protocol_rules[] = {
    {"import", NULL, has_file_name, import, SYNTAX_IMPORT},
    {"message", NULL, has_name_and_block, change_of_type, SYNTAX_MESSAGE_PICKS},
    {"outbound", "message", has_third_word, outbound_message, SYNTAX_MESSAGE_PICKS},
    {"repeatingGroup", NULL, has_name_and_block, change_of_type, SYNTAX_GROUP_PICKS},
    {"action", NULL, has_name_and_block, new_type, SYNTAX_ACTION},
    {"internal", NULL, has_name_and_block, new_type, SYNTAX_INTERNAL},
    {"receive", NULL, has_parameter, receive, SYNTAX_RECEIVE},
    {"reject", NULL, has_parameter, reject, SYNTAX_REJECT},
    {"procedure", NULL, has_procedure_head, procedure, SYNTAX_FUNCTION},
    {"extend", "enum", has_third_word, change_of_type, SYNTAX_EXTEND_ENUM},
    {"extend", "message", has_third_word, change_of_type, SYNTAX_EXTEND_MESSAGE},
    {"extend", "record", has_third_word, change_of_type, SYNTAX_EXTEND_RECORD},
    {"declare", "message", has_third_word, declared_message, SYNTAX_DECLARE_MESSAGE},
    {"declare", "repeating", has_third_word, declared_group, SYNTAX_DECLARE_GROUP},
    {"overrideFieldTypes", NULL, has_block, overrides, SYNTAX_OVERRIDES},
    {"using", NULL, has_name_and_block, change_of_type, SYNTAX_USING},
    {"messageFlows", NULL, has_block, flows, SYNTAX_FLOWS},
    {"VerificationPacks", NULL, has_list, packs, SYNTAX_PACKS},
    {"invariant", NULL, has_invariant_head, invariant, SYNTAX_INVARIANT},
    {0},
};

static const Rule function_rule = {.parse = function, .kind = SYNTAX_FUNCTION};

static const Rule *find_among(const Parser *parser, const Rule *rules) {
    for (const Rule *rule = rules; rule->first_word; rule++)
        if (parser_sees_word(parser, rule->first_word) &&
            (!rule->second_word || parse_word_follows(parser, 1, rule->second_word)) &&
            rule->fits(parser))
            return rule;
    return NULL;
}

static const Rule *find_rule(const Parser *parser) {
    const Rule *rule = find_among(parser, type_rules);
    return rule ? rule : find_among(parser, protocol_rules);
}

static bool starts_rule(const Rule *rules, Name name) {
    while (rules->first_word && !name_is(name, rules->first_word))
        rules++;
    return rules->first_word != NULL;
}

bool syntax_may_start_statement(Name name) {
    return starts_rule(type_rules, name) || starts_rule(protocol_rules, name) ||
           name_is(name, "send") || name_is(name, "schedule") || name_is(name, "while");
}

static bool sees_attribute(const Parser *parser) {
    return parser_sees(parser, TOKEN_AT) && parser_peek_ahead(parser, 2)->kind == TOKEN_COLON;
}

Mark parse_next_mark(const Parser *parser) {
    if (!parser_sees(parser, TOKEN_AT) || sees_attribute(parser))
        return MARK_NONE;
    for (Mark mark = MARK_NONE + 1; mark < MARK_COUNT; mark++)
        if (parse_word_follows(parser, 1, syntax_mark_spellings[mark] + strlen("@")))
            return mark;
    return MARK_NONE;
}

bool parse_sees_declaration(const Parser *parser) {
    return find_rule(parser) != NULL;
}

bool parse_sees_protocol_declaration(const Parser *parser) {
    return sees_attribute(parser) || find_among(parser, protocol_rules);
}

// Anywhere but before a declaration on its line, `private` is a name like any other.
bool parse_sees_private(const Parser *parser) {
    if (!parser_sees_word(parser, "private") || parser_peek_ahead(parser, 1)->starts_line)
        return false;
    Parser ahead = *parser;
    parser_advance(&ahead);
    return parser_sees(&ahead, TOKEN_FUNCTION) || parser_sees(&ahead, TOKEN_LET) ||
           find_rule(&ahead);
}

Syntax *parse_declaration(Parser *parser) {
    if (sees_attribute(parser)) {
        Syntax *node = parse_start(parser, SYNTAX_ATTRIBUTE);
        node->attribute = parse_attribute(parser);
        return parse_finish(parser, node);
    }
    const Rule *rule = parser_sees(parser, TOKEN_FUNCTION) ? &function_rule : find_rule(parser);
    if (!rule)
        return NULL;
    Syntax *node = parse_start(parser, rule->kind);
    parser_advance(parser);
    if (rule->second_word)
        parser_advance(parser);
    rule->parse(parser, node);
    return parse_finish(parser, node);
}
