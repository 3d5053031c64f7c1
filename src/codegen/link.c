#include "codegen/link.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/embed.h"

// The build gives IPL_RUNTIME_OBJECT, the path of the file to take in.
EMBED_FILE(embedded_runtime, IPL_RUNTIME_OBJECT);

typedef VEC(char *) Command;

Bytes link_runtime_object(void) {
    return (Bytes){embedded_runtime_start,
                   (uintptr_t)embedded_runtime_end - (uintptr_t)embedded_runtime_start};
}

static void add_word(Arena *arena, Command *command, const char *word, size_t size) {
    VEC_PUSH(arena, command, arena_copy(arena, word, size));
}

// $CC may hold a wrapper or options, as in "ccache gcc". It is split at spaces, unless the whole of
// it is the path of a program.
static Command linker_command(Arena *arena) {
    const char *setting = getenv("CC");
    if (!setting || !setting[strspn(setting, " ")])
        setting = "cc";
    const char *separators = access(setting, X_OK) == 0 ? "" : " ";
    Command command = {0};
    while (*(setting += strspn(setting, separators))) {
        size_t size = strcspn(setting, separators);
        add_word(arena, &command, setting, size);
        setting += size;
    }
    return command;
}

// The caller may be holding signals back while it has files to clear away. The linker must not.
static int start(pid_t *child, char **words) {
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

static const char *run(Arena *arena, char **words) {
    pid_t child = 0;
    int error = start(&child, words);
    if (error != 0)
        return arena_format(arena, "cannot start the linker `%s`: %s; set CC to a C compiler",
                            words[0], strerror(error));
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return arena_format(arena, "lost the linker `%s`: %s", words[0], strerror(errno));
    return status == 0 ? NULL : arena_format(arena, "the linker `%s` failed", words[0]);
}

const char *link_executable(Arena *arena, const char *program_path, const char *runtime_path,
                            const char *output_path, bool needs_maths) {
    const char *const arguments[] = {program_path,        runtime_path, "-pthread",
                                     "-Wl,--gc-sections", "-o",         output_path};
    Command command = linker_command(arena);
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        add_word(arena, &command, arguments[i], strlen(arguments[i]));
    if (needs_maths)
        add_word(arena, &command, "-lm", strlen("-lm"));
    VEC_PUSH(arena, &command, NULL);
    return run(arena, command.items);
}
