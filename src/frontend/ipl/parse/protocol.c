// The declarations of a protocol, but for its handlers. Each keyword is one only by its position.
#include <string.h>

#include "frontend/ipl/parse/parser.h"

static Node *path_declaration(Parser *parser, NodeKind kind, Role role) {
    Node *node = start_declaration(parser, kind);
    node->traits->role = role;
    node->name = parse_path(parser, "a name");
    return node;
}

static Node *new_declaration(Parser *parser, NodeKind kind, Role role) {
    Node *node = start_declaration(parser, kind);
    node->traits->role = role;
    node->name = parse_name(parser, "a name");
    return node;
}

// A file whose name is no name of IPL's is given in quotes.
static Node *import(Parser *parser) {
    Node *node = start_declaration(parser, NODE_IMPORT);
    node->name.span = parser->next->span;
    node->name.name = sees(parser, TOKEN_STRING) ? parse_tag(parser) : advance(parser)->name;
    if (sees(parser, TOKEN_DOT) ||
        (sees(parser, TOKEN_MINUS) && token_touches_next(parser->next - 1)))
        syntax_error(parser, "an import names its file without the extension")->help =
            "a name with other signs in it goes in quotes, as in `import \"venue-2.1\"`";
    return finish_node(parser, node);
}

static Node *message(Parser *parser) {
    bool is_outbound = sees_word(parser, "outbound");
    if (is_outbound)
        advance(parser);
    Node *node = path_declaration(parser, NODE_PICKS, ROLE_MESSAGE);
    node->traits->is_outbound = is_outbound;
    return parse_members(parser, node, MEMBERS_PICKS);
}

static Node *repeating_group(Parser *parser) {
    return parse_members(parser, path_declaration(parser, NODE_PICKS, ROLE_GROUP), MEMBERS_PICKS);
}

static Node *action(Parser *parser) {
    return parse_members(parser, new_declaration(parser, NODE_RECORD_DECLARATION, ROLE_ACTION),
                         MEMBERS_ACTION);
}

static Node *internal(Parser *parser) {
    return parse_members(parser, new_declaration(parser, NODE_INTERNAL, ROLE_STATE), MEMBERS_STATE);
}

static Node *extension(Parser *parser) {
    advance(parser);
    if (sees_word(parser, "enum"))
        return parse_members(parser, path_declaration(parser, NODE_EXTENSION, ROLE_ENUM),
                             MEMBERS_CASES);
    Role role = sees_word(parser, "message") ? ROLE_MESSAGE : ROLE_RECORD;
    return parse_members(parser, path_declaration(parser, NODE_EXTENSION, role), MEMBERS_PLAIN);
}

static Node *declared_message(Parser *parser) {
    advance(parser);
    Node *node = new_declaration(parser, NODE_RECORD_DECLARATION, ROLE_MESSAGE);
    node->traits->tag = parse_tag(parser);
    if (!node->traits->tag)
        expected(parser, "the message's code in quotes")->help =
            "it is the value of MsgType (35), as in `declare message Halt \"U1\" { ... }`";
    return parse_members(parser, node, MEMBERS_PLAIN);
}

static Node *declared_group(Parser *parser) {
    advance(parser);
    advance(parser);
    if (!sees_word(parser, "record"))
        expected(parser, "`record`");
    Node *node = new_declaration(parser, NODE_RECORD_DECLARATION, ROLE_GROUP);
    node->traits->tag = parse_tag(parser);
    return parse_members(parser, node, MEMBERS_PLAIN);
}

static Node *overrides(Parser *parser) {
    return parse_members(parser, start_declaration(parser, NODE_OVERRIDES), MEMBERS_RETYPED);
}

static Node *using(Parser *parser) {
    Node *node = path_declaration(parser, NODE_USING, ROLE_ENUM);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees(parser, TOKEN_AT))
        parse_inner_attribute(parser, node);
    while (sees(parser, TOKEN_NAME) || sees(parser, TOKEN_NONE) || sees(parser, TOKEN_SOME)) {
        VEC_PUSH(parser->arena, &node->binders, parse_member_name(parser, "a case"));
        match(parser, TOKEN_COMMA);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return finish_node(parser, node);
}

// The events become the declaration's binders.
static void flow_template(Parser *parser, Node *flows) {
    advance(parser);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_SQUARE);
    for (size_t count = 0; has_item(parser, count, TOKEN_CLOSE_SQUARE); count++)
        if (!match(parser, TOKEN_BLANK))
            VEC_PUSH(parser->arena, &flows->binders, parse_path(parser, "an event or `_`"));
    close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
}

static void skip_all_but_templates(Parser *parser, Node *flows) {
    TokenKind kind = peek(parser)->kind;
    const Token *opener = open_bracket(parser, kind);
    while (bracket_change(peek(parser)->kind) >= 0 && !sees(parser, TOKEN_END)) {
        if (sees_word(parser, "template") && peek_ahead(parser, 1)->kind == TOKEN_OPEN_SQUARE)
            flow_template(parser, flows);
        else if (bracket_change(peek(parser)->kind) > 0)
            skip_all_but_templates(parser, flows);
        else
            advance(parser);
    }
    close_bracket(parser, opener, kind + 1); // Each closer follows its opener among the tokens.
}

