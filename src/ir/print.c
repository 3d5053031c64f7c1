// Prints a module. Blocks and pipelines take a line for each operand, and other nodes print as
// calls. Each line is credited to the source of the node that starts it.
#include "ir/print.h"

#include <inttypes.h>

#include "base/text.h"
#include "ir/maths.h"
#include "ir/pipeline.h"
#include "runtime/values/floats.h"
#include "support/float.h"

// Types share their parts, so one that is small in memory can be vast when written out.
enum {
    MAX_TYPE_SIZE = 200
};

typedef struct {
    Listing listing;
    Text text;   // The line that is being written.
    Span origin; // Where that line came from.
    int depth;
    Span top_level;      // The start function's span, while that is being printed.
    bool follows_source; // An operation from another line of source starts a line of its own.
} Printer;

static void print_node(Printer *out, const IrNode *node);

static void put(Printer *out, const char *text) {
    text_add(&out->text, text);
}

static uint32_t line_of(Span span) {
    return span.source ? source_position(span.source, span.start).line : 0;
}

// The top level's `return` is the compiler's own, and only borrows a span.
static Span origin_of(const Printer *out, const IrNode *node) {
    Span span = node->span;
    bool is_borrowed = span.source == out->top_level.source && span.start == out->top_level.start &&
                       span.end == out->top_level.end;
    return node->op == IR_RETURN && is_borrowed ? (Span){0} : span;
}

static void end_line(Printer *out) {
    Arena *arena = out->text.arena;
    ListingLine line = {arena_copy(arena, text_string(&out->text), out->text.size),
                        out->origin.source, line_of(out->origin)};
    VEC_PUSH(arena, &out->listing, line);
    out->text.size = 0;
    out->origin = (Span){0};
}

static void start_line(Printer *out, Span origin) {
    end_line(out);
    out->origin = origin;
    text_format(&out->text, "%*s", 2 * out->depth, "");
}

static void print_type_until(Printer *out, const IrType *type, size_t limit) {
    static const char *const names[] = {
        [TYPE_INT] = "int",
        [TYPE_BOOL] = "bool",
        [TYPE_DECIMAL] = "decimal",
        [TYPE_STRING] = "string",
        [TYPE_LIST] = "list",
        [TYPE_OPTION] = "option",
        [TYPE_SET] = "set",
        [TYPE_MAP] = "map",
        [TYPE_FUNCTION] = "function",
        [TYPE_UNIT] = "unit",
        [TYPE_INT_OR_NAN] = "int_or_nan",
        [TYPE_INT32] = "int32",
        [TYPE_FLOAT32] = "float32",
        [TYPE_FLOAT64] = "float64",
        [TYPE_RECORD] = "tuple",
        [TYPE_VECTOR] = "vector",
        [TYPE_ARRAY] = "array",
        [TYPE_DYNAMIC] = "dynamic",
    };
    put(out, type->boxed ? "unboxed " : "");
    put(out, type->name ? type->name : names[type->kind]);
    if (type->kind == TYPE_DECIMAL)
        text_format(&out->text, "%d", type->places);
    if (type->name || type->part_count == 0)
        return;
    put(out, "<");
    for (size_t i = 0; i < type->part_count; i++) {
        put(out, i > 0 ? ", " : "");
        if (out->text.size > limit) {
            put(out, "...");
            break;
        }
        print_type_until(out, type->parts[i], limit);
    }
    put(out, ">");
}

static void print_type(Printer *out, const IrType *type) {
    print_type_until(out, type, out->text.size + MAX_TYPE_SIZE);
}

static void print_var(Printer *out, const IrVar *var) {
    text_format(&out->text, "%s.%zu", var->name, var->id);
}

static void print_binding(Printer *out, const IrVar *var) {
    put(out, var->is_mutable ? "mutable " : "");
    print_var(out, var);
    put(out, ": ");
    print_type(out, var->type);
}

static void print_params(Printer *out, IrParams params) {
    put(out, "(");
    for (size_t i = 0; i < params.count; i++) {
        put(out, i > 0 ? ", " : "");
        print_binding(out, params.items[i]);
    }
    put(out, ")");
}

