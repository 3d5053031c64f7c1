// A message's picks make a record of their own, with one inside it for each component that they
// pick from. A group's picks narrow the group itself, so it has one type wherever it is used.
#include <string.h>

#include "frontend/ipl/protocol/steps.h"

enum {
    MAX_HINT_DEPTH = 3 // How far into components and groups to look for a misplaced name.
};

typedef struct {
    Program *program;
    Map groups; // From the name in a `repeatingGroup` to its picks.
} Picker;

static void narrow_group(Picker *picker, Node *group, Node *picks);

static const char *find_inside(const Program *program, const Node *record, Name name,
                               const char *path, int depth, Map *seen) {
    for (size_t i = 0; i < record->binders.count && depth < MAX_HINT_DEPTH; i++) {
        const Binder *field = &record->binders.items[i];
        const Node *inner = record_of_field(program, field);
        if (!inner || inner->is_broken || !set_add(program->arena, seen, inner))
            continue;
        bool is_group = inner->traits->role == ROLE_GROUP;
        const char *inner_path = arena_format(program->arena, "%s%s.", path, field->name);
        if (is_group && (find_binder(program, inner, name) || inner->traits->count == name))
            return arena_format(
                program->arena,
                "it is in a group: pick `%s%s` here, and this in `repeatingGroup %s`", path,
                field->name, field->name);
        if (find_binder(program, inner, name))
            return arena_format(program->arena, "it is in a component: write `%s%s`", inner_path,
                                name);
        const char *help =
            is_group ? NULL : find_inside(program, inner, name, inner_path, depth + 1, seen);
        if (help)
            return help;
    }
    return NULL;
}

static void report_no_field(const Program *program, const Node *source, const Binder *pick,
                            Name name, Name rest_of_path) {
    Diagnostic *error = diagnostics_error(program->diagnostics, pick->span, "%s has no field `%s`",
                                          source->name.name, name);
    if (diagnostics_are_full(program->diagnostics))
        return;
    const char *path =
        arena_copy(program->arena, pick->name, strlen(pick->name) - strlen(rest_of_path));
    error->help = find_inside(program, source, name, path, 0, &(Map){0});
    if (!error->help)
        error->help = suggest_member(program, source, name);
    if (!error->help)
        error->help = arena_format(
            program->arena, "`extend %s` adds a field%s",
            source->traits->role == ROLE_MESSAGE ? "message" : "record",
            source->span.source->is_bundled
                ? "; the bundled library has only the standard's, but `import` also reads your own "
                  "dictionary's XML"
                : "");
}

// After an error the field is there all the same, with a type that fits everything.
static void add_unknown(const Program *program, Node *view, const Binder *pick, Name name) {
    Binder field = {name, pick->span, node_new(program->arena, NODE_ERROR, pick->span),
                    .traits = ARENA_NEW(program->arena, MemberTraits)};
    if (!find_binder(program, view, name))
        VEC_PUSH(program->arena, &view->binders, field);
}

static void add_picked(const Program *program, Node *view, const Node *source, const Binder *field,
                       Binder picked) {
    picked.name = field->name;
    picked.traits->tag = field->traits->tag;
    picked.traits->length_tag = field->traits->length_tag;
    picked.traits->is_length = field->traits->is_length;
    picked.traits->is_data = field->traits->is_data;
    picked.traits->union_type = field->traits->union_type;
    picked.traits->rank = (size_t)(field - source->binders.items);
    VEC_PUSH(program->arena, &view->binders, picked);
}

// Two dictionaries, or two messages of one, may give a name to different groups. A bare name's
// picks are for the one that the model's messages use.
static void claim_group(Picker *picker, Node *group) {
    Node *picks = map_get(&picker->groups, last_segment(picker->program, group->name.name));
    if (!picks || picks->traits->is_picked || group->traits->is_picked)
        return;
    map_put(picker->program->arena, &picker->program->types, picks->name.name, group);
    narrow_group(picker, group, picks);
}

