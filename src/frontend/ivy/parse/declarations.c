// Parses declarations. A table gives the rule for each keyword that starts one.
#include "frontend/ivy/parse/parser.h"

static bool sees_operator(const Parser *parser) {
    TokenKind kind = parser_peek(parser)->kind;
    return kind == TOKEN_LESS || ivy_is_arithmetic(kind);
}

static Path parse_argument(Parser *parser, const char *what) {
    if (parser_sees(parser, TOKEN_STRING))
        ivy_unsupported(parser, "a string");
    else if (token_compares(parser_peek(parser)->kind) && !sees_operator(parser))
        ivy_unsupported(parser, "passing any comparison but `<`");
    bool is_lone_token = parser_sees(parser, TOKEN_INT) || parser_sees(parser, TOKEN_TRUE) ||
                         parser_sees(parser, TOKEN_FALSE) || sees_operator(parser);
    return is_lone_token ? ivy_take_token(parser) : ivy_parse_path(parser, what);
}

static void parse_elements(Parser *parser, Interpretation *interpretation) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    bool is_range =
        parser_sees(parser, TOKEN_INT) || parser_peek_ahead(parser, 1)->kind == TOKEN_DOTS;
    interpretation->kind = is_range ? INTERPRETATION_RANGE : INTERPRETATION_ENUMERATED;
    if (is_range) {
        VEC_PUSH(parser->arena, &interpretation->parts, parse_argument(parser, "a numeral"));
        parser_expect(parser, TOKEN_DOTS);
        VEC_PUSH(parser->arena, &interpretation->parts, parse_argument(parser, "a numeral"));
    } else {
        do
            VEC_PUSH(parser->arena, &interpretation->parts, ivy_parse_path(parser, "a name"));
        while (parser_match(parser, TOKEN_COMMA));
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

static void parse_theory(Parser *parser, Interpretation *interpretation) {
    if (parser_sees_word(parser, "int") || parser_sees_word(parser, "nat")) {
        interpretation->kind =
            parser_sees_word(parser, "int") ? INTERPRETATION_INT : INTERPRETATION_NAT;
        parser_advance(parser);
    } else if (parser_sees_word(parser, "bv")) {
        interpretation->kind = INTERPRETATION_BITS;
        parser_advance(parser);
        const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
        VEC_PUSH(parser->arena, &interpretation->parts, parse_argument(parser, "a numeral"));
        parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    } else if (!ivy_reject_unsupported_word(parser)) {
        ivy_unsupported(parser, "this kind of sort")->help =
            "a sort can be `{a, b}` or `{0..9}`, or be interpreted as `bv[8]`, `nat` or `int`";
    }
}

static Interpretation parse_interpretation(Parser *parser) {
    Interpretation interpretation = {.span = parser->next->span};
    (parser_sees(parser, TOKEN_OPEN_BRACE) ? parse_elements : parse_theory)(parser,
                                                                            &interpretation);
    interpretation.span = parser_span_since(parser, interpretation.span);
    return interpretation;
}

static void parse_sort(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_path(parser, "the name of a sort");
    if (declaration->keyword == TOKEN_VARIANT) {
        if (!parser_sees_word(parser, "of"))
            parser_expected(parser, "`of`");
        parser_advance(parser);
        declaration->other = ivy_parse_path(parser, "a sort");
    }
    if (parser_match(parser, TOKEN_ASSIGN))
        declaration->interpretation = parse_interpretation(parser);
}

static void parse_interpret(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_path(parser, "a sort");
    parser_expect(parser, TOKEN_IMPLIES);
    declaration->interpretation = parse_interpretation(parser);
}

static void parse_alias(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_path(parser, "a name");
    parser_expect(parser, TOKEN_ASSIGN);
    declaration->other = ivy_parse_path(parser, "a sort");
}

// As in `(X:t < Y:t)`.
static void parse_operator_head(Parser *parser, Declaration *declaration) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    VEC_PUSH(parser->arena, &declaration->parameters, ivy_parse_binder(parser));
    if (!sees_operator(parser))
        ivy_unsupported(parser, "declaring any operator but `<`, `+`, `-`, `*` and `/`");
    declaration->name = ivy_take_token(parser);
    VEC_PUSH(parser->arena, &declaration->parameters, ivy_parse_binder(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static void parse_symbol(Parser *parser, Declaration *declaration) {
    if (declaration->keyword == TOKEN_DEFINITION)
        ivy_parse_label(parser);
    if (parser_sees(parser, TOKEN_INT))
        ivy_unsupported(parser, "declaring or defining a numeral");
    else if (parser_sees(parser, TOKEN_OPEN_BRACE))
        ivy_unsupported(parser, "a schema");
    if (parser_sees(parser, TOKEN_OPEN_PAREN)) {
        parse_operator_head(parser, declaration);
    } else {
        declaration->name = ivy_parse_path(parser, "a name");
        declaration->parameters = ivy_parse_parameters(parser);
    }
    if (declaration->keyword != TOKEN_RELATION && parser_match(parser, TOKEN_COLON))
        declaration->other = ivy_parse_path(parser, "a sort");
    if (parser_sees(parser, TOKEN_BECOMES))
        ivy_unsupported(parser, "a first value in a declaration")->help =
            "assign it in `after init { ... }`";
    if (declaration->keyword == TOKEN_DEFINITION || declaration->keyword == TOKEN_DERIVED)
        parser_expect(parser, TOKEN_ASSIGN);
    else if (!parser_match(parser, TOKEN_ASSIGN))
        return;
    declaration->value = ivy_parse_formula(parser);
}

static void parse_property(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_label(parser);
    declaration->value = ivy_parse_formula(parser);
}

static void parse_temporal(Parser *parser, Declaration *declaration) {
    if (!parser_sees(parser, TOKEN_PROPERTY) && !parser_sees(parser, TOKEN_AXIOM))
        parser_expected(parser, "`property` or `axiom`");
    declaration->keyword = parser_advance(parser)->kind;
    declaration->is_temporal = true;
    parse_property(parser, declaration);
}

static void parse_members(Parser *parser, Declaration *declaration) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    if (parser_sees(parser, TOKEN_DOTS))
        ivy_unsupported(parser, "adding to an object with `...`");
    declaration->members = ivy_parse_declarations(parser, TOKEN_CLOSE_BRACE);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

static Paths parse_arguments(Parser *parser) {
    Paths arguments = {0};
    if (!parser_sees(parser, TOKEN_OPEN_PAREN))
        return arguments;
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, arguments.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &arguments, parse_argument(parser, "a name"));
    if (parser_sees(parser, TOKEN_COLON))
        ivy_unsupported(parser, "an object with parameters");
    else if (parser_sees(parser, TOKEN_OPEN_PAREN) || parser_sees(parser, TOKEN_OPEN_SQUARE))
        ivy_unsupported(parser, "a module's argument that is more than a name or a numeral");
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return arguments;
}

static void parse_module(Parser *parser, Declaration *declaration) {
    if (parser_sees(parser, TOKEN_OBJECT) || parser_sees(parser, TOKEN_ISOLATE))
        parser_advance(parser);
    declaration->name = ivy_parse_path(parser, "the name of a module");
    declaration->arguments = parse_arguments(parser);
    parser_expect(parser, TOKEN_ASSIGN);
    parse_members(parser, declaration);
}

static void parse_instance(Parser *parser, Declaration *declaration) {
    declaration->other = ivy_parse_path(parser, "the name of a module");
    if (parser_match(parser, TOKEN_COLON)) {
        declaration->name = declaration->other;
        declaration->other = ivy_parse_path(parser, "the name of a module");
    }
    declaration->arguments = parse_arguments(parser);
}

static void skip_paths(Parser *parser) {
    do
        ivy_parse_path(parser, "a name");
    while (parser_match(parser, TOKEN_COMMA));
}

// An isolate's `with` clause is skipped, since it matters only to a proof.
static void parse_object(Parser *parser, Declaration *declaration) {
    bool is_isolate = declaration->keyword == TOKEN_ISOLATE;
    declaration->name = ivy_parse_path(parser, "a name");
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        ivy_unsupported(parser, "an object with parameters");
    parser_expect(parser, TOKEN_ASSIGN);
    if (is_isolate && !parser_sees(parser, TOKEN_OPEN_BRACE))
        skip_paths(parser);
    else
        parse_members(parser, declaration);
    if (is_isolate && parser_sees_word(parser, "with")) {
        parser_advance(parser);
        skip_paths(parser);
    }
}

static void parse_initialiser(Parser *parser, Declaration *declaration) {
    if (!parser_match(parser, TOKEN_INIT))
        ivy_unsupported(parser, "`after`, other than `after init`,");
    declaration->body = ivy_parse_block(parser);
}

static void parse_action(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_path(parser, "the name of an action");
    declaration->parameters = ivy_parse_parameters(parser);
    if (parser_match(parser, TOKEN_RETURNS))
        declaration->results = ivy_parse_parameters(parser);
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        parser_expect(parser, TOKEN_ASSIGN);
    if (!parser_match(parser, TOKEN_ASSIGN))
        return;
    if (parser_sees(parser, TOKEN_STAR))
        ivy_unsupported(parser, "an action that is `*`");
    declaration->body = ivy_parse_block(parser);
}

// In `export action`, the action is left to be the next declaration.
static void parse_export(Parser *parser, Declaration *declaration) {
    Token *start = parser->next;
    bool declares = parser_match(parser, TOKEN_ACTION);
    if (!declares && parser_peek_ahead(parser, 1)->kind == TOKEN_NAME &&
        !parser_peek_ahead(parser, 1)->starts_line)
        ivy_reject_unsupported_word(parser);
    declaration->name = ivy_parse_path(parser, "the name of an action");
    if (declares && !parser->is_lost)
        parser->next = start;
}

static void parse_include(Parser *parser, Declaration *declaration) {
    declaration->name = ivy_parse_path(parser, "the name of a file, without `.ivy`");
}

typedef struct {
    void (*parse)(Parser *parser, Declaration *declaration);
    bool declares_names;
    bool may_repeat; // After a comma, without the keyword.
} Rule;

static const Rule rules[TOKEN_COUNT] = {
    [TOKEN_TYPE] = {parse_sort, true, false},
    [TOKEN_VARIANT] = {parse_sort, true, false},
    [TOKEN_INTERPRET] = {parse_interpret, true, false},
    [TOKEN_ALIAS] = {parse_alias, true, false},
    [TOKEN_RELATION] = {parse_symbol, true, true},
    [TOKEN_FUNCTION] = {parse_symbol, true, true},
    [TOKEN_INDIVIDUAL] = {parse_symbol, true, true},
    [TOKEN_VAR] = {parse_symbol, true, true},
    [TOKEN_DERIVED] = {parse_symbol, true, true},
    [TOKEN_DEFINITION] = {parse_symbol, false, false},
    [TOKEN_AXIOM] = {parse_property, false, false},
    [TOKEN_PROPERTY] = {parse_property, false, false},
    [TOKEN_INVARIANT] = {parse_property, false, false},
    [TOKEN_CONJECTURE] = {parse_property, false, false},
    [TOKEN_INIT] = {parse_property, false, false},
    [TOKEN_TEMPORAL] = {parse_temporal, false, false},
    [TOKEN_MODULE] = {parse_module, true, false},
    [TOKEN_INSTANTIATE] = {parse_instance, true, true},
    [TOKEN_INSTANCE] = {parse_instance, true, true},
    [TOKEN_OBJECT] = {parse_object, true, false},
    [TOKEN_ISOLATE] = {parse_object, true, false},
    [TOKEN_SPECIFICATION] = {parse_members, true, false},
    [TOKEN_IMPLEMENTATION] = {parse_members, true, false},
    [TOKEN_PRIVATE] = {parse_members, true, false},
    [TOKEN_AFTER] = {parse_initialiser, false, false},
    [TOKEN_ACTION] = {parse_action, true, false},
    [TOKEN_EXPORT] = {parse_export, false, false},
    [TOKEN_INCLUDE] = {parse_include, true, false},
};

bool ivy_starts_declaration(TokenKind kind) {
    return rules[kind].parse != NULL;
}

// These declare no name.
static bool sees_mixin_or_proof(const Parser *parser) {
    return parser_sees_word(parser, "before") || parser_sees_word(parser, "around") ||
           parser_sees_word(parser, "implement") || parser_sees_word(parser, "proof");
}

static void reject_stray(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_SQUARE) &&
        token_touches_next(parser->next - (parser->next > parser->first)))
        ivy_unsupported(parser, "a subscript");
    else if (!ivy_reject_unsupported_word(parser))
        parser_expected(parser, "a declaration");
}

