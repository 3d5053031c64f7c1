// libFuzzer's way into each reader. $IPL_FUZZ_TARGET names a row of the table below.
//
// Each input is saved in the current folder, and is standard input too. A fault is a sanitizer's
// report, a timeout, or anything that ipl would call its own bug, such as IR that does not verify.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "evaluator/evaluator.h"
#include "frontend/ipl/query/query.h"
#include "fuzz/proving.h"
#include "fuzz/venue.h"
#include "runtime/io/input.h"
#include "tools/cli/command_line.h"
#include "tools/compile.h"

#define PROGRAMS PROJECT_FOLDER "/tests/fuzz/programs/"

enum {
    MAX_USES = 4
};

typedef enum {
    COMMAND,   // The words are a command line of `ipl`.
    DRAFT,     // The input is IPL in an editor, whose cursor its size picks.
    OPTIONS,   // The input's lines are one, which is only parsed.
    INPUT,     // The words are a program and its arguments.
    ARGUMENTS, // The same, and the input's lines are more arguments.
    FRAMES,    // These three are in venue.h.
    SESSION,
    STORE,
    CASES, // These two are in proving.h.
    REPLIES,
} Way;

typedef struct {
    const char *name;
    Way way;
    const char *uses[MAX_USES]; // Words, split at spaces. The input's size picks one.
} Target;

// clang-format off
static const Target targets[] = {
    {"ipl",        COMMAND,   {"build --emit=ir -", "build --emit=ir -O0 --max-steps 9 --diagnostics json -"}},
    {"format",     COMMAND,   {"format -"}},
    {"draft",      DRAFT,     {""}},
    {"protocol",   COMMAND,   {"build --emit=ir -"}},
    {"lr",         COMMAND,   {"build --emit=ir --lang lr -", "check --types --lang lr --max-int 9 -"}},
    {"imp",        COMMAND,   {"build --emit=ir --lang imp -", "build --emit=ir --lang imp --collect --no-trap-overflow -"}},
    {"tsl",        COMMAND,   {"build --emit=ir --lang tsl -", "build --emit=tsl --lang tsl -"}},
    {"ivy",        COMMAND,   {"build --emit=ir --lang ivy -", "build --emit=ir --lang ivy --size 3 -"}},
    {"dictionary", COMMAND,   {"build --emit=ir -I . dictionary.ipl"}},
    {"examples",   COMMAND,   {"score --json --examples - candidates.lr", "score --examples -"}},
    {"options",    OPTIONS,   {""}},
    {"arguments",  ARGUMENTS, {"values.ipl", "values.imp"}},
    {"batch",      INPUT,     {"values.ipl --batch", "values.imp --batch"}},
    {"events",     INPUT,     {"venue.ipl --state", "venue.ipl --fix"}},
    {"facts",      INPUT,     {"bounds.tsl --batch", "bounds.tsl --batch --why edges"}},
    {"rows",       INPUT,     {"bounds.tsl --refute -", "bounds.tsl --refute - --json"}},
    {"states",     INPUT,     {"states.ivy --states -", "states.ivy --trace - --json", "states.ivy --given - --max-states 9"}},
    {"frames",     FRAMES,    {""}},
    {"session",    SESSION,   {""}},
    {"store",      STORE,     {""}},
    {"cases",      CASES,     {""}},
    {"replies",    REPLIES,   {""}},
};
// clang-format on

typedef VEC(char *) Words;

static Arena lasting = {.on_exhausted = abort};
static const Target *target;
static size_t use_count;
static const IrModule *modules[MAX_USES];
static Evaluator *evaluator;

// The compiler leaves this way after a fault of its own, which libFuzzer must hear of.
_Noreturn void leave_abruptly(int status) __asm__("__wrap__Exit");
void leave_abruptly(int status) {
    (void)status;
    abort();
}

static void add_pieces(Arena *arena, Words *words, const char *text, const char *separators) {
    char *rest = arena_copy(arena, text, strlen(text));
    for (char *piece = strsep(&rest, separators); piece; piece = strsep(&rest, separators))
        if (*piece)
            VEC_PUSH(arena, words, piece);
}

static Words words_of(Arena *arena, size_t use, const char *lines) {
    Words words = {0};
    add_pieces(arena, &words, target->uses[use], " ");
    for (size_t i = 0; i < words.count; i++)
        if (driver_language_of_path(words.items[i]))
            words.items[i] = arena_format(arena, PROGRAMS "%s", words.items[i]);
    add_pieces(arena, &words, lines, "\n");
    VEC_PUSH(arena, &words, NULL);
    words.count--;
    return words;
}

