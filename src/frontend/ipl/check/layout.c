// Lays out each event of a model as FIX has it, with its components put together, and checks the
// rules that show only then: tags and codes must differ, and FIX must be able to carry them.
#include <stdlib.h>
#include <string.h>

#include "frontend/ipl/check/checker.h"

// The event, or a group within it: the fields that share slots, and so must differ in their tags.
typedef struct {
    int64_t slot_count;
    Map tags;
} Level;

// A record that is being laid out. One that holds itself is read as a single value the second time.
typedef struct Nest {
    const Declaration *record;
    const struct Nest *outer;
    Level *level;
} Nest;

typedef struct {
    Checker *checker;
    const Event *event;
    size_t field_count;
    Map unconditional; // The Types known to hold no record with a condition.
    Map blamed; // A component may be in several events, but a name in it gets just one error.
} Planner;

static Diagnostic *report_once(Planner *planner, const Identifier *name, const char *message) {
    Checker *checker = planner->checker;
    bool is_new = set_add(checker->arena, &planner->blamed, name);
    return is_new ? diagnostics_error(checker->diagnostics, name->span, "%s", message)
                  : diagnostics_unshown(checker->diagnostics);
}

// Reports a tag or a code that is empty, or holds a separator or one of the `forbidden` characters.
static void require_fit_for_fix(Planner *planner, const Identifier *name, const char *text,
                                const char *forbidden) {
    Arena *arena = planner->checker->arena;
    if (!*text || strpbrk(text, "\001\n\r|") || strpbrk(text, forbidden))
        report_once(planner, name,
                    arena_format(arena, "FIX cannot carry the tag or code of `%s`", name->name))
            ->help = arena_format(
            arena, "it cannot be empty, or hold a line break, SOH or any of \"|%s\"", forbidden);
}

static bool is_imported(const Planner *planner, const Member *member) {
    return member->name.span.source != planner->checker->program->job->source;
}

// Reports a tag or a code, as `what` says, that is among those taken. But published dictionaries
// have such slips, which a model cannot mend, and there the first is what is read.
static void require_distinct(Planner *planner, Map *taken, Name key, Member *member,
                             const char *what) {
    Arena *arena = planner->checker->arena;
    const Member *earlier = map_get(taken, key);
    if (!earlier)
        map_put(arena, taken, key, member);
    else if (!is_imported(planner, member) || !is_imported(planner, earlier))
        diagnostic_note(report_once(planner, &member->name,
                                    arena_format(arena, "`%s` has the %s \"%s\", as `%s` does",
                                                 member->name.name, what, key, earlier->name.name)),
                        earlier->name.span, "the first is here");
}

static bool holds_several(Term *type) {
    return term_is(type, FORM_SET) || term_is(type, FORM_LIST);
}

// The enum whose codes a field of this type has, or NULL.
static const Declaration *codes_of(Term *type) {
    const Declaration *codes =
        type_declaration(holds_several(type) ? term_resolve(type)->parts[0] : type);
    return declaration_is(codes, DECLARED_ENUM) && !codes->has_data ? codes : NULL;
}

static void add_codes(Planner *planner, Layout *field, Term *type) {
    const Declaration *codes = codes_of(type);
    if (!codes)
        return;
    field->codes = codes;
    Map taken = {0};
    for (size_t i = 0; i < codes->members.count && planner->event->code; i++) {
        Member *member = codes->members.items[i];
        require_fit_for_fix(planner, &member->name, member_tag(member),
                            holds_several(type) ? encoding_separator(codes->encoding) : "");
        require_distinct(planner, &taken, member_tag(member), member, "code");
    }
}

static void add_condition(Arena *arena, Layout *owner, const Condition *condition) {
    Name subject = condition->subject.name;
    PlacedCondition placed = {subject ? IPL_INVALID_FIELD : IPL_INVALID,
                              subject && subject == owner->record->count, condition,
                              arena_format(arena, "%s%s%s fails `%s`", owner->path,
                                           subject ? "." : "", subject ? subject : "",
                                           condition->text)};
    VEC_PUSH(arena, &owner->conditions, placed);
    owner->can_give[placed.verdict] = true;
}

