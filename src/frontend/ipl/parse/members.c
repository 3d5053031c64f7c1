// What stands between the braces of a type, a message or a block of state.
//
//     case  = NAME [TAG]
//     field = path [TAG] (":" | ":?" | ":*") type ["=" expression] rules
//     pick  = ("req" | "opt" | "ign") path rules
//     rules = { "valid" "when" expression | "default" "=" expression }
#include "base/text.h"
#include "frontend/ipl/parse/parser.h"

typedef struct {
    Node *owner;
    Members members;
    bool is_assignable;
} Block;

Name parse_tag(Parser *parser) {
    if (!sees(parser, TOKEN_STRING))
        return NULL;
    const Node *tag = parse_string(parser);
    return names_intern_bytes(parser->names, tag->text.bytes, tag->text.size);
}

// On one line and without comments, since a model may send a reason on in a field.
static void quote_tokens(Parser *parser, Node *condition, const Token *first) {
    Text text = {.arena = parser->arena};
    for (const Token *token = first; token < parser->next; token++) {
        Span span = token->span;
        text_add(&text, token > first && !token_touches_next(token - 1) ? " " : "");
        for (const char *at = span.source->text + span.start; at < span.source->text + span.end;
             at++)
            text_add_bytes(&text, (unsigned char)*at < ' ' ? " " : at, 1);
    }
    condition->text.bytes = text_string(&text);
}

// `field` has no name for a `validate`. The condition's span is that of the keyword.
static void add_condition(Parser *parser, Block block, Binder field, Span keyword) {
    if (block.members != MEMBERS_FIELDS && block.members != MEMBERS_ACTION &&
        block.members != MEMBERS_PICKS)
        diagnostics_error(parser->diagnostics, keyword, "a condition cannot stand here")->help =
            "it belongs in a `message`, a `repeatingGroup`, an `action` or a plain `record`";
    Node *condition = node_new(parser->arena, NODE_CONDITION, keyword);
    const Token *first = parser->next;
    condition->name = field;
    add_child(parser, condition, parse_expression(parser));
    quote_tokens(parser, condition, first);
    add_child(parser, block.owner, condition);
}

static void add_default(Parser *parser, Block block, const Binder *field, Span keyword) {
    bool is_optional = block.members == MEMBERS_PICKS
                           ? field->traits->pick == PICK_OPTIONAL
                           : block.members == MEMBERS_ACTION &&
                                 without_option(field->annotation) != field->annotation;
    if (!is_optional)
        diagnostics_error(parser->diagnostics, keyword,
                          "only an optional field of a message or an action takes a default");
    else if (field->traits->fallback)
        diagnostics_error(parser->diagnostics, keyword, "this field has a default already");
    Node *value = parse_expression(parser);
    const Node *content = field->annotation ? without_option(field->annotation) : NULL;
    bool holds_option =
        content && content->kind == NODE_COMPOUND_TYPE && content->number == TYPE_OPTION;
    if (value->kind == NODE_SOME && !holds_option) // It is written as the field's own type has it.
        value = child(value, 0);
    field->traits->fallback = is_optional ? value : NULL;
    field->traits->is_flexible |= is_optional;
}

static void rules(Parser *parser, Block block, const Binder *field) {
    for (;;) {
        bool is_default =
            sees_word(parser, "default") && peek_ahead(parser, 1)->kind == TOKEN_ASSIGN;
        if (!is_default && !(sees_word(parser, "valid") && word_follows(parser, 1, "when")))
            return;
        Span keyword = advance(parser)->span;
        advance(parser);
        if (is_default)
            add_default(parser, block, field, keyword);
        else
            add_condition(parser, block, *field, keyword);
    }
}

static Binder tagged_name(Parser *parser, Block block) {
    bool may_have_dots = block.members >= MEMBERS_STATE;
    Binder binder = (may_have_dots ? parse_path : parse_name)(parser, "a name");
    binder.traits = ARENA_NEW(parser->arena, MemberTraits);
    binder.traits->tag = block.members == MEMBERS_PICKS ? NULL : parse_tag(parser);
    return binder;
}

