// Turns a solution into one that a person would write: small, round and printable. Each unknown is
// first moved alone, which needs no solver. Those that are tied to others are left to the solver,
// with a wish for each, and a wish that it cannot grant gives way to a humbler one.
#include "prover/calendar.h"
#include "prover/search.h"
#include "support/machine.h"

enum {
    SMALL = 100,
    LARGE = 1000000,
    CENTS = 100,
    SHORT_TEXT = 8,
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
    MAX_ROUNDS = 60,
    PATIENT_ROUNDS = 15, // After these, every wish in a clash gives way, and not just one.
};

#define CENTURY (INT64_C(36500) * DAY)

// Wishes.

static Term *is_multiple(Terms *t, Term *number, Wide step) {
    return term_equals(t, term_modulo(t, number, step > 0 ? step : 1), 0);
}

static Term *wish_for_number(Terms *t, Term *number, int level) {
    static const struct {
        int least, most, parts;
    } levels[] = {{1, SMALL, 1},      {-SMALL, SMALL, 1},     {0, SMALL, CENTS},
                  {-LARGE, LARGE, 1}, {-LARGE, LARGE, CENTS}, {-LARGE, LARGE, INT32_MAX}};
    if ((size_t)level > COUNT_OF(levels))
        return NULL;
    Wide unit = number->unknown->unit;
    Term *is_small =
        term_is_within(t, number, levels[level - 1].least * unit, levels[level - 1].most * unit);
    return term_and(t, is_small, is_multiple(t, number, unit / levels[level - 1].parts));
}

static Term *wish_for_time(Terms *t, Term *time, int level) {
    static const struct {
        int64_t seconds;
        int parts;
    } levels[] = {{MINUTE, 1},
                  {HOUR, 1},
                  {DAY, 1},
                  {CENTURY, 1},
                  {CENTURY, IPL_MILLISECONDS},
                  {SMALL * CENTURY, IPL_MILLISECONDS}};
    if ((size_t)level > COUNT_OF(levels))
        return NULL;
    const Unknown *unknown = time->unknown;
    Wide reach = levels[level - 1].seconds * unknown->unit;
    Term *is_near = term_is_within(t, time, unknown->preferred->least - reach,
                                   unknown->preferred->least + reach);
    Term *is_usual = term_and(t, is_near, term_not(t, calendar_is_leap_second(t, time)));
    return term_and(t, is_usual, is_multiple(t, time, unknown->unit / levels[level - 1].parts));
}

static Term *wish_for_text(Terms *t, Term *text, int level) {
    static const int lengths[] = {SHORT_TEXT, SMALL, LARGE};
    if ((size_t)level > COUNT_OF(lengths))
        return NULL;
    Term *is_short = term_is_within(t, term_length(t, text), level == 1, lengths[level - 1]);
    return term_and(t, is_short, term_is_printable(t, text));
}

// The wish of level 0 is for the preferred value. Returns NULL after the last.
static Term *wish_for(Terms *t, Term *unknown, int level) {
    if (level == 0)
        return term_equal(t, unknown, unknown->unknown->preferred);
    switch (unknown->unknown->style) {
    case STYLE_NUMBER:
    case STYLE_COUNT:
        return wish_for_number(t, unknown, level);
    case STYLE_TIME:
        return wish_for_time(t, unknown, level);
    case STYLE_TEXT:
        return wish_for_text(t, unknown, level);
    default:
        return NULL;
    }
}

// Returns false if the clash is not among the wishes.
static bool give_way(int *levels, const size_t *owners, const bool *clashes, size_t count,
                     bool is_patient) {
    int *humblest = NULL;
    for (size_t i = 0; i < count; i++) {
        int *level = &levels[owners[i]];
        if (clashes[i] && (!humblest || *level <= *humblest))
            humblest = level;
        *level += clashes[i] && !is_patient;
    }
    if (humblest && is_patient)
        ++*humblest;
    return humblest != NULL;
}

