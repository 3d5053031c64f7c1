// Completes a directive, a path after `:load`, or a name that the session knows.
#include "tools/repl/completion.h"

#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "driver/files.h"
#include "support/utf8.h"
#include "tools/repl/directives.h"

enum {
    MAX_LISTED = 120,
    COLUMN_GAP = 2,
};

static Completions directive_names(Arena *arena) {
    Completions names = {0};
    for (size_t i = 0; i < directive_count; i++)
        VEC_PUSH(arena, &names, arena_format(arena, "%s ", directives[i].name));
    return names;
}

static Completions file_names(Arena *arena, const char *path) {
    const char *start = files_base_name(path);
    const char *folder = files_folder(arena, directive_expand_home(arena, path));
    Completions names = {0};
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        struct stat status;
        if ((*entry->d_name != '.' || *start == '.') &&
            stat(arena_format(arena, "%s/%s", folder, entry->d_name), &status) == 0)
            VEC_PUSH(
                arena, &names,
                arena_format(arena, "%s%s", entry->d_name, S_ISDIR(status.st_mode) ? "/" : ""));
    }
    if (listing)
        closedir(listing);
    return names;
}

// Sets `typed` to the part of the line that a candidate must begin with.
static Completions candidates(Session *session, Arena *arena, const char *line,
                              const char **typed) {
    *typed = line += strspn(line, " \t");
    const char *space = strpbrk(line, " \t");
    if (*line == ':' && !space)
        return directive_names(arena);
    const Directive *directive = directive_find(line);
    if (space && directive && directive->words == DIRECTIVE_TAKES_PATH) {
        const char *path = space + strspn(space, " \t");
        *typed = files_base_name(path);
        return file_names(arena, path);
    }
    const char *path = line + strlen(line);
    while (path > line && (isalnum((unsigned char)path[-1]) || strchr("_.", path[-1])))
        path--;
    *typed = strchr(path, '.') ? strrchr(path, '.') + 1 : path;
    return session_complete(session, arena, path);
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

// It never ends inside a character.
static size_t shared_size(const char *left, const char *right) {
    size_t size = 0;
    while (left[size] && left[size] == right[size])
        size++;
    while (size > 0 && ipl_utf8_is_continuation(left[size]))
        size--;
    return size;
}

Completion completion_find(Session *session, Arena *arena, const char *line) {
    const char *typed = NULL;
    Completions all = candidates(session, arena, line, &typed);
    if (all.count > 0)
        qsort((void *)all.items, all.count, sizeof *all.items, compare_names);
    Completions matches = {0};
    size_t size = strlen(typed);
    for (size_t i = 0; i < all.count; i++)
        if (strncmp(all.items[i], typed, size) == 0 &&
            (i == 0 || strcmp(all.items[i], all.items[i - 1]) != 0))
            VEC_PUSH(arena, &matches, all.items[i]);
    if (matches.count == 0)
        return (Completion){matches, ""};
    const char *rest = matches.items[0] + size;
    return (Completion){matches,
                        arena_copy(arena, rest, shared_size(rest, VEC_LAST(&matches) + size))};
}

const char *completion_list(Arena *arena, Completions matches, size_t width) {
    size_t count = matches.count < MAX_LISTED ? matches.count : MAX_LISTED;
    size_t column = COLUMN_GAP;
    for (size_t i = 0; i < count; i++)
        if (strlen(matches.items[i]) + COLUMN_GAP > column)
            column = strlen(matches.items[i]) + COLUMN_GAP;
    size_t per_line = width > column ? width / column : 1;
    Text list = {.arena = arena};
    for (size_t i = 0; i < count; i++) {
        bool ends_line = (i + 1) % per_line == 0 || i + 1 == count;
        text_format(&list, "%-*s%s", ends_line ? 0 : (int)column, matches.items[i],
                    ends_line ? "\n" : "");
    }
    if (count < matches.count)
        text_format(&list, "and %zu more\n", matches.count - count);
    return text_string(&list);
}
