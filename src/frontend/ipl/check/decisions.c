// The rows of a matrix are the alternatives that may still fit, each with the tests that it has yet
// to pass. The first row's first test is made, and each outcome leaves a smaller matrix. Equal
// matrices share a decision, so the graph stays small where a tree would double with every arm.
#include "frontend/ipl/check/decisions.h"

#include <assert.h>

#include "frontend/ipl/check/coverage.h"
#include "frontend/ipl/check/fractions.h"

// How many rows and tests one `case` may go through. The problem is NP-hard in general.
enum {
    MAX_WORK = 5000000
};

// It is interned, so two rows are equal when their addresses are.
typedef struct {
    size_t arm;
    size_t alternative;
    Patterns tests;
} Row;

typedef VEC(const Row *) Rows;

typedef struct {
    Arena *arena;
    Match *match;
    const Map *open_enums;
    Names keys;
    Map places;    // These three lead from a key.
    Map rows;      //
    Map decisions; //
    size_t work;
} Planner;

static Name key_of(Planner *planner, const void *words, size_t count) {
    planner->work += count;
    return names_intern_bytes(&planner->keys, count > 0 ? words : "", count * sizeof(uintptr_t));
}

int64_t decisions_key(const Pattern *head) {
    if (head->kind == PATTERN_CASE)
        return (int64_t)head->value->member->index;
    assert(head->kind == PATTERN_LITERAL && head->value->kind == TYPED_SCALAR);
    return head->value->scalar;
}

// Two patterns at one place have the same head if they fit the same values, their parts aside.
static Name head_of(Planner *planner, const Pattern *pattern) {
    const Typed *value = pattern->value;
    if (!value)
        return names_format(&planner->keys, "%d", pattern->kind);
    if (value->kind == TYPED_STRING)
        return names_intern_bytes(&planner->keys, value->string.bytes, value->string.size);
    if (term_is(value->type, FORM_DOUBLE))
        return names_format(&planner->keys, "%a", value->literal->real + 0.0); // Zero has no sign.
    return names_format(&planner->keys, "%lld",
                        (long long)(value->kind == TYPED_FRACTION ? fractions_units(value)
                                                                  : decisions_key(pattern)));
}

// Places.

static PatternKind family_of(PatternKind kind) {
    if (kind == PATTERN_NONE)
        return PATTERN_SOME;
    return kind == PATTERN_EMPTY ? PATTERN_CONS : kind;
}

static bool is_typed_like(const Pattern *pattern, const Pattern *shape) {
    if (family_of(pattern->kind) != family_of(shape->kind))
        return false;
    if (pattern->kind == PATTERN_TUPLE)
        return pattern->parts.count == shape->parts.count;
    if (pattern->kind == PATTERN_LITERAL)
        return term_is(pattern->value->type, term_resolve(shape->value->type)->kind);
    if (pattern->kind != PATTERN_CASE)
        return true;
    const Member *member = pattern->value ? pattern->value->member : NULL;
    return member && member->owner == shape->value->member->owner &&
           pattern->parts.count == (member->type ? term_resolve(member->type)->count : 0);
}

static Place *part_of(Planner *planner, const Pattern *outer, size_t index) {
    uintptr_t words[] = {(uintptr_t)outer->place, (uintptr_t)head_of(planner, outer), index};
    Name key = key_of(planner, words, COUNT_OF(words));
    Place *place = map_get(&planner->places, key);
    if (!place) {
        place = ARENA_NEW(planner->arena, Place);
        *place = (Place){outer->place, outer, .index = index};
        map_put(planner->arena, &planner->places, key, place);
        VEC_PUSH(planner->arena, &outer->place->inner, place);
    }
    return place;
}

// Returns false if the patterns do not agree in type, which has been reported.
static bool put_in_place(Planner *planner, Pattern *pattern, Place *place) {
    pattern->place = place;
    if (pattern->kind == PATTERN_ANY)
        return true;
    place->shape = place->shape ? place->shape : pattern;
    bool is_sound = is_typed_like(pattern, place->shape);
    for (size_t i = 0; i < pattern->parts.count && is_sound; i++)
        is_sound = put_in_place(planner, pattern->parts.items[i], part_of(planner, pattern, i));
    return is_sound;
}

// Rows.

// A tuple needs no test of its own.
static void add_tests(Planner *planner, Patterns *tests, Pattern *pattern) {
    if (pattern->kind != PATTERN_ANY && pattern->kind != PATTERN_TUPLE)
        VEC_PUSH(planner->arena, tests, pattern);
    for (size_t i = 0; pattern->kind == PATTERN_TUPLE && i < pattern->parts.count; i++)
        add_tests(planner, tests, pattern->parts.items[i]);
}

// A test belongs to one alternative, so the tests tell rows apart, unless there are none.
static const Row *intern_row(Planner *planner, Row row) {
    const void *key =
        row.tests.count > 0
            ? key_of(planner, (const void *)row.tests.items, row.tests.count)
            : (const void *)planner->match->arms.items[row.arm].alternatives.items[row.alternative];
    Row *kept = map_get(&planner->rows, key);
    if (!kept) {
        kept = ARENA_NEW(planner->arena, Row);
        *kept = row;
        map_put(planner->arena, &planner->rows, key, kept);
    }
    return kept;
}

static const Pattern *test_at(Planner *planner, const Row *row, const Place *place) {
    for (size_t i = 0; i < row->tests.count; i++, planner->work++)
        if (row->tests.items[i]->place == place)
            return row->tests.items[i];
    return NULL;
}

