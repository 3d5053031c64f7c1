// The spawner starts the heap and reads the model's catalogue. Each job then runs the program from
// its top level, through the simulator's own loop, and notes what that answers.
#include "tools/rehearsal.h"

#include <stdlib.h>
#include <unistd.h>

#include "hosts/arguments.h"
#include "hosts/lines.h"
#include "hosts/venue/answer.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/replay.h"
#include "runtime/io/files.h"
#include "runtime/values/strings.h"
#include "support/machine.h"
#include "tools/spawner.h"

// It points into the heap, so it must be on the stack.
typedef struct {
    const Rehearsal *rehearsal;
    IplEngine engine;
    bool has_started;
    IplWriter notes; // Those that are not yet in the report.
    size_t report_size;
    IplWriter text;
} Job;

// Notes.

// A run that is ended from outside has then still reported the events before.
static void send_notes(IplWriter *notes) {
    if (ipl_write_all(SPAWNER_REPORT, notes->bytes, notes->size) != 0)
        _exit(EXIT_FAILURE);
    notes->size = 0;
}

// The notes are not on the heap, which the program may have filled.
static IplWriter new_notes(void) {
    return (IplWriter){.backing = &ipl_malloc_backing};
}

static void add_note(IplWriter *notes, NoteKind kind, size_t number, IplWord text) {
    Note note = {kind, number, text.size};
    ipl_write(notes, (const char *)&note, sizeof note);
    ipl_write(notes, text.bytes, text.size);
}

static IplWord text_in(const IplWriter *writer) {
    return (IplWord){writer->bytes, writer->size};
}

__attribute__((format(printf, 1, 2))) _Noreturn static void give_up(const char *format, ...) {
    IplWriter problem = new_notes();
    va_list arguments;
    va_start(arguments, format);
    ipl_write_vformat(&problem, format, arguments);
    va_end(arguments);
    IplWriter notes = new_notes();
    add_note(&notes, NOTE_PROBLEM, 0, text_in(&problem));
    send_notes(&notes);
    _exit(EXIT_FAILURE);
}

static void add_error(Job *job, IplOutcome error) {
    if (!error.stopped)
        return;
    add_note(&job->notes, NOTE_ERROR, error.is_limit, (IplWord){error.message, error.message_size});
    if (error.site)
        add_note(&job->notes, NOTE_SITE, 0, ipl_word_of(error.site));
}

static void send_result(Job *job, NoteKind kind, size_t number, IplWord text) {
    add_note(&job->notes, kind, number, text);
    job->report_size += job->notes.size;
    if (job->report_size > REHEARSAL_MAX_REPORT_SIZE)
        give_up("what the run reports comes to more than %d MiB", REHEARSAL_MAX_REPORT_SIZE >> 20);
    send_notes(&job->notes);
}

// What the program finds around it.

static void refuse_to_write(const IplString *name) {
    give_up("the program writes to %s, which is not allowed in a trial run", ipl_string_text(name));
}

// The job's input is the tool's own text, which IPL_ENCODING does not apply to.
static void shut_off(void) {
    static IplStream no_input = {STDIN_FILENO};
    ipl_stream_close(&no_input);
    ipl_input_substitute = &no_input;
    ipl_write_refuser = refuse_to_write;
    ipl_input_stream =
        (IplStream){SPAWNER_INPUT, .failure = IPL_STATUS_USAGE_ERROR, .encoding = ipl_stream_utf8};
}

// Models.

static void add_state(void *context) {
    Job *job = context;
    job->text.size = 0;
    IplJson json = ipl_json_new(&job->text);
    ipl_write_state(&json, &job->engine, job->engine.state);
    add_note(&job->notes, NOTE_STATE, 0, text_in(&job->text));
}

// A message's body is left in the scratch writer.
static void add_sent(void *context) {
    Job *job = context;
    IplEngine *engine = &job->engine;
    const IplCell *posts = engine->step ? engine->step->sent : NULL;
    for (const IplSent *posted; (posted = ipl_take_message(&posts));) {
        job->text.size = 0;
        ipl_write_fix(&job->text, &engine->scratch, &engine->catalogue.kinds[posted->event],
                      posted->message);
        add_note(&job->notes, NOTE_SENT, 0, text_in(&engine->scratch));
    }
}

