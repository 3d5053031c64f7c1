// A file is known by its device and inode, so two paths to one file give one Source, which the
// front ends rely on to find cycles and repeats.
#include "driver/imports.h"

#include <assert.h>
#include <sys/stat.h>

#include "base/text.h"
#include "driver/bundled.h"
#include "driver/files.h"
#include "support/encoding.h"

Imports imports_new(Arena *arena, PathList search_folders, OpenFiles open_files) {
    return (Imports){arena, search_folders, open_files, .identities.arena = arena};
}

const OpenFile *imports_find_open(Arena *arena, OpenFiles open_files, const char *path) {
    const char *real_path = open_files.count > 0 ? files_real_path(arena, path) : NULL;
    for (size_t i = 0; i < open_files.count; i++)
        if (strcmp(open_files.items[i].real_path, real_path) == 0)
            return &open_files.items[i];
    return NULL;
}

// Two paths to one file have the same identity. Returns NULL if there is no such file.
static Name identity_of(Imports *imports, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        const OpenFile *unsaved = imports_find_open(imports->arena, imports->open_files, path);
        return unsaved ? names_intern(&imports->identities, unsaved->real_path) : NULL;
    }
    return names_format(&imports->identities, "%ju:%ju", (uintmax_t)status.st_dev,
                        (uintmax_t)status.st_ino);
}

static const Source *remember(Imports *imports, Name identity, Source *source, Span cite) {
    map_put(imports->arena, &imports->cites, source,
            memcpy(ARENA_NEW(imports->arena, Span), &cite, sizeof cite));
    map_put(imports->arena, &imports->sources, identity, source);
    return source;
}

static Source *decode_import(const FrontendJob *job, Import import, const char *path,
                             Bytes content) {
    Arena *arena = ((const Imports *)job->import_context)->arena;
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
    Arena *arena = imports->arena;
    Name identity = identity_of(imports, path);
    if (identity == identity_of(imports, job->source->path))
        return job->source;
    Source *source = map_get(&imports->sources, identity);
    if (source)
        return source;
    const OpenFile *open = imports_find_open(arena, imports->open_files, path);
    Bytes content = open ? open->text : (Bytes){0};
    import.declared_encoding = open ? NULL : import.declared_encoding;
    const char *problem = open ? NULL : files_read(arena, path, SOURCE_MAX_SIZE, &content);
    if (problem) {
        diagnostics_error(job->diagnostics, import.cite, "%s", problem);
        return NULL;
    }
    VEC_PUSH(arena, &imports->paths, path);
    source = decode_import(job, import, path, content);
    return source ? remember(imports, identity, source, import.cite) : NULL;
}

static const Source *read_bundled(Imports *imports, const char *file_name, Span cite) {
    Arena *arena = imports->arena;
    Name path = names_format(&imports->identities, "<lib>/%s", file_name);
    const Source *source = map_get(&imports->sources, path);
    Bytes content = bundled_find(file_name);
    if (source || !content.bytes)
        return source;
    Source *bundled = source_new(arena, path, content.bytes, content.size);
    bundled->is_bundled = true;
    return remember(imports, path, bundled, cite);
}

static bool is_absolute(const char *path) {
    return *path == '/';
}

// Folder 0 is the importer's own, and the search folders follow.
static const char *path_in_folder(const Imports *imports, const char *importer, size_t folder,
                                  const char *file_name) {
    if (is_absolute(file_name))
        return file_name;
    if (folder > 0)
        return arena_format(imports->arena, "%s/%s", imports->search_folders.items[folder - 1],
                            file_name);
    return arena_format(imports->arena, "%.*s%s", (int)(files_base_name(importer) - importer),
                        importer, file_name);
}

// A bare name never finds the importer itself, so a file that is named after a library can import
// that library.
static const char *find_on_disk(Imports *imports, Import import) {
    const char *importer = import.cite.source->path;
    for (size_t folder = 0; folder <= imports->search_folders.count; folder++) {
        for (const char *const *name = import.file_names; *name; name++) {
            const char *path = path_in_folder(imports, importer, folder, *name);
            Name identity = identity_of(imports, path);
            if (identity && (strchr(*name, '/') || identity != identity_of(imports, importer)))
                return path;
        }
    }
    return NULL;
}

// An import may leave out the extension. A library of another language would be no use.
static Fix fix_file_name(Arena *arena, Span cite, const char *typed, const char *meant) {
    const char *extension = strrchr(typed, '.');
    const char *meant_extension = strrchr(meant, '.');
    if (!extension || !meant_extension || strcmp(extension, meant_extension) != 0)
        return (Fix){0};
    return fix_word(arena, cite, arena_copy(arena, typed, (size_t)(extension - typed)),
                    arena_copy(arena, meant, (size_t)(meant_extension - meant)));
}

static Advice advise_on_missing(Arena *arena, Import import) {
    assert(*import.file_names);
    if (is_absolute(*import.file_names))
        return (Advice){.help = import.remark};
    IplSuggestion suggestion = {.typed = *import.file_names};
    bundled_suggest(&suggestion);
    if (suggestion.best)
        return (Advice){arena_format(arena, "the library has %s", suggestion.best),
                        fix_file_name(arena, import.cite, suggestion.typed, suggestion.best)};
    return (Advice){
        .help = arena_format(arena, "it must be beside this file, or in a folder given with -I%s%s",
                             import.remark ? "; " : "", import.remark ? import.remark : "")};
}

static void report_missing(Diagnostics *diagnostics, Import import) {
    Text names = {.arena = diagnostics->arena};
    for (const char *const *name = import.file_names; *name; name++)
        text_format(&names, "%s%s", name > import.file_names ? " or " : "", *name);
    diagnostic_advise(
        diagnostics_error(diagnostics, import.cite, "cannot find %s", text_string(&names)),
        advise_on_missing(diagnostics->arena, import));
}

const Source *imports_find(const FrontendJob *job, Import import) {
    assert(import.cite.source);
    Imports *imports = job->import_context;
    const char *path = find_on_disk(imports, import);
    if (path)
        return read_import(job, import, path);
    for (const char *const *name = import.file_names; *name; name++) {
        const Source *library = read_bundled(imports, *name, import.cite);
        if (library)
            return library;
    }
    report_missing(job->diagnostics, import);
    return NULL;
}