static void print_scalar(Printer *out, const IrType *type, int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    if (type->kind == TYPE_BOOL)
        put(out, value ? "true" : "false");
    else if (type->kind == TYPE_INT_OR_NAN && value == IPL_NAN)
        put(out, "nan");
    else if (type->kind == TYPE_ENUM)
        text_format(&out->text, "%s.%s", type->name, type->members[value]);
    else if (type->kind == TYPE_DYNAMIC)
        text_format(&out->text, value ? "0x%" PRIx64 : "null", (uint64_t)value);
    else if (type->kind == TYPE_FLOAT32)
        text_add_bytes(&out->text, digits, ipl_format_float(ipl_float_of_word(value), digits));
    else if (type->kind == TYPE_FLOAT64)
        text_add_bytes(&out->text, digits, ipl_format_real(ipl_real_of_word(value), digits));
    else if (type->kind == TYPE_DECIMAL)
        text_add_bytes(&out->text, digits, ipl_format_decimal(value, type->places, digits));
    else
        text_add_bytes(&out->text, digits, ipl_format_integer(value, digits));
}

static void print_lines(Printer *out, const IrNode *node) {
    Span opener = out->origin;
    put(out, "{");
    out->depth++;
    for (size_t i = 0; i < node->count; i++) {
        start_line(out, origin_of(out, node->operands[i]));
        print_node(out, node->operands[i]);
    }
    out->depth--;
    if (node->count > 0)
        start_line(out, opener);
    put(out, "}");
}

static void print_if(Printer *out, const IrNode *node) {
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        if (i > 0)
            start_line(out, origin_of(out, node->operands[i]));
        put(out, i > 0 ? "else if " : "if ");
        print_node(out, node->operands[i]);
        put(out, " then ");
        print_node(out, node->operands[i + 1]);
    }
    const IrNode *otherwise = ir_last(node);
    if (otherwise->op != IR_BLOCK || otherwise->count > 0) {
        put(out, " else ");
        print_node(out, otherwise);
    }
}

static void print_switch(Printer *out, const IrNode *node) {
    Span opener = out->origin;
    put(out, "switch ");
    print_node(out, node->operands[0]);
    put(out, " {");
    out->depth++;
    for (size_t i = 1; i < node->count; i++) {
        start_line(out, origin_of(out, node->operands[i]));
        if (i + 1 < node->count)
            text_format(&out->text, "%" PRId64 ": ", node->keys[i - 1]);
        else
            put(out, "else: ");
        print_node(out, node->operands[i]);
    }
    out->depth--;
    start_line(out, opener);
    put(out, "}");
}

// What tells this node from others with the same operation.
static void print_detail(Printer *out, const IrNode *node) {
    bool has_field = node->op == IR_FIELD || node->op == IR_UPDATE || node->op == IR_GET_FIELD ||
                     node->op == IR_SET_FIELD;
    put(out, node->call_kind == IR_CALL_TAIL ? " tail" : "");
    put(out, node->drains ? " draining" : "");
    put(out, node->is_lazy ? " lazy" : "");
    put(out, node->stays_open ? " open" : "");
    put(out, node->is_unnoted ? " unnoted" : "");
    put(out, node->is_noted ? " noted" : "");
    put(out, node->is_in_bounds ? " in_bounds" : "");
    put(out, node->is_in_range ? " in_range" : "");
    if (node->op == IR_BRANCH)
        text_format(&out->text, " %zu", node->index);
    if (node->op == IR_CALL || node->op == IR_CLOSURE)
        text_format(&out->text, " %s", node->function->name);
    else if (node->op == IR_CALL_RUNTIME)
        text_format(&out->text, " %s", node->runtime->name);
    else if (node->op == IR_MATHS)
        text_format(&out->text, " %s", ir_maths_functions[node->index].name);
    else if (node->op == IR_VARIANT)
        text_format(&out->text, " %s.%s", node->type->name, node->type->members[node->case_index]);
    else if (node->op == IR_CASE_FIELD)
        text_format(&out->text, " %s.%zu", ir_last(node)->type->members[node->case_index],
                    node->index);
    else if (node->op == IR_CAPTURED || node->op == IR_HOLE ||
             (has_field && ir_type_is_tuple(node->operands[0]->type)))
        text_format(&out->text, " %zu", node->index);
    else if (has_field)
        text_format(&out->text, " %s", node->operands[0]->type->members[node->index]);
    else if (ir_is_bounded(node->op))
        text_format(&out->text, " %" PRId64, node->bound);
    else if (node->op == IR_OWNERSHIP)
        text_format(&out->text, " %s.%zu", node->var->name, node->var->id);
    else if (node->op == IR_BREAK)
        text_format(&out->text, " %s.%zu", node->label->name, node->label->id);
    if (node->op == IR_TYPE_INFO || node->op == IR_RECORD || node->op == IR_CAST ||
        node->op == IR_CONVERT || node->op == IR_NEW) {
        put(out, " ");
        print_type(out, node->type);
    }
}

