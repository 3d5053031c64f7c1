// A message's picks make a record of their own, called a view, with one inside it for each
// component that they pick from. A group's picks narrow the group itself, so it has one type
// wherever it is used.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/protocol/protocol.h"

enum {
    MAX_HINT_DEPTH = 3 // How far into components and groups to look for a misplaced name.
};

typedef struct {
    Program *program;
    Map groups; // From the name in a `repeatingGroup` to its Item.
} Picker;

// One `req`, `opt` or `ign`.
typedef struct {
    Item *item;
    Presence presence;
    Member member; // Its name is the whole path.
} Pick;

static void narrow_group(Picker *picker, Declaration *group, Item *item);

// `path` leads to the record, and `start` is how much of it the pick has already.
static Advice find_inside(Program *program, const Declaration *record, Identifier name,
                          const char *path, size_t start, int depth, Map *seen) {
    Arena *arena = program->arena;
    for (size_t i = 0; i < record->members.count && depth < MAX_HINT_DEPTH; i++) {
        Name field = record->members.items[i]->name.name;
        const Declaration *inner = protocol_record_of(program, record->members.items[i]);
        if (!inner || inner->is_broken || !set_add(arena, seen, inner))
            continue;
        bool is_group = inner->kind == DECLARED_GROUP;
        const char *inner_path = arena_format(arena, "%s%s.", path, field);
        if (is_group && (declaration_member(inner, name.name) || inner->count == name.name))
            return (Advice){
                .help = arena_format(
                    arena, "it is in a group: pick `%s%s` here, and this in `repeatingGroup %s`",
                    path, field, field)};
        if (declaration_member(inner, name.name)) {
            const char *whole = arena_format(arena, "%s%s", inner_path, name.name);
            return (Advice){arena_format(arena, "it is in a component: write `%s`", whole),
                            fix_word(arena, name.span, name.name, whole + start)};
        }
        Advice advice = is_group
                            ? (Advice){0}
                            : find_inside(program, inner, name, inner_path, start, depth + 1, seen);
        if (advice.help)
            return advice;
    }
    return (Advice){0};
}

static void report_no_field(Program *program, const Declaration *source, Identifier pick, Name name,
                            Name rest_of_path) {
    Diagnostic *error = diagnostics_error(program->diagnostics, pick.span, "%s has no field `%s`",
                                          source->name.name, name);
    if (diagnostics_are_full(program->diagnostics))
        return;
    const char *path =
        arena_copy(program->arena, pick.name, strlen(pick.name) - strlen(rest_of_path));
    Identifier part = {name, pick.span};
    diagnostic_advise(error, find_inside(program, source, part, path, strlen(path), 0, &(Map){0}));
    if (!error->help)
        diagnostic_advise(error, scope_suggest_member(program, source, part));
    if (!error->help)
        error->help = arena_format(
            program->arena, "`extend %s` adds a field%s",
            source->kind == DECLARED_MESSAGE ? "message" : "record",
            source->file->source->is_bundled
                ? "; the bundled library has only the standard's, but `import` also reads your own "
                  "dictionary's XML"
                : "");
}

// After an error the field is there all the same, with a type that fits everything.
static void add_unknown(const Program *program, Declaration *view, Identifier name) {
    if (!declaration_member(view, name.name))
        declaration_add_member(
            program->arena, view,
            (Member){name, .annotation = ref_new(program->arena, REF_ERROR, name.span)});
}

static void add_picked(const Program *program, Declaration *view, const Member *field,
                       Member picked) {
    picked.name.name = field->name.name;
    picked.definition = field->definition;
    picked.tag = field->tag;
    picked.length_tag = field->length_tag;
    picked.is_length = field->is_length;
    picked.is_data = field->is_data;
    picked.union_type = field->union_type;
    picked.rank = field->index;
    declaration_add_member(program->arena, view, picked);
}

// Two dictionaries, or two messages of one, may give a name to different groups. A bare name's
// picks are for the one that the model's messages use.
static void narrow_if_picked(Picker *picker, Declaration *group) {
    Item *item = map_get(&picker->groups, path_last(picker->program, group->name.name));
    if (!item || item->declaration || group->unnarrowed)
        return;
    Identifier name = item->syntax->body.name;
    scope_bind(picker->program, item->file, SPACE_TYPES, name.name,
               (Binding){group, name.span, .precedence = PRECEDENCE_PICKED});
    narrow_group(picker, group, item);
}

