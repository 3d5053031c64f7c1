#include "tools/repl/history.h"

#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LINES_RECALLED = 1000,
    BYTES_RECALLED = 256 << 10,
    PRIVATE_MODE = 0600,
};

static int open_file(Arena *arena) {
    const char *path = getenv("IPL_HISTORY");
    const char *home = getenv("HOME");
    if (!path && home)
        path = arena_format(arena, "%s/.ipl_history", home);
    return path ? open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, PRIVATE_MODE) : -1;
}

// Returns whether it differs from the last line.
static bool remember(const LineHistory *kept, const char *line) {
    return history(kept->lines, &(HistEvent){0}, H_ENTER, line) > 0;
}

// Only the end of a long file is read, and so its first line there may not be whole.
static void recall(const LineHistory *kept, Arena *arena) {
    off_t size = lseek(kept->file, 0, SEEK_END);
    off_t start = size > BYTES_RECALLED ? size - BYTES_RECALLED : 0;
    char *text = arena_allocate(arena, BYTES_RECALLED + 1);
    if (size <= 0 || pread(kept->file, text, BYTES_RECALLED, start) <= 0)
        return;
    char *rest = start > 0 ? text + strcspn(text, "\n") : text;
    for (const char *line = NULL; (line = strsep(&rest, "\r\n"));)
        if (*line)
            remember(kept, line);
}

LineHistory history_open(Arena *arena) {
    LineHistory kept = {history_init(), open_file(arena)};
    if (!kept.lines)
        arena->on_exhausted();
    history(kept.lines, &(HistEvent){0}, H_SETSIZE, LINES_RECALLED);
    history(kept.lines, &(HistEvent){0}, H_SETUNIQUE, 1);
    if (kept.file >= 0)
        recall(&kept, arena);
    return kept;
}

static void close_file(LineHistory *kept) {
    if (kept->file >= 0)
        close(kept->file);
    kept->file = -1;
}

void history_add(LineHistory *kept, Arena *arena, const char *line) {
    if (!line[strspn(line, " \t")] || !remember(kept, line) || kept->file < 0)
        return;
    const char *whole = arena_format(arena, "%s\n", line);
    if (write(kept->file, whole, strlen(whole)) < 0)
        close_file(kept);
}

void history_close(LineHistory *kept) {
    close_file(kept);
    history_end(kept->lines);
}
