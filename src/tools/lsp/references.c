// Finding every use of a name, and renaming it.
//
// A file does not know its importers, so each IPL file of the workspace that mentions the name is
// checked as a program of its own, called a root. A rename is then tried out on each root that has
// the name, and refused unless everything in it still means what it did.
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "driver/files.h"
#include "tools/lsp/request.h"
#include "tools/search.h"

// The uses in one file. Its source is a copy, since each root's own memory is given back.
typedef struct {
    const char *real_path;
    const Source *source;
    VEC(uint32_t) offsets;
} Mentions;

typedef struct {
    Request *request;
    const char *name;
    const char *new_name; // NULL unless it is being renamed.
    const char *home;     // The real path of its definition, and the offset there.
    uint32_t offset;
    bool is_member;
    VEC(Mentions *) files;
    Names paths;               // The real ones.
    Map by_path;               // It leads to Mentions.
    Map visited;               // The roots that have been considered.
    VEC(const Source *) roots; // Those that have the name.
} Search;

static const Source *copy_source(Arena *arena, const Source *source) {
    Source *copy =
        source_new(arena, arena_format(arena, "%s", source->path), source->text, source->size);
    copy->is_bundled = source->is_bundled;
    return copy;
}

static Mentions *mentions_in(Search *search, const Source *source) {
    Arena *arena = search->request->arena;
    Name path = names_intern(&search->paths, request_real_path(search->request, source));
    Mentions *mentions = map_get(&search->by_path, path);
    if (!mentions) {
        mentions = ARENA_NEW(arena, Mentions);
        *mentions = (Mentions){path, .source = copy_source(arena, source)};
        map_put(arena, &search->by_path, path, mentions);
        VEC_PUSH(arena, &search->files, mentions);
    }
    return mentions;
}

// Returns whether the index has any.
static bool add_uses(Search *search, const Index *index) {
    Uses uses = query_uses(index);
    const Source *home = NULL;
    const Source *source = NULL;
    Mentions *mentions = NULL;
    for (size_t i = 0; i < uses.count; i++) {
        Span span = uses.items[i].span;
        Span definition = uses.items[i].referent.definition;
        if (definition.start != search->offset || !span_spells(span, search->name) ||
            (definition.source != home &&
             strcmp(request_real_path(search->request, definition.source), search->home) != 0))
            continue;
        home = definition.source;
        mentions = mentions && span.source == source ? mentions : mentions_in(search, span.source);
        source = span.source;
        VEC_PUSH(search->request->arena, &mentions->offsets, span.start);
    }
    return home != NULL;
}

// A use in code that makes no sense yet could be neither found nor renamed.
static void require_known_uses(Search *search, const Index *index) {
    Span unknown = query_unknown_use(index, search->name);
    if (unknown.source)
        request_refuse(search->request, "an error hides what `%s` means at %s; mend that first",
                       search->name, span_site(search->request->arena, unknown));
}

static void search_root(Search *search, const Source *root) {
    Arena arena = {.on_exhausted = search->request->arena->on_exhausted};
    CompileRequest compile = request_to_check(search->request, &arena, root);
    CompileResult result;
    const Index *index = request_index(&compile, NO_CURSOR, &result);
    if (add_uses(search, index)) {
        VEC_PUSH(search->request->arena, &search->roots, copy_source(search->request->arena, root));
        if (search->new_name && result.diagnostics.error_count > 0)
            require_known_uses(search, index);
    }
    arena_free(&arena);
}

static bool holds(const Source *source, const char *word) {
    return word && memmem(source->text, source->size, word, strlen(word));
}

// A rename can also change a file that has just the new name, or that pairs fields by their names.
static bool may_be_affected(const Search *search, const Source *source) {
    return holds(source, search->name) || holds(source, search->new_name) ||
           (search->new_name && search->is_member &&
            (holds(source, "send") || holds(source, "assignFrom")));
}

// `open` is NULL for a file that is to be read from the disk.
static void consider_root(Search *search, const char *path, const Document *open) {
    Request *request = search->request;
    const char *real_path = open ? open->real_path : files_real_path(request->arena, path);
    if (!set_add(request->arena, &search->visited, names_intern(&search->paths, real_path)))
        return;
    Arena arena = {.on_exhausted = request->arena->on_exhausted};
    Bytes text = open ? (Bytes){open->text.bytes, open->text.size} : (Bytes){0};
    const char *problem = open ? NULL : files_read(&arena, path, SOURCE_MAX_SIZE, &text);
    if (problem && search->new_name)
        request_refuse(request, "%s, which may use `%s`", problem, search->name);
    const Source *source = problem ? NULL : source_new(&arena, path, text.bytes, text.size);
    if (source && source->misfit_encoding && search->new_name &&
        memmem(text.bytes, text.size, search->name, strlen(search->name)))
        request_refuse(request, "%s may use `%s`, but it is not %s", path, search->name,
                       source->misfit_encoding);
    if (source && may_be_affected(search, source))
        search_root(search, source);
    arena_free(&arena);
}

