#include "frontend/ipl/resolve/scope.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "frontend/ipl/query/index.h"

Name path_last(const Program *program, Name path) {
    const char *dot = strrchr(path, '.');
    return dot ? names_intern(program->names, dot + 1) : path;
}

Name path_first(const Program *program, Name path, Name *rest) {
    const char *dot = strchr(path, '.');
    *rest = dot ? names_intern(program->names, dot + 1) : NULL;
    return dot ? names_intern_bytes(program->names, path, (size_t)(dot - path)) : path;
}

Span path_part_span(Span path, Name rest) {
    const char *text = path.source->text;
    uint32_t end = path.end;
    size_t later_count = rest != NULL;
    for (const char *at = rest; at && *at; at++)
        later_count += *at == '.';
    for (; later_count > 0 && end > path.start; later_count--) {
        do
            end--;
        while (end > path.start && text[end] != '.');
        while (end > path.start && !name_may_hold(text[end - 1]))
            end--;
    }
    uint32_t start = end;
    while (start > path.start && name_may_hold(text[start - 1]))
        start--;
    return (Span){path.source, start, end};
}

Name scope_qualify(const Program *program, const File *file, Name name) {
    return file_is_imported(file) ? names_format(program->names, "%s.%s", file->name, name) : name;
}

static bool holds_members(Space space) {
    return space == SPACE_FIELDS || space == SPACE_CASES;
}

void scope_bind(const Program *program, File *file, Space space, Name name, Binding binding) {
    assert(name && binding.target && !holds_members(space));
    Binding *kept = ARENA_NEW(program->arena, Binding);
    *kept = binding;
    Map *own = binding.is_private ? &file->private_names[space] : &file->public_names[space];
    Map *other = binding.is_private ? &file->public_names[space] : &file->private_names[space];
    map_put(program->arena, own, name, kept);
    if (map_get(other, name))
        map_put(program->arena, other, name, NULL);
}

void *scope_own(const File *file, Space space, Name name) {
    assert(!holds_members(space));
    const Binding *binding = map_get(&file->public_names[space], name);
    if (!binding)
        binding = map_get(&file->private_names[space], name);
    return binding ? binding->target : NULL;
}

// A walk through the files whose public names an import brings.
typedef struct Walk {
    const Program *program;
    // Is called once for each. Returns whether to go on into that file's imports.
    bool (*visit)(struct Walk *walk, File *file);
    size_t stamp;
    Space space;
    Name name;
    void *findings;
} Walk;

static bool is_passed_on(FileImport import) {
    return !import.has_alias && !import.is_private;
}

static bool is_first_visit(const Walk *walk, File *file) {
    bool is_first = file->last_visit != walk->stamp;
    file->last_visit = walk->stamp;
    return is_first;
}

static void walk_into(Walk *walk, File *file) {
    if (!is_first_visit(walk, file) || !walk->visit(walk, file))
        return;
    for (size_t i = 0; i < file->imports.count; i++)
        if (is_passed_on(file->imports.items[i]))
            walk_into(walk, file->imports.items[i].file);
}

static void begin_walk(Walk *walk) {
    walk->stamp = ++walk->program->world->visit_count;
}

// An import may lead back to the file itself, which is not visited.
static void walk_imports(Walk *walk, File *file, bool includes_aliases) {
    begin_walk(walk);
    is_first_visit(walk, file);
    for (size_t i = 0; i < file->imports.count; i++)
        if (includes_aliases || !file->imports.items[i].has_alias)
            walk_into(walk, file->imports.items[i].file);
}

typedef VEC(const FileImport *) FileImports;

static bool note_qualified_imports(Walk *walk, File *file) {
    for (size_t i = 0; i < file->imports.count; i++)
        if (is_passed_on(file->imports.items[i]) && file->imports.items[i].qualifier == walk->name)
            VEC_PUSH(walk->program->arena, (FileImports *)walk->findings, &file->imports.items[i]);
    return true;
}

// Those that a qualifier stands for. The file's own imports hide those that they bring.
static FileImports imports_named(const Program *program, File *file, Name qualifier) {
    FileImports found = {0};
    for (; file && found.count == 0; file = file->earlier) {
        for (size_t i = 0; i < file->imports.count; i++)
            if (file->imports.items[i].qualifier == qualifier)
                VEC_PUSH(program->arena, &found, &file->imports.items[i]);
        Walk walk = {program, note_qualified_imports, .name = qualifier, .findings = &found};
        if (found.count == 0)
            walk_imports(&walk, file, false);
    }
    return found;
}

