// Runs the system's linker and `objcopy`. Each is spawned with a list of words, never through a
// shell.
#include "codegen/link.h"

#include <assert.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/embed.h"
#include "base/text.h"

// The build gives IPL_RUNTIME_OBJECT, the path of the file to take in.
EMBED_FILE(embedded_runtime, IPL_RUNTIME_OBJECT);

typedef VEC(char *) Command;

typedef struct {
    const char *role;
    const char *variable;
    const char *usual_program;
    const char *wanted;
} Tool;

static const Tool linker = {"linker", "CC", "cc", "a C compiler"};
static const Tool object_editor = {"program", "OBJCOPY", "objcopy", "an `objcopy` from binutils"};

Bytes link_runtime_object(void) {
    return (Bytes){embedded_runtime_start,
                   (uintptr_t)embedded_runtime_end - (uintptr_t)embedded_runtime_start};
}

static void add_word(Arena *arena, Command *command, const char *word, size_t size) {
    VEC_PUSH(arena, command, arena_copy(arena, word, size));
}

static void add_words(Arena *arena, Command *command, const char *const *words) {
    for (; *words; words++)
        add_word(arena, command, *words, strlen(*words));
}

#define ADD_WORDS(arena, command, ...)                                                             \
    add_words(arena, command, (const char *[]){__VA_ARGS__, NULL})

// The variable may hold a wrapper or options, as in "ccache gcc". It is split at spaces, unless the
// whole of it is the path of a program.
static Command command_for(Arena *arena, const Tool *tool) {
    const char *setting = getenv(tool->variable);
    if (!setting || !setting[strspn(setting, " ")])
        setting = tool->usual_program;
    const char *separators = access(setting, X_OK) == 0 ? "" : " ";
    Command command = {0};
    while (*(setting += strspn(setting, separators))) {
        size_t size = strcspn(setting, separators);
        add_word(arena, &command, setting, size);
        setting += size;
    }
    return command;
}

// The caller may have blocked signals while it has temporary files. The child must not inherit
// that.
static int start(pid_t *child, char **words) {
    signal(SIGCHLD,
           SIG_DFL); // If a parent left this ignored, there would be no status to wait for.
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int error = posix_spawnp(child, words[0], NULL, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

static const char *run(Arena *arena, const Tool *tool, Command command) {
    VEC_PUSH(arena, &command, NULL);
    const char *name = arena_format(arena, "the %s `%s`", tool->role, command.items[0]);
    pid_t child = 0;
    int error = start(&child, command.items);
    if (error != 0)
        return arena_format(arena, "cannot start %s: %s; set %s to %s", name, strerror(error),
                            tool->variable, tool->wanted);
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return arena_format(arena, "lost %s: %s", name, strerror(errno));
    return status == 0 ? NULL : arena_format(arena, "%s failed", name);
}

// The list is a version script for a shared library, and one name to a line for an object file.
const char *link_symbol_list(const IrModule *module, OutputKind kind, const Interface *interface) {
    bool is_script = kind == OUTPUT_SHARED;
    const char *ending = is_script ? ";\n" : "\n";
    Text list = {.arena = module->arena};
    text_add(&list, is_script ? "{\nglobal:\n" : "main\n");
    for (size_t i = 0; i < module->exports.count; i++)
        text_format(&list, "%s%s", interface->functions[i], ending);
    if (interface->json_function)
        text_format(&list, "%s%s", interface->json_function, ending);
    text_add(&list, is_script ? "local: *;\n};\n" : "");
    return text_string(&list);
}

// All of the program's entries are in one section, so one root keeps them all. References to the
// maths functions outlive their discarded callers, and are stripped so that a later link does not
// need them.
static const char *link_object(Arena *arena, const LinkJob *job, Command command) {
    static const char *const maths[] = {"cos",   "exp",       "fmax", "fmin",  "log",
                                        "pow",   "remainder", "sin",  "sqrt",  "tan",
                                        "floor", "ceil",      "rint", "atan2", "trunc"};
    ADD_WORDS(arena, &command, "-r", "-nostdlib", "-u", job->root);
    const char *problem = run(arena, &linker, command);
    if (problem)
        return problem;
    command = command_for(arena, &object_editor);
    for (size_t i = 0; i < COUNT_OF(maths); i++)
        ADD_WORDS(arena, &command, "--strip-unneeded-symbol", maths[i]);
    ADD_WORDS(arena, &command, "--keep-global-symbols", job->symbols_path, job->output_path);
    return run(arena, &object_editor, command);
}

const char *link_run(Arena *arena, const LinkJob *job) {
    assert(output_is_linked(job->kind));
    assert(job->kind == OUTPUT_EXECUTABLE || job->symbols_path);
    Command command = command_for(arena, &linker);
    for (size_t i = 0; i < job->object_paths.count; i++)
        ADD_WORDS(arena, &command, job->object_paths.items[i]);
    ADD_WORDS(arena, &command, "-Wl,--gc-sections", "-o", job->output_path);
    if (job->kind == OUTPUT_OBJECT)
        return link_object(arena, job, command);
    if (job->kind == OUTPUT_SHARED)
        ADD_WORDS(arena, &command, "-shared", "-Xlinker", "--version-script", "-Xlinker",
                  job->symbols_path, "-Xlinker", "-soname", "-Xlinker", job->shared_name);
    ADD_WORDS(arena, &command, "-pthread", job->needs_maths ? "-lm" : NULL);
    return run(arena, &linker, command);
}
