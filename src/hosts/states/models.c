// All-solutions SAT, by backtracking with two watched literals. That passes from one model to the
// next far faster than a SAT solver that needs a clause to block each. But it learns nothing, and
// can spend exponential time where there are no models. So after too many conflicts, PicoSAT checks
// each decision until the next model is found.
#include "hosts/states/models.h"

#include <assert.h>
#include <picosat/picosat.h>
#include <stdlib.h>

#include "hosts/states/checker.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

enum {
    CLAUSE_LINKS = 2
};

static size_t literal_index(int32_t literal) {
    return literal > 0 ? 2 * (size_t)literal : 2 * (size_t)-literal + 1;
}

static bool literal_holds(const IplClauses *clauses, int32_t literal) {
    return clauses->is_true[literal_index(literal)];
}

// Returns where the next clause starts. The first is at 1.
static size_t clause_after(const IplClauses *clauses, size_t start) {
    size_t end = start + CLAUSE_LINKS;
    while (clauses->items[end] != 0)
        end++;
    return end + 1;
}

static void assign(IplClauses *clauses, int32_t literal) {
    if (literal_holds(clauses, -literal)) {
        clauses->has_conflict = true;
    } else if (!literal_holds(clauses, literal)) {
        clauses->is_true[literal_index(literal)] = true;
        clauses->assigned[clauses->assigned_count++] = literal;
    }
}

static void undo(IplClauses *clauses, size_t assigned_count) {
    while (clauses->assigned_count > assigned_count)
        clauses->is_true[literal_index(clauses->assigned[--clauses->assigned_count])] = false;
    clauses->propagated = assigned_count;
    clauses->has_conflict = false;
}

static void watch(IplClauses *clauses, int32_t start, size_t side) {
    int32_t *links = &clauses->items[start];
    int32_t *first = &clauses->first_watchers[literal_index(links[CLAUSE_LINKS + side])];
    links[side] = *first;
    *first = start;
}

static void attach_clause(IplClauses *clauses, size_t start) {
    assert(start > 0);
    const int32_t *literals = &clauses->items[start + CLAUSE_LINKS];
    if (literals[0] == 0) {
        clauses->has_conflict = true;
    } else if (literals[1] == 0) {
        assign(clauses, literals[0]);
    } else {
        watch(clauses, (int32_t)start, 0);
        watch(clauses, (int32_t)start, 1);
    }
}

static size_t room_for(const char *text) {
    size_t room = 1;
    for (char *end = NULL; *text; text = end + 1)
        room += strtol(text, &end, 10) == 0 ? 1 + CLAUSE_LINKS : 1;
    return room;
}

// A repeated literal is dropped, or both watches could come to rest on it. `last_users` says which
// clause had each literal last. Returns the rest of the text.
static const char *read_clause(IplClauses *clauses, const char *text, uint32_t *last_users) {
    size_t start = clauses->size;
    clauses->size += CLAUSE_LINKS;
    for (int32_t literal = 1; literal != 0;) {
        char *end = NULL;
        literal = (int32_t)strtol(text, &end, 10);
        text = end + 1;
        if (last_users[literal_index(literal)] != start)
            clauses->items[clauses->size++] = literal;
        last_users[literal_index(literal)] = (uint32_t)start;
    }
    attach_clause(clauses, start);
    return text;
}

static IplClauses read_clauses(const IplSystem *system) {
    size_t literal_count = 2 * ((size_t)system->variable_count + 1);
    IplClauses clauses = {
        .items = ipl_allocate_zeros(room_for(system->clauses->bytes) * sizeof(int32_t)),
        .size = 1,
        .first_watchers = ipl_allocate_zeros(literal_count * sizeof(int32_t)),
        .is_true = ipl_allocate_zeros(literal_count),
        .assigned = ipl_allocate_bytes((size_t)system->variable_count * sizeof(int32_t)),
    };
    uint32_t *last_users = ipl_allocate_zeros(literal_count * sizeof *last_users);
    for (const char *text = system->clauses->bytes; *text;)
        text = read_clause(&clauses, text, last_users);
    return clauses;
}

// Returns an unwatched literal that is not false, or NULL.
static int32_t *find_new_watch(const IplClauses *clauses, int32_t *literals) {
    for (int32_t *literal = literals + 2; *literal != 0; literal++)
        if (!literal_holds(clauses, -*literal))
            return literal;
    return NULL;
}

static void visit_watchers(IplClauses *clauses, int32_t falsified) {
    int32_t *link = &clauses->first_watchers[literal_index(falsified)];
    while (*link != 0 && !clauses->has_conflict) {
        int32_t start = *link;
        int32_t *links = &clauses->items[start];
        int32_t *literals = links + CLAUSE_LINKS;
        size_t side = literals[0] != falsified;
        int32_t other = literals[1 - side];
        int32_t *replacement =
            literal_holds(clauses, other) ? NULL : find_new_watch(clauses, literals);
        if (replacement) {
            literals[side] = *replacement;
            *replacement = falsified;
            *link = links[side];
            watch(clauses, start, side);
        } else {
            assign(clauses, other);
            link = &links[side];
        }
    }
}

// Unit propagation. Returns false on a conflict.
static bool propagate(IplClauses *clauses) {
    while (clauses->propagated < clauses->assigned_count && !clauses->has_conflict)
        visit_watchers(clauses, -clauses->assigned[clauses->propagated++]);
    return !clauses->has_conflict;
}

enum {
    MAX_UNAIDED_CONFLICTS = 1000, // The conflicts after which PicoSAT is consulted.
    NO_DECISION_LIMIT = -1,
};

static bool bit_of(const uint64_t *state, size_t bit) {
    return state[bit / IPL_WORD_BITS] >> bit % IPL_WORD_BITS & 1U;
}

