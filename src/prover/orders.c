// The standard shows its order state changes by example, and says that others may be allowed. So
// this table rules out only what it gives no meaning to, such as an order that comes back to life.
#include "prover/orders.h"

enum {
    MAX_CONJECTURED_CASES = 20,
    MAX_CONJECTURED_TESTS = 200,
    MAX_CONJECTURED_IDS = 3,
    MAX_ID_DEPTH = 8,
};

// Any status may come first, and any may be repeated.
static const struct {
    char code;
    const char *name;
    const char *next;
} statuses[] = {
    {'A', "PendingNew", "0123456789BCDE"},
    {'D', "AcceptedForBidding", "0123456789ABCE"},
    {'0', "New", "123456789BCE"},
    {'1', "PartiallyFilled", "2345679BCE"},
    {'2', "Filled", "3BE"},
    {'6', "PendingCancel", "012345789BCE"},
    {'E', "PendingReplace", "0123456789BC"},
    {'7', "Stopped", "012345689BCE"},
    {'9', "Suspended", "012345678BCE"},
    {'5', "Replaced", "01234679BCE"},
    {'3', "DoneForDay", "01245679BCE"},
    {'B', "Calculated", "012345679CE"},
    {'4', "Canceled", ""},
    {'8', "Rejected", ""},
    {'C', "Expired", ""},
};

// A *correction* can take back a fill: a trade is corrected or canceled, or the order is replaced
// or restated. FIX 4.2 says the first two by ExecTransType.
static const struct {
    const char *tag;
    const char *code;
} corrections[] = {{"150", "G"}, {"150", "H"}, {"150", "5"},
                   {"150", "D"}, {"20", "1"},  {"20", "2"}};

static const char STATUS_TAG[] = "39";
static const char *const id_tags[] = {"11", "37"}; // The last that a message has is the one.

static bool may_follow(size_t from, char to, bool is_correction) {
    char code = statuses[from].code;
    return to == code || strchr(statuses[from].next, to) ||
           (is_correction && strchr("12", code) && strchr("015", to));
}

static bool has_status(const Field *field) {
    bool has_one = field->role == IPL_ROLE_VALUE && strcmp(field->tag, STATUS_TAG) == 0;
    for (size_t i = 0; i < field->parts.count && field->role == IPL_ROLE_COMPONENT; i++)
        has_one |= has_status(field->parts.items[i]);
    return has_one;
}

bool orders_are_reported(const Protocol *protocol) {
    for (size_t i = 0; i < protocol->events.count; i++)
        if (protocol->events.items[i].is_outbound && has_status(protocol->events.items[i].content))
            return true;
    return false;
}

const char *orders_status_name(Wide code) {
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        if (statuses[i].code == code)
            return statuses[i].name;
    return "none";
}

// As formulas.

Tracked orders_track(Executor *x, bool is_at_start) {
    Terms *t = x->terms;
    Tracked order = {.is_numbered =
                         value_unknown_bool(x, &(Origin){.name = "order.is_numbered"}, false)};
    order.number = value_unknown(x, &ir_int_type, (Origin){.name = "order.number"})->term;
    order.id = value_unknown(x, &ir_string_type, (Origin){.name = "order.id"})->term;
    order.id = term_if(t, order.is_numbered, term_numeral(t, order.number), order.id);
    order.status =
        value_unknown_count(x, &(Origin){.name = "order.status"}, 0, is_at_start ? 0 : 'E');
    return order;
}

// A solver cannot be told that a string is no numeral, so each numeral is dealt with here.
static Term *is_tracked(Executor *x, const Tracked *order, Term *id, int depth) {
    Terms *t = x->terms;
    if (id->op == TERM_NUMERAL)
        return term_and(t, order->is_numbered, term_equal(t, id->operands[0], order->number));
    if (id->op != TERM_IF || depth == MAX_ID_DEPTH)
        return term_equal(t, id, order->id);
    Term *then = is_tracked(x, order, id->operands[1], depth + 1);
    return term_if(t, id->operands[0], then, is_tracked(x, order, id->operands[2], depth + 1));
}

static Term *text(Executor *x, const char *bytes) {
    return term_string(x->terms, text_bytes(bytes));
}

// A field of any other type is carried as JSON, which could spell anything.
static Term *fix_text(Executor *x, const Field *field, const Value *value) {
    Terms *t = x->terms;
    if (value->type == &ir_string_type)
        return value->term;
    if (value->type == &ir_int_type)
        return term_numeral(t, value->term);
    if (value->type->kind != TYPE_ENUM || value_is_open_enum(x, value->type)) {
        const Gap *gap = executor_gap_at_large(
            x, term_bool(t, true),
            arena_format(x->arena, "the prover cannot follow %s", field->label));
        return executor_guess(x, &ir_string_type, gap)->term;
    }
    Term *code = text(x, "");
    for (size_t i = 0; i < field->codes.count; i++)
        code = term_if(t, term_equals(t, value->term, i), text(x, field->codes.items[i]), code);
    return code;
}