static void pick_whole(Picker *picker, Declaration *view, const Member *field, const Pick *pick) {
    Program *program = picker->program;
    Member picked = pick->member;
    const Member *earlier = declaration_member(view, field->name.name);
    if (earlier) {
        resolve_report_duplicate(program, picked.name, earlier->name.span);
        return;
    }
    picked.annotation = ref_content(field->annotation);
    if (pick->presence == PRESENCE_OPTIONAL && !picked.fallback)
        picked.annotation = ref_wrap(program->arena, FORM_OPTION, picked.annotation);
    add_picked(program, view, field, picked);
    index_member(program, (Identifier){field->name.name, picked.name.span}, NULL, view, NULL);
    Declaration *record = protocol_record_of(program, field);
    if (declaration_is(record, DECLARED_GROUP))
        narrow_if_picked(picker, record);
}

static Declaration *add_inner_view(Program *program, Declaration *view, const Member *field,
                                   const Pick *pick) {
    const Declaration *component = protocol_record_of(program, field);
    Identifier name = {component->name.name, pick->member.name.span};
    Declaration *inner = protocol_add_record(program, DECLARED_RECORD, pick->item->file, name);
    inner->origin = component;
    add_picked(program, view, field, (Member){name, .annotation = &inner->self});
    return inner;
}

// Returns NULL after an error.
static Declaration *inner_view(Program *program, Declaration *view, const Member *field,
                               const Pick *pick) {
    const Member *earlier = declaration_member(view, field->name.name);
    if (!earlier)
        return add_inner_view(program, view, field, pick);
    if (earlier->annotation->kind == REF_DECLARED && earlier->annotation->declaration->origin)
        return earlier->annotation->declaration;
    diagnostic_note(diagnostics_error(program->diagnostics, pick->member.name.span,
                                      "the whole of `%s` is picked already", field->name.name),
                    earlier->name.span, "it is picked here");
    return NULL;
}

static bool can_pick_from(Program *program, const Member *field, Span pick) {
    const Declaration *record = protocol_record_of(program, field);
    if (declaration_is(record, DECLARED_RECORD) && record->conditions.count == 0)
        return !record->is_broken;
    Diagnostic *error = diagnostics_error(program->diagnostics, pick,
                                          "`%s` can only be picked whole", field->name.name);
    if (declaration_is(record, DECLARED_GROUP))
        error->help = arena_format(program->arena, "`repeatingGroup %s { ... }` picks its fields",
                                   field->name.name);
    else
        error->help = record ? "it has conditions of its own" : "it has no fields";
    return false;
}

// `path` is what is left of the pick's name. `view` is NULL for a field that is ignored.
static void pick_field(Picker *picker, Declaration *view, const Declaration *source,
                       const Pick *pick, Name path) {
    Program *program = picker->program;
    Name rest = NULL;
    Identifier name = {path_first(program, path, &rest), pick->member.name.span};
    const Member *field = declaration_member(source, name.name);
    index_member(program, name, rest, source, NULL);
    if (!field && !scope_may_lack(program, pick->item->file, NULL))
        report_no_field(program, source, pick->member.name, name.name, path);
    if (!field || (rest && !can_pick_from(program, field, name.span))) {
        if (view)
            add_unknown(program, view, name);
    } else if (rest) {
        Declaration *inner = view ? inner_view(program, view, field, pick) : NULL;
        pick_field(picker, inner, protocol_record_of(program, field), pick, rest);
    } else if (view) {
        pick_whole(picker, view, field, pick);
    }
}

static void add_conditions(const Program *program, Declaration *view, const Item *item,
                           const MemberSyntax *syntax) {
    if (syntax->presence != PRESENCE_IGNORED) {
        resolve_conditions(program, item->file, view, syntax);
        return;
    }
    for (size_t i = 0; i < syntax->rules.count; i++)
        if (!syntax->rules.items[i].is_default)
            diagnostics_error(program->diagnostics, syntax->rules.items[i].keyword,
                              "an `ign` field is dropped, so it has no value to check")
                ->help = "pick it with `opt`";
}

