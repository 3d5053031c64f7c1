#include "frontend/ipl/resolve/files.h"

#include <string.h>

#include "frontend/ipl/dictionary/dictionary.h"
#include "frontend/ipl/dictionary/xml.h"
#include "frontend/ipl/headings.h"
#include "frontend/ipl/query/index.h"

typedef struct {
    Program *program;
    Map by_source;
    Files finished;
    VEC(Name) paths; // Of each of the program's files, as its first import has it.
} Loader;

static File *load(Loader *loader, Name name, const Source *source, int depth);

static bool ends_with(const char *text, const char *ending) {
    size_t size = strlen(text);
    return size >= strlen(ending) && strcmp(text + size - strlen(ending), ending) == 0;
}

static bool has_extension(const char *path) {
    return ends_with(path, ".ipl") || ends_with(path, ".xml");
}

static Name without_extension(const Program *program, const char *path) {
    size_t size = strlen(path) - (has_extension(path) ? strlen(".ipl") : 0);
    return names_intern_bytes(program->names, path, size);
}

// `lib/text.ipl` and `lib/text` both give `text`.
static Name stem_of(const Program *program, const char *path) {
    const char *slash = strrchr(path, '/');
    return without_extension(program, slash ? slash + 1 : path);
}

static const Source *find_source(const Program *program, Identifier path, int depth) {
    const char *given[] = {path.name, NULL};
    const char *guessed[] = {arena_format(program->arena, "%s.ipl", path.name),
                             arena_format(program->arena, "%s.xml", path.name), NULL};
    return frontend_import(program->job,
                           (Import){path.span, has_extension(path.name) ? given : guessed, depth,
                                    .declared_encoding = xml_declared_encoding});
}

static File *new_file(const Program *program, Name name, const Source *source) {
    File *file = ARENA_NEW(program->arena, File);
    file->name = name;
    file->source = source;
    return file;
}

// An import that fails still has a file, so that the names meant for it cause no more errors.
static void follow(Loader *loader, File *importer, const Syntax *import, int depth) {
    const Program *program = loader->program;
    Name stem = stem_of(program, import->import.path.name);
    const Source *source =
        import->is_broken ? NULL : find_source(program, import->import.path, depth);
    File *file = source ? map_get(&loader->by_source, source) : NULL;
    if (!source) {
        file = new_file(program, stem, importer->source);
        file->is_missing = true;
    } else if (!file) {
        VEC_PUSH(program->arena, &loader->paths,
                 without_extension(program, import->import.path.name));
        file = load(loader, stem, source, depth + 1);
    }
    Name alias = import->import.alias.name;
    VEC_PUSH(program->arena, &importer->imports,
             ((FileImport){import, file, alias ? alias : stem, alias != NULL, import->is_private}));
}

static void read_file(Program *program, File *file) {
    if (file_is_imported(file) && ends_with(file->source->path, ".xml")) {
        file->is_dictionary = true;
        file->is_missing = !dictionary_read(file, program->names, program->diagnostics);
        return;
    }
    uint32_t cursor =
        program->index && !file_is_imported(file) ? program->index->cursor : NO_CURSOR;
    file->syntax =
        program->index
            ? syntax_parse_draft(file->source, program->names, program->diagnostics, cursor)
            : syntax_parse(file->source, program->names, program->diagnostics);
    program->is_stopped |= file->syntax.is_abandoned;
    if (program->job->headings && file->source == program->job->source)
        ipl_list_headings(program->diagnostics->arena, &file->syntax, program->job->headings);
}

static File *load(Loader *loader, Name name, const Source *source, int depth) {
    Program *program = loader->program;
    File *file = new_file(program, name, source);
    file->rank = program->files.count;
    VEC_PUSH(program->arena, &program->files, file);
    map_put(program->arena, &loader->by_source, source, file);
    read_file(program, file);
    for (size_t i = 0; i < file->syntax.items.count && !file->syntax.is_abandoned; i++)
        if (file->syntax.items.items[i]->kind == SYNTAX_IMPORT)
            follow(loader, file, file->syntax.items.items[i], depth);
    VEC_PUSH(program->arena, &loader->finished, file);
    return file;
}

// A file's name ends up in JSON and in messages, so no two may share one. Those that would are
// called by their paths, and failing that are numbered.
static void rename_namesakes(const Loader *loader) {
    const Program *program = loader->program;
    Map stems = {0};
    Map shared = {0};
    Map taken = {0};
    for (size_t i = 1; i < program->files.count; i++)
        if (!set_add(program->arena, &stems, program->files.items[i]->name))
            set_add(program->arena, &shared, program->files.items[i]->name);
    for (size_t i = 1; i < program->files.count; i++) {
        File *file = program->files.items[i];
        if (!set_has(&shared, file->name))
            continue;
        file->name = loader->paths.items[i];
        for (int n = 2; !set_add(program->arena, &taken, file->name); n++)
            file->name = names_format(program->names, "%s#%d", loader->paths.items[i], n);
    }
}

Files resolve_load_files(Program *program) {
    Loader loader = {.program = program};
    VEC_PUSH(program->arena, &loader.paths, NULL);
    load(&loader, NULL, program->job->source, 0);
    rename_namesakes(&loader);
    return loader.finished;
}
