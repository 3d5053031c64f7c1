// Backtracking with propagation passes from one model to the next far faster than a SAT solver that
// must be told to avoid each. But it learns nothing, and so can be lost for ages where there are no
// models. When it has met too many dead ends, PicoSAT vets each step until the next model is found.
#include "hosts/states/models.h"

#include <stdlib.h>

#include <picosat/picosat.h>

#include "hosts/states/watch.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

enum {
    PATIENCE = 1000, // In dead ends.
    NO_DECISION_LIMIT = -1,
};

static bool bit_of(const uint64_t *state, size_t bit) {
    return state[bit / IPL_WORD_BITS] >> bit % IPL_WORD_BITS & 1U;
}

static uint64_t *mentioned_bits(const IplChecker *checker, const IplClauses *clauses) {
    uint64_t *bits = ipl_new_states(checker, 1);
    for (size_t start = 1; start < clauses->size; start = ipl_clause_after(clauses, start)) {
        for (const int32_t *at = &clauses->items[start + IPL_CLAUSE_LINKS]; *at != 0; at++) {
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
            bool is_free = ipl_get_cell(mentioned, symbol, cell) == 0;
            ipl_set_cell(open, symbol, cell, is_free ? UINT64_MAX : 0);
            for (int64_t bit = symbol->stride; bit > 0 && !is_free; bit--) {
                models->inputs = ipl_reserve_bytes(models->inputs, models->input_count, &capacity,
                                                   sizeof(int32_t));
                models->inputs[models->input_count++] =
                    (int32_t)(ipl_cell_bit(symbol, cell) + (size_t)bit);
            }
        }
    }
}

void ipl_models_start(IplModels *models, const IplChecker *checker, uint64_t *open,
                      const uint64_t *state, const uint64_t *fixed) {
    *models = (IplModels){.clauses = ipl_clauses_read(checker->system)};
    choose_inputs(models, checker, open);
    models->decisions = ipl_allocate_bytes(models->input_count * sizeof(IplDecision));
    for (size_t i = 0; i < models->input_count; i++) {
        int32_t variable = models->inputs[i];
        size_t bit = (size_t)variable - 1;
        if (bit_of(fixed, bit))
            ipl_clauses_assign(&models->clauses, bit_of(state, bit) ? variable : -variable);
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

// An interrupt does not return here, and the oracle is never used again.
static int poll_for_oracle(void *context) {
    (void)context;
    ipl_poll();
    return false;
}

static PicoSAT *new_oracle(const IplClauses *clauses) {
    PicoSAT *oracle = picosat_minit(NULL, allocate, resize, release);
    picosat_set_interrupt(oracle, NULL, poll_for_oracle);
    for (size_t start = 1; start < clauses->size; start = ipl_clause_after(clauses, start))
        picosat_add_lits(oracle, &clauses->items[start + IPL_CLAUSE_LINKS]);
    return oracle;
}

static bool oracle_sees_hope(IplModels *models) {
    const IplClauses *clauses = &models->clauses;
    if (!models->oracle)
        models->oracle = new_oracle(clauses);
    ipl_poll();
    for (size_t i = 0; i < clauses->trail_size; i++)
        picosat_assume(models->oracle, clauses->trail[i]);
    return picosat_sat(models->oracle, NO_DECISION_LIMIT) == PICOSAT_SATISFIABLE;
}

static bool is_viable(IplModels *models) {
    if (ipl_clauses_propagate(&models->clauses))
        return models->dead_ends < PATIENCE || oracle_sees_hope(models);
    models->dead_ends++;
    return false;
}

// Takes the other way at the last decision that still has one.
static bool back_up(IplModels *models) {
    while (models->depth > 0 && models->decisions[models->depth - 1].is_flipped)
        models->depth--;
    if (models->depth == 0)
        return false;
    IplDecision *decision = &models->decisions[models->depth - 1];
    decision->is_flipped = true;
    ipl_clauses_undo(&models->clauses, decision->trail_size);
    ipl_clauses_assign(&models->clauses, models->inputs[decision->input]);
    return true;
}

// Returns false if every input has its value.
static bool decide(IplModels *models) {
    IplClauses *clauses = &models->clauses;
    size_t first = models->depth > 0 ? models->decisions[models->depth - 1].input : 0;
    for (size_t i = first; i < models->input_count; i++) {
        int32_t variable = models->inputs[i];
        if (ipl_literal_holds(clauses, variable) || ipl_literal_holds(clauses, -variable))
            continue;
        models->decisions[models->depth++] = (IplDecision){i, clauses->trail_size, false};
        ipl_clauses_assign(clauses, -variable);
        return true;
    }
    return false;
}

static void write_model(const IplModels *models, uint64_t *state) {
    for (size_t i = 0; i < models->input_count; i++) {
        size_t bit = (size_t)models->inputs[i] - 1;
        if (bit_of(state, bit) != ipl_literal_holds(&models->clauses, models->inputs[i]))
            state[bit / IPL_WORD_BITS] ^= (uint64_t)1 << bit % IPL_WORD_BITS;
    }
}

bool ipl_models_next(IplModels *models, uint64_t *state) {
    if (models->is_at_model && !back_up(models))
        return false;
    models->dead_ends = 0;
    do {
        ipl_poll();
        while (!is_viable(models))
            if (!back_up(models))
                return false;
    } while (decide(models));
    models->is_at_model = true;
    write_model(models, state);
    return true;
}

void ipl_models_end(IplModels *models) {
    if (models->oracle)
        picosat_reset(models->oracle);
    models->oracle = NULL;
}
