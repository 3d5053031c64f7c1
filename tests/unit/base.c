#include <string.h>

#include "base/map.h"
#include "base/names.h"
#include "base/source.h"
#include "base/suggest.h"
#include "support/shell.h"

Test(base, equal_names_share_an_address) {
    Names names = {.arena = &scratch_arena};
    Name first = names_intern(&names, "n0");
    for (int i = 1; i < 1000; i++)
        cr_assert_neq(names_intern(&names, arena_format(&scratch_arena, "n%d", i)), first);
    cr_assert_eq(names_intern_bytes(&names, "n01", 2), first);
    cr_assert_neq(names_intern_bytes(&names, "n0\0", 3), first);
}

Test(base, a_map_keeps_its_entries_as_it_grows) {
    static char cells[1000];
    Map map = {0};
    cr_assert_null(map_get(&map, cells));
    for (size_t i = 1; i < sizeof cells; i++)
        map_put(&scratch_arena, &map, &cells[i], &cells[i - 1]);
    map_put(&scratch_arena, &map, &cells[1], &cells[1]);
    cr_assert_null(map_get(&map, cells));
    for (size_t i = 1; i < sizeof cells; i++)
        cr_assert_eq(map_get(&map, &cells[i]), &cells[i == 1 ? 1 : i - 1]);
}

Test(base, columns_count_characters_on_a_long_line) {
    char text[2002] = "x\n";
    for (size_t i = 2; i < sizeof text; i += 2) {
        text[i] = '\xC3';
        text[i + 1] = '\xA9';
    }
    const Source *source = source_new(&scratch_arena, "long", text, sizeof text);
    for (uint32_t i = 0; i <= 1000; i++) {
        Position position = source_position(source, 2 + 2 * i);
        cr_assert(position.line == 2 && position.column == i + 1);
    }
}

Test(base, the_first_misfit_is_placed_after_line_ends_are_joined) {
    const char text[] = "a\r\nb\r\n\x80";
    const Source *source = source_new(&scratch_arena, "legacy", text, strlen(text));
    cr_assert_str_eq(source->misfit_encoding, "UTF-8");
    cr_assert_eq(source->misfit_offset, 4);
}

static const char *nearest(const char *typed) {
    static const char *const candidates[] = {"filter", "flatten", "tl", "toList"};
    IplSuggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        ipl_suggest_consider(&suggestion, candidates[i]);
    return suggestion.best ? suggestion.best : "nothing";
}

Test(base, only_a_near_name_is_suggested) {
    cr_expect_str_eq(nearest("fitler"), "filter");
    cr_expect_str_eq(nearest("flaten"), "flatten");
    cr_expect_str_eq(nearest("TOLIST"), "toList");
    cr_expect_str_eq(nearest("lt"), "tl");
    cr_expect_str_eq(nearest("flat"), "flatten");
    cr_expect_str_eq(nearest("fold"), "nothing");
}

Test(base, a_growing_arena_gives_zeroed_memory_that_never_overlaps) {
    static const size_t sizes[] = {24, 100 << 10, 1 << 20, 3 << 20, 24, 9 << 20, 200 << 10};
    Arena arena = {.on_exhausted = scratch_arena.on_exhausted};
    for (size_t round = 0; round < 6 * COUNT_OF(sizes); round++) {
        size_t size = sizes[round / 6];
        char *bytes = arena_allocate(&arena, size);
        cr_assert_null(memchr(bytes, 1, size));
        memset(bytes, 1, size);
    }
    arena_free(&arena);
}

Test(base, a_reset_arena_gives_zeroed_memory_again) {
    static const size_t sizes[] = {100, 1 << 19, 1 << 20, 100};
    Arena arena = {.on_exhausted = scratch_arena.on_exhausted, .max_size = 1 << 20};
    for (size_t round = 0; round < 3 * COUNT_OF(sizes); round++) {
        size_t size = sizes[round / 3];
        char *bytes = arena_allocate(&arena, size);
        cr_assert_null(memchr(bytes, 1, size));
        memset(bytes, 1, size);
        arena_reset(&arena);
    }
    arena_free(&arena);
}
