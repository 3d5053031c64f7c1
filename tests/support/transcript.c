#include "support/transcript.h"

#include <string.h>

#include "base/text.h"
#include "support/shell.h"

static const char *read_command(const char **transcript) {
    Text command = {.arena = &scratch_arena};
    do
        text_format(&command, "%s\n", next_line(transcript) + strlen("$ "));
    while (after(*transcript, "> "));
    return text_string(&command);
}

// Blank lines before the next command only space the transcript out.
static const char *read_response(const char **transcript) {
    Text response = {.arena = &scratch_arena};
    while (**transcript && !after(*transcript, "$ ")) {
        const char *line = next_line(transcript);
        if (!after(line, "## "))
            text_format(&response, "%s\n", line);
    }
    size_t size = response.size;
    const char *text = text_string(&response);
    while (size > 0 && (size == 1 || text[size - 2] == '\n'))
        size--;
    return arena_copy(&scratch_arena, text, size);
}

void test_transcript(const char *origin, const char *transcript) {
    cr_assert(!*read_response(&transcript) && *transcript, "%s must start with a command", origin);
    while (*transcript) {
        const char *command = read_command(&transcript);
        const char *expected = read_response(&transcript);
        Outcome outcome = shell("exec 2>&1\n%s", command);
        const char *actual = outcome.status == 0 ? outcome.output
                                                 : arena_format(&scratch_arena, "%s[exit %d]\n",
                                                                outcome.output, outcome.status);
        // Criterion hangs on a message of a megabyte.
        cr_expect(strcmp(actual, expected) == 0, "%s:\n$ %s%.100000s\ninstead of\n%s", origin,
                  command, actual, expected);
    }
}
