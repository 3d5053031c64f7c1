// Fields and enum cases. Several types may have a member of one name, so the context settles which
// is meant. Failing that it is the only one that the file can see, or else the one that stands
// highest: the file's own, then an imported one, then one of low precedence.
#include <assert.h>

#include "frontend/ipl/check/checker.h"

static const Members *namesakes(const Checker *checker, File *file, Space space, Name name) {
    return scope_members(checker->program, file, space, name);
}

// At a prompt, all the inputs count as one file.
static bool is_own(const File *file, const Member *member) {
    return member->name.span.source == file->source ||
           (!file_is_imported(file) && !file_is_imported(member->owner->file));
}

typedef enum {
    STANDING_LOW,
    STANDING_IMPORTED,
    STANDING_OWN
} Standing;

static Standing standing_of(const File *file, const Member *member) {
    if (is_own(file, member))
        return STANDING_OWN;
    return member->owner->gives_way ? STANDING_LOW : STANDING_IMPORTED;
}

// Returns NULL unless one of them stands higher than all the rest.
static const Member *foremost(const File *file, const Members *members) {
    const Member *best = NULL;
    Standing highest = STANDING_LOW;
    size_t highest_count = 0;
    for (size_t i = 0; i < members->count; i++) {
        Standing standing = standing_of(file, members->items[i]);
        if (standing < highest)
            continue;
        highest_count = standing > highest ? 1 : highest_count + 1;
        highest = standing;
        best = members->items[i];
    }
    return highest_count == 1 ? best : NULL;
}

// A dictionary's type might have gained the member from an import that is missing.
void check_report_no_member(Checker *checker, File *file, Term *type, Identifier name) {
    const Declaration *owner = type_declaration(type);
    if ((owner->file->is_dictionary || owner->origin) &&
        scope_may_lack(checker->program, file, NULL))
        return;
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, name.span, "%s has no %s `%s`", declaration_type_name(owner),
        owner->kind == DECLARED_ENUM ? "case" : "field", span_excerpt(checker->arena, name.span));
    if (name.name == owner->count)
        error->help = "the count is the group's, not an entry's; `valid when` can follow its pick";
    else if (owner->origin && declaration_member(owner->origin, name.name))
        error->help = "the dictionary has it, but the model does not pick it with `req` or `opt`";
    else
        diagnostic_advise(error, scope_suggest_member(checker->program, owner, name));
}

static void report_no_record(Checker *checker, File *file, Identifier field) {
    if (!checker->has_broken_record && !scope_may_lack(checker->program, file, NULL))
        diagnostics_error(checker->diagnostics, field.span, "no record has a field `%s`",
                          span_excerpt(checker->arena, field.span));
}

// The name of the member's type, with its file's if the other's type has the same name.
static const char *owner_name(const Checker *checker, const Member *member, const Member *other) {
    const char *name = declaration_type_name(member->owner);
    bool is_shared = name == declaration_type_name(other->owner);
    return is_shared ? scope_qualify(checker->program, member->owner->file, name) : name;
}

static void report_ambiguous(Checker *checker, Span span, const Members *members) {
    assert(members->count > 1);
    const Member *later = members->items[0];
    const Member *earlier = members->items[1];
    const char *first = owner_name(checker, earlier, later);
    diagnostics_error(checker->diagnostics, span, "this could belong to %s or to %s", first,
                      owner_name(checker, later, earlier))
        ->help = later->owner->kind == DECLARED_ENUM
                     ? arena_format(checker->arena, "write `%s.%s`", first, later->name.name)
                     : "give the variable or parameter a type";
}

// Ends a constraint. Whatever is still unknown of its node has had an error.
static bool conclude(Checker *checker, const Typed *node) {
    term_poison(checker->unifier, node->type);
    return true;
}

// Cases.

