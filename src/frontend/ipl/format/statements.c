// The layout of statements and blocks, and of `if` and `case`, which may be either statements or
// expressions. Each statement has a line of its own, so few need a semicolon.
#include "frontend/ipl/format/printer.h"

// Semicolons.

// The statement with which this one ends.
static const Syntax *last_part(const Syntax *node) {
    while (node->kind == SYNTAX_IF)
        node =
            node->choice.otherwise ? node->choice.otherwise : VEC_LAST(&node->choice.branches).body;
    return node;
}

// Whether the statement could take in a name or an operand from the next line.
static bool is_open_ended(const Printer *printer, const Syntax *node, const Token *next) {
    switch (node->kind) {
    case SYNTAX_RETURN:
        return !node->operand && !printer->returns_nothing;
    case SYNTAX_SEND:
        return !node->send.base && printer->last_kind != TOKEN_CLOSE_BRACE;
    case SYNTAX_ALIAS:
        return printer_would_extend_type(next);
    case SYNTAX_NAME:
        return syntax_may_start_statement(node->name.name) || name_is(node->name.name, "with");
    default:
        return false;
    }
}

// A semicolon stays where the next line might otherwise go on with this statement. One is added
// only before a word that would be the base of a `send` once it was alone on its line.
static bool needs_semicolon(const Printer *printer, const Syntax *statement,
                            const Syntax *following) {
    const Token *next = printer_after_semicolons(printer);
    statement = last_part(statement);
    if (!printer_sees(printer, TOKEN_SEMICOLON))
        return statement->kind == SYNTAX_SEND && is_open_ended(printer, statement, next) &&
               following && (following->kind == SYNTAX_NAME || following->kind == SYNTAX_CONTINUE);
    if (statement->kind == SYNTAX_ATTRIBUTE) // An empty remark would take a string as its text.
        return printer->last_kind == TOKEN_COLON && next->kind == TOKEN_STRING;
    if (next->kind == TOKEN_NAME && name_is(next->name, "with")) // `{ a with b` starts a record.
        return true;
    switch (next->kind) {
    case TOKEN_MINUS:
    case TOKEN_LESS:
    case TOKEN_OPEN_BRACE:
        return true;
    case TOKEN_END:
    case TOKEN_CLOSE_BRACE:
    case TOKEN_LET:
    case TOKEN_RETURN:
    case TOKEN_FOR:
    case TOKEN_BREAK:
    case TOKEN_FUNCTION:
    case TOKEN_AT:
        return false;
    default:
        return is_open_ended(printer, statement, next);
    }
}

// Sequences of statements.

// A mark such as `@test` and `private` lie outside the node's span.
static void print_marked(Printer *printer, const Syntax *statement) {
    if (statement->mark != MARK_NONE) {
        print_token(printer);
        print_token(printer);
        print_gap(printer, (Break){.spaces = 1});
    }
    if (statement->is_private) {
        print_token(printer);
        print_space(printer);
    }
    print_leading(printer, statement);
}

void print_statements(Printer *printer, Syntaxes statements, Break first) {
    print_semicolon(printer, false);
    for (size_t i = 0; i < statements.count; i++) {
        Break own_line = {BREAK_ALWAYS, .indent = first.indent};
        if (i > 0)
            print_item_gap(printer, own_line);
        else
            print_gap(printer, statements.count > 1 ? own_line : first);
        print_marked(printer, statements.items[i]);
        const Syntax *following = i + 1 < statements.count ? statements.items[i + 1] : NULL;
        print_semicolon(printer, needs_semicolon(printer, statements.items[i], following));
    }
}

// An arm that holds one block is that block, which is told from a bare sequence by its brace.
static bool is_bare_sequence(const Syntax *body) {
    if (body->kind != SYNTAX_BLOCK)
        return false;
    const Syntaxes *items = &body->items;
    bool starts_with_brace = body->span.source->text[body->span.start] == '{';
    return !starts_with_brace ||
           (items->count > 0 && items->items[0]->span.start == body->span.start);
}

void print_body(Printer *printer, const Syntax *body) {
    Syntaxes statements = is_bare_sequence(body) ? body->items : (Syntaxes){&body, .count = 1};
    print_statements(printer, statements, (Break){BREAK_WITH_GROUP, 1, INDENT, false});
}

// A block with one statement may stay on one line, but one that the author has opened stays open.
static void print_braces(Printer *printer, const Syntax *block) {
    print_token(printer);
    print_semicolon(printer, false);
    BreakWhen when = printer_sees_line_end(printer) ? BREAK_ALWAYS : BREAK_WITH_GROUP;
    print_statements(printer, block->items, (Break){when, 1, INDENT, false});
    print_after_items(printer, &(Sequence){.padding = 1, .count = block->items.count});
    print_token(printer);
}

void print_block(Printer *printer, const Syntax *block) {
    print_gap(printer, (Break){.spaces = 1});
    printer_note_node(printer, block);
    print_braces(printer, block);
}

// `if` and `case`.

// A branch that is not a block has a group, which starts at its keyword. It moves to the next line
// if it does not fit, or if its test takes more than one.
static void open_branch(Printer *printer, const Syntax *body) {
    if (body->kind != SYNTAX_BLOCK)
        document_open_group(&printer->document);
}

