// Parses statements, and the classes and members around them. A chain of `else if` is one flat
// node, so that its length does not become depth.
#include "frontend/imp/parse/parser.h"

static Node *statement(Parser *parser);
static Node *parse_block(Parser *parser);

// Parses the body of an `if`, a loop or a `try`, which needs no braces.
static Node *body(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        return parse_block(parser);
    parser_nest(parser);
    Node *node = statement(parser);
    parser_unnest(parser);
    return node;
}

static Node *condition(Parser *parser) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    Node *node = imp_parse_expression(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return node;
}

static Node *definition_or_expression(Parser *parser) {
    if (!parser_sees(parser, TOKEN_DEF) && !parser_sees(parser, TOKEN_OPEN_SQUARE))
        return imp_parse_expression(parser);
    imp_skip_annotations(parser);
    Node *node = imp_begin_node(parser, NODE_DEF);
    parser_expect(parser, TOKEN_DEF);
    imp_set_name(node, parser_expect_name(parser, "the name of a variable"));
    if (parser_match(parser, TOKEN_ASSIGN))
        imp_add_child(parser, node, imp_parse_expression(parser));
    return imp_end_node(parser, node);
}

static Node *if_statement(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_IF);
    while (parser_match(parser, TOKEN_IF)) {
        imp_add_child(parser, node, condition(parser));
        imp_add_child(parser, node, body(parser));
        if (!parser_match(parser, TOKEN_ELSE))
            return node;
    }
    imp_add_child(parser, node, body(parser));
    return node;
}