// A case with data is a function from those to the enum.
static Term *type_of_case(Checker *checker, const Member *member) {
    Term *owner = types_instance(checker->types, member->owner);
    if (!member->type)
        return owner;
    const Term *data = term_resolve(types_member(checker->types, owner, member)->type);
    Term **parts = ARENA_ARRAY(checker->arena, Term *, data->count + 1);
    for (size_t i = 0; i < data->count; i++)
        parts[i] = data->parts[i];
    parts[data->count] = owner;
    return types_compound(checker->types, FORM_FUNCTION, parts, data->count + 1);
}

Typed *check_enum_case(Checker *checker, const Member *member, Span span) {
    member = declaration_member(member->owner,
                                member->name.name); // As declared, and not of an instance.
    Typed *node = typed_new(checker->arena, TYPED_ENUM_CASE, type_of_case(checker, member), span);
    node->member = member;
    return node;
}

static bool become_case(Checker *checker, const Constraint *constraint, const Member *member) {
    Typed *node = constraint->node;
    index_case(checker->program, NULL, (Identifier){constraint->user, constraint->span}, member);
    node->member = member;
    require_type(checker, node->span, node->type, type_of_case(checker, member));
    return true;
}

static Term *enum_given_by(Term *type) {
    type = term_resolve(type);
    return term_is(type, FORM_FUNCTION) ? term_resolve(type->parts[type->count - 1]) : type;
}

// The name may be a path, but the enum that the context wants has the case by its last part.
static const Member *case_of(const Checker *checker, Term *type, Name path) {
    const Declaration *owner = type ? type_declaration(enum_given_by(type)) : NULL;
    return declaration_is(owner, DECLARED_ENUM)
               ? declaration_member(owner, path_last(checker->program, path))
               : NULL;
}

static bool is_among(const Members *members, const Member *member) {
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i] == member)
            return true;
    return false;
}

// A bare name takes the enum that the context wants. A path can mean only its own import's.
static const Member *wanted_case(const Checker *checker, const Members *cases, Term *type,
                                 Name path) {
    const Member *member = case_of(checker, type, path);
    return member && (member->name.name == path || is_among(cases, member)) ? member : NULL;
}

// Those of the cases that could have this type, as far as their number of data goes.
static const Members *with_fitting_data(Checker *checker, const Members *cases, Term *type) {
    if (!term_is(type, FORM_FUNCTION))
        return cases;
    Members *fitting = ARENA_NEW(checker->arena, Members);
    for (size_t i = 0; i < cases->count; i++)
        if (cases->items[i]->type &&
            term_resolve(cases->items[i]->type)->count + 1 == term_resolve(type)->count)
            VEC_PUSH(checker->arena, fitting, cases->items[i]);
    return fitting->count > 0 ? fitting : cases;
}

static bool solve_case(Checker *checker, const Constraint *constraint, bool must) {
    Typed *node = constraint->node;
    const Members *cases = namesakes(checker, constraint->file, SPACE_CASES, constraint->user);
    const Member *member = wanted_case(checker, cases, node->type, constraint->user);
    cases = with_fitting_data(checker, cases, node->type);
    if (member || cases->count == 1 || enum_given_by(node->type)->state != TERM_UNKNOWN)
        return become_case(checker, constraint, member ? member : cases->items[0]);
    if (!must)
        return false;
    member = foremost(constraint->file, cases);
    if (member)
        return become_case(checker, constraint, member);
    report_ambiguous(checker, node->span, cases);
    return conclude(checker, node);
}

Typed *infer_enum_case(Checker *checker, Identifier name, Term *hint) {
    const Members *cases = namesakes(checker, checker->file, SPACE_CASES, name.name);
    assert(cases->count > 0);
    const Member *wanted = wanted_case(checker, cases, hint, name.name);
    index_case(checker->program, checker->file, name, wanted);
    if (wanted)
        return check_enum_case(checker, wanted, name.span);
    Typed *node =
        typed_new(checker->arena, TYPED_ENUM_CASE, term_unknown(checker->unifier), name.span);
    constraints_add(checker, (Constraint){solve_case, name.span, name.name, .node = node});
    return node;
}

