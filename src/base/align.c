// A small stretch of lines gets the best pairing, by the usual table for a longest common
// subsequence. That takes quadratic time, so a large stretch is first cut up as in patience diff:
// at lines that occur once on each side, and that keep their order.
#include "base/align.h"

#include <assert.h>
#include <string.h>

#include "base/map.h"

enum {
    MAX_TABLE_SIZE = 1 << 16,
    // Past this, a stretch is cut in halves, so that no input needs a round for every line.
    MAX_ANCHOR_DEPTH = 12,
};

// The lines of one stretch that have the same placed shape.
typedef struct {
    size_t old_count, new_count;
    size_t old_line; // The last of those before.
} Group;

typedef struct {
    size_t start;
    size_t end;
} Range;

typedef struct {
    LineKeys before, after;
    size_t *partners;
    Group **old_groups, **new_groups; // For each line.
    size_t *chain_ends, *links;       // For keep_longest_chain.
    uint16_t *scores;                 // The table.
} Aligner;

static size_t length(Range range) {
    return range.end - range.start;
}

// How good a pair two lines make, or 0 if they make none.
static int likeness(const Aligner *aligner, size_t old, size_t new) {
    const LineKey *a = &aligner->before.items[old];
    const LineKey *b = &aligner->after.items[new];
    if (a->shape != b->shape)
        return 0;
    return 3 + 2 * (a->placed_shape == b->placed_shape) + (a->text == b->text);
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

// A cell of the table holds the best score for what follows its two lines, themselves included.
static void align_by_table(Aligner *aligner, Range old, Range new) {
    size_t height = length(old) + 1;
    size_t width = length(new) + 1;
    assert(height * width <= MAX_TABLE_SIZE);
    uint16_t *scores = memset(aligner->scores, 0, height * width * sizeof *scores);
    for (size_t i = length(old); i-- > 0;) {
        for (size_t j = length(new); j-- > 0;) {
            uint16_t *cell = &scores[i * width + j];
            int paired = cell[width + 1] + likeness(aligner, old.start + i, new.start + j);
            *cell = (uint16_t)larger(paired, larger(cell[1], cell[width]));
        }
    }
    for (size_t i = 0, j = 0; i < length(old) && j < length(new);) {
        const uint16_t *cell = &scores[i * width + j];
        int gain = likeness(aligner, old.start + i, new.start + j);
        if (gain > 0 && *cell == cell[width + 1] + gain)
            aligner->partners[new.start + j++] = old.start + i++;
        else if (*cell == cell[width])
            i++;
        else
            j++;
    }
}

static void propose_anchors(Aligner *aligner, Range old, Range new) {
    for (size_t j = new.start; j < new.end; j++)
        *aligner->new_groups[j] = (Group){0};
    for (size_t i = old.start; i < old.end; i++) {
        aligner->old_groups[i]->old_count++;
        aligner->old_groups[i]->old_line = i;
    }
    for (size_t j = new.start; j < new.end; j++)
        aligner->new_groups[j]->new_count++;
    for (size_t j = new.start; j < new.end; j++) {
        const Group *group = aligner->new_groups[j];
        if (group->old_count == 1 && group->new_count == 1)
            aligner->partners[j] = group->old_line;
    }
}

// Keeps as many of the proposed pairs as do not cross: a longest increasing subsequence. Returns
// whether there are any.
static bool keep_longest_chain(Aligner *aligner, Range new) {
    size_t *partners = aligner->partners;
    size_t *ends = aligner->chain_ends; // For each length, the chain that ends lowest.
    size_t longest = 0;
    for (size_t j = new.start; j < new.end; j++) {
        if (partners[j] == NO_PARTNER)
            continue;
        size_t low = 0;
        for (size_t high = longest; low < high;) {
            size_t middle = low + (high - low) / 2;
            if (partners[ends[middle]] < partners[j])
                low = middle + 1;
            else
                high = middle;
        }
        aligner->links[j] = low > 0 ? ends[low - 1] : NO_PARTNER;
        ends[low] = j;
        longest += low == longest;
    }
    size_t kept = longest > 0 ? ends[longest - 1] : NO_PARTNER;
    for (size_t j = new.end; j-- > new.start;) {
        if (j == kept)
            kept = aligner->links[j];
        else
            partners[j] = NO_PARTNER;
    }
    return longest > 0;
}

static void align(Aligner *aligner, Range old, Range new, int depth);

static void align_between_anchors(Aligner *aligner, Range old, Range new, int depth) {
    for (size_t j = new.start; j < new.end; j++) {
        size_t anchor = aligner->partners[j];
        if (anchor == NO_PARTNER)
            continue;
        align(aligner, (Range){old.start, anchor}, (Range){new.start, j}, depth);
        old.start = anchor + 1;
        new.start = j + 1;
    }
    align(aligner, old, new, depth);
}

static void align_halves(Aligner *aligner, Range old, Range new, int depth) {
    size_t old_middle = old.start + length(old) / 2;
    size_t new_middle = new.start + length(new) / 2;
    align(aligner, (Range){old.start, old_middle}, (Range){new.start, new_middle}, depth);
    align(aligner, (Range){old_middle, old.end}, (Range){new_middle, new.end}, depth);
}

static void align(Aligner *aligner, Range old, Range new, int depth) {
    const LineKey *before = aligner->before.items;
    const LineKey *after = aligner->after.items;
    while (length(old) > 0 && length(new) > 0 && before[old.start].text == after[new.start].text)
        aligner->partners[new.start++] = old.start++;
    while (length(old) > 0 && length(new) > 0 &&
           before[old.end - 1].text == after[new.end - 1].text)
        aligner->partners[--new.end] = --old.end;
    if (length(old) == 0 || length(new) == 0)
        return;
    if ((length(old) + 1) * (length(new) + 1) <= MAX_TABLE_SIZE) {
        align_by_table(aligner, old, new);
        return;
    }
    if (depth < MAX_ANCHOR_DEPTH)
        propose_anchors(aligner, old, new);
    if (keep_longest_chain(aligner, new))
        align_between_anchors(aligner, old, new, depth + 1);
    else
        align_halves(aligner, old, new, depth + 1);
}

static Group **find_groups(Arena *arena, Map *known, LineKeys lines) {
    Group **groups = ARENA_ARRAY(arena, Group *, lines.count);
    for (size_t i = 0; i < lines.count; i++) {
        groups[i] = map_get(known, lines.items[i].placed_shape);
        if (!groups[i]) {
            groups[i] = ARENA_NEW(arena, Group);
            map_put(arena, known, lines.items[i].placed_shape, groups[i]);
        }
    }
    return groups;
}

const size_t *align_lines(Arena *arena, LineKeys before, LineKeys after) {
    Aligner aligner = {
        .before = before,
        .after = after,
        .partners = ARENA_ARRAY(arena, size_t, after.count),
        .chain_ends = ARENA_ARRAY(arena, size_t, after.count),
        .links = ARENA_ARRAY(arena, size_t, after.count),
        .scores = ARENA_ARRAY(arena, uint16_t, MAX_TABLE_SIZE),
    };
    Map groups = {0};
    aligner.old_groups = find_groups(arena, &groups, before);
    aligner.new_groups = find_groups(arena, &groups, after);
    for (size_t j = 0; j < after.count; j++)
        aligner.partners[j] = NO_PARTNER;
    align(&aligner, (Range){0, before.count}, (Range){0, after.count}, 0);
    return aligner.partners;
}
