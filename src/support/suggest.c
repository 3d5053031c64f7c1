// Ranks candidates by a weighted edit distance, and allows about one edit for every three letters.
#include "support/suggest.h"

#include <assert.h>
#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

// Swapping two neighbours is the likelier slip, so it costs a little less than another edit.
enum {
    CASE_COST = 1,
    SWAP_COST = 3,
    EDIT_COST = 4,
    LETTERS_PER_EDIT = 3,
    SHORTEST_ABBREVIATION = 4,
    LONGEST_COMPARED = 63,
};

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static size_t replacement_cost(char from, char to) {
    if (from == to)
        return 0;
    return tolower((unsigned char)from) == tolower((unsigned char)to) ? CASE_COST : EDIT_COST;
}

// The Damerau-Levenshtein distance, with the costs above. Once that must pass `most`, it returns
// some greater number. A swap reaches back two rows, so both must have passed it.
static size_t edit_cost(const char *from, size_t from_size, const char *to, size_t to_size,
                        size_t most) {
    assert(from_size <= LONGEST_COMPARED && to_size <= LONGEST_COMPARED);
    for (; *from && *from == *to; from++, to++) {
        from_size--;
        to_size--;
    }
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= to_size; j++)
        cost[0][j] = j * EDIT_COST;
    size_t least_above = 0;
    for (size_t i = 1; i <= from_size; i++) {
        size_t least = cost[i][0] = i * EDIT_COST;
        for (size_t j = 1; j <= to_size; j++) {
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + EDIT_COST,
                                 cost[i - 1][j - 1] + replacement_cost(from[i - 1], to[j - 1]));
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + SWAP_COST);
            least = smaller(least, cost[i][j]);
        }
        if (least > most && least_above > most)
            return least;
        least_above = least;
    }
    return cost[from_size][to_size];
}

void ipl_suggest_consider(IplSuggestion *suggestion, const char *candidate) {
    size_t typed_size = strlen(suggestion->typed);
    size_t candidate_size = strlen(candidate);
    if (typed_size > LONGEST_COMPARED || candidate_size > LONGEST_COMPARED)
        return;
    // One letter is a single edit away from every other, which says nothing.
    size_t allowed = typed_size == 1 ? CASE_COST : (typed_size + 1) / LETTERS_PER_EDIT * EDIT_COST;
    // A name that was cut short loses to any that was only misspelt.
    if (typed_size >= SHORTEST_ABBREVIATION &&
        strncasecmp(suggestion->typed, candidate, typed_size) == 0)
        allowed = SIZE_MAX;
    size_t size_difference = typed_size + candidate_size - 2 * smaller(typed_size, candidate_size);
    if (size_difference * EDIT_COST > allowed)
        return;
    size_t most = suggestion->best ? smaller(allowed, suggestion->best_cost) : allowed;
    size_t cost = edit_cost(suggestion->typed, typed_size, candidate, candidate_size, most);
    bool is_best = !suggestion->best || cost < suggestion->best_cost;
    if (cost > 0 && cost <= allowed && is_best) {
        suggestion->best = candidate;
        suggestion->best_cost = cost;
    }
}