static void walk_qualified(Walk *walk, File *file, Name qualifier) {
    FileImports imports = imports_named(walk->program, file, qualifier);
    begin_walk(walk);
    for (size_t i = 0; i < imports.count; i++)
        walk_into(walk, imports.items[i]->file);
}

// Walks what a bare name can reach, or else what the start of a path stands for.
static void walk_for_path(Walk *walk, File *file, Name path) {
    Name qualifier = path_first(walk->program, path, &walk->name);
    if (walk->name) {
        walk_qualified(walk, file, qualifier);
        return;
    }
    walk->name = path;
    for (; file; file = file->earlier)
        walk_imports(walk, file, false);
}

const FileImport *scope_import_named(const Program *program, File *file, Name name) {
    FileImports imports = imports_named(program, file, name);
    return imports.count > 0 ? imports.items[0] : NULL;
}

typedef struct {
    Meaning meaning;
    Precedence precedence;
} Contest;

// Dictionaries share most of their names, so among their types and messages the first import wins.
static bool note_candidate(Walk *walk, File *file) {
    const Binding *binding = map_get(&file->public_names[walk->space], walk->name);
    Contest *found = walk->findings;
    Meaning *first = &found->meaning;
    if (!binding || (first->target && binding->precedence < found->precedence))
        return !binding;
    if (!first->target || binding->precedence > found->precedence)
        *found = (Contest){{binding->target, file, .is_imported = true}, binding->precedence};
    bool may_share =
        walk->space != SPACE_VALUES && first->home->is_dictionary && file->is_dictionary;
    if (first->target != binding->target && !may_share && !first->rival)
        first->rival = file;
    return false;
}

// Some names that are bound hold dots themselves, so a path is first tried whole.
static Meaning search_outside(const Program *program, File *file, Space space, Name path) {
    Contest found = {0};
    Walk walk = {program, note_candidate, .space = space, .name = path, .findings = &found};
    for (File *input = file; input && !found.meaning.target; input = input->earlier) {
        void *own = input != file ? scope_own(input, space, path) : NULL;
        if (own)
            return (Meaning){own, .home = input};
        walk_imports(&walk, input, false);
    }
    if (!found.meaning.target && strchr(path, '.'))
        walk_for_path(&walk, file, path);
    return found.meaning;
}

// Each use of a builtin passes through every import, so the answers for values, which no later
// phase binds, are kept.
Meaning scope_search_outside(const Program *program, File *file, Space space, Name path) {
    if (space != SPACE_VALUES)
        return search_outside(program, file, space, path);
    Meaning *known = map_get(&file->answers[space], path);
    if (!known) {
        known = ARENA_NEW(program->arena, Meaning);
        *known = search_outside(program, file, space, path);
        map_put(program->arena, &file->answers[space], path, known);
    }
    return *known;
}

void scope_link_input(File *input, File *earlier) {
    assert(!file_is_imported(input) && !input->earlier);
    input->earlier = earlier;
    input->answers[SPACE_VALUES] = (Map){0};
}

Meaning scope_search(const Program *program, File *file, Space space, Name path) {
    void *own = scope_own(file, space, path);
    return own ? (Meaning){own, .home = file} : scope_search_outside(program, file, space, path);
}

static bool can_qualify(const File *file) {
    const char *at = file->name;
    while (at && name_may_hold(*at))
        at++;
    return at && !*at && isalpha((unsigned char)*file->name);
}

static bool is_reached_by_name(const Program *program, File *from, const File *file) {
    FileImports named = imports_named(program, from, file->name);
    return can_qualify(file) && named.count == 1 && named.items[0]->file == file;
}

void scope_report_rival(Program *program, File *file, Identifier name, Meaning meaning) {
    const File *one = meaning.home;
    const File *other = meaning.rival;
    if (!other ||
        !set_add(program->arena, &program->blamed, name.span.source->text + name.span.start))
        return;
    Name bare = path_last(program, name.name);
    diagnostics_error(program->diagnostics, name.span, "`%s` is declared in both %s and %s", bare,
                      one->source->path, other->source->path)
        ->help = is_reached_by_name(program, file, one) && is_reached_by_name(program, file, other)
                     ? arena_format(program->arena, "write `%s.%s` or `%s.%s`", one->name, bare,
                                    other->name, bare)
                     : "give one of the imports a name of its own, with `as`";
}