// Stray tokens after a formula mean that it was cut short. The declaration is then dropped, since
// checking a part of it would give misleading errors.
static void check_ending(Parser *parser) {
    const Token *token = parser_peek(parser);
    if (!ivy_starts_declaration(token->kind) && token->kind != TOKEN_END &&
        token->kind != TOKEN_CLOSE_BRACE && !token->starts_line &&
        !ivy_reject_unsupported_word(parser))
        parser_expected(parser, "the end of the declaration");
}

static void parse_declaration(Parser *parser, Declarations *declarations) {
    const Token *keyword = parser_advance(parser);
    const Rule *rule = &rules[keyword->kind];
    do {
        Declaration *declaration = ARENA_NEW(parser->arena, Declaration);
        *declaration = (Declaration){keyword->kind, .span = keyword->span};
        const Token *start = parser->next;
        rule->parse(parser, declaration);
        if (parser->headings)
            ivy_add_heading(parser, declaration, start == keyword + 1 ? keyword : start);
        if (declaration->members.count == 0)
            declaration->token_count = (size_t)(parser->next - start);
        if (!rule->declares_names)
            check_ending(parser);
        if (parser->is_lost)
            ivy_parse_context(parser)->file.lacks_names |= rule->declares_names;
        else
            VEC_PUSH(parser->arena, declarations, declaration);
    } while (rule->may_repeat && parser_match(parser, TOKEN_COMMA));
}

Declarations ivy_parse_declarations(Parser *parser, TokenKind closer) {
    Declarations declarations = {0};
    while (!parser_sees(parser, closer) && !parser_sees(parser, TOKEN_END)) {
        Token *start = parser->next;
        if (ivy_starts_declaration(start->kind)) {
            parse_declaration(parser, &declarations);
        } else {
            ivy_parse_context(parser)->file.lacks_names |= !sees_mixin_or_proof(parser);
            reject_stray(parser);
        }
        ivy_recover(parser, start, false);
    }
    return declarations;
}
