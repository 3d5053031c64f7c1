// Fields and enum cases. Several types may have a member of one name, so the context settles which
// is meant, or else the name itself if only one type has it.
#include "frontend/ipl/check/checker.h"

static const char *name_of(const Member *member) {
    return member->owner->type->name;
}

static void report_no_member(Checker *checker, Term *owner, const Binder *name) {
    const IrType *type = term_resolve(owner)->type;
    Diagnostic *error = diagnostics_error(checker->diagnostics, name->span, "%s has no %s `%s`",
                                          type->name, type->kind == TYPE_ENUM ? "case" : "field",
                                          span_excerpt(checker->arena, name->span));
    const Node *declaration = declaration_of(checker, owner);
    const Node *origin = declaration->traits->origin;
    error->help = origin && find_binder(checker->program, origin, name->name)
                      ? "the dictionary has it, but the model does not pick it with `req` or `opt`"
                      : suggest_member(checker->program, declaration, name->name);
    if (name->name == declaration->traits->count)
        error->help = "the count is the group's, not an entry's; `valid when` can follow its pick";
}

static void report_no_record(Checker *checker, const Binder *field) {
    if (!checker->input.has_broken_record)
        diagnostics_error(checker->diagnostics, field->span, "no record has a field `%s`",
                          span_excerpt(checker->arena, field->span));
}

static void report_ambiguous(Checker *checker, Span span, const Member *one, const Member *other) {
    diagnostics_error(checker->diagnostics, span, "this could belong to %s or to %s",
                      name_of(other), name_of(one))
        ->help = term_is(one->owner, TYPE_ENUM)
                     ? arena_format(checker->arena, "write `%s.%s`", name_of(other),
                                    span_excerpt(checker->arena, span))
                     : "give the variable or parameter a type";
}

// Ends a constraint. Whatever is still unknown of its node has had an error.
static bool conclude(Checker *checker, const Node *node) {
    term_poison(checker->unifier, node->type);
    return true;
}

static bool become_case(Checker *checker, Node *node, const Member *member) {
    node->kind = NODE_ENUM_CASE;
    node->number = (int64_t)member->index;
    node->children.count = 0;
    require_type(checker, node->span, node->type, member->owner);
    return true;
}

// Of several cases with one name, the program's own goes before those that it imports.
static const Member *only_own_case(const Checker *checker, const Member *first) {
    const Member *own = NULL;
    for (; first; first = first->next) {
        if (is_imported(checker->program, first->binder->span))
            continue;
        if (own)
            return NULL;
        own = first;
    }
    return own;
}

static bool solve_case(Checker *checker, const Constraint *constraint, bool must) {
    Node *node = constraint->node;
    const Member *first = map_get(&checker->cases, node->name.name);
    const Member *member =
        term_is(node->type, TYPE_ENUM) ? find_member(checker, node->name.name, node->type) : NULL;
    if (member || !first->next || term_resolve(node->type)->state != TERM_UNKNOWN)
        return become_case(checker, node, member ? member : first);
    if (must && only_own_case(checker, first))
        return become_case(checker, node, only_own_case(checker, first));
    if (must)
        report_ambiguous(checker, node->span, first, first->next);
    return must && conclude(checker, node);
}

Term *infer_enum_case(Checker *checker, Node *name, Term *hint) {
    bool hint_fits =
        hint && term_is(hint, TYPE_ENUM) && find_member(checker, name->name.name, hint);
    name->type = hint_fits ? hint : term_unknown(checker->unifier);
    constrain(checker, (Constraint){.solve = solve_case, .node = name});
    return name->type;
}

// The type that a name, or a file's name and then a type's, stands for.
static Term *named_type(Checker *checker, const Node *node) {
    if (node->kind != NODE_FIELD || child(node, 0)->kind != NODE_NAME)
        return node->kind == NODE_NAME ? find_type(checker, &node->name) : NULL;
    Name file = child(node, 0)->name.name;
    if (map_get(&checker->scope, file) ||
        (checker->program->files.count == 1 && checker->earlier_types.count == 0))
        return NULL;
    Name path = names_format(checker->names, "%s.%s", file, node->name.name);
    return find_type(checker, &(Binder){path, .span = node->span});
}

