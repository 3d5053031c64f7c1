// The declarations that change a dictionary's types, for every file that uses them.
#include <string.h>

#include "frontend/ipl/protocol/protocol.h"

// This comes before `extend` and `using`, which do not change the kind of an enum's codes.
static void settle_code_kind(Declaration *type) {
    bool are_ints = true;
    for (size_t i = 0; i < type->members.count; i++) {
        Name code = member_tag(type->members.items[i]);
        are_ints &= strspn(code, "0123456789") == strlen(code) && (*code != '0' || !code[1]);
    }
    if (type->encoding.codes == CODES_UNSTATED)
        type->encoding.codes = are_ints ? CODES_ARE_INTS : CODES_ARE_TEXT;
}

// Returns the declaration that an `extend` or a `using` names, or NULL after an error.
static Declaration *find_target(Program *program, const Item *item) {
    SyntaxKind kind = item->syntax->kind;
    Identifier name = item->syntax->body.name;
    bool is_enum = kind == SYNTAX_EXTEND_ENUM || kind == SYNTAX_USING;
    const char *what = is_enum ? "enum" : "record";
    Space space = kind == SYNTAX_EXTEND_MESSAGE ? SPACE_MESSAGES : SPACE_TYPES;
    Declaration *target = scope_find(program, item->file, space, name);
    if (!target) {
        scope_report_undeclared(program, item->file, space, name,
                                space == SPACE_MESSAGES ? "message" : what);
        return NULL;
    }
    target = scope_declaration(program, &target->self);
    if (target && (target->has_data || target->generics.count > 0)) {
        diagnostics_error(program->diagnostics, name.span,
                          "`%s` %s, so a protocol cannot change it", name.name,
                          target->has_data ? "has cases with data" : "is generic");
        return NULL;
    }
    if (is_enum ? declaration_is(target, DECLARED_ENUM) : declaration_is_record(target))
        return target;
    diagnostics_error(program->diagnostics, name.span, "`%s` is no %s", name.name, what);
    return NULL;
}

// If the target is in a missing import, nothing can use the members that it would have gained.
static void extend(Program *program, Item *item) {
    const Syntax *syntax = item->syntax;
    Declaration *target = find_target(program, item);
    if (!target) {
        program->is_stopped |= !scope_may_lack(program, item->file, syntax->body.name.name);
        return;
    }
    encoding_amend(&target->encoding, item->encoding);
    for (size_t i = 0; i < syntax->body.members.count; i++) {
        const MemberSyntax *added = syntax->body.members.items[i];
        if (added->kind != MEMBER_CASE && added->kind != MEMBER_FIELD)
            continue;
        Member member = resolve_member(program, item, added);
        member.is_extension = true;
        resolve_add_member(program, target, member);
    }
}

// Returns the names of the cases that a `using` keeps. After an error there are none.
static Map find_used_cases(const Program *program, const Syntax *syntax,
                           const Declaration *target) {
    Map used = {0};
    bool is_sound = true;
    for (size_t i = 0; i < syntax->body.members.count; i++) {
        Identifier name = syntax->body.members.items[i]->name;
        if (syntax->body.members.items[i]->kind != MEMBER_CASE)
            continue;
        set_add(program->arena, &used, name.name);
        index_member(program, name, NULL, target, NULL);
        if (declaration_member(target, name.name))
            continue;
        diagnostic_advise(diagnostics_error(program->diagnostics, name.span, "%s has no case `%s`",
                                            target->name.name, name.name),
                          scope_suggest_member(program, target, name));
        is_sound = false;
    }
    if (used.count == 0)
        diagnostics_error(program->diagnostics, syntax->body.name.span,
                          "an enum needs at least one case");
    return is_sound ? used : (Map){0};
}

// The cases keep the dictionary's order, and those that the model has added all stay.
static void narrow(Program *program, Item *item) {
    Declaration *target = find_target(program, item);
    if (!target || target->is_broken)
        return;
    Map used = find_used_cases(program, item->syntax, target);
    if (!target->unnarrowed) {
        Declaration *whole = ARENA_NEW(program->arena, Declaration);
        *whole = *target;
        target->unnarrowed = whole;
    }
    Members cases = declaration_take_members(target);
    for (size_t i = 0; i < cases.count; i++)
        if (used.count == 0 || cases.items[i]->is_extension ||
            set_has(&used, cases.items[i]->name.name))
            declaration_add_member(program->arena, target, *cases.items[i]);
    target->is_narrowed = true;
    encoding_amend(&target->encoding, item->encoding);
}