// The solution gives only the unknowns, and `levels` the first wish for each.
static Finding grant_wishes(Search *search, Term *goal, Solution unknowns, int *levels) {
    Arena *arena = &search->scratch;
    Finding finding = {.kind = FOUND_NOTHING};
    for (int round = 0; round < MAX_ROUNDS; round++) {
        TermList wishes = {0};
        size_t *owners = ARENA_ARRAY(arena, size_t, unknowns.count);
        for (size_t i = 0; i < unknowns.count; i++) {
            Term *wish = wish_for(search->terms, unknowns.items[i].unknown, levels[i]);
            owners[wishes.count] = i;
            if (wish)
                VEC_PUSH(arena, &wishes, wish);
        }
        bool *clashes = ARENA_ARRAY(arena, bool, unknowns.count);
        finding = search_with_wishes(search, goal, wishes, clashes);
        if (finding.kind != FOUND_NONE ||
            !give_way(levels, owners, clashes, wishes.count, round < PATIENT_ROUNDS))
            break;
    }
    return finding;
}

// Moving one unknown at a time.

typedef struct {
    Terms *terms;
    double deadline;
    Term *goal;
    Solution solution; // It has every unknown of the goal, and always satisfies that.
} Draft;

// Once the time is up, no change is taken.
static bool is_solution(const Draft *draft) {
    if (ipl_milliseconds() > draft->deadline)
        return false;
    solution_adopt(draft->terms, &draft->solution);
    return solution_holds(draft->terms, draft->goal);
}

// Keeps the value if the goal still holds.
static bool try_value(const Draft *draft, Assignment *own, Term *value) {
    Term *before = own->value;
    if (value == before || value->least < own->unknown->least || value->least > own->unknown->most)
        return value == before;
    own->value = value;
    if (!is_solution(draft))
        own->value = before;
    return own->value == value;
}

// Most unknowns do not matter, so they are tried in halves, and then in halves of those.
static void try_preferred(const Draft *draft, Arena *arena, Assignment *first, size_t count) {
    Term **before = ARENA_ARRAY(arena, Term *, count);
    bool differs = false;
    for (size_t i = 0; i < count; i++) {
        before[i] = first[i].value;
        first[i].value = first[i].unknown->unknown->preferred;
        differs |= first[i].value != before[i];
    }
    if (!differs || is_solution(draft))
        return;
    for (size_t i = 0; i < count; i++)
        first[i].value = before[i];
    if (count > 1) {
        try_preferred(draft, arena, first, count / 2);
        try_preferred(draft, arena, first + count / 2, count - count / 2);
    }
}

// In place of a leap second, it tries the next.
static bool try_number(const Draft *draft, Assignment *own, Wide number) {
    Terms *t = draft->terms;
    const Unknown *unknown = own->unknown->unknown;
    if (unknown->style == STYLE_TIME &&
        term_is_true(calendar_is_leap_second(t, term_int(t, number))))
        number = (wide_divide(number, unknown->unit) + 1) * unknown->unit;
    return try_value(draft, own, term_int(t, number));
}

// Finds the coarsest steps that will do, and then takes as many as it can towards the preferred
// value.
static void round_number(const Draft *draft, Assignment *own) {
    const Unknown *unknown = own->unknown->unknown;
    Wide step = unknown->unit;
    for (; step > 1; step /= 10) {
        Wide below = wide_divide(own->value->least, step) * step;
        if (try_number(draft, own, below) || try_number(draft, own, below + step))
            break;
    }
    Wide bad = wide_divide(unknown->preferred->least, step);
    Wide good = own->value->least / step;
    bool is_zero_between = good > 0 ? bad <= 0 : bad >= 0;
    if (wide_size(good) > 1 && is_zero_between && try_number(draft, own, step))
        good = 1;
    while (wide_size(good - bad) > 1) {
        Wide middle = bad + (good - bad) / 2;
        *(try_number(draft, own, middle * step) ? &good : &bad) = middle;
    }
}

// If no one letter will do, then each odd character may yet become one.
static void simplify_text(const Draft *draft, Arena *arena, Assignment *own) {
    for (char letter[] = "a"; *letter <= 'h'; ++*letter)
        if (try_value(draft, own, term_string(draft->terms, text_bytes(letter))))
            return;
    for (size_t i = 0; i < own->value->text.size && i < SMALL; i++) {
        Bytes text = own->value->text;
        char *plainer = arena_copy(arena, text.bytes, text.size);
        plainer[i] = 'a';
        if (!isalnum((unsigned char)text.bytes[i]) && (unsigned char)text.bytes[i] < 0x80)
            try_value(draft, own, term_string(draft->terms, (Bytes){plainer, text.size}));
    }
}