// Of the `validate`s, the last declared is tried first.
static void add_conditions(Arena *arena, Layout *owner) {
    const Declaration *record = owner->record;
    for (size_t i = 0; i < record->conditions.count; i++)
        if (record->conditions.items[i].subject.name)
            add_condition(arena, owner, &record->conditions.items[i]);
    for (size_t i = record->conditions.count; i > 0; i--)
        if (!record->conditions.items[i - 1].subject.name)
            add_condition(arena, owner, &record->conditions.items[i - 1]);
}

static bool has_condition(Types *types, const Type *type) {
    (void)types;
    return type->declaration && type->declaration->conditions.count > 0;
}

static void lay_out_value(Planner *planner, Layout *field, Term *type) {
    Types *types = planner->checker->types;
    add_codes(planner, field, type);
    if (type_find(types, type_of(types, type), has_condition, &planner->unconditional))
        report_once(planner, &field->member->name,
                    "this holds a record whose conditions cannot be checked there")
            ->help = "they are checked in a field or a list, but not deeper, nor in a record "
                     "within itself";
}

static void add_parts(Planner *planner, Layout *owner, Nest nest);

// An entry may start with a field that the model ignores, and that has to be noticed all the same.
static void lay_out_group(Planner *planner, Layout *field, const Declaration *entry,
                          const Nest *outer) {
    Arena *arena = planner->checker->arena;
    Level level = {0};
    field->role = IPL_ROLE_GROUP;
    field->first_tag = entry->first_tag;
    field->tag = entry->tag ? entry->tag : field->tag;
    add_parts(planner, field, (Nest){entry, outer, &level});
    if (entry->first_tag && !map_get(&level.tags, entry->first_tag)) {
        Layout *mark = ARENA_NEW(arena, Layout);
        *mark = (Layout){
            .name = "", .path = field->path, .tag = entry->first_tag, .slot = level.slot_count++};
        VEC_PUSH(arena, &field->parts, mark);
    }
    field->slot_count = level.slot_count;
}

static bool is_open(const Nest *nest, const Declaration *record) {
    while (nest && nest->record != record)
        nest = nest->outer;
    return nest != NULL;
}

static const Layout *lay_out_field(Planner *planner, const Layout *owner, const Nest *nest,
                                   Member *member) {
    Arena *arena = planner->checker->arena;
    Term *type = type_content(member->type);
    bool is_list = term_is(type, FORM_LIST);
    const Declaration *record = type_declaration(is_list ? term_resolve(type)->parts[0] : type);
    Layout *field = ARENA_NEW(arena, Layout);
    *field = (Layout){member, .name = member->name.name,
                      .path = arena_format(arena, "%s.%s", owner->path, member->name.name),
                      .tag = member_tag(member), .slot = nest->level->slot_count++};
    if (!declaration_is_record(record) || record->generics.count > 0 || is_open(nest, record)) {
        lay_out_value(planner, field, type);
    } else if (is_list) {
        lay_out_group(planner, field, record, nest);
    } else {
        field->role = IPL_ROLE_COMPONENT;
        add_parts(planner, field, (Nest){record, nest, nest->level});
        field->slot_count = nest->level->slot_count - field->slot;
    }
    if (planner->event->code && field->role != IPL_ROLE_COMPONENT && !check_has_failed(type)) {
        require_fit_for_fix(planner, &member->name, field->tag, "=");
        require_distinct(planner, &nest->level->tags, field->tag, member, "tag");
    }
    return field;
}

static int compare_ranks(const void *left, const void *right) {
    const Member *one = *(Member *const *)left;
    const Member *other = *(Member *const *)right;
    if (one->rank != other->rank)
        return one->rank < other->rank ? -1 : 1;
    return (one->index > other->index) - (one->index < other->index);
}

