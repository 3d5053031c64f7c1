// A path from the first decision to a miss says what each tested part of a missed value is, or what
// it is not. That value is then written as a pattern.
#include "frontend/ipl/check/coverage.h"

#include <assert.h>

// A test on the path to a miss.
typedef struct {
    const Decision *test;
    const Pattern *head; // The choice that was taken, or NULL for none of them.
} Step;

typedef struct {
    Program *program;
    const Match *match;
    Map visited;
    Map reached; // The alternatives that some path leads to.
    Map steps;   // From a Place to its Step.
    bool follows_other_values;
    bool has_miss;
    bool passes_guard;
    Text example;
} Survey;

static bool visit(Survey *survey, const Decision *decision);

static bool visit_outcome(Survey *survey, const Decision *test, const Pattern *head,
                          const Decision *next) {
    if (!visit(survey, next))
        return false;
    Step *step = ARENA_NEW(survey->program->arena, Step);
    *step = (Step){test, head};
    map_put(survey->program->arena, &survey->steps, test->place, step);
    return true;
}

// Returns whether the first miss lies beyond the decision.
static bool visit(Survey *survey, const Decision *decision) {
    Arena *arena = survey->program->arena;
    if (!set_add(arena, &survey->visited, decision))
        return false;
    if (decision->kind == DECISION_MISS) {
        bool is_first = !survey->has_miss;
        survey->has_miss = true;
        return is_first;
    }
    if (decision->kind == DECISION_ARM) {
        set_add(arena, &survey->reached,
                survey->match->arms.items[decision->arm].alternatives.items[decision->alternative]);
        bool misses = decision->otherwise && visit(survey, decision->otherwise);
        survey->passes_guard |= misses;
        return misses;
    }
    bool goes_on =
        decision->leaves_other_values ? survey->follows_other_values : decision->otherwise != NULL;
    bool misses = goes_on && visit_outcome(survey, decision, NULL, decision->otherwise);
    for (size_t i = 0; i < decision->choices.count; i++)
        misses |= visit_outcome(survey, decision, decision->choices.items[i].head,
                                decision->choices.items[i].next);
    return misses;
}

// Writing the value.

static void write_value(Survey *survey, const Place *place);

static const Place *part_of(const Place *place, const Pattern *head, size_t index) {
    for (size_t i = 0; i < place->inner.count; i++) {
        const Pattern *outer = place->inner.items[i]->outer;
        if (place->inner.items[i]->index == index && outer->kind == head->kind &&
            (head->kind != PATTERN_CASE || decisions_key(outer) == decisions_key(head)))
            return place->inner.items[i];
    }
    return NULL;
}

// With no `head`, any values will do for the parts.
static void write_parts(Survey *survey, const Place *place, const Pattern *head, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_add(&survey->example, i == 0 ? "(" : ", ");
        write_value(survey, head ? part_of(place, head, i) : NULL);
    }
    text_add(&survey->example, count > 0 ? ")" : "");
}

// The least number from 0 that no choice has. A string stands for its size.
static int64_t least_unchosen(const Survey *survey, const Decision *test) {
    size_t count = test->choices.count;
    bool *is_chosen = ARENA_ARRAY(survey->program->arena, bool, count + 1);
    for (size_t i = 0; i < count; i++) {
        const Pattern *head = test->choices.items[i].head;
        double number = 0;
        if (head->value->kind == TYPED_STRING)
            number = (double)head->value->string.size;
        else
            number = head->value->kind == TYPED_FRACTION ? head->value->literal->real
                                                         : (double)decisions_key(head);
        if (number >= 0 && number <= (double)count)
            is_chosen[(size_t)number] = true;
    }
    int64_t least = 0;
    while (is_chosen[least])
        least++;
    return least;
}

