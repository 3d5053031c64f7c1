// Finds assignments whose value is never read, by a backward analysis of liveness. An update such
// as `insert(s, x)` or `n += 1` reads its variable only for its own sake, so that read keeps
// nothing alive.
#include <string.h>

#include "frontend/ipl/check/checker.h"

// A set of variables. A record has a bit for each field, and any other variable just one.
typedef uint64_t *Live;

typedef struct {
    size_t first;
    size_t count;
} Bits;

typedef struct {
    Checker *checker;
    Map bits; // From each assigned variable to its Bits.
    size_t bit_count;
    size_t word_count;
    VEC(Live) spares;
    Live live; // At the point that the walk has reached.
    const uint64_t *after_loop;
    const uint64_t *at_next_round;
    bool is_quiet; // The walk is only finding out what a loop's body reads.
} Analysis;

// A function could read a shared variable at any time, and so could a later input at a prompt.
static void number_variables(Typed *node, void *context) {
    Analysis *analysis = context;
    Checker *checker = analysis->checker;
    const Typed *root = node->kind == TYPED_ASSIGN ? typed_root(node->assignment.place) : NULL;
    const Symbol *variable = root && root->kind == TYPED_NAME ? root->symbol : NULL;
    if (variable && !variable->is_shared && !(variable->file && checker->program->job->session) &&
        !map_get(&analysis->bits, variable)) {
        const Declaration *record =
            term_is(variable->type, FORM_RECORD) ? type_declaration(variable->type) : NULL;
        Bits *bits = ARENA_NEW(checker->arena, Bits);
        *bits = (Bits){analysis->bit_count,
                       record && record->members.count > 0 ? record->members.count : 1};
        analysis->bit_count += bits->count;
        map_put(checker->arena, &analysis->bits, variable, bits);
    }
    if (!node->type)
        typed_each_child(node, number_variables, analysis);
}

// They are none if the variable is not followed.
static Bits bits_of_variable(const Analysis *analysis, const Symbol *variable) {
    const Bits *bits = variable ? map_get(&analysis->bits, variable) : NULL;
    return bits ? *bits : (Bits){0};
}

// For a variable, or a field within one.
static Bits bits_of_place(const Analysis *analysis, const Typed *place) {
    const Member *outermost = NULL;
    for (; place->kind == TYPED_FIELD; place = place->field.record)
        outermost = place->field.member;
    Bits bits = bits_of_variable(analysis, place->kind == TYPED_NAME ? place->symbol : NULL);
    return outermost && bits.count > 1 ? (Bits){bits.first + outermost->index, 1} : bits;
}

static bool is_live(const Analysis *analysis, Bits bits) {
    for (size_t i = bits.first; i < bits.first + bits.count; i++)
        if (analysis->live[i / IPL_WORD_BITS] >> i % IPL_WORD_BITS & 1)
            return true;
    return bits.count == 0;
}

static void set_live(Analysis *analysis, Bits bits, bool is_read) {
    for (size_t i = bits.first; i < bits.first + bits.count; i++)
        if (is_live(analysis, (Bits){i, 1}) != is_read)
            analysis->live[i / IPL_WORD_BITS] ^= (uint64_t)1 << i % IPL_WORD_BITS;
}

static void forget(Analysis *analysis, const Symbol *variable) {
    set_live(analysis, bits_of_variable(analysis, variable), false);
}

// `from` may be NULL, for the empty set.
static void restore(Analysis *analysis, const uint64_t *from) {
    for (size_t i = 0; i < analysis->word_count; i++)
        analysis->live[i] = from ? from[i] : 0;
}

// Give the copy back to `spares` when done.
static Live save(Analysis *analysis) {
    Live copy = analysis->spares.count > 0
                    ? VEC_POP(&analysis->spares)
                    : ARENA_ARRAY(analysis->checker->arena, uint64_t, analysis->word_count);
    return memcpy(copy, analysis->live, analysis->word_count * sizeof *copy);
}

static void add_all(const Analysis *analysis, Live to, const uint64_t *from) {
    for (size_t i = 0; i < analysis->word_count; i++)
        to[i] |= from[i];
}

static void note_reads(Typed *node, void *analysis) {
    if (typed_root(node)->kind == TYPED_NAME)
        set_live(analysis, bits_of_place(analysis, node), true);
    else
        typed_each_child(typed_root(node), note_reads, analysis);
}

static void forget_pattern(Analysis *analysis, const Pattern *pattern) {
    forget(analysis, pattern->variable);
    for (size_t i = 0; i < pattern->parts.count; i++)
        forget_pattern(analysis, pattern->parts.items[i]);
}

typedef struct {
    Analysis *analysis;
    const Typed *skipped;
} Skipping;

static void note_other_reads(Typed *node, void *context) {
    const Skipping *skipping = context;
    if (node != skipping->skipped)
        note_reads(node, skipping->analysis);
}

// The operand by which an assignment's value goes on from what its place holds, or NULL.
static const Typed *updated_operand(const Analysis *analysis, const Typed *assignment,
                                    Bits changed) {
    const Typed *value = assignment->assignment.value;
    const Typed *first = NULL;
    if (value->kind == TYPED_CHAIN && !term_is(value->type, FORM_BOOL))
        first = value->chain.first;
    else if (value->kind == TYPED_CALL && value->call.arguments.count > 0 &&
             value->call.arguments.items[0] == assignment->assignment.place)
        first = assignment->assignment.place;
    Bits read = first ? bits_of_place(analysis, first) : (Bits){0};
    return read.count == changed.count && read.first == changed.first ? first : NULL;
}