static void print_operation(Printer *out, const IrNode *node) {
    put(out, node->is_static ? "static " : "");
    put(out, ir_operations[node->op].name);
    print_detail(out, node);
    if (node->count == 0 && node->op != IR_CALL && node->op != IR_CALL_RUNTIME)
        return;
    put(out, "(");
    for (size_t i = 0; i < node->count; i++) {
        put(out, i > 0 ? ", " : "");
        if (i + 1 == node->count && (node->op == IR_LAMBDA || ir_has_body(node))) {
            print_params(out, node->params);
            put(out, " => ");
        }
        print_node(out, node->operands[i]);
    }
    put(out, ")");
}

static void print_in_line(Printer *out, const IrNode *node) {
    switch (node->op) {
    case IR_SCALAR:
        print_scalar(out, node->type, node->scalar);
        break;
    case IR_STRING:
        text_add_quoted(&out->text, IPL_NOTATION_LITERAL, node->string.bytes, node->string.size);
        break;
    case IR_GET:
        print_var(out, node->var);
        break;
    case IR_LET:
    case IR_SET:
        put(out, node->op == IR_LET ? "let " : "");
        (node->op == IR_LET ? print_binding : print_var)(out, node->var);
        put(out, " = ");
        print_node(out, node->operands[0]);
        break;
    case IR_BLOCK:
        if (node->label)
            text_format(&out->text, "%s.%zu: ", node->label->name, node->label->id);
        print_lines(out, node);
        break;
    case IR_PIPELINE:
        put(out, "pipeline ");
        print_lines(out, node);
        break;
    case IR_LOOP:
    case IR_RETURN:
        text_format(&out->text, "%s ", ir_operations[node->op].name);
        print_node(out, node->operands[0]);
        break;
    case IR_IF:
        print_if(out, node);
        break;
    case IR_SWITCH:
        print_switch(out, node);
        break;
    default:
        print_operation(out, node);
    }
}

// Constants and variables stay where they are, since the passes copy them far from their source.
static bool needs_own_line(const Printer *out, const IrNode *node) {
    if (!out->follows_source || ir_child_count(node) == 0 || node->op == IR_BLOCK)
        return false;
    Span span = origin_of(out, node);
    return span.source &&
           (span.source != out->origin.source || line_of(span) != line_of(out->origin));
}

static void print_node(Printer *out, const IrNode *node) {
    if (!needs_own_line(out, node)) {
        print_in_line(out, node);
        return;
    }
    while (out->text.size > 0 && out->text.bytes[out->text.size - 1] == ' ')
        out->text.size--;
    out->depth++;
    start_line(out, node->span);
    print_in_line(out, node);
    out->depth--;
}

static void print_function(Printer *out, const IrModule *module, const IrFunction *function) {
    if (out->listing.count > 0)
        end_line(out);
    bool is_start = function == module->start;
    out->top_level = is_start ? function->span : (Span){0};
    out->origin = is_start ? (Span){0} : function->span;
    put(out, ir_is_entry(module, function) ? "entry function " : "function ");
    put(out, function->name);
    print_params(out, function->params);
    put(out, ": ");
    print_type(out, function->result);
    put(out, " ");
    print_node(out, function->body);
    end_line(out);
}

static Listing print_module(const IrModule *module, IrFilter filter, bool follows_source) {
    Printer out = {.text.arena = module->arena, .follows_source = follows_source};
    for (size_t i = 0; i < module->globals.count && !filter.accepts; i++) {
        put(&out, "global ");
        print_binding(&out, module->globals.items[i]);
        end_line(&out);
    }
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        bool is_wanted = !filter.accepts || filter.accepts(function, filter.context);
        if (is_wanted && !ir_is_idle_start(module, function))
            print_function(&out, module, function);
    }
    return out.listing;
}

Listing ir_listing(const IrModule *module, IrFilter filter) {
    return print_module(module, filter, true);
}

const char *ir_print_only(const IrModule *module, IrFilter filter) {
    Listing listing = print_module(module, filter, false);
    Text text = {.arena = module->arena};
    for (size_t i = 0; i < listing.count; i++) {
        text_add(&text, listing.items[i].text);
        text_add(&text, "\n");
    }
    return text_string(&text);
}

const char *ir_print(const IrModule *module) {
    return ir_print_only(module, (IrFilter){0});
}