static bool is_on_the_wire(const Declaration *record) {
    return record->kind == DECLARED_MESSAGE || record->kind == DECLARED_GROUP;
}

// The messages, groups and actions, and the records that they hold at any depth.
static Map find_protocol_records(Program *program) {
    Map found = {0};
    Declarations pending = {0};
    for (size_t i = 0; i < program->declarations.count; i++) {
        Declaration *record = program->declarations.items[i];
        if (is_on_the_wire(record) || record->kind == DECLARED_ACTION)
            VEC_PUSH(program->arena, &pending, record);
    }
    while (pending.count > 0) {
        const Declaration *record = VEC_POP(&pending);
        for (size_t i = 0; i < record->members.count; i++) {
            Declaration *held = protocol_record_of(program, record->members.items[i]);
            if (held && set_add(program->arena, &found, held))
                VEC_PUSH(program->arena, &pending, held);
        }
    }
    return found;
}

// The records in which a field is to be changed.
typedef struct {
    const Map *protocol_records;
    Name owner;              // What stands before the field's name, or NULL.
    const Declaration *type; // These two are what that means in the file, or NULL.
    const Declaration *message;
} Targets;

static Targets targets_of(Program *program, File *file, Name path, const Map *protocol_records) {
    Targets targets = {.protocol_records = protocol_records};
    const char *dot = strrchr(path, '.');
    if (!dot)
        return targets;
    targets.owner = names_intern_bytes(program->names, path, (size_t)(dot - path));
    targets.type = scope_search(program, file, SPACE_TYPES, targets.owner).target;
    targets.message = scope_search(program, file, SPACE_MESSAGES, targets.owner).target;
    return targets;
}

// A library's record that has nothing to do with the protocol is changed only if it is named.
static bool is_target(const Declaration *record, Targets targets) {
    bool is_component = record->kind == DECLARED_RECORD && file_is_imported(record->file);
    if (!is_component && !is_on_the_wire(record))
        return false;
    if (record == targets.type || record == targets.message)
        return true;
    return (!targets.owner || record->name.name == targets.owner) &&
           (!is_component || record->file->is_dictionary ||
            set_has(targets.protocol_records, record));
}

// Each place keeps its own optionality.
static void override_field(Program *program, File *file, Member change,
                           const Map *protocol_records) {
    Targets targets = targets_of(program, file, change.name.name, protocol_records);
    Name name = path_last(program, change.name.name);
    TypeRef *type = ref_content(change.annotation);
    bool is_found = false;
    Site *site = index_site(program, path_part_span(change.name.span, NULL));
    if (targets.owner)
        index_type(program, file, (Identifier){targets.owner, change.name.span}, name,
                   targets.type ? targets.type : targets.message);
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *record = program->declarations.items[i];
        if (site && is_target(record, targets))
            VEC_PUSH(program->arena, &site->other_owners, record);
        Member *field = is_target(record, targets) ? declaration_member(record, name) : NULL;
        if (!field)
            continue;
        bool is_optional = ref_is(field->annotation, FORM_OPTION);
        field->annotation = is_optional ? ref_wrap(program->arena, FORM_OPTION, type) : type;
        field->union_type = NULL;
        index_member(program, (Identifier){name, change.name.span}, NULL, record, NULL);
        is_found = true;
    }
    if (!is_found && !scope_may_lack(program, file, NULL))
        diagnostics_error(program->diagnostics, change.name.span,
                          "the dictionary has no field `%s`", change.name.name)
            ->help = scope_library_help(program, NULL);
}

static void override(Program *program, Item *item) {
    Map protocol_records = find_protocol_records(program);
    MemberSyntaxes changes = item->syntax->body.members;
    for (size_t i = 0; i < changes.count; i++)
        if (changes.items[i]->kind == MEMBER_FIELD)
            override_field(program, item->file, resolve_member(program, item, changes.items[i]),
                           &protocol_records);
}

static bool is_float(Program *program, TypeRef *type) {
    return scope_is_primitive(program, type, "float") ||
           scope_follow(program, type)->kind == REF_FLOAT;
}