// The text of the field that has this tag, outside any group. It is empty if there is none.
static Term *find_text(Executor *x, const Field *owner, Value *record, const char *tag) {
    Terms *t = x->terms;
    Term *none = text(x, "");
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Field *field = owner->parts.items[i];
        if (field->role == IPL_ROLE_GROUP ||
            (field->role == IPL_ROLE_VALUE && strcmp(field->tag, tag) != 0))
            continue;
        Value *whole = value_part(x, record, field->index);
        Value *value = whole->type->kind == TYPE_OPTION ? value_part(x, whole, 0) : whole;
        if (!value)
            continue;
        Term *found = field->role == IPL_ROLE_VALUE ? fix_text(x, field, value)
                                                    : find_text(x, field, value, tag);
        if (found != none)
            return value == whole ? found : term_if(t, whole->term, found, none);
    }
    return none;
}

static Term *has_text(Executor *x, Send send, const char *tag, const char *wanted) {
    Term *found = find_text(x, send.event->content, send.message, tag);
    return term_equal(x->terms, found, text(x, wanted));
}

// It is 0 if the message has none of the standard's.
static Term *status_in(Executor *x, Send send) {
    Terms *t = x->terms;
    Term *found = find_text(x, send.event->content, send.message, STATUS_TAG);
    Term *status = term_int(t, 0);
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        Term *is_this = term_equal(t, found, text(x, (char[]){statuses[i].code, '\0'}));
        status = term_if(t, is_this, term_int(t, statuses[i].code), status);
    }
    return status;
}

static Term *id_in(Executor *x, Send send) {
    Term *id = text(x, "");
    for (size_t i = 0; i < COUNT_OF(id_tags); i++) {
        Term *found = find_text(x, send.event->content, send.message, id_tags[i]);
        id = term_if(x->terms, term_equal(x->terms, found, text(x, "")), id, found);
    }
    return id;
}

static Term *is_wrong_change(Executor *x, Send send, Term *from, Term *to) {
    Terms *t = x->terms;
    Term *is_plain = term_bool(t, true);
    for (size_t i = 0; i < COUNT_OF(corrections); i++)
        is_plain = term_and(
            t, is_plain, term_not(t, has_text(x, send, corrections[i].tag, corrections[i].code)));
    Term *is_wrong = term_bool(t, false);
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        Term *is_barred = term_bool(t, false);
        for (size_t j = 0; j < COUNT_OF(statuses); j++) {
            char code = statuses[j].code;
            Term *is_this =
                may_follow(i, code, false) ? term_bool(t, false) : term_equals(t, to, code);
            is_barred = term_or(
                t, is_barred, may_follow(i, code, true) ? term_and(t, is_this, is_plain) : is_this);
        }
        is_wrong =
            term_or(t, is_wrong, term_and(t, term_equals(t, from, statuses[i].code), is_barred));
    }
    return is_wrong;
}

// A send in a loop's summary says nothing of the rounds before the last, which may have sent too.
Term *orders_follow(Executor *x, Tracked *order, Sends sends) {
    Terms *t = x->terms;
    Term *is_broken = term_bool(t, false);
    for (size_t i = 0; i < sends.count; i++) {
        Send send = sends.items[i];
        Term *status = status_in(x, send);
        if (term_is(status, 0))
            continue;
        if (send.summary) {
            is_broken = term_or(t, is_broken, executor_doubt(x, send.summary));
            continue;
        }
        Term *counts = term_and(t, send.when, term_is_positive(t, status));
        counts = term_and(t, counts, is_tracked(x, order, id_in(x, send), 0));
        is_broken = term_or(t, is_broken,
                            term_and(t, counts, is_wrong_change(x, send, order->status, status)));
        order->status = term_if(t, counts, status, order->status);
    }
    return is_broken;
}

typedef struct {
    Executor *executor;
    Tracked order;
    TermList tests;   // Of the state.
    TermList holders; // Whether each of its first few strings is the order's identifier.
} Survey;

static void survey_value(Survey *survey, Value *value);

// What it has for the order's identifier.
static void survey_tree(Survey *survey, Value *tree) {
    Executor *x = survey->executor;
    Item item = tree_find(x, tree, value_new(x, &ir_string_type, survey->order.id));
    VEC_PUSH(x->arena, &survey->tests, item.is_present);
    if (tree->type->kind == TYPE_MAP)
        survey_value(survey, item.value ? item.value
                                        : value_unknown(x, tree->type->parts[1],
                                                        (Origin){.name = "absent"}));
}

