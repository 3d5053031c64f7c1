// Compiles the model, or all the properties, when that is first wanted. A spawner runs each
// rehearsal of it, and the notes that come back are turned into the runner's results.
#include "tools/player.h"

#include <assert.h>
#include <string.h>

#include "hosts/venue/schema.h"
#include "tools/compile.h"
#include "tools/launch.h"
#include "tools/rehearsal.h"
#include "tools/report.h"
#include "tools/spawner.h"

typedef struct {
    bool is_compiled;
    const char *problem; // Why it cannot be run, or NULL.
    Launch launch;
    Rehearsal rehearsal;
} Program;

struct Player {
    const Options *options;
    const Source *source;
    bool omits_details;
    Program model;
    Program properties;
    Spawner spawner; // For the program that ran last.
    Arena arena;     // For the programs.
    Arena scratch;   // For the run in hand.
};

Player *player_new(const Options *options, const Source *source, bool (*keep_waiting)(void *),
                   void *context) {
    Player *player = ARENA_NEW(options->arena, Player);
    Arena empty = {.on_exhausted = options->arena->on_exhausted};
    *player = (Player){options, source,
                       .spawner = {rehearsal_prepare, .keep_waiting = keep_waiting, context}, empty,
                       empty};
    return player;
}

void player_omit_details(Player *player) {
    assert(!player->model.is_compiled);
    player->omits_details = true;
}

void player_free(Player *player) {
    spawner_stop(&player->spawner);
    launch_free(&player->model.launch, IPL_STATUS_OK);
    launch_free(&player->properties.launch, IPL_STATUS_OK);
    arena_free(&player->arena);
    arena_free(&player->scratch);
}

// Compiling.

static CompileRequest request_for(Player *player, const Program *program) {
    CompileRequest request = launch_trial_request(player->options, &player->arena, player->source);
    request.entry_name = NULL;
    request.wants_properties = program == &player->properties;
    return request;
}

static const char *load(Player *player, Program *program, const CompileResult *compiled) {
    if (compiled->status == COMPILE_OUT_OF_MEMORY)
        return "out of memory while compiling";
    if (compiled->status != COMPILE_SUCCEEDED)
        return compiled->problem ? compiled->problem : "the source has errors";
    bool is_model = program == &player->model;
    if (is_model && compiled->module->host != &ipl_venue_schema)
        return arena_format(&player->arena,
                            "%s is not a model: it has no `receive` handler to take events",
                            player->source->path);
    program->rehearsal =
        (Rehearsal){player->source->path, .is_model = is_model, player->omits_details};
    return launch_load(&program->launch, player->options, compiled, &program->rehearsal.program);
}

static void keep(Player *player, Program *program, const CompileResult *compiled) {
    assert(!program->is_compiled);
    program->is_compiled = true;
    program->problem = load(player, program, compiled);
}

IplStatus player_load_model(Player *player) {
    Program *model = &player->model;
    CompileRequest request = request_for(player, model);
    CompileResult compiled;
    IplStatus status = compile_and_report(player->options, &request, &compiled);
    if (status != IPL_STATUS_OK)
        return status;
    keep(player, model, &compiled);
    return model->problem ? report_error("%s", model->problem) : IPL_STATUS_OK;
}

static void compile_once(Player *player, Program *program) {
    if (program->is_compiled)
        return;
    CompileRequest request = request_for(player, program);
    CompileResult compiled = driver_compile(&request);
    keep(player, program, &compiled);
}

// Reading a report.

typedef struct {
    Arena *arena;
    RunAnswer parts; // Of the result that is to come.
    Playback playback;
    CallOutcome call;
} Results;

static void take_part(Results *results, Note note, const char *text) {
    RunAnswer *parts = &results->parts;
    if (note.kind == NOTE_ERROR)
        parts->error = (RunError){text, .is_limit = note.number};
    else if (note.kind == NOTE_SITE)
        parts->error.site = text;
    else if (note.kind == NOTE_STATE)
        parts->state = text;
    else if (note.kind == NOTE_OUTCOME)
        parts->outcome = text;
    else
        VEC_PUSH(results->arena, &parts->sent, ((Bytes){text, note.size}));
}

static void take_result(Results *results, Note note, const char *text) {
    Playback *playback = &results->playback;
    RunAnswer parts = results->parts;
    results->parts = (RunAnswer){0};
    if (note.kind == NOTE_START) {
        playback->start_error = parts.error;
        playback->state = parts.state;
    } else if (note.kind == NOTE_EXIT) {
        playback->has_exited = true;
    } else if (note.kind == NOTE_RETURN) {
        results->call = (CallOutcome){.error = parts.error, .is_true = note.number};
    } else if (note.kind == NOTE_PROBLEM) {
        playback->problem = text;
    } else {
        parts.line = note.number;
        parts.is_timer = note.kind == NOTE_TIMER;
        parts.json = text;
        VEC_PUSH(results->arena, &playback->answers, parts);
    }
}

// The last note may be cut short, if its writer was ended.
static void read_report(Results *results, Bytes report) {
    Note note;
    for (size_t at = 0; report.size - at >= sizeof note; at += note.size) {
        memcpy(&note, report.bytes + at, sizeof note);
        at += sizeof note;
        if (note.size > report.size - at)
            return;
        const char *text = arena_copy(results->arena, report.bytes + at, note.size);
        (note.kind < NOTE_START ? take_part : take_result)(results, note, text);
    }
}

static const char *problem_of(Arena *arena, const JobEnd *end, double seconds) {
    if (end->is_interrupted)
        return "the run was interrupted";
    if (end->has_timed_out)
        return arena_format(arena, "the run did not end within %.3g s", seconds);
    if (end->child.error != 0)
        return arena_format(arena, "cannot start a process for the run: %s",
                            strerror(end->child.error));
    if (end->child.signal_number != 0)
        return arena_format(arena, "the run's process was ended by a signal: %s",
                            strsignal(end->child.signal_number));
    return end->child.has_succeeded ? NULL : "the run's process has failed";
}

// Running.

static Results run(Player *player, Program *program, Arena *arena, Lines lines, double seconds) {
    compile_once(player, program);
    Results results = {arena, .playback.problem = program->problem};
    if (program->problem)
        return results;
    if (player->spawner.context != &program->rehearsal)
        spawner_stop(&player->spawner);
    player->spawner.context = &program->rehearsal;
    Text input = {.arena = &player->scratch};
    for (size_t i = 0; i < lines.count; i++)
        text_format(&input, "%s\n", lines.items[i]);
    JobEnd end = spawner_run(&player->spawner, &player->scratch,
                             (Bytes){text_string(&input), input.size}, seconds);
    read_report(&results, end.report);
    if (!results.playback.problem)
        results.playback.problem = problem_of(arena, &end, seconds);
    arena_reset(&player->scratch);
    return results;
}

static Playback play(void *context, Arena *arena, Lines lines, double seconds) {
    Player *player = context;
    return run(player, &player->model, arena, lines, seconds).playback;
}

static CallOutcome call(void *context, Arena *arena, const char *function, const char *arguments,
                        double seconds) {
    assert(function && arguments);
    Player *player = context;
    Lines lines = {(const char *[]){function, arguments}, .count = 2};
    Results results = run(player, &player->properties, arena, lines, seconds);
    results.call.problem = results.playback.problem;
    return results.call;
}

Runner player_runner(Player *player) {
    return (Runner){play, call, player};
}