static void polish(const Draft *draft, Arena *arena) {
    try_preferred(draft, arena, draft->solution.items, draft->solution.count);
    for (size_t i = 0; i < draft->solution.count; i++) {
        Assignment *own = &draft->solution.items[i];
        const Unknown *unknown = own->unknown->unknown;
        if (try_value(draft, own, unknown->preferred) || unknown->style == STYLE_CHOICE)
            continue;
        if (unknown->style == STYLE_TEXT)
            simplify_text(draft, arena, own);
        else
            round_number(draft, own);
    }
}

// A test at the limit itself tells `<` from `<=`. Zero is left out, as it hides a wrong product.
static void move_to_edges(const Draft *draft, Arena *arena) {
    TermList cone = cone_of(draft->terms, arena, &draft->goal, 1, CONE_ALONE);
    for (size_t i = 0; i < draft->solution.count; i++) {
        Assignment *own = &draft->solution.items[i];
        const Unknown *unknown = own->unknown->unknown;
        for (size_t j = 0; j < cone.count && unknown->style == STYLE_NUMBER; j++) {
            Term *const *sides = cone.items[j]->operands;
            if (cone.items[j]->op != TERM_LESS ||
                (sides[0] != own->unknown && sides[1] != own->unknown))
                continue;
            Term *limit = sides[sides[0] == own->unknown];
            if (term_is_constant(limit) && limit->least != 0 &&
                wide_size(limit->least) <= LARGE * unknown->unit && try_value(draft, own, limit))
                break;
        }
    }
}

static Draft draft_of(Search *search, Term *goal, Solution solution) {
    Terms *t = search->terms;
    Draft draft = {t, search->deadline, goal, {0}};
    TermList cone = cone_of(t, &search->scratch, &goal, 1, CONE_ALONE);
    solution_adopt(t, &solution);
    for (size_t i = 0; i < cone.count; i++)
        if (cone.items[i]->unknown)
            VEC_PUSH(t->arena, &draft.solution,
                     ((Assignment){cone.items[i], solution_value(t, cone.items[i])}));
    return draft;
}

// Sets the level of the first wish for each unknown, and returns whether they are all granted.
static bool is_tidy(const Draft *draft, int *levels) {
    Terms *t = draft->terms;
    bool all = true;
    solution_adopt(t, &draft->solution);
    for (size_t i = 0; i < draft->solution.count; i++) {
        Term *unknown = draft->solution.items[i].unknown;
        levels[i] = draft->solution.items[i].value != unknown->unknown->preferred;
        bool may_be_negative = levels[i] > 0 && unknown->unknown->style == STYLE_NUMBER &&
                               term_is(unknown->unknown->preferred, 0);
        Term *wish = wish_for(t, unknown, levels[i] + may_be_negative);
        all &= !wish || unknown->unknown->style == STYLE_COUNT || solution_holds(t, wish);
    }
    return all;
}

Solution tidy_solution(Search *search, Term *goal, Solution solution) {
    Arena *arena = &search->scratch;
    double deadline = search->deadline;
    if (search->tidying_time > 0 && ipl_milliseconds() + search->tidying_time < deadline)
        search->deadline = ipl_milliseconds() + search->tidying_time;
    Draft draft = draft_of(search, goal, solution);
    polish(&draft, arena);
    int *levels = ARENA_ARRAY(arena, int, draft.solution.count);
    Finding finding = {.kind = FOUND_NOTHING};
    if (!is_tidy(&draft, levels))
        finding = grant_wishes(search, goal, draft.solution, levels);
    search->deadline = deadline;
    if (finding.kind == FOUND_RUN) {
        draft = draft_of(search, goal, finding.solution);
        polish(&draft, arena);
    }
    if (search->seeks_edges)
        move_to_edges(&draft, arena);
    return draft.solution;
}

Finding tidy_search(Search *search, Term *goal) {
    Solution unknowns = draft_of(search, goal, (Solution){0}).solution;
    int *levels = ARENA_ARRAY(&search->scratch, int, unknowns.count);
    for (size_t i = 0; i < unknowns.count; i++)
        levels[i] = 1;
    return grant_wishes(search, goal, unknowns, levels);
}
