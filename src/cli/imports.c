#include "cli/imports.h"

#include <string.h>
#include <sys/stat.h>

#include "cli/files.h"
#include "cli/library.h"

// Two paths to one file have the same identity. Returns NULL if there is no such file.
static Name identity_of(Imports *imports, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    return names_intern(&imports->identities,
                        arena_format(imports->options->arena, "%ju:%ju", (uintmax_t)status.st_dev,
                                     (uintmax_t)status.st_ino));
}

static const Source *remember(Imports *imports, Name identity, Source *source) {
    map_put(imports->options->arena, &imports->sources, identity, source);
    return source;
}

static const Source *read_import(const FrontendJob *job, Span cite, const char *path) {
    Imports *imports = job->import_context;
    Arena *arena = imports->options->arena;
    Name identity = identity_of(imports, path);
    if (identity == identity_of(imports, job->source->path))
        return job->source;
    Source *source = map_get(&imports->sources, identity);
    if (source)
        return source;
    Bytes content = {0};
    const char *problem = files_try_read(arena, path, SOURCE_MAX_SIZE, &content);
    if (problem) {
        diagnostics_error(job->diagnostics, cite, "%s", problem);
        return NULL;
    }
    VEC_PUSH(arena, &imports->paths, path);
    source = source_new(arena, path, content.bytes, content.size);
    diagnostics_warn_of_repairs(job->diagnostics, source);
    return remember(imports, identity, source);
}

static const Source *read_library(Imports *imports, const char *file_name) {
    Arena *arena = imports->options->arena;
    Name path = names_intern(&imports->identities, arena_format(arena, "<lib>/%s", file_name));
    const Source *source = map_get(&imports->sources, path);
    Bytes content = library_find(file_name);
    if (source || !content.bytes)
        return source;
    return remember(imports, path, source_new(arena, path, content.bytes, content.size));
}

// A file never finds itself, so one that is named after a library can import that library.
const Source *imports_find(const FrontendJob *job, Span cite, const char *file_name) {
    Imports *imports = job->import_context;
    const Options *options = imports->options;
    const char *asker = cite.source->path;
    imports->identities.arena = options->arena;
    for (size_t i = 0; i <= options->search_folders.count; i++) {
        const char *path =
            i == 0 ? arena_format(options->arena, "%.*s%s", (int)(files_base_name(asker) - asker),
                                  asker, file_name)
                   : arena_format(options->arena, "%s/%s", options->search_folders.items[i - 1],
                                  file_name);
        Name identity = identity_of(imports, path);
        if (identity && identity != identity_of(imports, asker))
            return read_import(job, cite, path);
    }
    const Source *library = read_library(imports, file_name);
    if (library)
        return library;
    IplSuggestion suggestion = {.typed = file_name};
    library_suggest(&suggestion);
    diagnostics_error(job->diagnostics, cite, "cannot find %s", file_name)->help =
        suggestion.best ? arena_format(options->arena, "the library has %s", suggestion.best)
                        : "it must be beside this file, or in a folder given with -I";
    return NULL;
}