static void add_parts(Planner *planner, Layout *owner, Nest nest) {
    Arena *arena = planner->checker->arena;
    size_t count = nest.record->members.count;
    Member **in_order = ARENA_ARRAY(arena, Member *, count);
    for (size_t i = 0; i < count; i++)
        in_order[i] = nest.record->members.items[i];
    qsort((void *)in_order, count, sizeof *in_order, compare_ranks);
    owner->record = nest.record;
    for (size_t i = 0; i < count && ++planner->field_count <= PROGRAM_MAX_FIELDS; i++) {
        const Layout *part = lay_out_field(planner, owner, &nest, in_order[i]);
        for (size_t verdict = 0; verdict < IPL_VERDICTS; verdict++)
            owner->can_give[verdict] |= part->can_give[verdict];
        owner->has_defaults |= part->has_defaults || part->member->fallback;
        VEC_PUSH(arena, &owner->parts, part);
    }
    add_conditions(arena, owner);
}

static const Layout *lay_out_event(Planner *planner, const Event *event) {
    Layout *whole = ARENA_NEW(planner->checker->arena, Layout);
    *whole =
        (Layout){.name = event->name, .path = event->name, .tag = "", .role = IPL_ROLE_COMPONENT};
    Level level = {0};
    planner->event = event;
    planner->field_count = 0;
    add_parts(planner, whole, (Nest){event->record, NULL, &level});
    whole->slot_count = level.slot_count;
    if (planner->field_count > PROGRAM_MAX_FIELDS)
        diagnostics_error(planner->checker->diagnostics, event->record->name.span,
                          "with those of its components, `%s` has more than %d fields", event->name,
                          PROGRAM_MAX_FIELDS);
    return whole;
}

// That one message is picked twice has been reported already.
static void require_distinct_code(Planner *planner, Map *taken, Event *event) {
    const Program *program = planner->checker->program;
    require_fit_for_fix(planner, &event->record->name, event->code, "");
    if (event->record->is_outbound)
        return;
    Name key = names_format(program->names, "%s %s", event->begin_string, event->code);
    const Event *earlier = map_get(taken, key);
    if (earlier && earlier->record->origin != event->record->origin)
        diagnostic_note(diagnostics_error(program->diagnostics, event->record->name.span,
                                          "`%s` has the code \"%s\", as `%s` does", event->name,
                                          event->code, earlier->name),
                        earlier->record->name.span, "the first is here");
    map_put(program->arena, taken, key, event);
}

void check_layouts(Checker *checker) {
    Planner planner = {.checker = checker};
    Map codes = {0};
    for (size_t i = 0; i < checker->program->events.count; i++) {
        Event *event = checker->program->events.items[i];
        if (event->record->is_broken)
            continue;
        if (event->code)
            require_distinct_code(&planner, &codes, event);
        event->layout = lay_out_event(&planner, event);
    }
}

static void note_open_enums(Program *program, const Declaration *record) {
    for (size_t i = 0; i < record->members.count; i++) {
        const Member *field = record->members.items[i];
        const Declaration *codes = field->union_type ? codes_of(type_content(field->type)) : NULL;
        if (codes && !codes->is_narrowed)
            set_add(program->arena, &program->open_enums, codes);
    }
}

// This needs no layout, so a `case` gets the same warnings when the model is run with `--entry`.
void check_find_open_enums(Checker *checker) {
    Program *program = checker->program;
    Map seen = {0};
    TypeList found = {0};
    for (size_t i = 0; i < program->events.count; i++)
        VEC_PUSH(checker->arena, &found,
                 type_of(checker->types, program->events.items[i]->record->type));
    while (found.count > 0) {
        const Type *type = VEC_POP(&found);
        if (!set_add(checker->arena, &seen, type))
            continue;
        if (type->declaration)
            note_open_enums(program, type->declaration);
        TypeList contents = type_contents(checker->types, type);
        for (size_t i = 0; i < contents.count; i++)
            VEC_PUSH(checker->arena, &found, contents.items[i]);
    }
}