// Paths.

static Term *type_of_variable(const Checker *checker, Name name) {
    const Symbol *symbol = check_look_up(checker, name).target;
    return symbol && symbol->kind == SYMBOL_VARIABLE ? symbol->type : NULL;
}

// A field is often named after its type, so a variable hides an enum only if it could be meant.
static bool hides_enum(const Checker *checker, Name name, TypeForm rival) {
    Term *type = type_of_variable(checker, name);
    return type && (term_resolve(type)->state != TERM_KNOWN || term_is(type, (int)rival) ||
                    (rival == FORM_LIST && (term_is(type, FORM_SET) || term_is(type, FORM_ARRAY))));
}

static bool could_have_field(const Checker *checker, Term *type, Name field) {
    if (term_resolve(type)->state != TERM_KNOWN)
        return check_has_failed(type) ||
               namesakes(checker, checker->file, SPACE_FIELDS, field)->count > 0;
    const Declaration *group = groups_find(type_content(type));
    if (group)
        return group->count == field || declaration_member(group, field);
    return term_is(type, FORM_RECORD) && check_find_member(checker, type, field);
}

static bool is_imported_name(const Checker *checker, Name path) {
    return check_look_up(checker, path).target ||
           scope_search(checker->program, checker->file, SPACE_TYPES, path).target ||
           namesakes(checker, checker->file, SPACE_CASES, path)->count > 0;
}

// For `text.trim` where `text` is an import, gives the whole path. Anything else gives no name. A
// variable called `text` is meant if it has that field, or if the import has no such name either.
static Identifier qualified_name(const Checker *checker, const Syntax *syntax) {
    const Syntax *start = syntax->kind == SYNTAX_FIELD ? syntax->field.record : syntax;
    if (start == syntax || start->kind != SYNTAX_NAME ||
        !scope_import_named(checker->program, checker->file, start->name.name))
        return (Identifier){0};
    Name field = syntax->field.name.name;
    Name path = names_format(checker->program->names, "%s.%s", start->name.name, field);
    Term *variable = type_of_variable(checker, start->name.name);
    bool is_hidden =
        variable && (could_have_field(checker, variable, field) ||
                     (term_is(variable, FORM_RECORD) && !is_imported_name(checker, path)));
    return is_hidden ? (Identifier){0} : (Identifier){path, syntax->span};
}

Term *check_named_enum(Checker *checker, const Syntax *syntax, TypeForm rival) {
    syntax = syntax_unbracketed(syntax);
    Identifier name = syntax->kind == SYNTAX_NAME ? syntax->name : qualified_name(checker, syntax);
    Term *type = name.name ? check_find_type(checker, name.name) : NULL;
    if (!type || !(term_is(type, FORM_ENUM) || check_has_failed(type)) ||
        hides_enum(checker, name.name, rival))
        return NULL;
    Meaning meaning = scope_search(checker->program, checker->file, SPACE_TYPES, name.name);
    scope_report_rival(checker->program, checker->file, name, meaning);
    index_type(checker->program, checker->file, name, NULL, meaning.target);
    return meaning.rival ? term_error(checker->unifier) : type;
}

// `a.b` is a case of the enum `a`, a name from the import `a`, or else a field. A file may well
// have the name of the enum that it declares.
Typed *infer_dotted(Checker *checker, const Syntax *syntax, Term *hint, bool is_called) {
    Identifier name = syntax->field.name;
    Identifier path = qualified_name(checker, syntax);
    Term *owner = check_named_enum(checker, syntax->field.record, FORM_RECORD);
    const Member *member = owner ? case_of(checker, owner, name.name) : NULL;
    if (owner)
        index_member(checker->program, name, NULL, type_declaration(owner), NULL);
    if (member)
        return check_enum_case(checker, member, syntax->span);
    if (path.name && (!owner || check_look_up(checker, path.name).target))
        return infer_name(checker, path, hint, is_called);
    if (!owner)
        return infer_field(checker, infer_value(checker, syntax->field.record), name, syntax->span);
    if (!check_has_failed(owner))
        check_report_no_member(checker, checker->file, owner, name);
    return check_failure(checker, syntax->span);
}

