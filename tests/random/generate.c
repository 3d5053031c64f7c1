#include "random/generate.h"

#include <string.h>

#include "base/text.h"
#include "base/vec.h"
#include "random/grammar.h"
#include "random/seeds.h"
#include "support/shell.h"

enum {
    EXPRESSION_DEPTH = 3,
    STATEMENT_DEPTH = 2,
    MAX_STATEMENTS = 5,
    PROBE_SHARE = 7, // One statement in so many is a probe.
    // A function calls only those of earlier groups, or the work could grow past all bounds.
    GROUP_COUNT = 3,
};

typedef struct {
    char type;
    const char *text; // A variable's name, or the shape of a call.
} Known;

typedef VEC(Known) KnownList;

typedef struct {
    uint64_t state;
    Text out;
    KnownList variables;
    size_t named;
    KnownList calls;
    size_t group_size;
    char result; // Of the function being written.
} Generator;

// What the marks of one shape have led to so far.
typedef struct {
    int depth;   // Left for its expressions.
    int nesting; // Left for its statements.
    KnownList unscoped;
    VEC(size_t) scopes; // How many variables there were at each open brace.
    const char *assigned;
} Shape;

static void expand(Generator *generator, const char *text, int depth, int nesting);

static size_t below(Generator *generator, size_t limit) {
    return random_below(&generator->state, limit);
}

static const char *any_of(Generator *generator, const char *const *choices) {
    size_t count = 1;
    while (choices[count])
        count++;
    return choices[below(generator, count)];
}

// Returns NULL if none has that type.
static const char *any_known(Generator *generator, const KnownList *known, char type) {
    const char *chosen = NULL;
    for (size_t i = 0, seen = 0; i < known->count; i++)
        if (known->items[i].type == type && below(generator, ++seen) == 0)
            chosen = known->items[i].text;
    return chosen;
}

static const char *any_variable(Generator *generator, char type) {
    return any_known(generator, &generator->variables, type);
}

static const RandomType *type_with(char letter) {
    const RandomType *type = random_types;
    while (type->letter != letter)
        type++;
    return type;
}

static const RandomType *any_type(Generator *generator) {
    size_t count = 1;
    while (random_types[count].letter)
        count++;
    return &random_types[below(generator, count)];
}

// Fills in the marks that stand for the same thing throughout a shape.
static const char *settle(const char *shape, const RandomType *type, const char *function) {
    Text text = {.arena = &scratch_arena};
    for (; *shape; shape++) {
        if (*shape == '\\' || *shape == '`')
            text_add(&text, *shape == '`' ? function : type->name);
        else
            text_add_bytes(&text, *shape == '?' ? &type->letter : shape, 1);
    }
    return text_string(&text);
}

static const char *choose_expression(Generator *generator, char letter, int depth) {
    const RandomType *type = type_with(letter);
    const char *variable = any_variable(generator, letter);
    if (depth == 0 || below(generator, 5) == 0)
        return variable && below(generator, 4) > 0 ? variable : any_of(generator, type->leaves);
    KnownList callable = generator->calls;
    callable.count -= callable.count % generator->group_size;
    const char *call = any_known(generator, &callable, letter);
    if (call && below(generator, 5) == 0)
        return call;
    return below(generator, 8) == 0 ? settle(any_of(generator, random_expressions), type, "")
                                    : any_of(generator, type->shapes);
}

static bool has_variables_for(Generator *generator, const char *shape) {
    for (const char *mark = strchr(shape, '#'); mark; mark = strchr(mark + 2, '#'))
        if (mark[1] != '#' && !any_variable(generator, mark[1]))
            return false;
    return true;
}

static const char *choose_statement(Generator *generator, int nesting) {
    for (;;) {
        bool is_probe = below(generator, PROBE_SHARE) == 0;
        const char *shape = settle(any_of(generator, is_probe ? random_probes : random_statements),
                                   any_type(generator), "");
        bool nests = strstr(shape, "$;") || strstr(shape, "$.");
        if ((nesting > 0 || !nests) && has_variables_for(generator, shape))
            return shape;
    }
}

