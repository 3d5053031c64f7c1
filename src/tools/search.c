// Walks folders with the C library's `fts`. A file or folder is known by
// its device and inode, so that a cycle of links ends and nothing is visited twice.
#include "tools/search.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/map.h"
#include "base/names.h"
#include "tools/compile.h"
#include "tools/report.h"

enum {
    MAX_SCRIPT_LINE = 256 // As much as Linux reads.
};

typedef struct {
    Arena *arena;
    SearchRules rules;
    Names identities;
    Map seen;
    size_t hidden_size; // How much of the start of each path the user has not typed.
    FoundFiles found;
} Search;

static int compare_names(const FTSENT **left, const FTSENT **right) {
    return strcmp((*left)->fts_name, (*right)->fts_name);
}

static bool is_new(Search *search, const struct stat *file) {
    Name identity = names_format(&search->identities, "%ju:%ju", (uintmax_t)file->st_dev,
                                 (uintmax_t)file->st_ino);
    return set_add(search->arena, &search->seen, identity);
}

static void note_unreadable(Search *search, const char *path, int error) {
    report_error("cannot read %s: %s", path, strerror(error));
    search->found.unreadable_count++;
}

static void add_file(Search *search, const char *path) {
    VEC_PUSH(search->arena, &search->found.files, arena_copy(search->arena, path, strlen(path)));
}

bool search_is_script(const char *text) {
    return strncmp(text, "#!", 2) == 0 && memmem(text, strcspn(text, "\n"), "ipl", strlen("ipl"));
}

static bool is_script_file(const Search *search, const FTSENT *entry) {
    if (!search->rules.takes_scripts || entry->fts_info != FTS_F || strchr(entry->fts_name, '.'))
        return false;
    char start[MAX_SCRIPT_LINE] = {0};
    int file = open(entry->fts_accpath, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool is_script = read(file, start, sizeof start - 1) > 0 && search_is_script(start);
    close(file);
    return is_script;
}

// Returns whether to look inside the entry, if it is a folder. A pipe or a device is read only if
// the user has named it, since it could keep the command waiting.
static bool visit(Search *search, const FTSENT *entry) {
    bool is_named = entry->fts_level == FTS_ROOTLEVEL;
    if (!is_named && entry->fts_name[0] == '.')
        return false;
    const char *path = entry->fts_path + (is_named ? 0 : search->hidden_size);
    bool is_wanted = is_named || driver_language_of_path(path) == frontend_find_language("ipl") ||
                     is_script_file(search, entry);
    switch (entry->fts_info) {
    case FTS_D:
        return is_new(search, entry->fts_statp);
    case FTS_F:
    case FTS_DEFAULT:
        if (is_wanted && (is_named || entry->fts_info == FTS_F) && is_new(search, entry->fts_statp))
            add_file(search, path);
        break;
    case FTS_SLNONE:
    case FTS_NS:
        if (is_wanted || entry->fts_errno == EACCES)
            note_unreadable(search, path, entry->fts_errno != 0 ? entry->fts_errno : ENOENT);
        break;
    case FTS_DNR:
    case FTS_ERR:
        note_unreadable(search, path, entry->fts_errno);
        break;
    default:
        break;
    }
    return true;
}

static void walk(Search *search, const char *path) {
    char *roots[] = {arena_copy(search->arena, path, strlen(path)), NULL};
    FTS *tree = fts_open(
        roots,
        FTS_NOCHDIR | (search->rules.follows_links ? FTS_LOGICAL : FTS_PHYSICAL | FTS_COMFOLLOW),
        compare_names);
    if (!tree) {
        note_unreadable(search, path, errno);
        return;
    }
    for (FTSENT *entry = NULL; (entry = fts_read(tree));)
        if (!visit(search, entry))
            fts_set(tree, entry, FTS_SKIP);
    if (errno != 0)
        note_unreadable(search, path, errno);
    fts_close(tree);
}

FoundFiles search_ipl_files(Arena *arena, PathList paths, SearchRules rules) {
    Search search = {arena, rules, .identities.arena = arena};
    if (paths.count == 0) {
        search.hidden_size = strlen("./");
        walk(&search, ".");
    }
    for (size_t i = 0; i < paths.count; i++)
        (compile_is_standard_path(paths.items[i]) ? add_file : walk)(&search, paths.items[i]);
    return search.found;
}