static void pick_whole(Picker *picker, Node *view, const Node *source, const Binder *field,
                       Binder pick) {
    const Program *program = picker->program;
    const Binder *earlier = find_binder(program, view, field->name);
    if (earlier) {
        report_duplicate(program, &pick, earlier->span);
        return;
    }
    pick.annotation = without_option(field->annotation);
    if (pick.traits->pick == PICK_OPTIONAL && !pick.traits->fallback)
        pick.annotation = node_compound_type(program->arena, TYPE_OPTION, pick.annotation);
    add_picked(program, view, source, field, pick);
    Node *record = record_of_field(program, field);
    if (has_role(record, ROLE_GROUP))
        claim_group(picker, record);
}

static Node *new_view(Program *program, const Node *source, Span span) {
    Node *view = node_declaration(program->arena, NODE_RECORD_DECLARATION,
                                  (Binder){source->name.name, .span = span});
    view->traits->origin = source;
    return add_to_top(program, view);
}

// Returns NULL after an error.
static Node *inner_view(Program *program, Node *view, const Node *source, const Binder *field,
                        const Binder *pick) {
    const Binder *earlier = find_binder(program, view, field->name);
    if (!earlier) {
        Node *inner = new_view(program, record_of_field(program, field), pick->span);
        add_picked(
            program, view, source, field,
            (Binder){.span = pick->span, inner, .traits = ARENA_NEW(program->arena, MemberTraits)});
        return inner;
    }
    if (has_role(earlier->annotation, ROLE_RECORD) && earlier->annotation->traits->origin)
        return earlier->annotation;
    diagnostic_note(diagnostics_error(program->diagnostics, pick->span,
                                      "the whole of `%s` is picked already", field->name),
                    earlier->span, "it is picked here");
    return NULL;
}

static bool can_pick_from(const Program *program, const Binder *field, const Binder *pick) {
    const Node *record = record_of_field(program, field);
    if (has_role(record, ROLE_RECORD) && (record->children.count == 0 || record->is_broken))
        return !record->is_broken;
    Diagnostic *error = diagnostics_error(program->diagnostics, pick->span,
                                          "`%s` can only be picked whole", field->name);
    if (has_role(record, ROLE_GROUP))
        error->help = arena_format(program->arena, "`repeatingGroup %s { ... }` picks its fields",
                                   field->name);
    else
        error->help = record ? "it has conditions of its own" : "it has no fields";
    return false;
}

// `path` is what is left of the pick's name. `view` is NULL for a field that is ignored.
static void pick_field(Picker *picker, Node *view, const Node *source, const Binder *pick,
                       Name path) {
    Program *program = picker->program;
    Name rest = NULL;
    Name name = first_segment(program, path, &rest);
    const Binder *field = find_binder(program, source, name);
    if (!field)
        report_no_field(program, source, pick, name, path);
    if (!field || (rest && !can_pick_from(program, field, pick))) {
        if (view)
            add_unknown(program, view, pick, name);
    } else if (rest) {
        Node *inner = view ? inner_view(program, view, source, field, pick) : NULL;
        pick_field(picker, inner, record_of_field(program, field), pick, rest);
    } else if (view) {
        pick_whole(picker, view, source, field, *pick);
    }
}

static void add_conditions(const Program *program, Node *view, const Node *picks,
                           const Map *picked) {
    for (size_t i = 0; i < picks->children.count; i++) {
        Node *condition = child(picks, i);
        const Binder *pick = condition->name.name ? map_get(picked, condition->name.name) : NULL;
        if (pick && pick->traits->pick == PICK_IGNORED)
            diagnostics_error(program->diagnostics, condition->span,
                              "an `ign` field is dropped, so it has no value to check")
                ->help = "pick it with `opt`";
        else
            VEC_PUSH(program->arena, &view->children, condition);
    }
}