static uint64_t *mentioned_bits(const IplChecker *checker, const IplClauses *clauses) {
    uint64_t *bits = ipl_checker_new_states(checker, 1);
    for (size_t start = 1; start < clauses->size; start = clause_after(clauses, start)) {
        for (const int32_t *at = &clauses->items[start + CLAUSE_LINKS]; *at != 0; at++) {
            size_t bit = (size_t)abs(*at) - 1;
            if (bit < checker->width * IPL_WORD_BITS)
                bits[bit / IPL_WORD_BITS] |= (uint64_t)1 << bit % IPL_WORD_BITS;
        }
    }
    return bits;
}

static void choose_inputs(IplModels *models, const IplChecker *checker, uint64_t *open) {
    const uint64_t *mentioned = mentioned_bits(checker, &models->clauses);
    size_t capacity = 0;
    for (size_t i = 0; i < checker->symbol_count; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
            bool is_free = ipl_state_read(mentioned, symbol, cell) == 0;
            ipl_state_write(open, symbol, cell, is_free ? UINT64_MAX : 0);
            for (int64_t bit = symbol->stride; bit > 0 && !is_free; bit--) {
                models->inputs = ipl_reserve_bytes(models->inputs, models->input_count, &capacity,
                                                   sizeof(int32_t));
                models->inputs[models->input_count++] =
                    (int32_t)(ipl_state_cell_bit(symbol, cell) + (size_t)bit);
            }
        }
    }
}

void ipl_models_start(IplModels *models, const IplChecker *checker, uint64_t *open,
                      const uint64_t *state, const uint64_t *fixed) {
    *models = (IplModels){.clauses = read_clauses(checker->system)};
    choose_inputs(models, checker, open);
    models->decisions = ipl_allocate_bytes(models->input_count * sizeof(IplDecision));
    for (size_t i = 0; i < models->input_count; i++) {
        int32_t variable = models->inputs[i];
        size_t bit = (size_t)variable - 1;
        if (bit_of(fixed, bit))
            assign(&models->clauses, bit_of(state, bit) ? variable : -variable);
    }
}

// Left to itself, PicoSAT would end the process when memory runs out.
static void *resize(void *context, void *block, size_t old_size, size_t size) {
    (void)context;
    (void)old_size;
    void *resized = realloc(block, size > 0 ? size : 1);
    if (!resized)
        ipl_fail_memory();
    return resized;
}

static void *allocate(void *context, size_t size) {
    return resize(context, NULL, 0, size);
}

static void release(void *context, void *block, size_t size) {
    (void)context;
    (void)size;
    free(block);
}

// An interrupt unwinds through PicoSAT, which is never called again.
static int poll_for_sat(void *context) {
    (void)context;
    ipl_states_poll();
    return false;
}

static PicoSAT *new_sat(const IplClauses *clauses) {
    PicoSAT *sat = picosat_minit(NULL, allocate, resize, release);
    picosat_set_interrupt(sat, NULL, poll_for_sat);
    for (size_t start = 1; start < clauses->size; start = clause_after(clauses, start))
        picosat_add_lits(sat, &clauses->items[start + CLAUSE_LINKS]);
    return sat;
}

static bool is_satisfiable(IplModels *models) {
    const IplClauses *clauses = &models->clauses;
    if (!models->sat)
        models->sat = new_sat(clauses);
    ipl_states_poll();
    for (size_t i = 0; i < clauses->assigned_count; i++)
        picosat_assume(models->sat, clauses->assigned[i]);
    return picosat_sat(models->sat, NO_DECISION_LIMIT) == PICOSAT_SATISFIABLE;
}

static bool is_viable(IplModels *models) {
    if (propagate(&models->clauses))
        return models->conflict_count < MAX_UNAIDED_CONFLICTS || is_satisfiable(models);
    models->conflict_count++;
    return false;
}

// Flips the last decision that has not been flipped. Returns false if there is none.
static bool backtrack(IplModels *models) {
    while (models->depth > 0 && models->decisions[models->depth - 1].is_flipped)
        models->depth--;
    if (models->depth == 0)
        return false;
    IplDecision *decision = &models->decisions[models->depth - 1];
    decision->is_flipped = true;
    undo(&models->clauses, decision->assigned_count);
    assign(&models->clauses, models->inputs[decision->input]);
    return true;
}

// Returns false if every input has its value.
static bool decide(IplModels *models) {
    IplClauses *clauses = &models->clauses;
    size_t first = models->depth > 0 ? models->decisions[models->depth - 1].input : 0;
    for (size_t i = first; i < models->input_count; i++) {
        int32_t variable = models->inputs[i];
        if (literal_holds(clauses, variable) || literal_holds(clauses, -variable))
            continue;
        models->decisions[models->depth++] = (IplDecision){i, clauses->assigned_count, false};
        assign(clauses, -variable);
        return true;
    }
    return false;
}

static void write_model(const IplModels *models, uint64_t *state) {
    for (size_t i = 0; i < models->input_count; i++) {
        size_t bit = (size_t)models->inputs[i] - 1;
        if (bit_of(state, bit) != literal_holds(&models->clauses, models->inputs[i]))
            state[bit / IPL_WORD_BITS] ^= (uint64_t)1 << bit % IPL_WORD_BITS;
    }
}

bool ipl_models_next(IplModels *models, uint64_t *state) {
    if (models->is_at_model && !backtrack(models))
        return false;
    models->conflict_count = 0;
    do {
        ipl_states_poll();
        while (!is_viable(models))
            if (!backtrack(models))
                return false;
    } while (decide(models));
    models->is_at_model = true;
    write_model(models, state);
    return true;
}

void ipl_models_end(IplModels *models) {
    if (models->sat)
        picosat_reset(models->sat);
    models->sat = NULL;
}
