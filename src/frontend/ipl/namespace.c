#include "frontend/ipl/namespace.h"

#include <string.h>

#include "base/suggest.h"
#include "runtime/values/times.h"

static bool is_among(Name name, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, words[i]) == 0)
            return true;
    return false;
}

const char *const primitive_type_names[] = {"int", "bool", "float", "string"};

static bool is_primitive(Name name) {
    return is_among(name, primitive_type_names, COUNT_OF(primitive_type_names));
}

static bool is_built_in(Name name) {
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        if (strcmp(name, ipl_time_formats[i].name) == 0)
            return true;
    return is_primitive(name);
}

bool reject_reserved(const Program *program, const Binder *binder) {
    static const char *const reserved[] = {"int", "string", "bool",   "list",   "add",
                                           "app", "hd",     "tl",     "take",   "delete",
                                           "len", "map",    "filter", "forall", "exists"};
    if (!is_among(binder->name, reserved, COUNT_OF(reserved)))
        return false;
    diagnostics_error(program->diagnostics, binder->span,
                      "`%s` is reserved, and cannot be declared", binder->name)
        ->help = "choose another name";
    return true;
}

void report_duplicate(const Program *program, const Binder *binder, Span first) {
    const char *what =
        arena_format(program->arena, "`%s`", span_excerpt(program->arena, binder->span));
    diagnostics_duplicate(program->diagnostics, binder->span, first, what);
}

Name namespace_qualify(const Program *program, Span span, Name name) {
    const File *file = map_get(&program->file_of_source, span.source);
    if (!file->name)
        return name;
    return names_format(program->names, "%s.%s", file->name, name);
}

Name last_segment(const Program *program, Name path) {
    const char *dot = strrchr(path, '.');
    return dot ? names_intern(program->names, dot + 1) : path;
}

Name first_segment(const Program *program, Name path, Name *rest) {
    const char *dot = strchr(path, '.');
    *rest = dot ? names_intern(program->names, dot + 1) : NULL;
    return dot ? names_intern_bytes(program->names, path, (size_t)(dot - path)) : path;
}

// The main file may have a type called `Duration`, but an import does not mean that one.
void *namespace_find(const Program *program, const Map *table, const Binder *name) {
    void *own = map_get(table, namespace_qualify(program, name->span, name->name));
    return own || is_built_in(name->name) ? own : map_get(table, name->name);
}

// The checker reports aliases that go on for longer than this, in a cycle or not. Each takes two
// steps: to its declaration, and on to what that says.
Node *namespace_resolve(const Program *program, Node *type) {
    for (int step = 0; step <= 2 * FRONTEND_MAX_NESTING; step++) {
        Node *next = NULL;
        if (type->kind == NODE_NAME)
            next = namespace_find(program, &program->types, &type->name);
        else if (type->kind == NODE_ALIAS && !type->is_broken)
            next = type->name.annotation;
        if (!next)
            break;
        type = next;
    }
    return type;
}

bool namespace_is_primitive(const Program *program, Node *type, const char *primitive) {
    type = namespace_resolve(program, type);
    return type->kind == NODE_NAME && strcmp(type->name.name, primitive) == 0;
}

static bool mean_the_same(const Node *left, const Node *right) {
    return left->kind == NODE_NAME && right->kind == NODE_NAME &&
           left->name.name == right->name.name && is_built_in(left->name.name);
}

static void merge_case(const Program *program, Node *owner, Binder member) {
    if (find_binder(program, owner, member.name))
        return;
    if (find_by_tag(program, owner, tag_of(&member)))
        VEC_PUSH(program->arena, &owner->traits->synonyms, member);
    else
        VEC_PUSH(program->arena, &owner->binders, member);
}

// The later one becomes an alias of the earlier, so whatever the model changes, it changes in both.
static void merge(const Program *program, Node *earlier, Node *later) {
    if (earlier->kind != later->kind || earlier->is_broken || later->is_broken)
        return;
    if (later->kind == NODE_ENUM_DECLARATION) {
        for (size_t i = 0; i < later->binders.count; i++)
            merge_case(program, earlier, later->binders.items[i]);
        earlier->traits->encoding.takes_several |= later->traits->encoding.takes_several;
    } else if (later->kind != NODE_ALIAS ||
               !mean_the_same(earlier->name.annotation, later->name.annotation)) {
        return;
    }
    later->kind = NODE_ALIAS;
    later->name.annotation = earlier;
}

static void put_if_free(const Program *program, Map *table, Name name, Node *node) {
    if (!map_get(table, name))
        map_put(program->arena, table, name, node);
}

// XML may use a name twice, and then the first has it.
static bool claim(const Program *program, Map *table, Node *node, bool is_xml) {
    const Binder *name = &node->name;
    Name full_name = namespace_qualify(program, name->span, name->name);
    const Node *earlier = map_get(table, full_name);
    if (!is_xml && reject_reserved(program, name))
        return false;
    if (!is_xml && earlier)
        report_duplicate(program, name, earlier->name.span);
    else if (!is_xml && is_primitive(name->name))
        diagnostics_error(program->diagnostics, name->span, "`%s` is already a built-in type",
                          name->name);
    if (earlier || is_primitive(name->name))
        return false;
    map_put(program->arena, table, full_name, node);
    return true;
}

static void declare_file(Program *program, const File *file, Map *imported_types) {
    for (size_t i = 0; i < file->block->children.count; i++) {
        Node *node = child(file->block, i);
        Map *table = has_role(node, ROLE_MESSAGE) ? &program->messages : &program->types;
        if (!declares_type(node) || !claim(program, table, node, file->is_xml) || !file->name)
            continue;
        put_if_free(program, table, node->name.name, node);
        put_if_free(program, table, last_segment(program, node->name.name), node);
        Node *earlier = map_get(imported_types, node->name.name);
        if (earlier)
            merge(program, earlier, node);
        else if (table == &program->types)
            map_put(program->arena, imported_types, node->name.name, node);
    }
}

void namespace_declare(Program *program) {
    Map imported_types = {0};
    for (size_t i = 0; i < program->files.count; i++)
        declare_file(program, program->files.items[i], &imported_types);
}

const char *with_library_help(const Program *program, const char *help) {
    for (size_t i = 0; i < program->files.count; i++)
        if (program->files.items[i]->source->is_bundled)
            return arena_format(
                program->arena,
                "%s%sthe bundled library %s has only the order-flow messages; for the rest, import "
                "a full dictionary, NAME.xml, in Orchestra's or QuickFIX's XML",
                help ? help : "", help ? " If not, " : "", program->files.items[i]->name);
    return help;
}

void report_undeclared(const Program *program, const Map *table, const Binder *name,
                       const char *what) {
    Diagnostic *error = diagnostics_error(program->diagnostics, name->span, "unknown %s `%s`", what,
                                          span_excerpt(program->arena, name->span));
    IplSuggestion suggestion = {.typed = name->name};
    if (!diagnostics_are_full(program->diagnostics))
        suggest_keys(&suggestion, table);
    error->help = with_library_help(program, suggest_help(program->arena, &suggestion));
    if (program->job->session && program->files.count == 1)
        error->help = "a protocol's declarations cannot build on an earlier input; put them in one "
                      "file with their `import`, and `:load` it";
    else if (!error->help && program->files.count == 1)
        error->help = "the standard's names come with `import FIX_4_4` or `import FIX_4_2`";
}
