// The layout of expressions: operators, calls, collections, records and lambdas.
#include "frontend/ipl/format/printer.h"

enum {
    MAX_SHORT_ITEM = 24,  // In bytes. A list of longer strings has one on each line.
    MAX_HUGGED_CALLS = 3, // As in `sum(flatten(map(xs, {x |`.
};

static void print_within(Printer *printer, const Syntax *node, uint8_t indent);

// A literal, a name or a path.
static bool is_atom(const Syntax *node) {
    while (node->kind == SYNTAX_FIELD)
        node = node->field.record;
    return node->kind <= SYNTAX_NAME || node->kind == SYNTAX_TEMPLATE;
}

// The size of a path is not judged, since it depends on the white space within it.
static bool are_short(Syntaxes items) {
    for (size_t i = 0; i < items.count; i++) {
        const Syntax *item = items.items[i];
        bool is_text = item->kind == SYNTAX_STRING || item->kind == SYNTAX_TEMPLATE;
        if (!is_atom(item) || (is_text && item->span.end - item->span.start > MAX_SHORT_ITEM))
            return false;
    }
    return true;
}

// It can take many lines, while it starts and ends on those of what is around it.
static bool is_collection(const Syntax *node) {
    while (node->kind == SYNTAX_SOME || node->kind == SYNTAX_PAIR)
        node = node->kind == SYNTAX_SOME ? node->operand : node->pair.value;
    if (node->kind == SYNTAX_LIST || node->kind == SYNTAX_SET || node->kind == SYNTAX_ARRAY)
        return node->items.count > 0;
    if (node->kind == SYNTAX_MAP)
        return node->map.pairs.count > 0;
    return node->kind == SYNTAX_RECORD || node->kind == SYNTAX_UPDATE;
}

// Operators.

static bool is_logical(TokenKind kind) {
    return kind == TOKEN_AND || kind == TOKEN_OR || kind == TOKEN_IMPLIES || kind == TOKEN_IFF;
}

static bool has_comment_to_line_end(const Token *token) {
    return token->comments && token->starts_line;
}

// A line breaks before an operator, with two exceptions. At the start of a line a `<` may open a
// map, and a comment that follows an operator has to stay on its line.
static void print_operator(Printer *printer, const LinkSyntax *link, uint8_t indent) {
    Break gap = {is_logical(link->token) ? BREAK_WITH_GROUP : BREAK_TO_FILL, 1, indent, false};
    if (is_collection(link->operand))
        gap.when = BREAK_NEVER;
    bool breaks_after = link->token == TOKEN_LESS || has_comment_to_line_end(printer->following);
    Break space = {BREAK_NEVER, 1, indent, false};
    print_gap(printer, breaks_after ? space : gap);
    print_token(printer);
    print_gap(printer, breaks_after ? gap : space);
}

// The first operand starts on the chain's own line, so its breaks go a step further in.
static void print_chain(Printer *printer, const Syntax *node, uint8_t indent) {
    const Syntax *first = node->chain.first;
    print_within(printer, first, first->kind == SYNTAX_CHAIN ? (uint8_t)(indent + INDENT) : INDENT);
    for (size_t i = 0; i < node->chain.links.count; i++) {
        print_operator(printer, &node->chain.links.items[i], indent);
        print_node(printer, node->chain.links.items[i].operand);
    }
}

static void print_prefixed(Printer *printer, const Syntax *node) {
    print_token(printer);
    if (node->kind == SYNTAX_SOME)
        print_space(printer);
    print_node(printer, node->operand);
}

// Any other value has a better place to break within it, unless even its start does not fit.
void print_assigned(Printer *printer, const Syntax *value) {
    print_space(printer);
    print_token(printer);
    bool is_text = value->kind == SYNTAX_STRING || value->kind == SYNTAX_TEMPLATE;
    bool spans_lines = is_text && memchr(value->span.source->text + value->span.start, '\n',
                                         value->span.end - value->span.start);
    if (value->kind == SYNTAX_IF || (is_atom(value) && !spans_lines)) {
        print_gap(printer, (Break){BREAK_TO_FILL, 1, INDENT, false});
    } else if (spans_lines) {
        print_space(printer);
    } else {
        document_open_group(&printer->document);
        print_gap(printer, (Break){BREAK_WITH_GROUP, 1, INDENT, false});
        document_close_group(&printer->document);
    }
    print_leading(printer, value);
}

// Round brackets.

static void print_round_items(Printer *printer, size_t count, Break gap,
                              void (*print_item)(Printer *, const void *, size_t),
                              const void *items) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            print_gap(printer, gap);
        print_item(printer, items, i);
        print_if(printer, TOKEN_COMMA);
    }
}