// A field is often named after its type, so a variable hides an enum only if it could be meant.
Term *named_enum(Checker *checker, const Node *node, TypeKind rival) {
    Term *type = named_type(checker, node);
    if (!type || !(term_is(type, TYPE_ENUM) || type->state == TERM_ERROR))
        return NULL;
    const Symbol *symbol =
        node->kind == NODE_NAME ? map_get(&checker->scope, node->name.name) : NULL;
    bool is_hidden =
        symbol && symbol->kind == SYMBOL_VARIABLE &&
        (term_resolve(symbol->type)->state != TERM_KNOWN || term_is(symbol->type, rival) ||
         (rival == TYPE_LIST && term_is(symbol->type, TYPE_SET)));
    return is_hidden ? NULL : type;
}

// It can be None only where both it and its group are optional.
static bool become_count(Checker *checker, Node *node, const Node *group, Term *type) {
    bool may_be_none = group->traits->has_optional_count && term_is(type, TYPE_OPTION);
    node->kind = NODE_COUNT;
    node->is_flexible = !term_is(type, TYPE_OPTION);
    require_type(checker, node->span, node->type,
                 may_be_none ? wrap(checker, TYPE_OPTION, checker->int_type) : checker->int_type);
    return true;
}

static bool read_field(Checker *checker, Node *node, Term *record) {
    const Node *group = group_of(checker, content_of(record));
    if (group && group->traits->count == node->name.name)
        return become_count(checker, node, group, record);
    if (group)
        record = enter_group(checker, node, record);
    if (term_resolve(record)->state == TERM_ERROR)
        return conclude(checker, node);
    if (!term_is(record, TYPE_RECORD)) {
        diagnostics_error(checker->diagnostics, child(node, 0)->span,
                          "expected a record with a field `%s`, found %s", node->name.name,
                          describe(checker->arena, record))
            ->help = term_is(record, TYPE_OPTION)
                         ? UNWRAP_HELP
                         : "there are no methods; pass the value to a function, as in `len(xs)`";
        return conclude(checker, node);
    }
    const Member *member = find_member(checker, node->name.name, record);
    if (!member) {
        report_no_member(checker, record, &node->name);
        return conclude(checker, node);
    }
    node->name.index = member->index;
    node->is_flexible = member->binder->traits->is_flexible;
    require_type(checker, node->span, node->type, member->type);
    return true;
}

static bool solve_field(Checker *checker, const Constraint *constraint, bool must) {
    Node *node = constraint->node;
    Term *record = constraint->subject;
    const Member *first = map_get(&checker->fields, node->name.name);
    if (term_resolve(record)->state == TERM_UNKNOWN && first && !first->next)
        term_unify(checker->unifier, record, first->owner);
    if (term_resolve(record)->state != TERM_UNKNOWN)
        return read_field(checker, node, record);
    if (!must)
        return false;
    if (first && first->next)
        report_ambiguous(checker, node->name.span, first, first->next);
    else
        report_no_record(checker, &node->name);
    term_poison(checker->unifier, record);
    return conclude(checker, node);
}

Term *infer_field(Checker *checker, Node *node) {
    node->type = term_unknown(checker->unifier);
    Term *owner = named_enum(checker, child(node, 0), TYPE_RECORD);
    if (!owner) {
        Term *record = infer_value(checker, child(node, 0));
        constrain(checker, (Constraint){.solve = solve_field, .node = node, .subject = record});
        return node->type;
    }
    const Member *member = find_member(checker, node->name.name, owner);
    if (member)
        become_case(checker, node, member);
    else if (owner->state == TERM_KNOWN)
        report_no_member(checker, owner, &node->name);
    return member ? node->type : term_error(checker->unifier);
}

static size_t count_known_fields(const Checker *checker, const Node *literal, Term *record) {
    size_t count = 0;
    for (size_t i = 0; i < literal->binders.count; i++)
        count += find_member(checker, literal->binders.items[i].name, record) != NULL;
    return count;
}