static void for_header(Parser *parser, Node *node) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    imp_add_child(parser, node,
                  parser_sees(parser, TOKEN_SEMICOLON) ? NULL : definition_or_expression(parser));
    parser_expect(parser, TOKEN_SEMICOLON);
    imp_add_child(parser, node,
                  parser_sees(parser, TOKEN_SEMICOLON) ? NULL : imp_parse_expression(parser));
    parser_expect(parser, TOKEN_SEMICOLON);
    imp_add_child(parser, node,
                  parser_sees(parser, TOKEN_CLOSE_PAREN) ? NULL : imp_parse_expression(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static Node *loop(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_LOOP);
    if (parser_sees(parser, TOKEN_NAME)) {
        imp_set_name(node, *parser_advance(parser));
        parser_expect(parser, TOKEN_COLON);
    }
    if (parser_match(parser, TOKEN_FOR)) {
        for_header(parser, node);
    } else if (parser_match(parser, TOKEN_WHILE)) {
        imp_add_child(parser, node, NULL);
        imp_add_child(parser, node, condition(parser));
        imp_add_child(parser, node, NULL);
    } else {
        parser_expected(parser, "a loop after the label");
    }
    imp_add_child(parser, node, body(parser));
    return node;
}

static Node *catch_clause(Parser *parser) {
    Node *node = imp_begin_node_around(parser, NODE_CATCH, NULL, parser->next->span);
    parser_expect(parser, TOKEN_CATCH);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    do {
        Node *class = imp_begin_node(parser, NODE_CLASS);
        imp_set_name(class, imp_parse_class_name(parser));
        imp_add_child(parser, node, class);
    } while (parser_match(parser, TOKEN_COMMA));
    if (parser_sees(parser, TOKEN_NAME))
        imp_set_name(node, *parser_advance(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    node->children.items[0] = body(parser);
    return node;
}

static Node *try_statement(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_TRY);
    parser_advance(parser);
    imp_add_child(parser, node, body(parser));
    while (node->children.count < TRY_CATCHES)
        imp_add_child(parser, node, NULL);
    do
        imp_add_child(parser, node, catch_clause(parser));
    while (parser_sees(parser, TOKEN_CATCH));
    if (parser_match(parser, TOKEN_ELSE))
        node->children.items[TRY_ELSE] = body(parser);
    if (parser_match(parser, TOKEN_FINALLY))
        node->children.items[TRY_FINALLY] = body(parser);
    return node;
}

// Parses a statement that ends in a semicolon, and leaves the semicolon unread.
static Node *simple_statement(Parser *parser) {
    static const NodeKind kinds[TOKEN_COUNT] = {
        [TOKEN_BREAK] = NODE_BREAK, [TOKEN_CONTINUE] = NODE_CONTINUE, [TOKEN_RETURN] = NODE_RETURN,
        [TOKEN_THROW] = NODE_THROW, [TOKEN_ASSERT] = NODE_ASSERT,
    };
    if (parser_sees(parser, TOKEN_SEMICOLON))
        return imp_begin_node(parser, NODE_BLOCK);
    if (!kinds[parser_peek(parser)->kind])
        return definition_or_expression(parser);
    Node *node = imp_begin_node(parser, kinds[parser_peek(parser)->kind]);
    parser_advance(parser);
    bool jumps = node->kind == NODE_BREAK || node->kind == NODE_CONTINUE;
    bool has_ended = parser_sees(parser, TOKEN_SEMICOLON) || parser_sees(parser, TOKEN_CLOSE_BRACE);
    if (jumps && parser_sees(parser, TOKEN_NAME))
        imp_set_name(node, *parser_advance(parser));
    else if (!jumps && !(node->kind == NODE_RETURN && has_ended))
        imp_add_child(parser, node, imp_parse_expression(parser));
    return imp_end_node(parser, node);
}

static Node *statement(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        return parse_block(parser);
    if (parser_sees(parser, TOKEN_IF))
        return if_statement(parser);
    if (parser_sees(parser, TOKEN_TRY))
        return try_statement(parser);
    if (parser_sees(parser, TOKEN_WHILE) || parser_sees(parser, TOKEN_FOR) ||
        (parser_sees(parser, TOKEN_NAME) && parser_peek_ahead(parser, 1)->kind == TOKEN_COLON))
        return loop(parser);
    Node *node = simple_statement(parser);
    imp_expect_semicolon(parser);
    return node;
}

static Node *parse_block(Parser *parser) {
    Node *block = imp_begin_node(parser, NODE_BLOCK);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (imp_is_inside_braces(parser) && !imp_has_left_method(parser)) {
        Token *start = parser->next;
        imp_add_child(parser, block, statement(parser));
        imp_recover(parser, start);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return imp_end_node(parser, block);
}

// Classes, interfaces and their members.

static void parameters(Parser *parser, Method *method) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    for (size_t count = 0; parser_has_item(parser, count, TOKEN_CLOSE_PAREN); count++) {
        imp_skip_annotations(parser);
        Token name = parser_expect_name(parser, "the name of a parameter");
        Variable *parameter = ARENA_NEW(parser->arena, Variable);
        *parameter = (Variable){.name = name.name, .span = name.span, .index = count};
        VEC_PUSH(parser->arena, &method->variables, parameter);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    method->parameter_count = method->variables.count;
}

static void method_after_name(Parser *parser, Method header) {
    Method *method = ARENA_NEW(parser->arena, Method);
    *method = header;
    parameters(parser, method);
    if (parser->is_lost)
        return;
    size_t error_count = parser->diagnostics->error_count;
    const Token *last_blamed = parser->last_blamed;
    if (method->has_tilde || !parser_match(parser, TOKEN_SEMICOLON))
        method->body = parse_block(parser);
    method->is_broken =
        parser->diagnostics->error_count > error_count || parser->last_blamed != last_blamed;
    VEC_PUSH(parser->arena, &method->owner->methods, method);
}

static void field_after_name(Parser *parser, Class *class, Token name, bool is_constant) {
    Member *member = ARENA_NEW(parser->arena, Member);
    *member = (Member){.name = name.name, .span = name.span};
    if (is_constant) {
        parser_expect(parser, TOKEN_ASSIGN);
        member->constant = imp_parse_literal(parser);
    } else if (parser_sees(parser, TOKEN_ASSIGN)) {
        parser_error(parser, "a field cannot be given a value where it is declared")->help =
            "assign it in a constructor, or put `const` before it";
    }
    imp_expect_semicolon(parser);
    if (!parser->is_lost)
        VEC_PUSH(parser->arena, &class->members, member);
}

// A method's detail is its parameters, and a constant's is its value.
static void add_member_heading(Parser *parser, HeadingKind kind, Token name, const Token *first,
                               const Token *after_name) {
    const Token *detail = after_name + (after_name->kind == TOKEN_ASSIGN);
    const Token *end = detail;
    while (end < parser->next && end->kind != TOKEN_OPEN_BRACE && end->kind != TOKEN_SEMICOLON)
        end++;
    parser_add_heading(parser, kind, name, first, detail, end);
}

static void member(Parser *parser, Class *class) {
    const Token *first = parser->next;
    imp_skip_annotations(parser);
    bool is_constant = parser_match(parser, TOKEN_CONST);
    bool is_final = !is_constant && parser_match(parser, TOKEN_FINAL);
    bool has_tilde = !is_constant && parser_match(parser, TOKEN_TILDE);
    if (parser_sees(parser, TOKEN_DEF) || parser_sees(parser, TOKEN_ABSTRACT))
        parser_expected(parser, "the name of a field or a method")->help =
            "a field is declared as `name;`, and a method with no body as `name();`";
    Token name = has_tilde ? imp_parse_class_name(parser)
                           : parser_expect_name(parser, "the name of a field or a method");
    const Token *after_name = parser->next;
    HeadingKind kind = is_constant ? HEADING_CONSTANT : HEADING_FIELD;
    if (has_tilde || (!is_constant && parser_sees(parser, TOKEN_OPEN_PAREN))) {
        kind = HEADING_METHOD;
        method_after_name(parser, (Method){class, name.name, name.span, .is_final = is_final,
                                           .has_tilde = has_tilde});
    } else {
        field_after_name(parser, class, name, is_constant);
    }
    add_member_heading(parser, kind, name, first, after_name);
}

static void parents(Parser *parser, Class *class, bool are_interfaces) {
    do {
        Token name = imp_parse_class_name(parser);
        if (!parser->is_lost)
            VEC_PUSH(parser->arena, &class->parents,
                     ((Parent){name.name, name.span, are_interfaces, NULL}));
    } while (are_interfaces && parser_match(parser, TOKEN_COMMA));
}

// Returns the token after the name.
static const Token *header(Parser *parser, Class *class) {
    imp_skip_annotations(parser);
    class->is_abstract = parser_match(parser, TOKEN_ABSTRACT);
    class->is_interface = !class->is_abstract && parser_match(parser, TOKEN_INTERFACE);
    if (!class->is_interface && !parser_match(parser, TOKEN_CLASS)) {
        Diagnostic *error = parser_expected(parser, "`class` or `interface`");
        error->help = "all code is in methods, as in `class Main { main() { print(1); } }`";
    }
    Token name = imp_parse_class_name(parser);
    class->name = name.name;
    class->span = name.span;
    const Token *after_name = parser->next;
    if (parser_match(parser, TOKEN_EXTENDS))
        parents(parser, class, class->is_interface);
    if (!class->is_interface && parser_match(parser, TOKEN_IMPLEMENTS))
        parents(parser, class, true);
    return after_name;
}

static void class_declaration(Parser *parser, Program *program) {
    Class *class = ARENA_NEW(parser->arena, Class);
    class->index = program->classes.count;
    const Token *first = parser->next;
    const Token *after_name = header(parser, class);
    if (!parser->is_lost)
        VEC_PUSH(parser->arena, &program->classes, class);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (imp_is_inside_braces(parser)) {
        Token *start = parser->next;
        if (!parser_match(parser, TOKEN_SEMICOLON))
            member(parser, class);
        program->has_broken_declaration |= parser->is_lost;
        imp_recover(parser, start);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    parser_add_heading(parser, class->is_interface ? HEADING_INTERFACE : HEADING_CLASS,
                       (Token){.name = class->name, .span = class->span}, first, after_name,
                       opener);
}

// Skips to the next class, so that all the text outside a class gets one error.
static void skip_to_class(Parser *parser, const Token *start) {
    Token *token = parser->next;
    while (token->kind != TOKEN_END && (token == start || !imp_starts_class(token)))
        token++;
    parser_resume_at(parser, token);
}

static bool lacks_brace(const Token *token) {
    int open = 0;
    for (; token->kind != TOKEN_END; token++)
        open += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
    return open > 0;
}

Program *imp_parse(const Source *source, Names *names, Diagnostics *diagnostics,
                   Headings *headings) {
    Parser parser = parser_new(&imp_grammar, source, names, diagnostics);
    parser.headings = headings;
    parser.context = &(ParseContext){.lacks_brace = lacks_brace(parser.first)};
    Program *program = ARENA_NEW(names->arena, Program);
    *program = (Program){.arena = names->arena, .names = names, .diagnostics = diagnostics};
    while (!parser_sees(&parser, TOKEN_END)) {
        const Token *start = parser.next;
        if (!parser_match(&parser, TOKEN_SEMICOLON))
            class_declaration(&parser, program);
        program->has_broken_declaration |= parser.is_lost;
        if (parser.is_lost && !parser.has_given_up)
            skip_to_class(&parser, start);
    }
    return parser.has_given_up ? NULL : program;
}
