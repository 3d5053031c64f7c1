// The order of the steps, and the records for the `internal` blocks.
#include "frontend/ipl/protocol/protocol.h"

#include <string.h>

Declaration *protocol_add_record(Program *program, DeclarationKind kind, File *file,
                                 Identifier name) {
    Declaration *record = declaration_new(program->arena, kind, file, name);
    VEC_PUSH(program->arena, &program->declarations, record);
    return record;
}

Declaration *protocol_record_of(Program *program, const Member *field) {
    Declaration *held = scope_declaration(program, ref_content(field->annotation));
    return declaration_is_record(held) ? held : NULL;
}

// Whether the fields within it are assignable is for each of them to say.
static Declaration *add_inner_block(Program *program, Declaration *block, Identifier name,
                                    Span definition) {
    Declaration *inner = protocol_add_record(program, DECLARED_STATE, block->file, name);
    inner->is_private = block->is_private;
    declaration_add_member(
        program->arena, block,
        (Member){name, definition, .annotation = &inner->self, .is_assignable = true});
    return inner;
}

// A dotted field goes in a record within the block. `path` is what is left of its name.
static void place_field(Program *program, Declaration *block, Member field, Name path) {
    Name rest = NULL;
    Identifier name = {path_first(program, path, &rest), field.name.span};
    const Member *earlier = declaration_member(block, name.name);
    field.definition = path_part_span(field.name.span, rest);
    if (earlier && rest && earlier->annotation->kind == REF_DECLARED) {
        place_field(program, earlier->annotation->declaration, field, rest);
    } else if (earlier) {
        resolve_report_duplicate(program, field.name, earlier->name.span);
    } else if (rest) {
        place_field(program, add_inner_block(program, block, name, field.definition), field, rest);
    } else {
        field.name = name;
        declaration_add_member(program->arena, block, field);
    }
    index_new_member(program, name.span, rest, declaration_member(block, name.name));
}

static void place_fields(Program *program, const Item *item, MemberSyntaxes members,
                         bool are_assignable) {
    for (size_t i = 0; i < members.count; i++) {
        const MemberSyntax *syntax = members.items[i];
        if (syntax->kind == MEMBER_ASSIGNABLE)
            place_fields(program, item, syntax->assignable, true);
        if (syntax->kind != MEMBER_FIELD)
            continue;
        Member field = resolve_member(program, item, syntax);
        field.is_assignable = are_assignable;
        place_field(program, item->declaration, field, field.name.name);
    }
}

static void declare_state(Program *program) {
    for (size_t i = 0; i < program->items.count; i++) {
        Item *item = &program->items.items[i];
        const Syntax *syntax = item->syntax;
        if (syntax->kind != SYNTAX_INTERNAL)
            continue;
        item->declaration =
            protocol_add_record(program, DECLARED_STATE, item->file, syntax->body.name);
        item->declaration->is_broken = syntax->is_broken;
        item->declaration->is_private = syntax->is_private;
        if (!syntax->is_broken)
            place_fields(program, item, syntax->body.members, false);
        VEC_PUSH(program->arena, &program->blocks, item->symbol);
    }
}

static bool is_script_part(const Item *item) {
    const Syntax *syntax = item->syntax;
    if (syntax->kind == SYNTAX_FUNCTION)
        return item->symbol && !syntax->is_procedure && !file_is_imported(item->file) &&
               strcmp(item->symbol->name, "main") == 0;
    return !syntax_is_declaration(syntax) && syntax->kind != SYNTAX_LET && !item->is_directive;
}

// Without a handler, a file that would otherwise do nothing still judges the events that it
// declares. A library's statements count against that only if the events are not the file's own.
static void classify(Program *program) {
    bool has_handler = false;
    bool has_own_event = false;
    bool has_own_script = false;
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        bool is_own = !file_is_imported(item->file);
        has_handler |= item->syntax->kind == SYNTAX_RECEIVE || item->syntax->kind == SYNTAX_REJECT;
        has_own_event |= is_own && item->declaration && item->declaration->event;
        has_own_script |= is_own && is_script_part(item);
        program->is_script |= is_script_part(item);
    }
    bool only_judges =
        has_own_event ? !has_own_script : !program->is_script && program->events.count > 0;
    program->describes_model = has_handler || only_judges;
    const FrontendJob *job = program->job;
    program->is_model =
        program->describes_model && !job->entry_name && !job->session && !job->wants_properties;
}

void protocol_expand(Program *program) {
    protocol_customise(program);
    if (program->is_stopped)
        return;
    protocol_find_counts(program);
    protocol_find_raw_data(program);
    protocol_find_odd_tags(program);
    protocol_pick(program);
    protocol_list_events(program);
    protocol_list_flows(program);
    declare_state(program);
    protocol_make_sets(program);
    protocol_make_hooks(program);
    classify(program);
    protocol_list_claims(program);
}