// `picked` leads from each path that has been picked to its Pick.
static void pick_one(Picker *picker, Declaration *view, const Declaration *source, Pick *pick,
                     Map *picked) {
    Identifier path = pick->member.name;
    const Pick *earlier = map_get(picked, path.name);
    if (earlier) {
        resolve_report_duplicate(picker->program, path, earlier->member.name.span);
        return;
    }
    map_put(picker->program->arena, picked, path.name, pick);
    if (path.name != source->count) {
        pick_field(picker, pick->presence == PRESENCE_IGNORED ? NULL : view, source, pick,
                   path.name);
        return;
    }
    view->has_optional_count = pick->presence == PRESENCE_OPTIONAL;
    index_member(picker->program, path, NULL, source, NULL);
}

static void pick_all(Picker *picker, Declaration *view, const Declaration *source, Item *item) {
    const Program *program = picker->program;
    MemberSyntaxes members = item->syntax->body.members;
    Map picked = {0};
    for (size_t i = 0; i < members.count; i++) {
        const MemberSyntax *syntax = members.items[i];
        add_conditions(program, view, item, syntax);
        if (syntax->kind != MEMBER_PICK)
            continue;
        Pick *pick = ARENA_NEW(program->arena, Pick);
        *pick = (Pick){item, syntax->presence, resolve_member(program, item, syntax)};
        pick_one(picker, view, source, pick, &picked);
    }
}

static void narrow_group(Picker *picker, Declaration *group, Item *item) {
    assert(group->kind == DECLARED_GROUP && !group->unnarrowed);
    Declaration *whole = ARENA_NEW(picker->program->arena, Declaration);
    *whole = *group;
    group->unnarrowed = whole;
    item->declaration = group;
    index_type(picker->program, item->file, item->syntax->body.name, NULL, group);
    declaration_take_members(group);
    pick_all(picker, group, whole, item);
}

static void pick_named_group(Picker *picker, Item *item) {
    Program *program = picker->program;
    Identifier name = item->syntax->body.name;
    Declaration *named = scope_find(program, item->file, SPACE_TYPES, name);
    Declaration *group = named ? scope_declaration(program, &named->self) : NULL;
    program->is_stopped |= !declaration_is(group, DECLARED_GROUP) &&
                           (named || !scope_may_lack(program, item->file, name.name));
    if (!named)
        scope_report_undeclared(program, item->file, SPACE_TYPES, name, "repeating group");
    else if (!declaration_is(group, DECLARED_GROUP))
        diagnostics_error(program->diagnostics, name.span, "`%s` is no repeating group", name.name)
            ->help = "`declare repeating record` defines one";
    else if (group->unnarrowed)
        diagnostics_error(program->diagnostics, name.span, "the fields of `%s` are picked already",
                          name.name);
    else
        narrow_group(picker, group, item);
}

static void pick_message(Picker *picker, Item *item) {
    Program *program = picker->program;
    const Syntax *syntax = item->syntax;
    Identifier name = syntax->body.name;
    const Declaration *source = scope_find(program, item->file, SPACE_MESSAGES, name);
    if (!source)
        scope_report_undeclared(program, item->file, SPACE_MESSAGES, name, "message");
    Declaration *view = protocol_add_record(program, DECLARED_PICKED, item->file, name);
    view->origin = source;
    view->is_outbound = syntax->body.is_outbound;
    view->is_private = syntax->is_private;
    view->is_broken = syntax->is_broken || !source;
    item->declaration = view;
    if (!view->is_broken)
        pick_all(picker, view, source, item);
}

// A name with a dot, or one that the file itself declares, leaves no doubt which group is meant.
static bool may_name_several(const Program *program, const Item *item) {
    Name name = item->syntax->body.name.name;
    return !strchr(name, '.') && scope_search(program, item->file, SPACE_TYPES, name).is_imported;
}

void protocol_pick(Program *program) {
    Picker picker = {.program = program};
    Item *items = program->items.items;
    size_t count = program->items.count;
    for (size_t i = 0; i < count; i++)
        if (items[i].syntax->kind == SYNTAX_GROUP_PICKS && may_name_several(program, &items[i]) &&
            !map_get(&picker.groups, items[i].syntax->body.name.name))
            map_put(program->arena, &picker.groups, items[i].syntax->body.name.name, &items[i]);
    for (size_t i = 0; i < count; i++)
        if (items[i].syntax->kind == SYNTAX_MESSAGE_PICKS)
            pick_message(&picker, &items[i]);
    for (size_t i = 0; i < count; i++)
        if (items[i].syntax->kind == SYNTAX_GROUP_PICKS && !items[i].declaration)
            pick_named_group(&picker, &items[i]);
}
