// The page's diff, on listings that are written out here and on large random ones.
#include "base/diff.h"

#include "support/shell.h"

static Listing listing_of(const char *text) {
    Listing listing = {0};
    for (const char *line; (line = next_line(&text));)
        VEC_PUSH(&scratch_arena, &listing, ((ListingLine){.text = line}));
    return listing;
}

// A sign for each edit.
static const char *signs(const char *before, const char *after) {
    Edits edits = diff_listings(&scratch_arena, listing_of(before), listing_of(after));
    char *text = arena_allocate(&scratch_arena, edits.count + 1);
    for (size_t i = 0; i < edits.count; i++)
        text[i] = "=~-+"[edits.items[i].kind];
    return text;
}

Test(diff, takes_empty_listings) {
    cr_assert_str_eq(signs("", ""), "");
    cr_assert_str_eq(signs("", "a\nb"), "++");
    cr_assert_str_eq(signs("a\nb", ""), "--");
}

Test(diff, puts_removals_before_additions) {
    cr_assert_str_eq(signs("a\nb\nc\nd", "a\nx\ny\nd\nz"), "=--++=+");
}

Test(diff, sees_through_renumbering) {
    cr_assert_str_eq(signs(" %0 = dead\n %1 = load\n br %2\n2:   ; preds = %a\n ret %1, !7",
                           " %0 = load\n br %1\n1: ; preds = %b\n ret %0, !6"),
                     "-~~~~");
    cr_assert_str_eq(signs("let x.1 = 5\nf(x.1)", "{\n  let x.8 = 5\n  f(x.8)\n}"), "+~~+");
}

Test(diff, numbers_each_function_apart) {
    cr_assert_str_eq(signs("define f\n %0 = dead\n %1 = a\ndefine g\n %0 = b\n %1 = c\n ret %1",
                           "define f\n %0 = a\ndefine g\n %0 = b\n %1 = c\n ret %1"),
                     "=-~====");
}

Test(diff, shows_a_changed_operand) {
    cr_assert_str_eq(signs(" %0 = a\n %1 = b\n add %0, %1", " %0 = a\n %1 = b\n add %0, %0"),
                     "==-+");
    cr_assert_str_eq(signs(" br %1\n1:\n a\n2:\n b", " br %2\n1:\n a\n2:\n b"), "-+====");
}

Test(diff, shows_a_changed_constant) {
    cr_assert_str_eq(signs("f(1)\ng(1.5)\nh(\"x.1 %2\")", "f(2)\ng(1.6)\nh(\"x.2 %3\")"), "---+++");
}

enum {
    LONG_LISTING = 20000
};

static uint32_t next_random(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    return (uint32_t)(*state >> 33);
}

// Whether the edit is of the line at `*at`, which it then steps over.
static bool takes_next_line(Edit edit, Listing listing, size_t *at) {
    size_t index = (*at)++;
    return index < listing.count && strcmp(listing.items[index].text, edit.line->text) == 0;
}

// Checks that the edits lead from one listing to the other, and returns how many lines differ.
static size_t count_changes(Listing before, Listing after) {
    Edits edits = diff_listings(&scratch_arena, before, after);
    size_t old_at = 0;
    size_t new_at = 0;
    size_t changes = 0;
    bool is_sound = true;
    for (size_t i = 0; i < edits.count; i++) {
        Edit edit = edits.items[i];
        is_sound &= edit.kind == EDIT_ADD || takes_next_line(edit, before, &old_at);
        is_sound &= edit.kind == EDIT_REMOVE || takes_next_line(edit, after, &new_at);
        changes += edit.kind != EDIT_KEEP;
    }
    cr_assert(is_sound && old_at == before.count && new_at == after.count);
    return changes;
}

// With few kinds of line there are no anchors, and with many there are plenty.
Test(diff, stays_right_and_short_on_long_listings) {
    uint64_t state = 1;
    for (uint32_t kinds = 2; kinds <= 200000; kinds *= 10) {
        Listing before = {0};
        Listing after = {0};
        size_t made = 0;
        for (size_t i = 0; i < LONG_LISTING; i++) {
            ListingLine line = {
                .text = arena_format(&scratch_arena, "line %u", next_random(&state) % kinds)};
            uint32_t fate = next_random(&state) % 100;
            if (fate != 0)
                VEC_PUSH(&scratch_arena, &before, line);
            if (fate != 1)
                VEC_PUSH(&scratch_arena, &after, line);
            made += fate < 2;
        }
        size_t changes = count_changes(before, after);
        cr_assert_leq(changes, (kinds > 200 ? 2 : 10) * made, "%u kinds: %zu", kinds, changes);
    }
}
