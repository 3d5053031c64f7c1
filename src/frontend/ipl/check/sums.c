// The operands of `+` and `-` have the type of the result, unless they are times. So in
// `{a, b | a - b}` the three types are kept apart until one of them is known. The sum is then
// woken at once, since the others decide how the next argument of a call is converted.
#include "frontend/ipl/check/sums.h"

#include "frontend/ipl/builtins/builtins.h"

// Every unification looks at the sums that wait. Past this many, the oldest is taken to have one
// type throughout, which keeps the time in proportion to the function.
enum {
    MAX_OPEN_SUMS = 64
};

typedef enum {
    LEFT,
    RIGHT,
    RESULT,
    ROLE_COUNT
} Role;

struct Sum {
    TokenKind token;
    Term *types[ROLE_COUNT];
    Span spans[ROLE_COUNT];
    bool is_due; // Nothing more will be known.
    bool is_decided;
};

typedef struct {
    TokenKind token;
    IplTimeKind kinds[ROLE_COUNT];
} Rule;

// Where several fit and nothing more will be known, the first is taken.
static const Rule rules[] = {
    {TOKEN_PLUS, {IPL_DURATION, IPL_DURATION, IPL_DURATION}},
    {TOKEN_PLUS, {IPL_TIMESTAMP, IPL_DURATION, IPL_TIMESTAMP}},
    {TOKEN_PLUS, {IPL_DURATION, IPL_TIMESTAMP, IPL_TIMESTAMP}},
    {TOKEN_MINUS, {IPL_DURATION, IPL_DURATION, IPL_DURATION}},
    {TOKEN_MINUS, {IPL_TIMESTAMP, IPL_DURATION, IPL_TIMESTAMP}},
    {TOKEN_MINUS, {IPL_TIMESTAMP, IPL_TIMESTAMP, IPL_DURATION}},
};

static bool is_unknown(Term *type) {
    return term_resolve(type)->state == TERM_UNKNOWN;
}

// A string before a time wants `toString`, as it does before any other value.
bool sums_may_involve_time(Term *left, Term *right) {
    if (term_is(left, FORM_TIME))
        return true;
    return term_is(right, FORM_TIME) ? !term_is(left, FORM_STRING)
                                     : is_unknown(left) && is_unknown(right);
}

void sums_require_alike(Checker *checker, Span span, TokenKind token, Term *type) {
    if (token == TOKEN_PLUS)
        require_addable(checker, span, type);
    else
        require_number(checker, span, token_spellings[token], type);
}

// Mistakes.

static bool lacks_arithmetic(Term *type) {
    return term_is(type, FORM_TIME) && !type_is_time(type, IPL_TIMESTAMP) &&
           !type_is_time(type, IPL_DURATION);
}

static const char *help_for(Checker *checker, const Sum *sum) {
    Term *left = sum->types[LEFT];
    Term *right = sum->types[RIGHT];
    if (lacks_arithmetic(left) || lacks_arithmetic(right))
        return "of the times, only a UTCTimestamp and a Duration have arithmetic";
    if (term_is(left, FORM_OPTION) || term_is(right, FORM_OPTION))
        return UNWRAP_HELP;
    if (term_is(right, FORM_STRING))
        return "toString converts any value to a string";
    if (sum->token == TOKEN_MINUS && type_is_time(right, IPL_TIMESTAMP))
        return "the timestamp comes first, as in `t - seconds(30)`";
    if (term_is(left, FORM_INT) || term_is(right, FORM_INT)) {
        const char *count =
            span_excerpt(checker->arena, sum->spans[term_is(left, FORM_INT) ? LEFT : RIGHT]);
        return arena_format(checker->arena,
                            "give the number a unit: `seconds(%s)` or `milliseconds(%s)`", count,
                            count);
    }
    return term_is(left, FORM_TIME) && term_is(right, FORM_TIME)
               ? "add a Duration, such as `seconds(30)`, or subtract to get the time between them"
               : "`seconds(n)` and `milliseconds(n)` make a Duration from an int";
}

static void poison(Checker *checker, const Sum *sum) {
    for (Role role = 0; role < ROLE_COUNT; role++)
        term_poison(checker->unifier, sum->types[role]);
}

static void reject(Checker *checker, const Sum *sum) {
    diagnostics_error(checker->diagnostics, sum->spans[RESULT],
                      sum->token == TOKEN_PLUS ? "cannot add %s to %s"
                                               : "cannot subtract %s from %s",
                      type_describe(checker->arena, sum->types[RIGHT]),
                      type_describe(checker->arena, sum->types[LEFT]))
        ->help = help_for(checker, sum);
    poison(checker, sum);
}

// `t + Duration(0, 1, 0, 0, 0, 0)` looks like the same day of the next month.
static void warn_of_months(Checker *checker, const Typed *operand) {
    if (!builtin_is_called_by(operand, "Duration"))
        return;
    for (size_t i = 0; i < 2 && i < operand->call.arguments.count; i++) {
        const Typed *count = operand->call.arguments.items[i];
        if (count->kind == TYPED_SCALAR && count->scalar == 0)
            continue;
        diagnostics_warning(checker->diagnostics, count->span,
                            "a Duration's month is 30 days, and its year is 360")
            ->help = "give the number of days that you mean, as in `Duration(0, 0, 365, 0, 0, 0)`";
        return;
    }
}