// Fields.

// It can be None only where both it and its group are optional.
static bool become_count(Checker *checker, Typed *node, const Declaration *group) {
    Typed *list = node->field.record;
    bool is_optional = term_is(list->type, FORM_OPTION);
    Term *type = checker->types->integer;
    node->kind = TYPED_COUNT;
    node->operand = list;
    node->is_flexible = !is_optional;
    if (is_optional && group->has_optional_count)
        type = types_wrap(checker->types, FORM_OPTION, type);
    require_type(checker, node->span, node->type, type);
    return true;
}

static const char *no_record_help(Term *type) {
    if (term_is(type, FORM_OPTION))
        return UNWRAP_HELP;
    if (term_is(type, FORM_TUPLE) || term_is(type, FORM_PARAMETER))
        return term_is(type, FORM_TUPLE) ? TUPLE_HELP : PARAMETER_HELP;
    return "there are no methods; pass the value to a function, as in `len(xs)`";
}

static bool read_field(Checker *checker, File *file, Typed *node, Identifier name) {
    const Declaration *group = groups_find(type_content(node->field.record->type));
    index_member(checker->program, name, NULL, group, NULL);
    if (group && group->count == name.name)
        return become_count(checker, node, group);
    if (group)
        node->field.record = groups_enter(checker, node->field.record);
    Term *record = node->field.record->type;
    if (check_has_failed(record))
        return conclude(checker, node);
    if (!term_is(record, FORM_RECORD)) {
        diagnostics_error(checker->diagnostics, node->field.record->span,
                          "expected a record with a field `%s`, found %s", name.name,
                          type_describe(checker->arena, record))
            ->help = no_record_help(record);
        return conclude(checker, node);
    }
    const Member *member = check_find_member(checker, record, name.name);
    index_member(checker->program, name, NULL, type_declaration(record), record);
    if (!member) {
        check_report_no_member(checker, file, record, name);
        return conclude(checker, node);
    }
    node->field.member = member;
    node->is_flexible = member->is_flexible;
    require_type(checker, node->span, node->type, member->type);
    return true;
}

// Returns NULL if the name alone does not say, and with `must` it has then reported an error.
static const Member *field_by_name(Checker *checker, File *file, Identifier name, bool must) {
    const Members *fields = namesakes(checker, file, SPACE_FIELDS, name.name);
    if (fields->count == 1 || !must)
        return fields->count == 1 ? fields->items[0] : NULL;
    const Member *best = foremost(file, fields);
    if (fields->count == 0)
        report_no_record(checker, file, name);
    else if (!best)
        report_ambiguous(checker, name.span, fields);
    return best;
}

static bool solve_field(Checker *checker, const Constraint *constraint, bool must) {
    Identifier name = {constraint->user, constraint->span};
    Term *record = constraint->subject;
    if (term_resolve(record)->state == TERM_UNKNOWN) {
        const Member *field = field_by_name(checker, constraint->file, name, must);
        if (!field && !must)
            return false;
        term_unify(checker->unifier, record,
                   field ? types_instance(checker->types, field->owner)
                         : term_error(checker->unifier));
    }
    return read_field(checker, constraint->file, constraint->node, name);
}

Typed *infer_field(Checker *checker, Typed *record, Identifier name, Span span) {
    Typed *node = typed_new(checker->arena, TYPED_FIELD, term_unknown(checker->unifier), span);
    node->field.record = record;
    constraints_add(checker,
                    (Constraint){solve_field, name.span, name.name, record->type, .node = node});
    return node;
}