static void write_case(Survey *survey, const Place *place, const Step *step) {
    const Member *member =
        step->head
            ? step->head->value->member
            : place->shape->value->member->owner->members.items[least_unchosen(survey, step->test)];
    text_add(&survey->example, member->name.name);
    write_parts(survey, place, step->head, member->type ? term_resolve(member->type)->count : 0);
}

static void write_literal(Survey *survey, const Place *place, const Step *step) {
    Text *out = &survey->example;
    const Typed *sample = place->shape->value;
    int64_t number = step->head ? 0 : least_unchosen(survey, step->test);
    if (step->head)
        text_add(out, span_excerpt(out->arena, step->head->span));
    else if (term_is(sample->type, FORM_BOOL))
        text_add(out, number ? "true" : "false");
    else if (sample->kind == TYPED_STRING)
        text_format(out, "\"%*s\"", (int)number, "");
    else
        text_format(out, "%lld%s", (long long)number, sample->kind == TYPED_FRACTION ? ".0" : "");
}

// Whether the step finds an option present, or a list not empty.
static bool has_content(const Step *step) {
    const Pattern *head = step->head ? step->head : step->test->choices.items[0].head;
    return (head->parts.count > 0) == (step->head != NULL);
}

static void write_list(Survey *survey, const Place *place, const Step *step) {
    text_add(&survey->example, "[");
    for (const char *gap = ""; !step || has_content(step); gap = ", ") {
        text_add(&survey->example, gap);
        if (!step) {
            text_add(&survey->example, "..");
            break;
        }
        write_value(survey, step->head ? part_of(place, step->head, 0) : NULL);
        place = step->head ? part_of(place, step->head, 1) : NULL;
        step = place ? map_get(&survey->steps, place) : NULL;
    }
    text_add(&survey->example, "]");
}

// `place` is NULL for a part that no pattern speaks of.
static void write_value(Survey *survey, const Place *place) {
    const Pattern *shape = place ? place->shape : NULL;
    const Step *step = shape ? map_get(&survey->steps, place) : NULL;
    if (shape && shape->kind == PATTERN_TUPLE) {
        write_parts(survey, place, shape, shape->parts.count);
    } else if (!step) {
        text_add(&survey->example, "_");
    } else if (shape->kind == PATTERN_CASE) {
        write_case(survey, place, step);
    } else if (shape->kind == PATTERN_LITERAL) {
        write_literal(survey, place, step);
    } else if (shape->kind == PATTERN_EMPTY || shape->kind == PATTERN_CONS) {
        write_list(survey, place, step);
    } else if (has_content(step)) {
        text_add(&survey->example, "Some ");
        write_value(survey, step->head ? part_of(place, step->head, 0) : NULL);
    } else {
        text_add(&survey->example, "None");
    }
}

static void warn_of_unreached(const Survey *survey, const TypedArm *arm) {
    for (size_t i = 0; i < arm->alternatives.count && arm->syntax; i++)
        if (!set_has(&survey->reached, arm->alternatives.items[i]))
            diagnostics_warning(survey->program->diagnostics, arm->alternatives.items[i]->span,
                                "this %s is never taken",
                                arm->alternatives.count > 1 ? "alternative" : "arm")
                ->help = "earlier patterns fit every value that it does";
}

// An arm may be there for an open enum's other values alone, but those need not have one.
void coverage_report(Program *program, const Match *match, Span span) {
    assert(match->decision);
    Survey whole = {program, match, .follows_other_values = true};
    visit(&whole, match->decision);
    for (size_t i = 0; i < match->arms.count; i++)
        warn_of_unreached(&whole, &match->arms.items[i]);
    Survey survey = {program, match, .example.arena = program->arena};
    visit(&survey, match->decision);
    if (!survey.has_miss)
        return;
    write_value(&survey, match->root);
    diagnostics_error(program->diagnostics, span, "this `case` has no arm for `%s`",
                      text_string(&survey.example))
        ->help = survey.passes_guard ? "an arm with `when` may be passed over, so add one without"
                                     : "add one, or end with `{_: ...}` for all the rest";
}