static void warn(const Analysis *analysis, Span span, const Symbol *variable) {
    diagnostics_warning(analysis->checker->diagnostics, span,
                        "this changes `%s`, but the new value is never read", variable->name)
        ->help =
        variable->is_copy
            ? arena_format(
                  analysis->checker->arena,
                  "`%s` is a copy, so whatever it came from does not change; return it or store it",
                  variable->name)
            : NULL;
}

static void walk_assignment(Analysis *analysis, Typed *node) {
    Typed *place = node->assignment.place;
    Typed *root = typed_root(place);
    Bits changed = bits_of_place(analysis, place);
    if (changed.count == 0) {
        typed_each_child(node, note_reads, analysis);
        return;
    }
    if (!is_live(analysis, changed) && !analysis->is_quiet)
        warn(analysis, node->span, root->symbol);
    const Typed *own = updated_operand(analysis, node, changed);
    if (own) {
        typed_each_child(node->assignment.value, note_other_reads, &(Skipping){analysis, own});
        return;
    }
    if (place == root || place->field.record == root)
        set_live(analysis, changed, false);
    note_reads(node->assignment.value, analysis);
}

static void walk(Analysis *analysis, Typed *node);

static void walk_if(Analysis *analysis, Typed *node) {
    Live after = save(analysis);
    if (node->choice.otherwise)
        walk(analysis, node->choice.otherwise);
    Live before = save(analysis);
    for (size_t i = 0; i < node->choice.branches.count; i++) {
        restore(analysis, after);
        walk(analysis, node->choice.branches.items[i].body);
        note_reads(node->choice.branches.items[i].test, analysis);
        add_all(analysis, before, analysis->live);
    }
    restore(analysis, before);
    VEC_PUSH(analysis->checker->arena, &analysis->spares, before);
    VEC_PUSH(analysis->checker->arena, &analysis->spares, after);
}

static void walk_case(Analysis *analysis, const Match *match) {
    Live after = save(analysis);
    restore(analysis, NULL);
    Live before = save(analysis);
    for (size_t i = 0; i < match->arms.count; i++) {
        const TypedArm *arm = &match->arms.items[i];
        restore(analysis, after);
        walk(analysis, arm->body);
        if (arm->guard)
            note_reads(arm->guard, analysis);
        forget_pattern(analysis, arm->alternatives.items[0]);
        add_all(analysis, before, analysis->live);
    }
    restore(analysis, before);
    note_reads(match->subject, analysis);
    VEC_PUSH(analysis->checker->arena, &analysis->spares, before);
    VEC_PUSH(analysis->checker->arena, &analysis->spares, after);
}

// Leaves what is live where a round may start, given what is so at the end of one.
static void walk_round(Analysis *analysis, Typed *loop) {
    Live at_end = save(analysis);
    analysis->at_next_round = at_end;
    walk(analysis, loop->loop.body);
    forget(analysis, loop->loop.variable);
    add_all(analysis, analysis->live, at_end);
    VEC_PUSH(analysis->checker->arena, &analysis->spares, at_end);
}

// One quiet round finds all that is live at the top, since each variable is independent.
static void walk_loop(Analysis *analysis, Typed *loop) {
    Analysis outer = *analysis;
    Live after = save(analysis);
    analysis->after_loop = after;
    if (loop->kind == TYPED_WHILE)
        note_reads(loop->loop.source, analysis);
    analysis->is_quiet = true;
    walk_round(analysis, loop);
    analysis->is_quiet = outer.is_quiet;
    if (!analysis->is_quiet)
        walk_round(analysis, loop);
    note_reads(loop->loop.source, analysis);
    analysis->after_loop = outer.after_loop;
    analysis->at_next_round = outer.at_next_round;
    VEC_PUSH(analysis->checker->arena, &analysis->spares, after);
}

static void walk_all(Analysis *analysis, Typeds statements) {
    for (size_t i = statements.count; i > 0; i--)
        walk(analysis, statements.items[i - 1]);
}

static void walk(Analysis *analysis, Typed *node) {
    switch (node->kind) {
    case TYPED_BLOCK:
        walk_all(analysis, node->items);
        return;
    case TYPED_IF:
        walk_if(analysis, node);
        return;
    case TYPED_CASE:
        walk_case(analysis, node->match);
        return;
    case TYPED_WHILE:
    case TYPED_FOR:
        walk_loop(analysis, node);
        return;
    case TYPED_ASSIGN:
        walk_assignment(analysis, node);
        return;
    case TYPED_BREAK:
    case TYPED_CONTINUE:
        restore(analysis,
                node->kind == TYPED_BREAK ? analysis->after_loop : analysis->at_next_round);
        return;
    case TYPED_RETURN:
        restore(analysis, NULL);
        break;
    case TYPED_LET:
        forget(analysis, node->let.variable);
        if (node->let.pattern)
            forget_pattern(analysis, node->let.pattern);
        break;
    default:
        break;
    }
    typed_each_child(node, note_reads, analysis);
}

// After an error, the reads may well be in the code that is missing.
void check_unread_values(Checker *checker, Typeds statements) {
    Analysis analysis = {.checker = checker};
    for (size_t i = 0; i < statements.count && checker->diagnostics->error_count == 0; i++)
        number_variables(statements.items[i], &analysis);
    if (analysis.bit_count == 0)
        return;
    analysis.word_count = (analysis.bit_count - 1) / IPL_WORD_BITS + 1;
    analysis.live = ARENA_ARRAY(checker->arena, uint64_t, analysis.word_count);
    walk_all(&analysis, statements);
}