// A file outside the workspace has its own folder searched too.
static PathList folders_to_search(const Request *request) {
    PathList folders = {0};
    const char *path = request->document->real_path;
    bool is_inside = *path != '/';
    for (size_t i = 0; i < params_count(request->editor->folders); i++) {
        VEC_PUSH(request->arena, &folders, request_folder(request, i));
        is_inside |= request_path_in_folder(request, i, path) != NULL;
    }
    if (!is_inside)
        VEC_PUSH(request->arena, &folders, files_folder(request->arena, path));
    return folders;
}

static void search_workspace(Search *search) {
    const Request *request = search->request;
    for (const Document *open = request->editor->documents; open; open = open->next)
        if (open->language == request->document->language && open->text.size <= SOURCE_MAX_SIZE)
            consider_root(search, open->path, open);
    PathList folders = folders_to_search(request);
    SearchRules rules = {.follows_links = true, .takes_scripts = true};
    PathList paths =
        folders.count > 0 ? search_ipl_files(request->arena, folders, rules).files : folders;
    for (size_t i = 0; i < paths.count; i++)
        consider_root(search, paths.items[i], NULL);
}

static int compare_offsets(const void *left, const void *right) {
    return (*(const uint32_t *)left > *(const uint32_t *)right) -
           (*(const uint32_t *)left < *(const uint32_t *)right);
}

// A file that several roots import has had its uses added by each.
static void drop_repeats(Mentions *mentions) {
    uint32_t *offsets = mentions->offsets.items;
    size_t count = mentions->offsets.count;
    qsort(offsets, count, sizeof *offsets, compare_offsets);
    mentions->offsets.count = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || offsets[i] != VEC_LAST(&mentions->offsets))
            offsets[mentions->offsets.count++] = offsets[i];
}

static Search find_uses(Request *request, const Use *use, const char *new_name) {
    Span definition = use->referent.definition;
    Search search = {request,
                     span_text(request->arena, use->span),
                     new_name,
                     request_real_path(request, definition.source),
                     definition.start,
                     use->referent.kind == REFERENT_MEMBER,
                     .paths.arena = request->arena};
    consider_root(&search, request->document->path, request->document);
    if (!query_is_local(use->referent))
        search_workspace(&search);
    for (size_t i = 0; i < search.files.count; i++)
        drop_repeats(search.files.items[i]);
    return search;
}

static Span span_of(const Search *search, const Mentions *mentions, size_t index) {
    uint32_t start = mentions->offsets.items[index];
    return (Span){mentions->source, start, start + (uint32_t)strlen(search->name)};
}

void answer_references(Request *request) {
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    if (!use)
        return;
    Search search = find_uses(request, use, NULL);
    bool wants_definition = params_is_true(request->params, "context.includeDeclaration");
    ipl_json_begin_array(request->result);
    for (size_t i = 0; i < search.files.count; i++) {
        const Mentions *file = search.files.items[i];
        bool is_home = strcmp(file->real_path, search.home) == 0;
        for (size_t j = 0; j < file->offsets.count; j++)
            if (wants_definition || !is_home || file->offsets.items[j] != search.offset)
                write_location(request, request->result, span_of(&search, file, j));
    }
    ipl_json_end_array(request->result);
}

void answer_highlights(Request *request) {
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    Uses uses = use ? query_uses(index) : (Uses){0};
    ipl_json_begin_array(request->result);
    for (size_t i = 0; i < uses.count; i++) {
        if (uses.items[i].span.source != use->span.source ||
            referent_identity(uses.items[i].referent) != referent_identity(use->referent))
            continue;
        ipl_json_begin_object(request->result);
        write_range(request, ipl_json_key(request->result, "range"), uses.items[i].span);
        ipl_json_end_object(request->result);
    }
    ipl_json_end_array(request->result);
}

// Renaming.

// Refuses the request if it cannot be.
static bool can_rename(Request *request, const Use *use) {
    const char *name = span_text(request->arena, use->span);
    Span definition = use->referent.definition;
    if (use->referent.kind == REFERENT_IMPORT && definition.end == 0)
        request_refuse(request, "`%s` is the name of a file; `as` can give the import another",
                       name);
    else if (request_is_library(request, definition.source))
        request_refuse(request, "`%s` belongs to the library", name);
    else if (!span_spells(definition, name))
        request_refuse(request, "`%s` is not declared by that name in IPL", name);
    return !request->refusal;
}

void answer_prepare_rename(Request *request) {
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    if (use && can_rename(request, use))
        write_range(request, request->result, use->span);
}

static Bytes renamed_text(const Search *search, const Mentions *file) {
    Text text = {.arena = search->request->arena};
    uint32_t copied = 0;
    for (size_t i = 0; i < file->offsets.count; i++) {
        Span span = span_of(search, file, i);
        text_add_bytes(&text, file->source->text + copied, span.start - copied);
        text_add(&text, search->new_name);
        copied = span.end;
    }
    text_add_bytes(&text, file->source->text + copied, file->source->size - copied);
    return (Bytes){text.bytes, text.size};
}

// A root, before or after the rename.
typedef struct {
    const Index *index;
    CompileResult result;
} Trial;