// Records' literals.

static size_t count_known_fields(FieldSyntaxes written, const Declaration *record) {
    size_t count = 0;
    for (size_t i = 0; i < written.count; i++)
        count += declaration_member(record, written.items[i].name.name) != NULL;
    return count;
}

// Any record that fits has every field, so the shortest list of a field's owners holds them all.
static Members rarest_field(const Checker *checker, File *file, FieldSyntaxes written) {
    Members rarest = {0};
    for (size_t i = 0; i < written.count; i++) {
        const Members *fields = namesakes(checker, file, SPACE_FIELDS, written.items[i].name.name);
        if (fields->count > 0 && (rarest.count == 0 || fields->count < rarest.count))
            rarest = *fields;
    }
    return rarest;
}

// The records that a literal could be, each given by one of its fields.
typedef struct {
    Member *exact[2]; // Those that have just its fields. The search stops at two.
    size_t exact_count;
    const Member *nearest; // The first of those, or else the nearest miss, or NULL.
} Matches;

static Matches find_records(const Checker *checker, File *file, FieldSyntaxes written) {
    Members candidates = rarest_field(checker, file, written);
    Matches matches = {0};
    size_t most = 0;
    for (size_t i = 0; i < candidates.count && matches.exact_count < 2; i++) {
        Member *member = candidates.items[i];
        size_t known = count_known_fields(written, member->owner);
        bool is_exact = known == written.count && known == member->owner->members.count;
        if (matches.exact_count == 0 && (is_exact || known > most))
            matches.nearest = member;
        if (is_exact)
            matches.exact[matches.exact_count++] = member;
        most = known > most ? known : most;
    }
    return matches;
}

static void report_missing(Checker *checker, Span span, const Declaration *record,
                           const bool *is_given) {
    for (size_t i = 0; i < record->members.count; i++) {
        const Member *field = record->members.items[i];
        if (!is_given[i])
            diagnostics_error(checker->diagnostics, span, "this %s lacks its field `%s`",
                              declaration_type_name(record), field->name.name)
                ->help = term_is(field->type, FORM_OPTION)
                             ? arena_format(checker->arena, "to leave it empty, write `%s = None;`",
                                            field->name.name)
                             : NULL;
    }
}

// A value is checked here unless it had to be inferred before the record was known.
static void check_field_value(Checker *checker, TypedField *field, const Syntax *syntax) {
    Term *type = field->member ? field->member->type : term_error(checker->unifier);
    if (field->value)
        convert_to(checker, field->value, type);
    else
        field->value = check_stored(checker, syntax, type, false);
}

static void check_fields(Checker *checker, const Constraint *constraint, Term *type) {
    const Declaration *record = type_declaration(type);
    FieldSyntaxes written = constraint->syntax->fields;
    bool *is_given = ARENA_ARRAY(checker->arena, bool, record->members.count);
    bool has_stray = false;
    for (size_t i = 0; i < written.count; i++) {
        Identifier name = written.items[i].name;
        TypedField *field = &constraint->node->fields.items[i];
        field->member = check_find_member(checker, type, name.name);
        index_member(checker->program, name, NULL, record, type);
        check_field_value(checker, field, written.items[i].value);
        if (!field->member)
            check_report_no_member(checker, constraint->file, type, name);
        else if (is_given[field->member->index])
            diagnostics_error(checker->diagnostics, name.span, "`%s` is given twice", name.name);
        else
            is_given[field->member->index] = true;
        has_stray |= !field->member;
    }
    if (!has_stray) // A stray field is most likely the missing one, misspelt.
        report_missing(checker, constraint->node->span, record, is_given);
}

// Records are listed from the highest standing down, so one that stands alone is the nearest.
static bool is_ambiguous(const File *file, Matches matches) {
    return matches.exact_count == 2 &&
           standing_of(file, matches.exact[0]) <= standing_of(file, matches.exact[1]);
}