// Returns NULL after an error. Two dictionaries' `Price` is one alias.
static Declaration *find_float_alias(Program *program, File *file, Identifier name) {
    Declaration *alias = scope_find(program, file, SPACE_TYPES, name);
    if (!alias && strcmp(name.name, "float") != 0) {
        scope_report_undeclared(program, file, SPACE_TYPES, name, "type");
        return NULL;
    }
    if (alias && is_float(program, &alias->self))
        return alias->is_merged ? alias->meaning->declaration : alias;
    if (!alias || !alias->is_broken)
        diagnostics_error(program->diagnostics, name.span, "`%s` is no alias of float", name.name)
            ->help = "`precision` applies to one such as `alias Price : float`";
    return NULL;
}

// The name of an alias, which may have that of a file before it. Anything else gives no name.
static Identifier path_of(const Program *program, const Syntax *node) {
    node = syntax_unbracketed(node);
    if (node->kind == SYNTAX_NAME)
        return node->name;
    if (node->kind != SYNTAX_FIELD || node->field.record->kind != SYNTAX_NAME)
        return (Identifier){0};
    return (Identifier){
        names_format(program->names, "%s.%s", node->field.record->name.name, node->field.name.name),
        node->span};
}

// It looks like a call, and is one if the file can see something of that name.
static bool is_precision(const Program *program, const Item *item) {
    const Syntax *callee = syntax_unbracketed(item->syntax->call.callee);
    return !item->syntax->is_broken && callee->kind == SYNTAX_NAME &&
           strcmp(callee->name.name, "precision") == 0 &&
           !scope_search(program, item->file, SPACE_VALUES, callee->name.name).target;
}

// An importer may mean to change a library's precision, but a file has no reason to change its own.
static void warn_of_disagreement(Program *program, const Declaration *alias, const Syntax *places) {
    const TypeRef *earlier = alias->meaning;
    if (!earlier || earlier->kind != REF_FLOAT || earlier->span.source != places->span.source ||
        earlier->places == places->number)
        return;
    Diagnostic *warning = diagnostics_warning(program->diagnostics, places->span,
                                              "`%s` already has a precision of %d",
                                              alias->name.name, earlier->places);
    diagnostic_note(warning, earlier->span, "it is given here");
    warning->help = "the last one holds for the whole program, so remove the other";
}

static void set_precision(Program *program, Item *item) {
    item->is_directive = is_precision(program, item);
    if (!item->is_directive)
        return;
    Syntaxes arguments = item->syntax->call.arguments;
    Identifier name = arguments.count == 2 ? path_of(program, arguments.items[0]) : (Identifier){0};
    Site *site = arguments.count > 0 ? index_site(program, arguments.items[0]->span) : NULL;
    if (site)
        site->wants_type = true;
    const Syntax *places = name.name ? syntax_unbracketed(arguments.items[1]) : NULL;
    if (!places || places->kind != SYNTAX_INT) {
        diagnostics_error(program->diagnostics, item->syntax->span,
                          "`precision` takes an alias and a number of places")
            ->help = "write it as in `precision(Price, 2)`";
        return;
    }
    Declaration *alias = find_float_alias(program, item->file, name);
    if (places->number < 0 || places->number > IPL_MAX_DECIMAL_PLACES) {
        diagnostics_error(program->diagnostics, places->span, "a precision is 0 to %d places",
                          IPL_MAX_DECIMAL_PLACES);
    } else if (alias) {
        warn_of_disagreement(program, alias, places);
        alias->meaning = ref_new(program->arena, REF_FLOAT, places->span);
        alias->meaning->places = (int)places->number;
        if (places->number > program->types->finest_places)
            program->types->finest_places = (int)places->number;
    }
}

static void apply_each(Program *program, SyntaxKind kind, void (*apply)(Program *, Item *)) {
    for (size_t i = 0; i < program->items.count; i++)
        if (program->items.items[i].syntax->kind == kind)
            apply(program, &program->items.items[i]);
}

void protocol_customise(Program *program) {
    for (size_t i = 0; i < program->declarations.count; i++)
        if (program->declarations.items[i]->kind == DECLARED_ENUM)
            settle_code_kind(program->declarations.items[i]);
    apply_each(program, SYNTAX_EXTEND_ENUM, extend);
    apply_each(program, SYNTAX_EXTEND_RECORD, extend);
    apply_each(program, SYNTAX_EXTEND_MESSAGE, extend);
    apply_each(program, SYNTAX_USING, narrow);
    apply_each(program, SYNTAX_OVERRIDES, override);
    apply_each(program, SYNTAX_CALL, set_precision);
}
