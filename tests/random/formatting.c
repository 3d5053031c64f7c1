// The formatter must keep a program's IR and its comments, and settle in one run, however the
// program is laid out. It is tried on random programs, and on the IPL of the tests and the docs,
// with their white space scrambled and with comments between any two tokens.
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/format/format.h"
#include "frontend/ipl/syntax/token.h"
#include "random/generate.h"
#include "random/seeds.h"
#include "support/shell.h"

enum {
    FUNCTION_COUNT = 3,
    // In a layout of roughness r, one gap in 4 to the power of (ROUGHEST - r) is changed.
    ROUGHEST = 3,
};

static const char FILE_NAME[] = "test.ipl";

TestSuite(formatting, .init = enter_scratch_folder, .fini = leave_scratch_folder);

typedef struct {
    const char *path; // Where the program comes from, for a failure to name.
    uint64_t seed;
    uint64_t state;
    bool must_compile;
} Trial;

static const Token *tokens_of(const Source *source) {
    Names *names = ARENA_NEW(&scratch_arena, Names);
    names->arena = &scratch_arena;
    return lexer_run(&token_lexicon, source, names, &(Diagnostics){.arena = &scratch_arena});
}

static const Source *source_of(const Trial *trial, const char *text) {
    return source_new(&scratch_arena, trial->path, text, strlen(text));
}

// Scrambling.

static bool is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_NAME && name_is(token->name, word);
}

// Whether the parser looks at the white space before this token.
static bool is_gap_significant(const Token *token) {
    const Token *last = token - 1;
    return token->kind == TOKEN_OPEN_SQUARE || token->kind == TOKEN_LESS ||
           token->kind == TOKEN_MINUS || token->kind == TOKEN_OPEN_PAREN ||
           token->kind == TOKEN_REMARK || last->kind == TOKEN_REMARK || last->kind == TOKEN_MINUS ||
           last->kind == TOKEN_RETURN || is_word(last, "private") || is_word(last, "import") ||
           is_word(last, "procedure") || is_word(last, "schedule") || is_word(token, "array") ||
           is_word(token, "as");
}

static bool may_touch_anything(const Token *token) {
    return token->kind == TOKEN_COMMA || token->kind == TOKEN_SEMICOLON ||
           token->kind == TOKEN_OPEN_PAREN || token->kind == TOKEN_CLOSE_PAREN;
}

static void add_random_gap(Trial *trial, Text *out, const Token *token) {
    static const char *const spaces[] = {" ", " ", "   ", "\t", "\n ", "\n ", "\n\n\n      "};
    static const char *const comments[][2] = {
        {"// ", "\n "}, {"/* ", " */ "}, {"/* ", "\n */ "}, {"/* ", " */\n\n "}};
    if ((may_touch_anything(token) || may_touch_anything(token - 1)) &&
        random_below(&trial->state, 2) == 0)
        return;
    text_add(out, spaces[random_below(&trial->state, COUNT_OF(spaces))]);
    while (random_below(&trial->state, 4) == 0) {
        const char *const *marks = comments[random_below(&trial->state, COUNT_OF(comments))];
        text_format(out, "%snote %zu%s", marks[0], out->size, marks[1]);
    }
}

static const char *scramble(Trial *trial, const char *text, unsigned roughness) {
    const Source *source = source_of(trial, text);
    const Token *first = tokens_of(source);
    Text out = {.arena = &scratch_arena};
    uint32_t copied = 0;
    for (const Token *token = first; token->kind != TOKEN_END;) {
        token = token->kind == TOKEN_OPEN_TEXT ? token_after_brackets(token) : token + 1;
        if (is_gap_significant(token) ||
            random_below(&trial->state, 1U << 2 * (ROUGHEST - roughness)) > 0)
            continue;
        text_add_bytes(&out, source->text + copied, token[-1].span.end - copied);
        add_random_gap(trial, &out, token);
        copied = token->span.start;
    }
    text_add(&out, source->text + copied);
    return text_string(&out);
}

// What formatting must keep.