// If the whole does not fit, the items share a line of their own, or failing that have one each.
static void print_round(Printer *printer, size_t count, BreakWhen between,
                        void (*print_item)(Printer *, const void *, size_t), const void *items) {
    print_open(printer);
    print_token(printer);
    if (count > 0) {
        print_gap(printer, (Break){BREAK_WITH_GROUP, .indent = INDENT});
        print_open(printer);
        print_round_items(printer, count, (Break){between, .spaces = 1}, print_item, items);
        print_close(printer);
        print_gap(printer, (Break){.when = BREAK_WITH_GROUP});
    }
    print_token(printer);
    print_close(printer);
}

void print_round_list(Printer *printer, size_t count,
                      void (*print_item)(Printer *, const void *items, size_t index),
                      const void *items) {
    print_round(printer, count, BREAK_WITH_GROUP, print_item, items);
}

static void print_listed(Printer *printer, const void *items, size_t index) {
    print_leading(printer, ((const Syntaxes *)items)->items[index]);
}

static void print_tuple(Printer *printer, Syntaxes items) {
    print_round(printer, items.count, are_short(items) ? BREAK_TO_FILL : BREAK_WITH_GROUP,
                print_listed, &items);
}

static void print_range(Printer *printer, const Syntax *node) {
    const Syntax *parts[] = {node->range.from, node->range.to, node->range.step};
    print_tuple(printer, (Syntaxes){parts, .count = COUNT_OF(parts)});
}

// Whether the last argument may take many lines while the call's own brackets stay unbroken.
static bool hugs_last(Syntaxes arguments, int depth) {
    if (arguments.count == 0 || depth == MAX_HUGGED_CALLS)
        return false;
    const Syntax *last = VEC_LAST(&arguments);
    if (last->kind == SYNTAX_LAMBDA)
        return true;
    arguments.count--;
    if (last->kind == SYNTAX_CALL)
        return arguments.count == 0 && hugs_last(last->call.arguments, depth + 1);
    return (last->kind == SYNTAX_CASE || is_collection(last)) && are_short(arguments);
}

static void print_hugged(Printer *printer, const void *items, size_t index) {
    if (index + 1 == ((const Syntaxes *)items)->count)
        document_hug(&printer->document);
    print_listed(printer, items, index);
}

static void print_arguments(Printer *printer, Syntaxes arguments) {
    if (!hugs_last(arguments, 0)) {
        print_tuple(printer, arguments);
        return;
    }
    print_open(printer);
    print_token(printer);
    print_gap(printer, (Break){BREAK_WITH_GROUP, .indent = INDENT});
    print_round_items(printer, arguments.count, (Break){BREAK_WITH_GROUP, 1, INDENT, false},
                      print_hugged, &arguments);
    print_gap(printer, (Break){.when = BREAK_WITH_GROUP});
    print_token(printer);
    print_close(printer);
}

// Brackets that only group, or an index.
static void print_enclosed(Printer *printer, const Syntax *inner) {
    print_token(printer);
    print_node(printer, inner);
    print_token(printer);
}

// Collections and records.

static void print_items(Printer *printer, Syntaxes items) {
    Sequence sequence = {.is_filled = are_short(items)};
    print_token(printer);
    for (size_t i = 0; i < items.count; i++) {
        print_before_item(printer, &sequence);
        print_leading(printer, items.items[i]);
        print_if(printer, TOKEN_COMMA);
    }
    print_after_items(printer, &sequence);
    print_token(printer);
}

static void print_on_one_line(Printer *printer, const Syntax *node) {
    bool was_on_one_line = printer->is_on_one_line;
    printer->is_on_one_line = true;
    print_node(printer, node);
    printer->is_on_one_line = was_on_one_line;
}

// A map that starts a line is known by the `=` on the line of its first key, so no key is broken.
static void print_pair(Printer *printer, const Syntax *node) {
    print_on_one_line(printer, node->pair.key);
    print_spaced_token(printer);
    print_node(printer, node->pair.value);
}

static void print_map(Printer *printer, const Syntax *node) {
    Sequence sequence = {.separation = 1};
    print_token(printer);
    for (size_t i = 0; i < node->map.pairs.count; i++) {
        print_before_item(printer, &sequence);
        print_node(printer, node->map.pairs.items[i]);
        print_if(printer, TOKEN_COMMA);
    }
    if (node->map.fallback) {
        if (sequence.count > 0)
            print_before_item(printer, &sequence);
        print_token(printer);
        if (sequence.count > 0)
            print_space(printer);
        print_token(printer);
        print_token(printer);
        print_space(printer);
        print_node(printer, node->map.fallback);
    }
    print_after_items(printer, &sequence);
    print_closing_angle(printer);
}