static void finish_branch(Printer *printer, const Syntax *body, uint8_t indent) {
    if (body->kind == SYNTAX_BLOCK) {
        print_block(printer, body);
        return;
    }
    print_gap(printer, (Break){BREAK_TO_FILL, 1, indent, false});
    print_marked(printer, body);
    print_close(printer);
}

// After an inner `if` that has no `else`, the semicolons decide which `if` this one belongs to.
static void print_else(Printer *printer, const Syntax *branch_before, uint8_t indent) {
    bool keeps_semicolons = printer->lacks_else;
    while (keeps_semicolons && printer_sees(printer, TOKEN_SEMICOLON))
        print_token(printer);
    print_semicolon(printer, false);
    if (branch_before->kind == SYNTAX_BLOCK)
        print_space(printer);
    else
        print_kept_break(printer, 1, indent);
    print_token(printer);
}

// The blocks share the group of the `if`, so if one is open, all are.
void print_choice(Printer *printer, const Syntax *choice, uint8_t else_indent) {
    size_t count = choice->choice.branches.count;
    for (size_t i = 0; i < count; i++) {
        const BranchSyntax *branch = &choice->choice.branches.items[i];
        print_space(printer);
        open_branch(printer, branch->body);
        print_token(printer);
        print_space(printer);
        print_test(printer, branch->test);
        print_space(printer);
        print_token(printer);
        finish_branch(printer, branch->body, i == 0 ? (uint8_t)(else_indent + INDENT) : INDENT);
        if (i + 1 < count || choice->choice.otherwise)
            print_else(printer, branch->body, else_indent);
    }
    if (choice->choice.otherwise) {
        open_branch(printer, choice->choice.otherwise);
        finish_branch(printer, choice->choice.otherwise, INDENT);
    }
    printer->lacks_else |= !choice->choice.otherwise;
}

static void print_arm_head(Printer *printer, const ArmSyntax *arm) {
    Break gap = {BREAK_TO_FILL, 1, DEEP_INDENT, false};
    print_open(printer);
    for (size_t i = 0; i < arm->patterns.count; i++) {
        print_phrase(printer, arm->patterns.items[i]->span);
        if (print_if(printer, TOKEN_COMMA))
            print_gap(printer, gap);
    }
    if (arm->guard) {
        print_gap(printer, gap);
        print_token(printer);
        print_space(printer);
        print_node(printer, arm->guard);
    }
    print_token(printer);
    print_close(printer);
}

// A lone arm is laid out like a block, with its closing brace on a line of its own.
static void print_arm(Printer *printer, const ArmSyntax *arm, bool is_alone) {
    print_open(printer);
    print_token(printer);
    print_arm_head(printer, arm);
    print_body(printer, arm->body);
    if (is_alone)
        print_gap(printer, (Break){.when = BREAK_WITH_GROUP});
    print_token(printer);
    print_close(printer);
}

void print_case(Printer *printer, const Syntax *match) {
    size_t count = match->match.arms.count;
    print_token(printer);
    print_space(printer);
    print_test(printer, match->match.subject);
    print_kept_break(printer, 1, INDENT);
    if (count == 1)
        document_hug(&printer->document);
    for (size_t i = 0; i < count; i++) {
        print_item_gap(printer, (Break){BREAK_WITH_GROUP, 1, INDENT, false});
        print_arm(printer, &match->match.arms.items[i], count == 1);
    }
}

// The other statements.

static void print_loop(Printer *printer, const Syntax *node) {
    print_token(printer);
    print_space(printer);
    if (node->kind == SYNTAX_FOR) {
        print_binder(printer, &node->loop.variable);
        print_spaced_token(printer);
    }
    print_test(printer, node->loop.source);
    print_block(printer, node->loop.body);
}

static void print_send(Printer *printer, const Syntax *node) {
    print_token(printer);
    print_space(printer);
    print_phrase(printer, node->send.event.span);
    if (printer_sees(printer, TOKEN_OPEN_BRACE)) {
        print_space(printer);
        print_token(printer);
        print_fields(printer, node->send.base, node->send.fields);
    } else if (node->send.base) {
        print_space(printer);
        print_node(printer, node->send.base);
    }
}

void print_clause(Printer *printer, const Syntax *value) {
    document_open_group(&printer->document);
    print_kept_break(printer, 1, INDENT);
    print_token(printer);
    print_space(printer);
    print_node(printer, value);
    print_close(printer);
}

static void print_schedule(Printer *printer, const Syntax *node) {
    print_open(printer);
    print_send(printer, node);
    print_close(printer);
    print_clause(printer, node->send.time);
}

void print_statement(Printer *printer, const Syntax *node) {
    switch (node->kind) {
    case SYNTAX_BLOCK:
        print_braces(printer, node);
        break;
    case SYNTAX_LET:
        print_token(printer);
        print_space(printer);
        print_binder(printer, &node->let.variable);
        print_assigned(printer, node->let.value);
        break;
    case SYNTAX_ASSIGN:
        print_node(printer, node->assignment.place);
        print_assigned(printer, node->assignment.value);
        break;
    case SYNTAX_WHILE:
    case SYNTAX_FOR:
        print_loop(printer, node);
        break;
    case SYNTAX_SEND:
        print_send(printer, node);
        break;
    case SYNTAX_SCHEDULE:
        print_schedule(printer, node);
        break;
    default: // `break`, `continue` or `return`.
        print_token(printer);
        if (node->kind == SYNTAX_RETURN && node->operand) {
            print_space(printer);
            print_node(printer, node->operand);
        }
    }
}
