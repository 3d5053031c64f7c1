// Each case is read, played and forgotten in turn. Its answers are compared with the simulator's as
// two sequences, since a clock line may set off any number of timers.
#include "tools/test/cases.h"

#include <math.h>

#include "hosts/host.h"
#include "tools/differences.h"
#include "tools/player.h"
#include "tools/report.h"
#include "tools/test/case_file.h"

typedef struct {
    const Options *options;
    TestLog *log;
    const char *model_path;
    Runner runner;
    Arena arena; // For the case in hand.
} Playing;

typedef struct {
    size_t step_count;  // Of those that lead to it.
    const char *text;   // NULL if the case has passed.
    const char *remark; // May be NULL.
} Failure;

// Places in an error.

static const char *skip_digits(const char *text) {
    return text + strspn(text, "0123456789");
}

// Both of these return NULL unless the text is as they expect.
static const char *skip_prefix(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static const char *skip_line_number(const char *text) {
    const char *number = skip_prefix(text, "line ");
    return number ? skip_prefix(skip_digits(number), ": ") : NULL;
}

// Whether a JSON string ends here, or after ", at FILE:LINE:COLUMN".
static bool is_only_site(const char *rest) {
    const char *colon = strrchr(rest, ':');
    const char *end = colon && skip_prefix(rest, ", at ") ? skip_digits(colon + 1) : rest;
    return strcmp(end, "\"") == 0;
}

// Whether a recorded reason, which is a JSON value, is this message with any line and any site.
static bool tells_of(Arena *arena, const char *reason, const char *message) {
    Text quoted = {.arena = arena};
    text_add_quoted(&quoted, IPL_NOTATION_JSON, message, strlen(message));
    const char *text = skip_prefix(reason, "\"");
    if (text && skip_line_number(text))
        text = skip_line_number(text);
    const char *rest =
        text ? skip_prefix(text, arena_copy(arena, quoted.bytes + 1, quoted.size - 2)) : NULL;
    return rest && is_only_site(rest);
}

// An error's places move whenever the model is edited. Under `-g` it lists the calls' places too.
static bool is_only_of_place(Arena *arena, Difference difference, const RunAnswer *answer) {
    if (!answer->error.message)
        return false;
    return skip_prefix(difference.path, "calls") ||
           (strcmp(difference.path, "reason") == 0 && difference.before &&
            tells_of(arena, difference.before, answer->error.message));
}

// Comparing.

static const char *describe(Arena *arena, Difference difference) {
    return arena_format(arena, "%s: expected %s, got %s",
                        *difference.path ? difference.path : "the answer",
                        difference.before ? difference.before : "nothing",
                        difference.after ? difference.after : "nothing");
}

// Another outcome is explained by its reason, so the whole answer is then shown.
static Failure compare_answer(Arena *arena, const char *expected, const RunAnswer *answer) {
    Differences differences = differences_between(arena, expected, answer->json);
    for (size_t i = 0; i < differences.count; i++) {
        Difference difference = differences.items[i];
        if (is_only_of_place(arena, difference, answer))
            continue;
        bool shows_answer = strcmp(difference.path, "outcome") == 0;
        return (Failure){.text = describe(arena, difference),
                         shows_answer ? arena_format(arena, "the answer: %s", answer->json) : NULL};
    }
    return (Failure){0};
}

static Failure lack_of_answer(Arena *arena, const char *expected, const Playback *playback) {
    if (playback->problem)
        return (Failure){.text = playback->problem};
    return (Failure){.text = describe(arena, (Difference){"", expected, NULL}),
                     playback->has_exited ? "the model has ended the program" : NULL};
}

static Failure failure_to_start(Arena *arena, RunError error) {
    return (Failure){.text = arena_format(arena, "the model cannot start: %s%s%s", error.message,
                                          error.site ? ", at " : "", error.site ? error.site : "")};
}

static Failure compare(Arena *arena, const TestCase *test, const Playback *playback) {
    if (playback->start_error.message)
        return failure_to_start(arena, playback->start_error);
    size_t used = 0;
    for (size_t i = 0; i < test->steps.count; i++) {
        const char *expected = test->steps.items[i].answer;
        if (!expected)
            continue;
        Failure failure = used < playback->answers.count
                              ? compare_answer(arena, expected, &playback->answers.items[used++])
                              : lack_of_answer(arena, expected, playback);
        failure.step_count = i + 1;
        if (failure.text)
            return failure;
    }
    if (used == playback->answers.count)
        return (Failure){test->steps.count, playback->problem, NULL};
    const RunAnswer *extra = &playback->answers.items[used];
    return (Failure){extra->line + 1, describe(arena, (Difference){"", NULL, extra->json}), NULL};
}

// Playing.

static void show_failure(Arena *arena, const IplLines *lines, const TestCase *test,
                         Failure failure) {
    log_fail();
    log_detail(arena_format(arena, "the case is at %s:%zu", lines->name, lines->number));
    for (size_t i = 0; i < test->when.count; i++)
        log_detail(arena_format(arena, "when %s", test->when.items[i]));
    for (size_t i = 0; i < failure.step_count && i < test->steps.count; i++)
        log_detail(arena_format(arena, "%zu. %s", i + 1, test->steps.items[i].event));
    log_detail(failure.text);
    if (failure.remark)
        log_detail(failure.remark);
}

// As for any test, only `--max-steps` ends a loop that never would.
static void play_case(Playing *playing, const IplLines *lines, const TestCase *test) {
    Arena *arena = &playing->arena;
    const char *name = arena_format(arena, "%s %zu", test->flow, test->number);
    const char *filter = playing->options->request.test_filter;
    if (filter && !strstr(name, filter))
        return;
    log_begin(playing->model_path, name);
    Lines events = {0};
    for (size_t i = 0; i < test->steps.count; i++)
        VEC_PUSH(arena, &events, test->steps.items[i].event);
    Playback playback = playing->runner.play(playing->runner.context, arena, events, INFINITY);
    Failure failure = compare(arena, test, &playback);
    if (failure.text) {
        playing->log->failed_count++;
        show_failure(arena, lines, test, failure);
    } else {
        playing->log->passed_count++;
        log_pass();
    }
}

static IplStatus play_file(void *context) {
    Playing *playing = context;
    IplLines lines = ipl_lines_open(playing->options->cases_path);
    while (playing->log->write_error == 0 && ipl_lines_advance(&lines)) {
        TestCase test;
        const char *problem = case_file_read(&playing->arena, &lines, &test);
        if (problem) {
            playing->log->bad_line_count++;
            report_error("%s", problem);
        } else {
            play_case(playing, &lines, &test);
        }
        arena_reset(&playing->arena);
    }
    return IPL_STATUS_OK;
}

// The file is read as a program's input is, and so within a host.
IplStatus cases_play(const Options *options, TestLog *log, const Source *model) {
    Player *player = player_new(options, model, NULL, NULL);
    player_omit_details(player);
    Playing playing = {options, log, model->path, player_runner(player),
                       .arena.on_exhausted = options->arena->on_exhausted};
    IplStatus status = player_load_model(player);
    if (status == IPL_STATUS_OK)
        status = ipl_host_run((IplHost){"ipl", play_file, .context = &playing});
    arena_free(&playing.arena);
    player_free(player);
    return status;
}