// These steer Imandra's analysis, and mean nothing to a simulator.
static Node *guidance(Parser *parser) {
    Node *node = start_declaration(parser, NODE_GUIDANCE);
    skip_all_but_templates(parser, node);
    return finish_node(parser, node);
}

static Name separator(Parser *parser) {
    if (!sees_word(parser, "separator") || peek_ahead(parser, 1)->kind != TOKEN_COLON ||
        peek_ahead(parser, 2)->kind != TOKEN_STRING)
        return NULL;
    advance(parser);
    advance(parser);
    Span span = parser->next->span;
    Name text = parse_tag(parser);
    if (!*text || strpbrk(text, "\001\n\r"))
        diagnostics_error(parser->diagnostics, span,
                          "a separator cannot be empty, or hold a line break or SOH");
    return text;
}

static Encoding encoding(Parser *parser, const char *kind) {
    return (Encoding){strcmp(kind, "int") == 0 ? CODES_ARE_INTS : CODES_ARE_TEXT,
                      strstr(kind, "Multiple") != NULL, .separator = separator(parser)};
}

Node *parse_attribute(Parser *parser) {
    Node *node = start_declaration(parser, NODE_ATTRIBUTE);
    node->name = parse_name(parser, "the name of an attribute");
    expect(parser, TOKEN_COLON);
    Name value = parse_tag(parser);
    if (!value && attribute_is_remark(node->name.name))
        match(parser, TOKEN_REMARK);
    else
        node->text.bytes = value ? value : parse_name(parser, "a name or a string").name;
    if (node->name.name && node->text.bytes && strcmp(node->name.name, "encoding") == 0)
        node->traits->encoding = encoding(parser, node->text.bytes);
    return finish_node(parser, node);
}

// Only within the braces does `char` turn a set back into one value.
void parse_inner_attribute(Parser *parser, Node *owner) {
    const Node *attribute = parse_attribute(parser);
    Encoding stated = attribute->traits->encoding;
    stated.takes_one = stated.codes != CODES_UNSTATED && strcmp(attribute->text.bytes, "char") == 0;
    encoding_amend(&owner->traits->encoding, stated);
}

static bool has_name_and_block(const Parser *parser) {
    const Token *name = peek_ahead(parser, 1);
    TokenKind after = peek_ahead(parser, 2)->kind;
    return name->kind == TOKEN_NAME &&
           (after == TOKEN_OPEN_BRACE || (after == TOKEN_DOT && !name->starts_line));
}

static bool has_file_name(const Parser *parser) {
    const Token *name = peek_ahead(parser, 1);
    return !name->starts_line && (name->kind == TOKEN_NAME || name->kind == TOKEN_STRING) &&
           peek_ahead(parser, 2)->kind != TOKEN_COLON;
}

static bool has_block(const Parser *parser) {
    return peek_ahead(parser, 1)->kind == TOKEN_OPEN_BRACE;
}

static bool has_list(const Parser *parser) {
    return peek_ahead(parser, 1)->kind == TOKEN_OPEN_SQUARE;
}

static bool has_parameter(const Parser *parser) {
    return peek_ahead(parser, 1)->kind == TOKEN_OPEN_PAREN &&
           peek_ahead(parser, 2)->kind == TOKEN_NAME && peek_ahead(parser, 3)->kind == TOKEN_COLON;
}

static bool has_third_word(const Parser *parser) {
    return peek_ahead(parser, 2)->kind == TOKEN_NAME;
}

typedef struct {
    const char *first_word;
    const char *second_word; // May be NULL.
    bool (*fits)(const Parser *parser);
    Node *(*parse)(Parser *parser);
} Rule;

static const Rule rules[] = {
    {"import", NULL, has_file_name, import},
    {"message", NULL, has_name_and_block, message},
    {"outbound", "message", has_third_word, message},
    {"repeatingGroup", NULL, has_name_and_block, repeating_group},
    {"action", NULL, has_name_and_block, action},
    {"internal", NULL, has_name_and_block, internal},
    {"receive", NULL, has_parameter, parse_handler},
    {"reject", NULL, has_parameter, parse_handler},
    {"extend", "enum", has_third_word, extension},
    {"extend", "message", has_third_word, extension},
    {"extend", "record", has_third_word, extension},
    {"declare", "message", has_third_word, declared_message},
    {"declare", "repeating", has_third_word, declared_group},
    {"overrideFieldTypes", NULL, has_block, overrides},
    {"using", NULL, has_name_and_block, using},
    {"messageFlows", NULL, has_block, guidance},
    {"VerificationPacks", NULL, has_list, guidance},
};

static const Rule *find_rule(const Parser *parser) {
    for (const Rule *rule = rules; rule < rules + COUNT_OF(rules); rule++)
        if (sees_word(parser, rule->first_word) &&
            (!rule->second_word || word_follows(parser, 1, rule->second_word)) &&
            rule->fits(parser))
            return rule;
    return NULL;
}

bool sees_protocol_declaration(const Parser *parser) {
    if (sees(parser, TOKEN_AT))
        return peek_ahead(parser, 2)->kind == TOKEN_COLON;
    return find_rule(parser) != NULL;
}

Node *parse_protocol_declaration(Parser *parser) {
    return sees(parser, TOKEN_AT) ? parse_attribute(parser) : find_rule(parser)->parse(parser);
}
