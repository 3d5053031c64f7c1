#include "hosts/states/clauses.h"

#include <stdlib.h>

#include "runtime/heap/heap.h"

void ipl_clauses_assign(IplClauses *clauses, int32_t literal) {
    if (ipl_literal_holds(clauses, -literal)) {
        clauses->has_conflict = true;
    } else if (!ipl_literal_holds(clauses, literal)) {
        clauses->is_true[ipl_literal_index(literal)] = true;
        clauses->trail[clauses->trail_size++] = literal;
    }
}

void ipl_clauses_undo(IplClauses *clauses, size_t trail_size) {
    while (clauses->trail_size > trail_size)
        clauses->is_true[ipl_literal_index(clauses->trail[--clauses->trail_size])] = false;
    clauses->propagated = trail_size;
    clauses->has_conflict = false;
}

static void watch(IplClauses *clauses, int32_t start, size_t side) {
    int32_t *links = &clauses->items[start];
    int32_t *first = &clauses->first_watchers[ipl_literal_index(links[IPL_CLAUSE_LINKS + side])];
    links[side] = *first;
    *first = start;
}

static void enlist(IplClauses *clauses, size_t start) {
    const int32_t *literals = &clauses->items[start + IPL_CLAUSE_LINKS];
    if (literals[0] == 0) {
        clauses->has_conflict = true;
    } else if (literals[1] == 0) {
        ipl_clauses_assign(clauses, literals[0]);
    } else {
        watch(clauses, (int32_t)start, 0);
        watch(clauses, (int32_t)start, 1);
    }
}

static size_t room_for(const char *text) {
    size_t room = 1;
    for (char *end = NULL; *text; text = end + 1)
        room += strtol(text, &end, 10) == 0 ? 1 + IPL_CLAUSE_LINKS : 1;
    return room;
}

// A repeated literal is dropped, or both watches could come to rest on it. `last_users` says which
// clause had each literal last. Returns the rest of the text.
static const char *read_clause(IplClauses *clauses, const char *text, uint32_t *last_users) {
    size_t start = clauses->size;
    clauses->size += IPL_CLAUSE_LINKS;
    for (int32_t literal = 1; literal != 0;) {
        char *end = NULL;
        literal = (int32_t)strtol(text, &end, 10);
        text = end + 1;
        if (last_users[ipl_literal_index(literal)] != start)
            clauses->items[clauses->size++] = literal;
        last_users[ipl_literal_index(literal)] = (uint32_t)start;
    }
    enlist(clauses, start);
    return text;
}

IplClauses ipl_clauses_read(const IplSystem *system) {
    size_t literal_count = 2 * ((size_t)system->variable_count + 1);
    IplClauses clauses = {
        .items = ipl_allocate_zeros(room_for(system->clauses->bytes) * sizeof(int32_t)),
        .size = 1,
        .first_watchers = ipl_allocate_zeros(literal_count * sizeof(int32_t)),
        .is_true = ipl_allocate_zeros(literal_count),
        .trail = ipl_allocate_bytes((size_t)system->variable_count * sizeof(int32_t)),
    };
    uint32_t *last_users = ipl_allocate_zeros(literal_count * sizeof *last_users);
    for (const char *text = system->clauses->bytes; *text;)
        text = read_clause(&clauses, text, last_users);
    return clauses;
}

// Returns an unwatched literal that may yet be true, or NULL.
static int32_t *find_hope(const IplClauses *clauses, int32_t *literals) {
    for (int32_t *literal = literals + 2; *literal != 0; literal++)
        if (!ipl_literal_holds(clauses, -*literal))
            return literal;
    return NULL;
}

static void visit_watchers(IplClauses *clauses, int32_t falsified) {
    int32_t *link = &clauses->first_watchers[ipl_literal_index(falsified)];
    while (*link != 0 && !clauses->has_conflict) {
        int32_t start = *link;
        int32_t *links = &clauses->items[start];
        int32_t *literals = links + IPL_CLAUSE_LINKS;
        size_t side = literals[0] != falsified;
        int32_t other = literals[1 - side];
        int32_t *hope = ipl_literal_holds(clauses, other) ? NULL : find_hope(clauses, literals);
        if (hope) {
            literals[side] = *hope;
            *hope = falsified;
            *link = links[side];
            watch(clauses, start, side);
        } else {
            ipl_clauses_assign(clauses, other);
            link = &links[side];
        }
    }
}

bool ipl_clauses_propagate(IplClauses *clauses) {
    while (clauses->propagated < clauses->trail_size && !clauses->has_conflict)
        visit_watchers(clauses, -clauses->trail[clauses->propagated++]);
    return !clauses->has_conflict;
}