static void pick_all(Picker *picker, Node *view, const Node *source, const Node *picks) {
    const Program *program = picker->program;
    Map picked = {0};
    for (size_t i = 0; i < picks->binders.count; i++) {
        Binder *pick = &picks->binders.items[i];
        const Binder *earlier = map_get(&picked, pick->name);
        if (earlier) {
            report_duplicate(program, pick, earlier->span);
            continue;
        }
        map_put(program->arena, &picked, pick->name, pick);
        if (pick->name == source->traits->count)
            view->traits->has_optional_count = pick->traits->pick == PICK_OPTIONAL;
        else
            pick_field(picker, pick->traits->pick == PICK_IGNORED ? NULL : view, source, pick,
                       pick->name);
    }
    add_conditions(program, view, picks, &picked);
}

static void narrow_group(Picker *picker, Node *group, Node *picks) {
    Node *whole = ARENA_NEW(picker->program->arena, Node);
    *whole = *group;
    whole->traits = ARENA_NEW(picker->program->arena, Traits);
    *whole->traits = *group->traits;
    group->traits->unnarrowed = whole;
    picks->traits->is_picked = group->traits->is_picked = true;
    memset(&group->binders, 0, sizeof group->binders);
    forget_binders(group);
    pick_all(picker, group, whole, picks);
}

static void pick_named_group(Picker *picker, Node *picks) {
    Program *program = picker->program;
    Node *named = namespace_find(program, &program->types, &picks->name);
    Node *group = named ? namespace_resolve(program, named) : NULL;
    picks->traits->is_picked = true;
    program->lacks_names |= !has_role(group, ROLE_GROUP);
    if (!group)
        report_undeclared(program, &program->types, &picks->name, "repeating group");
    else if (!has_role(group, ROLE_GROUP))
        diagnostics_error(program->diagnostics, picks->name.span, "`%s` is no repeating group",
                          picks->name.name)
            ->help = "`declare repeating record` defines one";
    else if (group->traits->is_picked)
        diagnostics_error(program->diagnostics, picks->name.span,
                          "the fields of `%s` are picked already", picks->name.name);
    else
        narrow_group(picker, group, picks);
}

// The picks become the record's declaration, or a broken one.
static void pick_message(Picker *picker, Node *picks) {
    Program *program = picker->program;
    const Node *source = namespace_find(program, &program->messages, &picks->name);
    if (!source)
        report_undeclared(program, &program->messages, &picks->name, "message");
    Node *view = node_declaration(program->arena, NODE_RECORD_DECLARATION, picks->name);
    view->traits->origin = source;
    view->traits->is_outbound = picks->traits->is_outbound;
    view->traits->role = ROLE_PICKED;
    view->is_broken = picks->is_broken || !source;
    if (!view->is_broken)
        pick_all(picker, view, source, picks);
    *picks = *view;
}

static bool is_picks(const Node *node, Role role) {
    return node->kind == NODE_PICKS && node->traits->role == role;
}

// A name with a dot, or one that the main file declares, leaves no doubt which group is meant.
static bool names_one_group(const Program *program, const Binder *name) {
    const Node *named = namespace_find(program, &program->types, name);
    return strchr(name->name, '.') || (named && !is_imported(program, named->span));
}

void protocol_pick(Program *program) {
    Picker picker = {.program = program};
    const Node *top = program->top;
    for (size_t i = 0; i < top->children.count; i++) {
        Node *node = child(top, i);
        if (is_picks(node, ROLE_GROUP) && !names_one_group(program, &node->name) &&
            !map_get(&picker.groups, node->name.name))
            map_put(program->arena, &picker.groups, node->name.name, node);
    }
    for (size_t i = 0; i < top->children.count; i++)
        if (is_picks(child(top, i), ROLE_MESSAGE))
            pick_message(&picker, child(top, i));
    for (size_t i = 0; i < top->children.count; i++)
        if (is_picks(child(top, i), ROLE_GROUP) && !child(top, i)->traits->is_picked)
            pick_named_group(&picker, child(top, i));
}