static const IrModule *compile_program(const char *path) {
    CompileRequest request = driver_new_request(&lasting);
    request.source = compile_read_source(&lasting, path);
    request.goal = GOAL_MODULE;
    const IrModule *module = request.source ? driver_compile(&request).module : NULL;
    if (!module)
        abort();
    return module;
}

// It is compiled only once, and kept in `modules[slot]`.
static const IplProgram *load_program(Arena *arena, size_t slot, const char *path) {
    if (!evaluator)
        evaluator = evaluator_new(&lasting);
    if (!modules[slot])
        modules[slot] = compile_program(arena_format(&lasting, "%s", path));
    evaluator_load(evaluator, arena, modules[slot]);
    return evaluator_program(evaluator);
}

static void run_program(Arena *arena, size_t use, Words words) {
    const IplProgram *program = load_program(arena, use, words.items[0]);
    modules[use]->host->run(program, (int)words.count, words.items);
}

static const IplProgram *load_model(Arena *arena, const char *name) {
    static const char *const names[MAX_USES] = {"desk.ipl", "gate.ipl", "both.ipl", "fixt.ipl"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return load_program(arena, i, arena_format(arena, DIALOGUE_FOLDER "models/%s", name));
    return NULL;
}

static void run_command_line(Arena *arena, Words words) {
    Options options;
    if (command_line_parse(&options, arena, words.items) == IPL_STATUS_OK && target->way == COMMAND)
        options.command->perform(&options);
}

static void ask_about_draft(Arena *arena, Bytes text) {
    CompileRequest request = driver_new_request(arena);
    request.source = source_new(arena, "draft.ipl", text.bytes, text.size);
    request.goal = GOAL_DIAGNOSTICS;
    request.index = index_new(arena, (uint32_t)(text.size * 7919 % 1009 * text.size / 1009));
    driver_compile(&request);
    query_call(request.index);
    Candidates candidates = query_complete(request.index);
    for (size_t i = 0; i < candidates.count; i++)
        if (candidates.items[i].referent)
            query_describe(request.index, *candidates.items[i].referent);
    Uses uses = query_uses(request.index);
    for (size_t i = 0; i < uses.count; i++)
        if (uses.items[i].span.source == request.source)
            query_describe(request.index, uses.items[i].referent);
}

static void save_input(const char *bytes, size_t size) {
    static int file = -1;
    if (file < 0)
        file = open("Fuzzed.xml", O_RDWR | O_CREAT, 0600);
    if (file < 0 || pwrite(file, bytes, size, 0) != (ssize_t)size ||
        ftruncate(file, (off_t)size) != 0 || lseek(file, 0, SEEK_SET) != 0 ||
        dup2(file, STDIN_FILENO) < 0)
        abort();
    ipl_input_close();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {.on_exhausted = abort};
    const char *text = arena_copy(&arena, (const char *)data, size);
    save_input(text, size);
    size_t use = size % use_count;
    Words words =
        words_of(&arena, use, target->way == OPTIONS || target->way == ARGUMENTS ? text : "");
    DialogueRules rules = {&arena, load_model, SIZE_MAX, .is_brief = true};
    if (target->way == COMMAND || target->way == OPTIONS)
        run_command_line(&arena, words);
    else if (target->way == DRAFT)
        ask_about_draft(&arena, (Bytes){text, size});
    else if (target->way == FRAMES)
        fuzz_frames(&rules, (Bytes){text, size});
    else if (target->way == SESSION)
        fuzz_session(&rules, (Bytes){text, size});
    else if (target->way == STORE)
        fuzz_store(&rules, (Bytes){text, size});
    else if (target->way == CASES)
        fuzz_cases(&arena);
    else if (target->way == REPLIES)
        fuzz_replies(&arena, (Bytes){text, size});
    else
        run_program(&arena, use, words);
    arena_free(&arena);
    return 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer gives the signature.
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc, (void)argv;
    const char *name = getenv("IPL_FUZZ_TARGET");
    for (size_t i = 0; i < COUNT_OF(targets) && name; i++)
        if (strcmp(targets[i].name, name) == 0)
            target = &targets[i];
    if (!target) {
        for (size_t i = 0; i < COUNT_OF(targets); i++)
            puts(targets[i].name);
        exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    while (use_count < MAX_USES && target->uses[use_count])
        use_count++;
    return 0;
}