static void print_field(Printer *printer, const FieldSyntax *field) {
    print_open(printer);
    print_phrase(printer, field->name.span);
    print_assigned(printer, field->value);
    print_close(printer);
}

// A semicolon ends each field, unless the author parts them with commas.
void print_fields(Printer *printer, const Syntax *base, FieldSyntaxes fields) {
    Sequence sequence = {.padding = 1, .separation = 1};
    if (base) {
        sequence.has_rows = printer_sees_line_end(printer);
        print_space(printer);
        print_node(printer, base);
        print_space(printer);
        print_if(printer, TOKEN_NAME);
    }
    bool has_commas = false;
    for (size_t i = 0; i < fields.count; i++) {
        print_before_item(printer, &sequence);
        print_field(printer, &fields.items[i]);
        if (print_if(printer, TOKEN_COMMA))
            has_commas = true;
        else
            print_semicolon(printer, !has_commas || i + 1 < fields.count);
    }
    if (base && fields.count == 0)
        print_space(printer);
    print_after_items(printer, &sequence);
    print_token(printer);
}

// With no parameters there is a space before the bar, since `{|` would open a set.
static void print_lambda(Printer *printer, const Syntax *node) {
    bool was_on_one_line = printer->is_on_one_line;
    printer->is_on_one_line = true;
    print_token(printer);
    for (size_t i = 0; i < node->function.parameters.count; i++) {
        print_binder(printer, &node->function.parameters.items[i]);
        print_if(printer, TOKEN_COMMA);
        print_space(printer);
    }
    print_space(printer);
    print_token(printer);
    printer->is_on_one_line = was_on_one_line;
    print_body(printer, node->function.body);
    print_token(printer);
}

// A point that touched a number would be read as a part of it.
static void print_access(Printer *printer, const Syntax *node) {
    print_node(printer, node->field.record);
    if (token_is_number(printer->last_kind))
        print_space(printer);
    print_token(printer);
    print_token(printer);
}

static void print_expression(Printer *printer, const Syntax *node, uint8_t indent) {
    switch (node->kind) {
    case SYNTAX_BRACKETS:
        print_enclosed(printer, node->operand);
        break;
    case SYNTAX_NOT:
    case SYNTAX_NEGATE:
    case SYNTAX_SOME:
        print_prefixed(printer, node);
        break;
    case SYNTAX_LIST:
    case SYNTAX_SET:
    case SYNTAX_ARRAY:
        print_items(printer, node->items);
        break;
    case SYNTAX_TUPLE:
        print_tuple(printer, node->items);
        break;
    case SYNTAX_MAP:
        print_map(printer, node);
        break;
    case SYNTAX_PAIR:
        print_pair(printer, node);
        break;
    case SYNTAX_RANGE:
        print_range(printer, node);
        break;
    case SYNTAX_RECORD:
        print_token(printer);
        print_fields(printer, NULL, node->fields);
        break;
    case SYNTAX_UPDATE:
        print_token(printer);
        print_fields(printer, node->update.base, node->update.fields);
        break;
    case SYNTAX_INDEX:
        print_node(printer, node->index.array);
        print_enclosed(printer, node->index.position);
        break;
    case SYNTAX_LAMBDA:
        print_lambda(printer, node);
        break;
    case SYNTAX_CHAIN:
        print_chain(printer, node, indent);
        break;
    case SYNTAX_CALL:
        print_node(printer, node->call.callee);
        print_arguments(printer, node->call.arguments);
        break;
    case SYNTAX_FIELD:
        print_access(printer, node);
        break;
    case SYNTAX_IF:
        print_choice(printer, node, indent);
        break;
    case SYNTAX_CASE:
        print_case(printer, node);
        break;
    default: // A name, a template, or a literal with any sign.
        print_if(printer, TOKEN_MINUS);
        print_token(printer);
    }
}

// Each node is a group. `indent` is for the operators of a chain, and for the `else` of an `if`.
static void print_within(Printer *printer, const Syntax *node, uint8_t indent) {
    printer->is_out_of_step |= printer->next.span.start != node->span.start;
    print_open(printer);
    printer_note_node(printer, node);
    if (syntax_is_expression(node))
        print_expression(printer, node, indent);
    else if (syntax_is_declaration(node))
        print_declaration(printer, node);
    else
        print_statement(printer, node);
    print_close(printer);
}

void print_node(Printer *printer, const Syntax *node) {
    print_within(printer, node, INDENT);
}

void print_leading(Printer *printer, const Syntax *node) {
    print_within(printer, node, node->kind == SYNTAX_IF ? 0 : INDENT);
}

void print_test(Printer *printer, const Syntax *node) {
    print_within(printer, node, DEEP_INDENT);
}