static Binder field(Parser *parser, Block block) {
    Binder binder = tagged_name(parser, block);
    binder.traits->is_assignable = block.is_assignable;
    binder.traits->is_flexible = match(parser, TOKEN_COLON_EITHER);
    bool is_optional = !binder.traits->is_flexible && match(parser, TOKEN_COLON_OPTIONAL);
    if (!is_optional && !binder.traits->is_flexible)
        expect(parser, TOKEN_COLON);
    binder.annotation = parse_type(parser);
    if (is_optional)
        binder.annotation = node_compound_type(parser->arena, TYPE_OPTION, binder.annotation);
    if (block.members == MEMBERS_STATE && match(parser, TOKEN_ASSIGN))
        binder.traits->initial = parse_expression(parser);
    else if (sees(parser, TOKEN_ASSIGN))
        syntax_error(parser, "only a field of an `internal` block has a starting value")->help =
            block.members == MEMBERS_ACTION
                ? "an optional field may have a default: `size :? int default = 1`"
                : NULL;
    rules(parser, block, &binder);
    if (binder.traits->fallback)
        binder.annotation = without_option(binder.annotation);
    return binder;
}

static Binder pick(Parser *parser, Block block) {
    static const char *const words[] = {
        [PICK_REQUIRED] = "req", [PICK_OPTIONAL] = "opt", [PICK_IGNORED] = "ign"};
    Pick pick = PICK_REQUIRED;
    while (pick < PICK_IGNORED && !sees_word(parser, words[pick]))
        pick++;
    if (!sees_word(parser, words[pick]))
        expected(parser, "`req`, `opt`, `ign` or `validate`")->help =
            "this picks fields that the dictionary has; `extend` and `declare` add new ones";
    advance(parser);
    Binder binder = tagged_name(parser, block);
    binder.traits->pick = pick;
    rules(parser, block, &binder);
    return binder;
}

static void validation(Parser *parser, Block block) {
    Span keyword = advance(parser)->span;
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    add_condition(parser, block, (Binder){.span = keyword}, keyword);
    match(parser, TOKEN_SEMICOLON);
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

static bool sees_inner_block(const Parser *parser, const char *word) {
    return sees_word(parser, word) && peek_ahead(parser, 1)->kind == TOKEN_OPEN_BRACE;
}

static void braced_members(Parser *parser, Block block);

static void member(Parser *parser, Block block) {
    if (sees(parser, TOKEN_AT)) {
        parse_inner_attribute(parser, block.owner);
    } else if (sees_inner_block(parser, "validate")) {
        validation(parser, block);
    } else if (block.members == MEMBERS_STATE && sees_inner_block(parser, "assignable")) {
        advance(parser);
        braced_members(parser, (Block){block.owner, block.members, true});
    } else {
        Binder (*rule)(Parser *, Block) = block.members == MEMBERS_PICKS ? pick : field;
        VEC_PUSH(parser->arena, &block.owner->binders,
                 (block.members == MEMBERS_CASES ? tagged_name : rule)(parser, block));
    }
}

// Another declaration shows that the closing brace is missing.
static bool sees_member(const Parser *parser) {
    return sees(parser, TOKEN_AT) || sees(parser, TOKEN_NONE) || sees(parser, TOKEN_SOME) ||
           (sees(parser, TOKEN_NAME) && !sees_protocol_declaration(parser));
}

static void braced_members(Parser *parser, Block block) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (block.members == MEMBERS_CASES ? sees(parser, TOKEN_NAME) || sees_member(parser)
                                          : sees_member(parser)) {
        member(parser, block);
        if (!match(parser, TOKEN_SEMICOLON))
            match(parser, TOKEN_COMMA);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

Node *parse_members(Parser *parser, Node *owner, Members members) {
    braced_members(parser, (Block){owner, members, false});
    return finish_node(parser, owner);
}