static const char *comments_of(const Source *source) {
    Text all = {.arena = &scratch_arena};
    const Token *token = tokens_of(source);
    do {
        for (size_t i = 0; token->comments && i < token->comments->count; i++) {
            Span span = token->comments->items[i];
            while (isspace((unsigned char)source->text[span.end - 1]))
                span.end--;
            text_format(&all, "%.*s\n", (int)(span.end - span.start), source->text + span.start);
        }
    } while (token++->kind != TOKEN_END);
    return text_string(&all);
}

static const char *without_positions(const char *text) {
    Text kept = {.arena = &scratch_arena};
    for (const char *site = NULL; (site = strstr(text, FILE_NAME));) {
        text_add_bytes(&kept, text, (size_t)(site - text));
        text = site + strlen(FILE_NAME);
        text += strspn(text, ":0123456789");
    }
    text_add(&kept, text);
    return text_string(&kept);
}

// The IR as the front end leaves it, and the status.
static const char *meaning_of(const Trial *trial, const Source *source) {
    write_file(FILE_NAME, source->text);
    Outcome outcome = shell("IPL_STOP_BEFORE=pack ipl build --emit=ir %s", FILE_NAME);
    cr_assert(outcome.status == 0 || !trial->must_compile, "seed %zu: %s", (size_t)trial->seed,
              outcome.errors);
    return arena_format(&scratch_arena, "%sstatus %d", without_positions(outcome.output),
                        outcome.status);
}

static void expect_same(const Trial *trial, const char *what, const char *before,
                        const char *after_it) {
    size_t same = 0;
    while (before[same] && before[same] == after_it[same])
        same++;
    size_t shown = same > 200 ? same - 200 : 0;
    cr_assert(before[same] == after_it[same], "%s, seed %zu: %s changes from\n%.400s\nto\n%.400s",
              trial->path, (size_t)trial->seed, what, before + shown, after_it + shown);
}

// Returns false if the text has a syntax error.
static bool test_layout(const Trial *trial, const char *text, bool compares_ir) {
    const Source *source = source_of(trial, text);
    Diagnostics diagnostics = {.arena = &scratch_arena};
    Bytes first = format_ipl(source, &diagnostics);
    if (diagnostics.error_count > 0 && !trial->must_compile)
        return false;
    cr_assert(first.bytes, "%s, seed %zu: this is refused:\n%s", trial->path, (size_t)trial->seed,
              text);
    const Source *formatted = source_of(trial, first.bytes);
    Bytes second = format_ipl(formatted, &diagnostics);
    cr_assert(second.bytes);
    expect_same(trial, "in a second run, the text", first.bytes, second.bytes);
    expect_same(trial, "a comment", comments_of(source), comments_of(formatted));
    if (compares_ir && strcmp(text, first.bytes) != 0)
        expect_same(trial, "the IR", meaning_of(trial, source), meaning_of(trial, formatted));
    return true;
}

// Compiling takes most of the time, so of the many files only two layouts each are compiled.
static void test_layouts(Trial trial, const char *text) {
    trial.state = trial.seed;
    if (!test_layout(&trial, text, true))
        return;
    for (unsigned roughness = 1; roughness <= ROUGHEST; roughness++)
        test_layout(&trial, scramble(&trial, text, roughness),
                    trial.must_compile || roughness == ROUGHEST);
}

ParameterizedTestParameters(formatting, random_programs) {
    return seeds_in_steps_of(1);
}

ParameterizedTest(const uint64_t *seed, formatting, random_programs) {
    test_layouts((Trial){"a random program", *seed, .must_compile = true},
                 random_program(*seed, FUNCTION_COUNT));
}

ParameterizedTestParameters(formatting, files) {
    return files_matching("{tests/language/*,examples}/*.ipl");
}

ParameterizedTest(TestFile *file, formatting, files) {
    test_layouts((Trial){file->path, .seed = first_seed()}, read_file(file->path));
}

ParameterizedTestParameters(formatting, docs) {
    return files_matching("{README.md,docs/*.md}");
}

ParameterizedTest(TestFile *file, formatting, docs) {
    static const char fence[] = "\n```ipl\n";
    for (const char *at = read_file(file->path); (at = strstr(at, fence));) {
        at += strlen(fence);
        const char *block = arena_copy(&scratch_arena, at, (size_t)(strstr(at, "```") - at));
        test_layouts((Trial){file->path, .seed = first_seed()}, block);
    }
}
