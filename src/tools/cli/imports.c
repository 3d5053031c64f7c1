#include "tools/cli/imports.h"

#include <sys/stat.h>

#include "base/text.h"
#include "driver/bundled.h"
#include "support/encoding.h"
#include "tools/cli/files.h"

// Two paths to one file have the same identity. Returns NULL if there is no such file.
static Name identity_of(Imports *imports, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    return names_format(&imports->identities, "%ju:%ju", (uintmax_t)status.st_dev,
                        (uintmax_t)status.st_ino);
}

static const Source *remember(Imports *imports, Name identity, Source *source) {
    map_put(imports->options->arena, &imports->sources, identity, source);
    return source;
}

static Source *decode_import(const FrontendJob *job, Import import, const char *path,
                             Bytes content) {
    Arena *arena = ((const Imports *)job->import_context)->options->arena;
    const char *declared =
        import.declared_encoding ? import.declared_encoding(arena, content) : NULL;
    Source *source = source_decode(arena, path, content, declared ? declared : "UTF-8");
    if (!source)
        diagnostics_error(job->diagnostics, import.cite, "%s: " IPL_UNKNOWN_ENCODING, path,
                          declared);
    return source && !diagnostics_check_encoding(job->diagnostics, source) ? source : NULL;
}

static const Source *read_import(const FrontendJob *job, Import import, const char *path) {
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
        diagnostics_error(job->diagnostics, import.cite, "%s", problem);
        return NULL;
    }
    VEC_PUSH(arena, &imports->paths, path);
    source = decode_import(job, import, path, content);
    return source ? remember(imports, identity, source) : NULL;
}

static const Source *read_bundled(Imports *imports, const char *file_name) {
    Arena *arena = imports->options->arena;
    Name path = names_format(&imports->identities, "<lib>/%s", file_name);
    const Source *source = map_get(&imports->sources, path);
    Bytes content = bundled_find(file_name);
    if (source || !content.bytes)
        return source;
    Source *bundled = source_new(arena, path, content.bytes, content.size);
    bundled->is_bundled = true;
    return remember(imports, path, bundled);
}

// Folder 0 is the asker's own. A file never finds itself, so one that is named after a library can
// import that library.
static const char *find_in_folder(Imports *imports, const char *asker, size_t folder,
                                  const char *file_name) {
    const Options *options = imports->options;
    const char *path = folder == 0
                           ? arena_format(options->arena, "%.*s%s",
                                          (int)(files_base_name(asker) - asker), asker, file_name)
                           : arena_format(options->arena, "%s/%s",
                                          options->search_folders.items[folder - 1], file_name);
    Name identity = identity_of(imports, path);
    return identity && identity != identity_of(imports, asker) ? path : NULL;
}

static void report_missing(const FrontendJob *job, Import import) {
    const char *const *file_names = import.file_names;
    Arena *arena = job->module->arena;
    IplSuggestion suggestion = {.typed = *file_names};
    bundled_suggest(&suggestion);
    Text names = {.arena = arena};
    for (const char *const *name = file_names; *name; name++)
        text_format(&names, "%s%s", name > file_names ? " or " : "", *name);
    diagnostics_error(job->diagnostics, import.cite, "cannot find %s", text_string(&names))->help =
        suggestion.best
            ? arena_format(arena, "the library has %s", suggestion.best)
            : arena_format(arena, "it must be beside this file, or in a folder given with -I%s%s",
                           import.remark ? "; " : "", import.remark ? import.remark : "");
}

const Source *imports_find(const FrontendJob *job, Import import) {
    Imports *imports = job->import_context;
    imports->identities.arena = imports->options->arena;
    for (size_t folder = 0; folder <= imports->options->search_folders.count; folder++) {
        for (const char *const *name = import.file_names; *name; name++) {
            const char *path = find_in_folder(imports, import.cite.source->path, folder, *name);
            if (path)
                return read_import(job, import, path);
        }
    }
    for (const char *const *name = import.file_names; *name; name++) {
        const Source *library = read_bundled(imports, *name);
        if (library)
            return library;
    }
    report_missing(job, import);
    return NULL;
}