// Of two open files with one path, the first counts.
static Trial try_root(const Search *search, Arena *arena, const Source *root, OpenFiles changed) {
    CompileRequest compile = request_to_check(search->request, arena, root);
    const OpenFile *own = imports_find_open(arena, changed, root->path);
    if (own)
        compile.source = source_new(arena, root->path, own->text.bytes, own->text.size);
    OpenFiles files = {0};
    for (size_t i = 0; i < changed.count + compile.open_files.count; i++)
        VEC_PUSH(arena, &files,
                 i < changed.count ? changed.items[i]
                                   : compile.open_files.items[i - changed.count]);
    compile.open_files = files;
    Trial trial = {0};
    trial.index = request_index(&compile, NO_CURSOR, &trial.result);
    return trial;
}

// The first error on a line that had none, or else the last of all.
static const Diagnostic *new_error(const Diagnostics *before, const Diagnostics *after) {
    const Diagnostic *error = NULL;
    bool is_old = true;
    for (size_t i = 0; i < after->kept.count && is_old; i++) {
        if (after->kept.items[i]->severity != SEVERITY_ERROR)
            continue;
        error = after->kept.items[i];
        is_old = false;
        for (size_t j = 0; j < before->kept.count; j++)
            is_old |= strcmp(before->kept.items[j]->message, error->message) == 0;
    }
    return error;
}

// The uses keep their order, so nothing has changed if the same ones still share their meanings.
// Returns the first that does not, or NULL.
static const Use *changed_use(Arena *arena, Uses before, Uses after) {
    Map first_before = {0};
    Map first_after = {0};
    for (size_t i = 0; i < before.count; i++) {
        if (i == after.count)
            return &before.items[i];
        const void *old = referent_identity(before.items[i].referent);
        const void *new = referent_identity(after.items[i].referent);
        if (map_get(&first_before, old) != map_get(&first_after, new))
            return &before.items[i];
        map_put(arena, &first_before, old, &before.items[i]);
        map_put(arena, &first_after, new, &before.items[i]);
    }
    return after.count > before.count ? &after.items[before.count] : NULL;
}

// Says what differs, or returns NULL.
static const char *changed_effect(NameEffects before, NameEffects after) {
    if (before.has_main != after.has_main)
        return "what runs, since a program starts at its `main`";
    if (before.pairing_count != after.pairing_count)
        return "which fields `send` or `assignFrom` copies, since they go by name";
    if (before.role_count != after.role_count)
        return "which field is a group's count or raw data, since that goes by name";
    return NULL;
}

static void compare_trials(const Search *search, Arena *arena, const Trial *before,
                           const Trial *after) {
    Request *request = search->request;
    const Diagnostics *old = &before->result.diagnostics;
    const Diagnostics *new = &after->result.diagnostics;
    const Diagnostic *error = new->error_count > old->error_count ? new_error(old, new) : NULL;
    const Use *changed = changed_use(arena, query_uses(before->index), query_uses(after->index));
    const char *effect =
        changed_effect(query_name_effects(before->index), query_name_effects(after->index));
    if (error)
        request_refuse(request, "`%s` would cause an error at %s: %s", search->new_name,
                       span_site(arena, error->span), error->message);
    else if (changed)
        request_refuse(request, "`%s` would clash with another name, at %s", search->new_name,
                       span_site(arena, changed->span));
    else if (effect)
        request_refuse(request, "`%s` would change %s", search->new_name, effect);
}

static void try_rename(const Search *search) {
    Request *request = search->request;
    OpenFiles changed = {0};
    for (size_t i = 0; i < search->files.count; i++)
        VEC_PUSH(request->arena, &changed,
                 ((OpenFile){search->files.items[i]->real_path,
                             renamed_text(search, search->files.items[i])}));
    for (size_t i = 0; i < search->roots.count && !request->refusal; i++) {
        Arena arena = {.on_exhausted = request->arena->on_exhausted};
        Trial before = try_root(search, &arena, search->roots.items[i], (OpenFiles){0});
        Trial after = try_root(search, &arena, search->roots.items[i], changed);
        compare_trials(search, &arena, &before, &after);
        arena_free(&arena);
    }
}

void answer_rename(Request *request) {
    Bytes new_name = params_text(request->params, "newName");
    if (!new_name.bytes || strlen(new_name.bytes) != new_name.size ||
        !query_is_name(request->arena, new_name.bytes)) {
        request_refuse(request,
                       "a name is a letter and then letters, digits or `_`, and no keyword");
        return;
    }
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    if (!use)
        request_refuse(request, "there is no name here whose meaning is known");
    if (!use || !can_rename(request, use))
        return;
    Search search = find_uses(request, use, new_name.bytes);
    try_rename(&search);
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    ipl_json_begin_object(ipl_json_key(json, "changes"));
    for (size_t i = 0; i < search.files.count; i++) {
        const Mentions *file = search.files.items[i];
        ipl_json_begin_array(ipl_json_key(json, request_uri(request, file->source)));
        for (size_t j = 0; j < file->offsets.count; j++)
            write_edit(request, json, span_of(&search, file, j), search.new_name);
        ipl_json_end_array(json);
    }
    ipl_json_end_object(json);
    ipl_json_end_object(json);
}
