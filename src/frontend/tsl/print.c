// Prints expressions and final theorems as TSL, for proofs and for `--emit=tsl`.
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/map.h"
#include "base/text.h"
#include "frontend/tsl/theory.h"
#include "support/float.h"

enum {
    INDENT = 4,
    MAX_INDENTED_DEPTH = 20,
};

typedef struct {
    Text text;
    Theory *theory;
    const Theorem *theorem;
    Name (*local_names)[2]; // By index and side. NULL while printing what was written.
    Map taken_locals;
    Map taken_theorems;
    size_t temporary_count;
    int depth;
} Printer;

static void print_expression(Printer *out, const Expr *expr, int precedence);
static void print_block(Printer *out, Block block);

static void put(Printer *out, const char *text) {
    text_add(&out->text, text);
}

static void print_number(Printer *out, double value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    ipl_format_real(value, digits);
    if (value == M_PI)
        put(out, "pi()");
    else
        put(out, isnan(value) ? "0/0" : digits);
}

// Returns the wanted name, with a number after it if it is taken.
static Name unique(Printer *out, Map *taken, const char *wanted) {
    Arena *arena = out->text.arena;
    Name name = names_intern(&out->theory->names, wanted);
    size_t *uses = map_get(taken, name);
    while (uses && map_get(taken, name))
        name = names_format(&out->theory->names, "%s_%zu", wanted, ++*uses + 1);
    map_put(arena, taken, name, ARENA_NEW(arena, size_t));
    return name;
}

static Name name_of_local(Printer *out, const Expr *expr) {
    const Local *local = expr->local;
    if (!out->local_names || (local->name && !local->is_wide))
        return local->name;
    Name *name = &out->local_names[local->index][expr->side];
    const char *suffix = expr->side == IPL_MAX ? "max" : "min";
    if (!*name)
        *name = unique(out, &out->taken_locals,
                       local->name ? arena_format(out->text.arena, "%s_%s", local->name, suffix)
                                   : arena_format(out->text.arena, "_%zu", ++out->temporary_count));
    return *name;
}

static void print_leaf(Printer *out, const Expr *expr) {
    static const char *const flags[] = {"", "not ", "even ", "odd "};
    if (expr->op == EXPR_NUMBER)
        print_number(out, expr->value);
    else if (expr->local)
        put(out, name_of_local(out, expr));
    else if (expr->op == EXPR_BOUND)
        text_format(&out->text, "%sb(%s)", expr->side == IPL_MAX ? "max" : "min",
                    expr->invariant->name);
    else if (expr->op == EXPR_INVARIANT || expr->op == EXPR_FLAG)
        text_format(&out->text, "%s%s", flags[expr->side], expr->invariant->name);
    else if (expr->op == EXPR_TRUTH)
        put(out, expr->value > 0 ? "0 = 0" : "0 = 1");
    else
        text_format(&out->text, "%s%s", tsl_operations[expr->op].spelling, expr->invariant->name);
}

static void print_call(Printer *out, const Expr *expr) {
    text_format(&out->text, "%s(", tsl_operations[expr->op].spelling);
    for (size_t i = 0; i < expr->count; i++) {
        put(out, i > 0 ? ", " : "");
        print_expression(out, expr->operands[i], 0);
    }
    put(out, ")");
}

static void print_congruence(Printer *out, const Expr *modulus, const Expr *multiple) {
    bool has_remainder = multiple->op == EXPR_SUBTRACT;
    put(out, "congruent(");
    print_expression(out, has_remainder ? multiple->operands[0] : multiple, 0);
    put(out, has_remainder ? ", " : ", 0");
    if (has_remainder)
        print_expression(out, multiple->operands[1], 0);
    put(out, ", ");
    print_expression(out, modulus, 0);
    put(out, ")");
}

static int precedence_of(const Expr *expr) {
    if (expr->op == EXPR_NUMBER && !(expr->value >= 0))
        return isnan(expr->value) ? PRECEDENCE_PRODUCT : PRECEDENCE_NEGATION;
    return expr->count == 0 ? PRECEDENCE_CALL : tsl_operations[expr->op].precedence;
}

// Only a power groups from the right. What `not` applies to is clearer in brackets.
static void print_operation(Printer *out, const Expr *expr) {
    int own = precedence_of(expr);
    bool is_power = expr->op == EXPR_POWER;
    if (expr->count == 2)
        print_expression(out, expr->operands[0], is_power ? own : own - 1);
    put(out, tsl_operations[expr->op].spelling);
    int after = expr->op == EXPR_NOT ? PRECEDENCE_POWER : own - is_power;
    print_expression(out, expr->operands[expr->count - 1], after);
}