void *scope_find(Program *program, File *file, Space space, Identifier name) {
    assert(space != SPACE_VALUES);
    Meaning meaning = scope_search(program, file, space, name.name);
    scope_report_rival(program, file, name, meaning);
    const Event *event = space == SPACE_OUTBOUND ? meaning.target : NULL;
    index_type(program, file, name, NULL, event ? event->record : meaning.target);
    return meaning.target;
}

void scope_add_member(const Program *program, File *file, Member *member, bool is_private) {
    Space space = member->owner->kind == DECLARED_ENUM ? SPACE_CASES : SPACE_FIELDS;
    Map *table = is_private ? &file->private_names[space] : &file->public_names[space];
    Members *members = map_get(table, member->name.name);
    if (!members) {
        members = ARENA_NEW(program->arena, Members);
        map_put(program->arena, table, member->name.name, members);
    }
    VEC_PUSH(program->arena, members, member);
}

static bool note_file(Walk *walk, File *file) {
    VEC_PUSH(walk->program->arena, (Files *)walk->findings, file);
    return true;
}

static bool note_members(Walk *walk, File *file) {
    return !map_get(&file->public_names[walk->space], walk->name) || note_file(walk, file);
}

// At a prompt, a type's members are forgotten once a later input declares its name again.
static bool is_redeclared(const Program *program, File *file, const File *input, Name type) {
    for (; file != input; file = file->earlier) {
        Contest found = {0};
        Walk walk = {program, note_candidate, .space = SPACE_TYPES, type, &found};
        walk_imports(&walk, file, false);
        if (found.meaning.target || scope_own(file, SPACE_TYPES, type))
            return true;
    }
    return false;
}

typedef struct {
    const Program *program;
    File *file;
    Space space;
    Name name;
    Members *members;
    Members last; // Those of low precedence.
    Map seen;     // Dictionaries that share an enum all list its cases.
} Gathering;

static void gather_from(Gathering *gathering, const File *input, const Map *table) {
    const Program *program = gathering->program;
    const Members *members = map_get(table, gathering->name);
    for (size_t i = members ? members->count : 0; i > 0; i--) {
        Member *member = members->items[i - 1];
        bool goes_last = member->owner->gives_way && member->owner->file != gathering->file;
        Members *list = goes_last ? &gathering->last : gathering->members;
        if (!is_redeclared(program, gathering->file, input, member->owner->name.name) &&
            set_add(program->arena, &gathering->seen, member))
            VEC_PUSH(program->arena, list, member);
    }
}

static void gather_from_files(Gathering *gathering, const File *input, Files files) {
    for (size_t i = files.count; i > 0; i--)
        gather_from(gathering, input, &files.items[i - 1]->public_names[gathering->space]);
}

static void gather_bare(Gathering *gathering, bool includes_aliases) {
    for (File *input = gathering->file; input; input = input->earlier) {
        Files files = {0};
        Walk walk = {gathering->program, note_members, .space = gathering->space, gathering->name,
                     &files};
        walk_imports(&walk, input, includes_aliases);
        gather_from(gathering, input, &input->private_names[gathering->space]);
        gather_from(gathering, input, &input->public_names[gathering->space]);
        gather_from_files(gathering, input, files);
    }
}

static void gather_qualified(Gathering *gathering) {
    Files files = {0};
    Walk walk = {gathering->program, note_members, .space = gathering->space, .findings = &files};
    walk_for_path(&walk, gathering->file, gathering->name);
    gathering->name = walk.name;
    gather_from_files(gathering, gathering->file, files);
}

// A field cannot be qualified, so as a last resort one from an import with `as` will do.
const Members *scope_members(const Program *program, File *file, Space space, Name name) {
    assert(holds_members(space));
    Members *members = map_get(&file->answers[space], name);
    if (members)
        return members;
    members = ARENA_NEW(program->arena, Members);
    Gathering gathering = {program, file, space, name, .members = members};
    if (strchr(name, '.'))
        gather_qualified(&gathering);
    else
        gather_bare(&gathering, false);
    if (members->count == 0 && space == SPACE_FIELDS)
        gather_bare(&gathering, true);
    for (size_t i = 0; i < gathering.last.count; i++)
        VEC_PUSH(program->arena, members, gathering.last.items[i]);
    map_put(program->arena, &file->answers[space], name, members);
    return members;
}

static bool note_missing(Walk *walk, File *file) {
    *(bool *)walk->findings |= file->is_missing;
    return true;
}