static bool solve_record(Checker *checker, const Constraint *constraint, bool must) {
    Typed *literal = constraint->node;
    FieldSyntaxes written = constraint->syntax->fields;
    if (term_is(literal->type, FORM_RECORD)) {
        check_fields(checker, constraint, literal->type);
        return true;
    }
    Matches matches = find_records(checker, constraint->file, written);
    TermState state = term_resolve(literal->type)->state;
    if (state == TERM_ERROR || (state == TERM_UNKNOWN && matches.exact_count != 1 && !must))
        return state == TERM_ERROR;
    if (state == TERM_UNKNOWN && is_ambiguous(constraint->file, matches))
        report_ambiguous(checker, literal->span, &(Members){matches.exact, .count = 2});
    else if (!matches.nearest && written.count > 0)
        report_no_record(checker, constraint->file, written.items[0].name);
    else if (!matches.nearest)
        diagnostics_error(checker->diagnostics, literal->span, "nothing says which record this is")
            ->help = "the empty set is `{||}`, and the empty list is `[]`";
    else if (!require_type(checker, literal->span, literal->type,
                           types_instance(checker->types, matches.nearest->owner)))
        return solve_record(checker, constraint, must);
    return conclude(checker, literal);
}

Typed *infer_record(Checker *checker, const Syntax *syntax, Term *hint) {
    Term *type = hint && term_is(hint, FORM_RECORD) ? hint : term_unknown(checker->unifier);
    Typed *node = typed_new(checker->arena, TYPED_RECORD, type, syntax->span);
    for (size_t i = 0; i < syntax->fields.count; i++) {
        VEC_PUSH(checker->arena, &node->fields, ((TypedField){0}));
        Site *site = index_site(checker->program, syntax->fields.items[i].name.span);
        if (site)
            site->wants_field = true;
    }
    check_note_possible_base(checker, syntax->fields);
    constraints_add(checker, (Constraint){solve_record, .node = node, .syntax = syntax});
    for (size_t i = 0; i < syntax->fields.count; i++)
        if (!node->fields.items[i].value)
            node->fields.items[i].value = infer_value(checker, syntax->fields.items[i].value);
    return node;
}

// A list of a group's entries has fields too, but none that can be changed.
static bool check_updated(Checker *checker, const Constraint *constraint, bool must) {
    if (groups_find(type_content(constraint->subject)))
        diagnostics_error(checker->diagnostics, constraint->span,
                          "a group is a list, so `with` cannot change it");
    return must;
}

Typed *infer_update(Checker *checker, const Syntax *syntax, Term *hint) {
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, NULL, syntax->span);
    Typed *base =
        typed_hold(checker->arena, block, "base", infer_value(checker, syntax->update.base));
    if (hint && term_is(hint, FORM_RECORD) && term_resolve(base->type)->state == TERM_UNKNOWN)
        require_type(checker, base->span, hint, base->type);
    constraints_add_check(checker, (Constraint){check_updated, base->span, .subject = base->type});
    Typed *node = typed_new(checker->arena, TYPED_UPDATE, base->type, syntax->span);
    node->update.base = base;
    Map given = {0};
    for (size_t i = 0; i < syntax->update.fields.count; i++) {
        FieldSyntax written = syntax->update.fields.items[i];
        if (!set_add(checker->arena, &given, written.name.name))
            diagnostics_error(checker->diagnostics, written.name.span, "`%s` is given twice",
                              written.name.name);
        Typed *field = infer_field(checker, base, written.name, written.name.span);
        VEC_PUSH(checker->arena, &node->update.changes,
                 ((TypedPair){field, check_stored(checker, written.value, field->type, false)}));
    }
    VEC_PUSH(checker->arena, &block->items, node);
    block->type = node->type;
    return block;
}