// The expression is bracketed unless it binds more tightly than `precedence`.
static void print_expression(Printer *out, const Expr *expr, int precedence) {
    bool has_brackets = precedence_of(expr) <= precedence;
    put(out, has_brackets ? "(" : "");
    if (expr->count == 0)
        print_leaf(out, expr);
    else if (expr->op == EXPR_DIVIDES)
        print_congruence(out, expr->operands[0], expr->operands[1]);
    else if (precedence_of(expr) == PRECEDENCE_CALL)
        print_call(out, expr);
    else
        print_operation(out, expr);
    put(out, has_brackets ? ")" : "");
}

const char *tsl_print_expression(Arena *arena, const Expr *expr) {
    Printer out = {.text.arena = arena};
    print_expression(&out, expr, 0);
    return text_string(&out.text);
}

static void indent(Printer *out) {
    int depth = out->depth < MAX_INDENTED_DEPTH ? out->depth : MAX_INDENTED_DEPTH;
    text_format(&out->text, "%*s", INDENT * depth, "");
}

static void print_if(Printer *out, const Statement *statement) {
    for (size_t i = 0; i < statement->arms.count; i++) {
        const Arm *arm = &statement->arms.items[i];
        put(out, i > 0 ? " else " : "");
        if (arm->test) {
            put(out, "if ");
            print_expression(out, arm->test, 0);
            put(out, " then ");
        }
        put(out, "{\n");
        out->depth++;
        print_block(out, arm->body);
        out->depth--;
        indent(out);
        put(out, "}");
    }
}

static void print_statement(Printer *out, const Statement *statement) {
    if (statement->kind == STATEMENT_IF) {
        print_if(out, statement);
    } else if (statement->kind == STATEMENT_STOP) {
        put(out, "null");
    } else {
        if (statement->target)
            text_format(&out->text, "%s is ", name_of_local(out, statement->target));
        print_expression(out, statement->value, 0);
    }
}

static void print_block(Printer *out, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        indent(out);
        if (statement->kind == STATEMENT_SEARCH) {
            text_format(&out->text, "// %s is narrowed numerically by: %s\n",
                        statement->target->invariant->name,
                        out->theorem->assertions.items[statement->assertion]);
            continue;
        }
        print_statement(out, statement);
        if (out->depth == 0)
            put(out, ";");
        put(out, out->depth > 0 && i + 1 < block.count ? ",\n" : "\n");
    }
}

static void print_declaration(Printer *out, const Invariant *invariant) {
    static const char *const types[] = {
        [IPL_INVARIANT_BOOL] = "bool", [IPL_INVARIANT_INT] = "int", [IPL_INVARIANT_REAL] = "real"};
    text_format(&out->text, "invariant %s : %s", invariant->name, types[invariant->type]);
    if (invariant->type != IPL_INVARIANT_BOOL && isfinite(invariant->least)) {
        put(out, " >= ");
        print_number(out, invariant->least);
    }
    put(out, ";\n");
}

// A theorem that is named after its file may need that name turned into an identifier.
static void print_header(Printer *out, const Theorem *theorem) {
    char *name = arena_format(out->text.arena, "%s%s",
                              isalpha((unsigned char)*theorem->name) ? "" : "_", theorem->name);
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
    text_format(&out->text, "%stheorem %s", out->text.size > 0 ? "\n" : "",
                unique(out, &out->taken_theorems, theorem->has_header ? theorem->name : name));
    if (*theorem->credit) {
        put(out, " ");
        text_add_quoted(&out->text, IPL_NOTATION_LITERAL, theorem->credit, strlen(theorem->credit));
    }
    put(out, ";\n");
}

static void print_theorem(Printer *out, const Theorem *theorem) {
    if (theorem->has_header || out->theory->theorems.count > 1)
        print_header(out, theorem);
    out->theorem = theorem;
    out->local_names =
        arena_allocate(out->text.arena, theorem->locals.count * sizeof *out->local_names);
    out->taken_locals = (Map){0};
    out->temporary_count = 0;
    for (size_t i = 0; i < theorem->locals.count; i++)
        if (theorem->locals.items[i]->name)
            unique(out, &out->taken_locals, theorem->locals.items[i]->name);
    print_block(out, theorem->body);
}

const char *tsl_print_theory(Theory *theory) {
    Printer out = {.text.arena = theory->arena, .theory = theory};
    for (size_t i = 0; i < theory->invariants.count; i++)
        if (theory->invariants.items[i]->span.source)
            print_declaration(&out, theory->invariants.items[i]);
    for (size_t i = 0; i < theory->theorems.count; i++)
        print_theorem(&out, theory->theorems.items[i]);
    return text_string(&out.text);
}