// The start of a path may be a type's name rather than an import's.
bool scope_may_lack(const Program *program, File *file, Name path) {
    bool is_missing = false;
    Walk walk = {program, note_missing, .findings = &is_missing};
    walk_imports(&walk, file, !path);
    if (path && strchr(path, '.'))
        walk_for_path(&walk, file, path);
    return is_missing;
}

// Where a file's tables have the name. A case counts as a value, and an action as a message.
static const Span *declared_at(const Map *tables, Space space, Name name) {
    const Binding *binding = map_get(&tables[space], name);
    const Binding *type = space == SPACE_MESSAGES ? map_get(&tables[SPACE_TYPES], name) : NULL;
    if (type && ((const Declaration *)type->target)->event)
        return &type->span;
    const Members *cases = space == SPACE_VALUES ? map_get(&tables[SPACE_CASES], name) : NULL;
    if (binding)
        return &binding->span;
    return cases ? &cases->items[0]->name.span : NULL;
}

static bool note_private(Walk *walk, File *file) {
    const Span **found = (const Span **)walk->findings;
    if (!*found)
        *found = declared_at(file->private_names, walk->space, walk->name);
    return true;
}

static Advice advise_on_import(const Program *program, const File *file, const File *home,
                               Identifier name) {
    for (size_t i = 0; i < file->imports.count; i++) {
        if (file->imports.items[i].file != home || !file->imports.items[i].has_alias)
            continue;
        const char *path =
            arena_format(program->arena, "%s.%s", file->imports.items[i].qualifier, name.name);
        return (Advice){arena_format(program->arena, "write `%s`", path),
                        fix_word(program->arena, name.span, name.name, path)};
    }
    if (!file_is_imported(home))
        return (Advice){
            .help = arena_format(program->arena,
                                 "%s declares it, but a file does not see its importer's names; "
                                 "pass it as an argument, or move it to a file that both import",
                                 home->source->path)};
    return (Advice){.help = arena_format(program->arena,
                                         "it is in %s, whose names this file does not import",
                                         home->source->path)};
}

// There is no help unless another of the program's files has the name, or is called that.
static Advice advise_on_elsewhere(const Program *program, const File *file, Space space,
                                  Identifier name) {
    for (size_t i = 0; i < file->imports.count; i++) {
        const FileImport *import = &file->imports.items[i];
        if (import->has_alias && import->file->name == name.name)
            return (Advice){
                arena_format(program->arena, "this file imports it as `%s`", import->qualifier),
                fix_word(program->arena, name.span, name.name, import->qualifier)};
    }
    for (size_t i = 0; i < program->files.count; i++) {
        const File *home = program->files.items[i];
        if (home != file && declared_at(home->public_names, space, name.name))
            return advise_on_import(program, file, home, name);
    }
    return (Advice){0};
}

bool scope_is_elsewhere(const Program *program, const File *file, Space space, Name name) {
    for (size_t i = 0; i < program->files.count; i++) {
        const File *home = program->files.items[i];
        if (home != file && scope_own(home, space, name))
            return true;
    }
    return false;
}

Diagnostic *scope_report_unknown(const Program *program, File *file, Space space, Identifier name,
                                 const char *what) {
    if (scope_may_lack(program, file, name.name))
        return NULL;
    const Span *hidden = NULL;
    Walk walk = {program, note_private, .space = space, .findings = (void *)&hidden};
    walk_for_path(&walk, file, name.name);
    const char *text = span_excerpt(program->arena, name.span);
    if (hidden) {
        diagnostic_note(diagnostics_error(program->diagnostics, name.span, "`%s` is private to %s",
                                          text, hidden->source->path),
                        *hidden, "it is declared here");
        return NULL;
    }
    Diagnostic *error =
        diagnostics_error(program->diagnostics, name.span, "unknown %s `%s`", what, text);
    if (diagnostics_are_full(program->diagnostics))
        return NULL;
    diagnostic_advise(error, advise_on_elsewhere(program, file, space, name));
    return error->help ? NULL : error;
}

void scope_report_undeclared(const Program *program, File *file, Space space, Identifier name,
                             const char *what) {
    Diagnostic *error = scope_report_unknown(program, file, space, name, what);
    if (!error)
        return;
    IplSuggestion suggestion = {.typed = name.name};
    scope_suggest(program, file, space, &suggestion);
    diagnostic_advise(error, suggest_advice(program->arena, &suggestion, name.span));
    error->help = scope_library_help(program, error->help);
    if (program->job->session && program->files.count == 1)
        error->help = "a protocol's declarations cannot build on an earlier input; put them in one "
                      "file with their `import`, and `:load` it";
    else if (!error->help && program->files.count == 1)
        error->help = "the standard's names come with `import FIX_4_4` or `import FIX_4_2`";
}