static void survey_value(Survey *survey, Value *value) {
    Executor *x = survey->executor;
    Terms *t = x->terms;
    const IrType *type = value->type;
    if (survey->tests.count >= MAX_CONJECTURED_TESTS)
        return;
    for (size_t i = 0; type->kind == TYPE_RECORD && i < type->part_count; i++)
        survey_value(survey, value_part(x, value, i));
    for (size_t i = 0;
         type->kind == TYPE_ENUM && i < type->member_count && i < MAX_CONJECTURED_CASES; i++)
        VEC_PUSH(x->arena, &survey->tests, term_equals(t, value->term, i));
    if (type->kind == TYPE_BOOL || type->kind == TYPE_OPTION)
        VEC_PUSH(x->arena, &survey->tests, value->term);
    if (type->kind == TYPE_INT || type->kind == TYPE_DECIMAL)
        VEC_PUSH(x->arena, &survey->tests, term_is_positive(t, value->term));
    if ((type->kind == TYPE_SET || type->kind == TYPE_MAP) && type->parts[0] == &ir_string_type)
        survey_tree(survey, value);
    if (type == &ir_string_type && survey->holders.count < MAX_CONJECTURED_IDS)
        VEC_PUSH(x->arena, &survey->holders, is_tracked(x, &survey->order, value->term, 0));
}

static void conjecture_from(Executor *x, Term *premise, TermList tests, TermList *conjectures) {
    Terms *t = x->terms;
    for (size_t i = 0; i < tests.count; i++) {
        VEC_PUSH(x->arena, conjectures, term_implies(t, premise, tests.items[i]));
        VEC_PUSH(x->arena, conjectures, term_implies(t, premise, term_not(t, tests.items[i])));
    }
}

// Each says that after some status a test of the state is true, or that it is false, perhaps only
// while the state holds the order's identifier. One test is that `fresh()` has yet to give that.
TermList orders_conjecture(Executor *x, Tracked order, Value *state) {
    Terms *t = x->terms;
    Survey survey = {x, .order = order};
    Term *count = value_part(x, state, WORD_OF(IplModelState, fresh_count))->term;
    Term *is_to_come = term_and(t, order.is_numbered, term_less(t, count, order.number));
    VEC_PUSH(x->arena, &survey.tests, term_bool(t, false));
    VEC_PUSH(x->arena, &survey.tests, is_to_come);
    survey_value(&survey, value_part(x, state, WORD_OF(IplModelState, blocks)));
    TermList conjectures = {0};
    for (size_t i = 0; i < survey.holders.count; i++)
        VEC_PUSH(x->arena, &conjectures,
                 term_not(t, term_and(t, survey.holders.items[i], is_to_come)));
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        Term *is_this = term_equals(t, order.status, statuses[i].code);
        conjecture_from(x, is_this, survey.tests, &conjectures);
        conjecture_from(x, is_this, survey.holders, &conjectures);
        for (size_t j = 0; j < survey.holders.count; j++)
            conjecture_from(x, term_and(t, is_this, survey.holders.items[j]), survey.tests,
                            &conjectures);
    }
    return conjectures;
}

// In a real run.

static const char *field_in(Arena *arena, Bytes message, const char *tag) {
    size_t size = strlen(tag);
    for (const char *at = message.bytes, *end = at + message.size, *next; at < end; at = next + 1) {
        next = memchr(at, '\001', (size_t)(end - at));
        next = next ? next : end;
        if ((size_t)(next - at) > size && memcmp(at, tag, size) == 0 && at[size] == '=')
            return arena_copy(arena, at + size + 1, (size_t)(next - at) - size - 1);
    }
    return "";
}

// `lasts` has each order's latest code.
static const char *follow_message(Names *ids, Map *lasts, Bytes message) {
    Arena *arena = ids->arena;
    const char *code = field_in(arena, message, STATUS_TAG);
    const char *id = "";
    for (size_t i = 0; i < COUNT_OF(id_tags); i++)
        id = *field_in(arena, message, id_tags[i]) ? field_in(arena, message, id_tags[i]) : id;
    bool is_correction = false;
    for (size_t i = 0; i < COUNT_OF(corrections); i++)
        is_correction |=
            strcmp(field_in(arena, message, corrections[i].tag), corrections[i].code) == 0;
    size_t *to = ARENA_NEW(arena, size_t);
    while (*to < COUNT_OF(statuses) && (statuses[*to].code != *code || code[1]))
        ++*to;
    if (*to == COUNT_OF(statuses))
        return NULL;
    const size_t *from = map_get(lasts, names_intern(ids, id));
    map_put(arena, lasts, names_intern(ids, id), to);
    if (!from || may_follow(*from, *code, is_correction))
        return NULL;
    const char *order = *id ? arena_format(arena, "order `%s`", id) : "the order";
    return arena_format(arena, "%s goes from %s to %s", order, statuses[*from].name,
                        statuses[*to].name);
}

const char *orders_find_breach(Arena *arena, const Playback *playback) {
    Names ids = {.arena = arena};
    Map lasts = {0};
    for (size_t i = 0; i < playback->answers.count; i++) {
        const RunAnswer *answer = &playback->answers.items[i];
        for (size_t j = 0; j < answer->sent.count; j++) {
            const char *breach = follow_message(&ids, &lasts, answer->sent.items[j]);
            if (breach && i + 1 == playback->answers.count)
                return breach;
        }
    }
    return NULL;
}