// Any record that fits has every field, so the shortest list of a field's owners holds them all.
static const Member *rarest_field(const Checker *checker, const Node *literal) {
    const Member *rarest = NULL;
    for (size_t i = 0; i < literal->binders.count; i++) {
        const Member *member = map_get(&checker->fields, literal->binders.items[i].name);
        if (member && (!rarest || member->namesake_count < rarest->namesake_count))
            rarest = member;
    }
    return rarest;
}

// Finds the records that have exactly the literal's fields, stopping at two. If there is none, the
// first is the nearest miss, or NULL.
static size_t find_records(const Checker *checker, const Node *literal, const Member *found[2]) {
    const Member *member = rarest_field(checker, literal);
    size_t exact = 0;
    for (size_t most = 0; member && exact < 2; member = member->next) {
        size_t known = count_known_fields(checker, literal, member->owner);
        if (known == literal->binders.count && known == member->owner->type->member_count)
            found[exact++] = member;
        else if (exact == 0 && known > most)
            found[0] = member;
        most = known > most ? known : most;
    }
    return exact;
}

static void report_missing(Checker *checker, const Node *literal, const IrType *record,
                           const Binder *const *given) {
    for (size_t i = 0; i < record->member_count; i++)
        if (!given[i])
            diagnostics_error(checker->diagnostics, literal->span, "this %s lacks its field `%s`",
                              record->name, record->members[i])
                ->help = record->parts[i]->kind == TYPE_OPTION
                             ? arena_format(checker->arena, "to leave it empty, write `%s = None;`",
                                            record->members[i])
                             : NULL;
}

// A value is checked here unless it had to be inferred before the record was known.
static void check_field_value(Checker *checker, Node *value, Term *type) {
    if (value->type)
        fit(checker, value, type);
    else
        check(checker, value, type);
}

static void check_fields(Checker *checker, Node *literal, Term *record) {
    const IrType *type = term_resolve(record)->type;
    const Binder **given = ARENA_ARRAY(checker->arena, const Binder *, type->member_count);
    bool has_stray = false;
    for (size_t i = 0; i < literal->binders.count; i++) {
        Binder *field = &literal->binders.items[i];
        const Member *member = find_member(checker, field->name, record);
        check_field_value(checker, child(literal, i),
                          member ? member->type : term_error(checker->unifier));
        if (!member)
            report_no_member(checker, record, field);
        else if (given[member->index])
            diagnostics_error(checker->diagnostics, field->span, "`%s` is given twice",
                              field->name);
        else
            given[field->index = member->index] = field;
        has_stray |= !member;
    }
    if (!has_stray) // A stray field is most likely the missing one, misspelt.
        report_missing(checker, literal, type, given);
}

static bool solve_record(Checker *checker, const Constraint *constraint, bool must) {
    Node *literal = constraint->node;
    const Member *found[2] = {NULL, NULL};
    if (term_is(literal->type, TYPE_RECORD)) {
        check_fields(checker, literal, literal->type);
        return true;
    }
    size_t exact = find_records(checker, literal, found);
    TermState state = term_resolve(literal->type)->state;
    if (state == TERM_ERROR || (state == TERM_UNKNOWN && exact != 1 && !must))
        return state == TERM_ERROR;
    if (state == TERM_UNKNOWN && exact == 2)
        report_ambiguous(checker, literal->span, found[0], found[1]);
    else if (!found[0] && literal->binders.count > 0)
        report_no_record(checker, &literal->binders.items[0]);
    else if (!found[0])
        diagnostics_error(checker->diagnostics, literal->span, "nothing says which record this is")
            ->help = "the empty set is `{||}`, and the empty list is `[]`";
    else if (!require_type(checker, literal->span, literal->type, found[0]->owner))
        check_fields(checker, literal, found[0]->owner);
    return conclude(checker, literal);
}

Term *infer_record(Checker *checker, Node *node, Term *hint) {
    node->type = hint && term_is(hint, TYPE_RECORD) ? hint : term_unknown(checker->unifier);
    constrain(checker, (Constraint){.solve = solve_record, .node = node});
    for (size_t i = 0; i < node->children.count; i++)
        if (!child(node, i)->type)
            infer_value(checker, child(node, i));
    return node->type;
}