static Files imported_files(const Program *program, File *file, Name qualifier) {
    Files files = {0};
    Walk walk = {program, note_file, .findings = &files};
    if (qualifier)
        walk_qualified(&walk, file, qualifier);
    for (; file && !qualifier; file = file->earlier)
        walk_imports(&walk, file, false);
    return files;
}

NameTables scope_tables(const Program *program, Arena *arena, File *file, Space space,
                        Name qualifier) {
    NameTables tables = {0};
    for (const File *input = file; input && !qualifier; input = input->earlier) {
        VEC_PUSH(arena, &tables, &input->private_names[space]);
        VEC_PUSH(arena, &tables, &input->public_names[space]);
    }
    Files files = imported_files(program, file, qualifier);
    for (size_t i = 0; i < files.count; i++)
        VEC_PUSH(arena, &tables, &files.items[i]->public_names[space]);
    return tables;
}

Map scope_qualifiers(const Program *program, Arena *arena, File *file) {
    Map qualifiers = {0};
    for (const File *input = file; input; input = input->earlier)
        for (size_t i = 0; i < input->imports.count; i++)
            set_add(arena, &qualifiers, input->imports.items[i].qualifier);
    Files files = imported_files(program, file, NULL);
    for (size_t i = 0; i < files.count; i++)
        if (can_qualify(files.items[i]))
            set_add(arena, &qualifiers, files.items[i]->name);
    return qualifiers;
}

void scope_suggest(const Program *program, File *file, Space space, IplSuggestion *suggestion) {
    Name rest = NULL;
    Name first = path_first(program, names_intern(program->names, suggestion->typed), &rest);
    Name qualifier = rest && scope_import_named(program, file, first) ? first : NULL;
    IplSuggestion nearest = {.typed = qualifier ? rest : suggestion->typed};
    NameTables tables = scope_tables(program, program->arena, file, space, qualifier);
    for (size_t i = 0; i < tables.count; i++)
        suggest_keys(&nearest, tables.items[i]);
    if (nearest.best)
        ipl_suggest_consider(
            suggestion, qualifier ? names_format(program->names, "%s.%s", qualifier, nearest.best)
                                  : nearest.best);
}

// The checker reports aliases that go on for longer than this, in a cycle or not. Each takes two
// steps: to its declaration, and on to what that says.
TypeRef *scope_follow(Program *program, TypeRef *ref) {
    for (int step = 0; step <= 2 * FRONTEND_MAX_NESTING; step++) {
        TypeRef *next = NULL;
        if (ref->kind == REF_NAME && ref->name.file) {
            Declaration *named = scope_find(program, ref->name.file, SPACE_TYPES,
                                            (Identifier){ref->name.path, ref->span});
            next = named ? &named->self : NULL;
        } else if (ref->kind == REF_DECLARED && ref->declaration->kind == DECLARED_ALIAS) {
            next = ref->declaration->meaning;
        }
        if (!next)
            break;
        ref = next;
    }
    return ref;
}

Declaration *scope_declaration(Program *program, TypeRef *ref) {
    ref = scope_follow(program, ref);
    bool is_declared = ref->kind == REF_DECLARED && ref->declaration->kind != DECLARED_ALIAS;
    return is_declared ? ref->declaration : NULL;
}

bool scope_is_primitive(Program *program, TypeRef *ref, const char *primitive) {
    ref = scope_follow(program, ref);
    return ref->kind == REF_NAME && strcmp(ref->name.path, primitive) == 0;
}

const char *scope_library_help(const Program *program, const char *help) {
    for (size_t i = 0; i < program->files.count; i++)
        if (program->files.items[i]->source->is_bundled)
            return arena_format(
                program->arena,
                "%s%sthe bundled library %s has only some of FIX's messages; for the rest, import "
                "a full dictionary, NAME.xml, in Orchestra's or QuickFIX's XML",
                help ? help : "", help ? " If not, " : "", program->files.items[i]->name);
    return help;
}

Advice scope_suggest_member(const Program *program, const Declaration *owner, Identifier name) {
    IplSuggestion suggestion = {.typed = name.name};
    for (size_t i = 0; i < owner->members.count && !diagnostics_are_full(program->diagnostics); i++)
        ipl_suggest_consider(&suggestion, owner->members.items[i]->name.name);
    return suggest_advice(program->arena, &suggestion, name.span);
}
