// A system's clauses, an assignment to some of their variables, and all that follows from it.
#ifndef IPL_HOSTS_STATES_CLAUSES_H
#define IPL_HOSTS_STATES_CLAUSES_H

#include "hosts/states/schema.h"

// A literal is a variable or, if it is negative, that variable's negation.
typedef struct {
    // Each clause is two links, its literals and a 0. Its first two literals are *watched*: a link
    // leads to the next clause that watches the same one.
    int32_t *items;
    size_t size;
    int32_t *first_watchers; // By ipl_literal_index. No clause starts at 0.
    uint8_t *is_true;        // Likewise.
    int32_t *trail;          // The true literals, in the order in which they became so.
    size_t trail_size;
    size_t propagated;
    bool has_conflict;
} IplClauses;

enum {
    IPL_CLAUSE_LINKS = 2
};

IplClauses ipl_clauses_read(const IplSystem *system);

void ipl_clauses_assign(IplClauses *clauses, int32_t literal);

// Assigns each literal that is the last hope of a clause. Returns false if one has none.
bool ipl_clauses_propagate(IplClauses *clauses);

void ipl_clauses_undo(IplClauses *clauses, size_t trail_size);

static inline size_t ipl_literal_index(int32_t literal) {
    return literal > 0 ? 2 * (size_t)literal : 2 * (size_t)-literal + 1;
}

static inline bool ipl_literal_holds(const IplClauses *clauses, int32_t literal) {
    return clauses->is_true[ipl_literal_index(literal)];
}

// Returns where the next clause starts. The first is at 1.
static inline size_t ipl_clause_after(const IplClauses *clauses, size_t start) {
    size_t end = start + IPL_CLAUSE_LINKS;
    while (clauses->items[end] != 0)
        end++;
    return end + 1;
}

#endif
