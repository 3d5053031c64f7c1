// `ipl repl`: gathers lines into inputs, from a terminal or a pipe, until there are no more.
#include "tools/repl/repl.h"

#include <signal.h>
#include <string.h>

#include "base/text.h"
#include "frontend/ipl/session.h"
#include "hosts/host.h"
#include "runtime/io/input.h"
#include "runtime/stack.h"
#include "tools/repl/directives.h"
#include "tools/repl/terminal.h"
#include "tools/report.h"

typedef struct {
    Prompt prompt;
    Terminal *terminal; // NULL for a pipe.
    Arena scratch;
    uint32_t line_count;
    bool has_ended;
    Text comments; // The last inputs, if they were only comments.
    uint32_t lines_before_comments;
    // The input so far.
    Text text;
    bool is_too_large;
    bool has_misfit; // Some of it is not in the input's encoding, which has been reported.
} Repl;

// An input that is recalled at a terminal brings all its lines at once.
static void add_lines(Repl *repl, const char *bytes, size_t size) {
    repl->line_count++;
    for (size_t i = 0; i < size; i++)
        repl->line_count += bytes[i] == '\n';
    repl->is_too_large |= repl->text.size + size >= SOURCE_MAX_SIZE;
    if (repl->is_too_large)
        return;
    text_add_bytes(&repl->text, bytes, size);
    text_add(&repl->text, "\n");
}

// Ctrl-C makes the next check of the stack fail (see ipl_interrupt), and that ends the input.
static void read_typed_line(void *context) {
    Repl *repl = context;
    ipl_check_stack();
    const char *line = terminal_read(repl->terminal, repl->text.size > 0);
    if (line)
        add_lines(repl, line, strlen(line));
    else
        ipl_check_stack();
    repl->has_ended = !line;
}

// A pipe is read through the runtime, so that `readLines` can go on from the same place.
static void read_piped_line(void *context) {
    Repl *repl = context;
    IplLineFault fault = IPL_LINE_IS_WHOLE;
    const IplString *line = ipl_input_line(SOURCE_MAX_SIZE, &fault);
    if (fault == IPL_LINE_HAS_MISFIT) {
        report_error("<repl>:%u:%zu: %s", repl->line_count + 1, line->length + 1,
                     ipl_input_misfit());
        repl->has_misfit = true;
    }
    if (line)
        add_lines(repl, line->bytes, line->size);
    repl->has_ended = !line;
}

static bool needs_more(Repl *repl, Unfinished *unfinished) {
    const char *text = text_string(&repl->text);
    const Directive *directive = directive_find(text);
    arena_reset(&repl->prompt.scratch);
    if (repl->has_ended || repl->is_too_large || repl->has_misfit ||
        (directive && !directive_takes_code(directive)))
        return false;
    size_t start = directive ? directive_size(text) : 0;
    return session_needs_more(&repl->prompt.scratch, text + start, repl->text.size - start,
                              unfinished);
}

// Returns false after Ctrl-C.
static bool read_input(Repl *repl) {
    arena_reset(&repl->scratch);
    repl->text = (Text){.arena = &repl->scratch};
    repl->is_too_large = repl->has_misfit = false;
    ipl_take_interrupt();
    Unfinished unfinished = {0};
    do {
        IplOutcome outcome = ipl_protect(repl->terminal ? read_typed_line : read_piped_line, repl);
        if (outcome.stopped && outcome.status != IPL_STATUS_INTERRUPTED)
            ipl_rethrow(outcome);
        if (outcome.stopped)
            return false;
    } while (needs_more(repl, &unfinished));
    return true;
}

static Source *new_input(Repl *repl, Text text, uint32_t lines_before) {
    Source *input = source_new(repl->prompt.options->arena, "<repl>", text.bytes, text.size - 1);
    input->is_typed = true;
    input->lines_before = lines_before;
    return input;
}

// Comments wait for the input after them, since they may be its doc comment.
static void take_code(Repl *repl, uint32_t lines_before) {
    Text *code = &repl->comments;
    if (code->size == 0 || code->size + repl->text.size > SOURCE_MAX_SIZE) {
        code->size = 0;
        repl->lines_before_comments = lines_before;
    }
    text_add_bytes(code, repl->text.bytes, repl->text.size);
    if (session_is_comment(&repl->scratch, repl->text.bytes, repl->text.size))
        return;
    const Source *input = new_input(repl, *code, repl->lines_before_comments);
    code->size = 0;
    prompt_run(&repl->prompt, input);
}

static void answer(Repl *repl, uint32_t lines_before) {
    const char *text = text_string(&repl->text);
    size_t blanks = strspn(text, " \t\n");
    if (repl->is_too_large)
        report_error("the input is larger than the limit of %d MiB", SOURCE_MAX_SIZE >> 20);
    bool is_sound = !repl->is_too_large && !repl->has_misfit && blanks < repl->text.size;
    if (is_sound && text[blanks] != ':') {
        take_code(repl, lines_before);
        return;
    }
    repl->comments.size = 0;
    if (is_sound && !directive_perform(&repl->prompt, new_input(repl, repl->text, lines_before)))
        repl->has_ended = true;
}

static void note_interrupt(int signal_number) {
    (void)signal_number;
    ipl_interrupt();
}

// Without SA_RESTART, Ctrl-C ends a wait for input too.
static IplStatus converse(void *context) {
    Repl *repl = context;
    const Options *options = repl->prompt.options;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, NULL);
    for (size_t i = 0; i < options->inputs.count; i++)
        directive_load(&repl->prompt, options->inputs.items[i]);
    while (!repl->has_ended) {
        uint32_t lines_before = repl->line_count;
        bool is_whole = read_input(repl);
        if (repl->terminal)
            terminal_remember(repl->terminal, text_string(&repl->text));
        if (is_whole)
            answer(repl, lines_before);
        else
            repl->comments.size = 0;
    }
    return IPL_STATUS_OK;
}

static IplStatus start(const Options *given) {
    Options options = *given;
    if (options_fix_language(&options, "ipl", "IPL", "the prompt's input") != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    const char *problem = driver_check_target(&options.request);
    if (problem)
        return report_error("%s", problem);
    Repl repl = {prompt_new(&options), .scratch.on_exhausted = options.arena->on_exhausted,
                 .comments.arena = options.arena};
    repl.terminal = terminal_open(options.arena, repl.prompt.session);
    IplStatus status = ipl_host_run((IplHost){"ipl", converse, .context = &repl});
    if (repl.terminal)
        terminal_close(repl.terminal);
    prompt_free(&repl.prompt);
    arena_free(&repl.scratch);
    return status;
}

const Command repl_command = {
    "repl",
    "FILE",
    TAKES_ANY_FILES,
    start,
    "usage: ipl repl [OPTION...] [FILE...]\n\n"
    "Compiles and runs IPL as you type it, or as it comes through a pipe. Each FILE\n"
    "is loaded first.\n\n"
    "At the prompt:\n" HELP_DIRECTIVES "\nOptions:\n"
    "  -O0 to -O3         how hard to optimise (default -O2)\n"
    "  --max-steps N      end an input after N steps, such as calls and loop rounds\n"
    "  -I DIR             a folder to search for imports\n"
    "  --color WHEN       auto, always or never\n"
    "  --time             show the time of each phase\n"
    "\nExample:\n  echo 'filter(range(0, 20), isPrime)' | ipl repl examples/primes.ipl\n",
};