static void write_part(Generator *generator, const Shape *shape, char letter) {
    if (letter != ';' && letter != '.') {
        char type = (char)(letter == '!' ? generator->result : letter);
        expand(generator, choose_expression(generator, type, shape->depth), shape->depth - 1, 0);
        return;
    }
    for (size_t left = letter == ';' ? 1 + below(generator, MAX_STATEMENTS) : 1; left > 0; left--) {
        expand(generator, choose_statement(generator, shape->nesting), EXPRESSION_DEPTH,
               shape->nesting - 1);
        text_add(&generator->out, ";\n");
    }
}

static void write_mark(Generator *generator, Shape *shape, char mark, char letter) {
    if (mark == '$') {
        write_part(generator, shape, letter);
    } else if (mark == '#') {
        shape->assigned = letter == '#' ? shape->assigned : any_variable(generator, letter);
        text_add(&generator->out, shape->assigned);
    } else {
        Known variable = {letter, arena_format(&scratch_arena, "v%zu", generator->named++)};
        VEC_PUSH(&scratch_arena, &shape->unscoped, variable);
        text_add(&generator->out, variable.text);
    }
}

static void expand(Generator *generator, const char *text, int depth, int nesting) {
    Shape shape = {.depth = depth, .nesting = nesting};
    for (; *text; text++) {
        if (strchr("$#@", *text) && text[1] != '"') {
            write_mark(generator, &shape, text[0], text[1]);
            text++;
        } else if (*text == '^') {
            while (shape.unscoped.count > 0)
                VEC_PUSH(&scratch_arena, &generator->variables, VEC_POP(&shape.unscoped));
        } else {
            if (*text == '{')
                VEC_PUSH(&scratch_arena, &shape.scopes, generator->variables.count);
            if (*text == '}' && shape.scopes.count > 0)
                generator->variables.count = VEC_POP(&shape.scopes);
            text_add_bytes(&generator->out, text, 1);
        }
    }
}

static void write_function(Generator *generator, size_t number) {
    size_t count = 1;
    while (random_functions[count].result)
        count++;
    const RandomFunction *function = &random_functions[below(generator, count)];
    const RandomType *type =
        function->result == '?' ? any_type(generator) : type_with(function->result);
    const char *name = arena_format(&scratch_arena, "f%zu", number);
    generator->result = type->letter;
    expand(generator, settle(function->declaration, type, name), EXPRESSION_DEPTH, STATEMENT_DEPTH);
    text_add(&generator->out, "\n");
    Known call = {type->letter, settle(function->call, type, name)};
    VEC_PUSH(&scratch_arena, &generator->calls, call);
}

static void write_main(Generator *generator) {
    expand(generator, "function main(which : int, @i : int) ^", 0, 0);
    text_add(&generator->out, "{\n");
    expand(generator, "let @l = range(0, #i)^  let @s = toString(##)^\n", 0, 0);
    for (size_t i = 0; i < generator->calls.count; i++) {
        Known call = generator->calls.items[i];
        const char *shape =
            arena_format(&scratch_arena, "if which == %zu then { let value = %s print(%s) }\n", i,
                         call.text, random_shown(call.type));
        expand(generator, shape, 1, 0);
    }
    text_add(&generator->out, "}\n");
}

const char *random_program(uint64_t seed, size_t function_count) {
    Generator generator = {.state = seed,
                           .out.arena = &scratch_arena,
                           .group_size = (function_count + GROUP_COUNT - 1) / GROUP_COUNT};
    text_add(&generator.out, random_prelude);
    for (size_t i = 0; i < function_count; i++)
        write_function(&generator, i);
    write_main(&generator);
    return text_string(&generator.out);
}