// Deciding.

// Whether the rule suits the first `count` roles. Two of them may share one unknown.
static bool fits(const Rule *rule, const Sum *sum, Role count) {
    for (Role role = 0; role < count; role++) {
        Term *type = term_resolve(sum->types[role]);
        if (!is_unknown(type) && !type_is_time(type, rule->kinds[role]))
            return false;
        for (Role other = 0; other < role; other++)
            if (term_resolve(sum->types[other]) == type && rule->kinds[other] != rule->kinds[role])
                return false;
    }
    return rule->token == sum->token;
}

// Returns the first rule that fits, or NULL, and says for each role whether the others agree.
static const Rule *find_rule(const Sum *sum, Role count, bool *is_sure) {
    const Rule *first = NULL;
    for (const Rule *rule = rules; rule < rules + COUNT_OF(rules); rule++) {
        if (!fits(rule, sum, count))
            continue;
        for (Role role = 0; role < ROLE_COUNT; role++)
            is_sure[role] = !first || (is_sure[role] && rule->kinds[role] == first->kinds[role]);
        first = first ? first : rule;
    }
    return first;
}

// If the operands suit a rule and the result does not, the mistake is in the result's use.
static bool decide_times(Checker *checker, const Sum *sum, bool must) {
    bool is_sure[ROLE_COUNT] = {0};
    const Rule *rule = find_rule(sum, ROLE_COUNT, is_sure);
    must |= !rule;
    rule = rule ? rule : find_rule(sum, RESULT, is_sure);
    if (!rule) {
        reject(checker, sum);
        return true;
    }
    for (Role role = 0; role < ROLE_COUNT; role++)
        if (must || is_sure[role])
            require_type(checker, sum->spans[role], sum->types[role],
                         checker->types->times[rule->kinds[role]]);
    return must || (is_sure[LEFT] && is_sure[RIGHT]);
}

static void decide_alike(Checker *checker, const Sum *sum) {
    require_type(checker, sum->spans[RIGHT], sum->types[LEFT], sum->types[RIGHT]);
    require_type(checker, sum->spans[RESULT], sum->types[RESULT], sum->types[LEFT]);
    sums_require_alike(checker, sum->spans[LEFT], sum->token, sum->types[LEFT]);
}

static size_t count_unknowns(const Sum *sum) {
    size_t count = 0;
    for (Role role = 0; role < ROLE_COUNT; role++)
        count += is_unknown(sum->types[role]);
    return count;
}

// Returns whether the sum is decided.
static bool try_sum(Checker *checker, const Sum *sum, bool must) {
    if (!must && count_unknowns(sum) == ROLE_COUNT)
        return false;
    bool has_time = false;
    bool has_failed = false;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        has_time |= term_is(sum->types[role], FORM_TIME);
        has_failed |= check_has_failed(sum->types[role]);
    }
    if (has_failed)
        poison(checker, sum);
    else if (has_time)
        return decide_times(checker, sum, must);
    else
        decide_alike(checker, sum);
    return true;
}

// Returns whether any type has become known.
static bool try_open_sums(Checker *checker) {
    OpenSums *open = &checker->types->open_sums;
    bool has_progressed = false;
    size_t kept = 0;
    for (size_t i = 0; i < open->sums.count; i++) {
        Sum *sum = open->sums.items[i];
        size_t unknown_count = count_unknowns(sum);
        sum->is_decided =
            try_sum(checker, sum, sum->is_due || i + MAX_OPEN_SUMS < open->sums.count);
        has_progressed |= count_unknowns(sum) < unknown_count;
        if (!sum->is_decided)
            open->sums.items[kept++] = sum;
    }
    open->sums.count = kept;
    return has_progressed;
}

void sums_wake(Checker *checker) {
    OpenSums *open = &checker->types->open_sums;
    if (open->is_waking)
        return;
    open->is_waking = true;
    while (try_open_sums(checker))
        continue;
    open->is_waking = false;
}

static bool solve_sum(Checker *checker, const Constraint *constraint, bool must) {
    const Sum *sum = constraint->detail;
    const OpenSums *open = &checker->types->open_sums;
    for (size_t i = 0; must && i < open->sums.count; i++)
        open->sums.items[i]->is_due |= open->sums.items[i] == sum;
    sums_wake(checker);
    return sum->is_decided;
}

Term *sums_infer(Checker *checker, Span span, Term *left, TypedLink link) {
    Types *types = checker->types;
    Typed *right = link.operand;
    Sum *sum = ARENA_NEW(types->unifier.arena, Sum);
    *sum = (Sum){link.token,
                 {left, right->type, term_unknown(checker->unifier)},
                 .spans = {span, right->span, span_join(span, right->span)}};
    VEC_PUSH(types->unifier.arena, &types->open_sums.sums, sum);
    constraints_add(checker, (Constraint){solve_sum, span, .detail = sum});
    if (type_is_time(sum->types[RESULT], IPL_TIMESTAMP))
        warn_of_months(checker, right);
    return sum->types[RESULT];
}