static const Row *after_passing(Planner *planner, const Row *row, const Pattern *passed) {
    Row rest = {row->arm, .alternative = row->alternative};
    for (size_t i = 0; i < row->tests.count; i++) {
        if (row->tests.items[i] != passed)
            VEC_PUSH(planner->arena, &rest.tests, row->tests.items[i]);
        for (size_t j = 0; row->tests.items[i] == passed && j < passed->parts.count; j++)
            add_tests(planner, &rest.tests, passed->parts.items[j]);
    }
    return intern_row(planner, rest);
}

// No row is reached after one that surely fits.
static void add_row(Planner *planner, Rows *rows, const Row *row) {
    const Row *last = rows->count > 0 ? VEC_LAST(rows) : NULL;
    planner->work++;
    if (!last || last->tests.count > 0 || planner->match->arms.items[last->arm].guard)
        VEC_PUSH(planner->arena, rows, row);
}

// Decisions.

static Decision *decide(Planner *planner, Rows rows);

// The rows that are left after each outcome of a test.
typedef struct {
    VEC(Rows *) chosen; // One for each choice.
    Map by_head;
    Rows others;
} Outcomes;

static Rows *rows_for(Planner *planner, Decision *test, Outcomes *outcomes, const Pattern *head) {
    Name key = head_of(planner, head);
    Rows *rows = map_get(&outcomes->by_head, key);
    if (rows)
        return rows;
    rows = ARENA_NEW(planner->arena, Rows);
    for (size_t i = 0; i < outcomes->others.count; i++)
        add_row(planner, rows, outcomes->others.items[i]);
    map_put(planner->arena, &outcomes->by_head, key, rows);
    VEC_PUSH(planner->arena, &outcomes->chosen, rows);
    VEC_PUSH(planner->arena, &test->choices, ((Choice){.head = head}));
    return rows;
}

static bool covers_all(const Decision *test) {
    const Pattern *head = test->choices.items[0].head;
    if (head->kind == PATTERN_CASE)
        return test->choices.count == head->value->member->owner->members.count;
    return test->choices.count == 2 &&
           (head->kind != PATTERN_LITERAL || term_is(head->value->type, FORM_BOOL));
}

static void make_test(Planner *planner, Decision *test, Rows rows) {
    Outcomes outcomes = {0};
    test->kind = DECISION_TEST;
    test->place = rows.items[0]->tests.items[0]->place;
    for (size_t i = 0; i < rows.count && planner->work <= MAX_WORK; i++) {
        const Pattern *head = test_at(planner, rows.items[i], test->place);
        if (head) {
            add_row(planner, rows_for(planner, test, &outcomes, head),
                    after_passing(planner, rows.items[i], head));
            continue;
        }
        for (size_t j = 0; j < outcomes.chosen.count; j++)
            add_row(planner, outcomes.chosen.items[j], rows.items[i]);
        add_row(planner, &outcomes.others, rows.items[i]);
    }
    for (size_t i = 0; i < test->choices.count; i++)
        test->choices.items[i].next = decide(planner, *outcomes.chosen.items[i]);
    if (test->choices.count == 0)
        return;
    bool is_complete = covers_all(test);
    const Pattern *head = test->choices.items[0].head;
    test->leaves_other_values = is_complete && head->kind == PATTERN_CASE &&
                                set_has(planner->open_enums, head->value->member->owner);
    if (!is_complete || test->leaves_other_values)
        test->otherwise = decide(planner, outcomes.others);
}

// A run of guards is followed here, since a key for each rest of the rows would be quadratic.
static void make_decision(Planner *planner, Decision *decision, Rows rows) {
    for (; rows.count > 0 && rows.items[0]->tests.count == 0; rows.items++, rows.count--) {
        decision->kind = DECISION_ARM;
        decision->arm = rows.items[0]->arm;
        decision->alternative = rows.items[0]->alternative;
        if (!planner->match->arms.items[decision->arm].guard)
            return;
        decision = decision->otherwise = ARENA_NEW(planner->arena, Decision);
        decision->parent_count = 1;
    }
    if (rows.count > 0 && planner->work <= MAX_WORK)
        make_test(planner, decision, rows);
}

static Decision *decide(Planner *planner, Rows rows) {
    Name key = key_of(planner, (const void *)rows.items, rows.count);
    Decision *decision = map_get(&planner->decisions, key);
    if (!decision) {
        decision = ARENA_NEW(planner->arena, Decision);
        map_put(planner->arena, &planner->decisions, key, decision);
        make_decision(planner, decision, rows);
    }
    decision->parent_count++;
    return decision;
}

void decisions_make(Program *program, Match *match, Span span) {
    Planner planner = {program->arena, match, &program->open_enums, .keys.arena = program->arena};
    Rows rows = {0};
    match->root = ARENA_NEW(planner.arena, Place);
    for (size_t arm = 0; arm < match->arms.count; arm++) {
        Patterns alternatives = match->arms.items[arm].alternatives;
        for (size_t i = 0; i < alternatives.count; i++) {
            Row row = {arm, .alternative = i};
            if (!put_in_place(&planner, alternatives.items[i], match->root))
                return;
            add_tests(&planner, &row.tests, alternatives.items[i]);
            add_row(&planner, &rows, intern_row(&planner, row));
        }
    }
    match->decision = decide(&planner, rows);
    if (planner.work > MAX_WORK)
        diagnostics_error(program->diagnostics, span,
                          "this `case` has too many combinations of patterns")
            ->help = "split it, or test some of the parts after `when`";
    else
        coverage_report(program, match, span);
}