// An error here is not the model's, so the simulator must not answer with it.
static void add_detail(void (*add)(void *context), Job *job, const char *subject) {
    if (job->rehearsal->omits_details)
        return;
    IplOutcome outcome = ipl_protect(add, job);
    if (outcome.stopped)
        give_up("cannot write %s: %.*s", subject, (int)outcome.message_size, outcome.message);
}

static void note_start(void *context) {
    Job *job = context;
    job->has_started = true;
    add_detail(add_state, job, "the state");
    send_result(job, NOTE_START, 0, (IplWord){0});
}

static void note_answer(void *context, const IplAnswered *answered) {
    Job *job = context;
    add_error(job, answered->error);
    add_note(&job->notes, NOTE_OUTCOME, 0, ipl_word_of(answered->outcome));
    add_detail(add_state, job, "the state");
    add_detail(add_sent, job, "a message as FIX");
    send_result(job, job->engine.timer ? NOTE_TIMER : NOTE_ANSWER, answered->line_number - 1,
                answered->text);
}

static void replay(void *context) {
    Job *job = context;
    ipl_replay(&job->engine, &(IplReplayWatcher){note_start, note_answer, job});
}

static bool play_events(void *context) {
    Job *job = context;
    IplOutcome outcome = ipl_protect(replay, job);
    if (outcome.is_exit || (!outcome.stopped && !job->has_started)) {
        send_result(job, NOTE_EXIT, 0, (IplWord){0});
    } else if (outcome.stopped && !job->has_started) {
        add_error(job, outcome);
        send_result(job, NOTE_START, 0, (IplWord){0});
    } else if (outcome.stopped) {
        give_up("%.*s", (int)outcome.message_size, outcome.message);
    }
    return true;
}

// Calls.

static const IplEntry *find_export(const IplProgram *program, const IplString *name) {
    for (size_t i = 0; i < program->export_count; i++)
        if (ipl_word_is(ipl_word_in(name), program->exports[i]->name))
            return program->exports[i];
    give_up("there is no property `%s`", ipl_string_text(name));
}

// Arguments that do not fit are the caller's mistake, and say nothing of the function.
static void start_and_call(void *context) {
    Job *job = context;
    const IplProgram *program = job->rehearsal->program;
    ipl_host_require_start(program);
    job->has_started = true;
    IplLines lines = ipl_lines_open("-");
    const IplEntry *entry = ipl_lines_next(&lines) ? find_export(program, lines.text) : NULL;
    if (!entry || !ipl_lines_next(&lines))
        give_up("the call has no arguments");
    IplJsonArguments call = {entry, &lines.reader, IPL_STATUS_USAGE_ERROR, "a line"};
    const IplValue *arguments = ipl_read_json_arguments(&call);
    ipl_steps_left = program->max_steps;
    send_result(job, NOTE_RETURN, ipl_host_call(call.entry, arguments).integer != 0, (IplWord){0});
}

static bool call_entry(void *context) {
    Job *job = context;
    IplOutcome outcome = ipl_exit_as_error(ipl_protect(start_and_call, job));
    if (!outcome.stopped)
        return true;
    if (job->has_started && outcome.status != IPL_STATUS_RUNTIME_ERROR)
        give_up("%.*s", (int)outcome.message_size, outcome.message);
    add_error(job, outcome);
    send_result(job, NOTE_RETURN, false, (IplWord){0});
    return true;
}

static IplStatus serve(void *context) {
    const Rehearsal *rehearsal = context;
    Job job = {rehearsal, .engine.program_name = rehearsal->path, .notes = new_notes(),
               .text = new_notes()};
    shut_off();
    if (rehearsal->is_model)
        job.engine.catalogue = ipl_catalogue_new(rehearsal->program);
    spawner_serve(rehearsal->is_model ? play_events : call_entry, &job);
    return IPL_STATUS_OK;
}

void rehearsal_prepare(void *context) {
    const Rehearsal *rehearsal = context;
    const IplProgram *program = rehearsal->program;
    ipl_host_run(
        (IplHost){rehearsal->path, serve, context, program->global_count, program->globals});
}
