// Describes a model's protocol to its host, as hosts/venue/schema.h has it: what the host needs in
// order to read and write the events. What they do is in events.c.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/lower/lowerer.h"
#include "frontend/ipl/resolve/scope.h"

typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    const Event *event;
    IrTable fields;                    // Only its type is kept here.
    VEC(const Declaration *) outlined; // The records, in the order of their outlines.
    Map outline_places;
} Describer;

// An outline lists the names that the dictionary gives a record, picked or not, so that the host
// can tell a field that the model ignores from a misspelt one. Returns its index.
static int64_t outline_of(Describer *describer, const Declaration *record) {
    Arena *arena = describer->b.module->arena;
    const Declaration *whole = declaration_origin(record);
    int64_t *place = map_get(&describer->outline_places, whole);
    if (!place) {
        place = ARENA_NEW(arena, int64_t);
        *place = (int64_t)describer->outlined.count;
        map_put(arena, &describer->outline_places, whole, place);
        VEC_PUSH(arena, &describer->outlined, whole->unnarrowed ? whole->unnarrowed : whole);
    }
    return *place;
}

static Text listing_new(Arena *arena) {
    Text listing = {.arena = arena};
    text_format(&listing, "%c", IPL_LIST_SEPARATOR);
    return listing;
}

static void listing_add(Text *listing, const char *item) {
    text_format(listing, "%s%c", item, IPL_LIST_SEPARATOR);
}

// The record that a field holds, alone or in a list, or NULL. A field that no one picks may have
// no type, so this goes by what is written.
static const Declaration *record_within(Program *program, const Member *field) {
    TypeRef *type = scope_follow(program, ref_content(field->annotation));
    if (ref_is(type, FORM_LIST))
        type = type->compound.parts.items[0];
    const Declaration *held = scope_declaration(program, type);
    return declaration_is_record(held) ? held : NULL;
}

// In JSON a group's count comes from its array, so the name is allowed in an entry or beside it.
static const char *outline_text(Describer *describer, const Declaration *record) {
    Arena *arena = describer->b.module->arena;
    Text listing = listing_new(arena);
    for (size_t i = 0; i < record->members.count; i++) {
        Name name = record->members.items[i]->name.name;
        const Declaration *inner =
            record_within(describer->lowerer->program, record->members.items[i]);
        listing_add(&listing,
                    inner ? arena_format(arena, "%s=%d", name, (int)outline_of(describer, inner))
                          : name);
        if (inner && inner->count)
            listing_add(&listing, inner->count);
    }
    if (record->count)
        listing_add(&listing, record->count);
    return text_string(&listing);
}

// Each outline may ask for more.
static IrNode *describe_outlines(Describer *describer) {
    IrBuilder b = describer->b;
    IrNodes texts = {0};
    for (size_t i = 0; i < describer->outlined.count; i++)
        ir_append(b, &texts, ir_text(b, outline_text(describer, describer->outlined.items[i])));
    return ir_list_of(b, &ir_string_type, &texts);
}

static const char *list_message_names(const Program *program, Arena *arena) {
    Text listing = listing_new(arena);
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *message = program->declarations.items[i];
        if (message->kind != DECLARED_MESSAGE)
            continue;
        listing_add(&listing, message->name.name);
        listing_add(&listing, scope_qualify(program, message->file, message->name.name));
    }
    return text_string(&listing);
}

static const char *list_odd_tags(const Program *program, Arena *arena) {
    Text listing = listing_new(arena);
    for (size_t i = 0; i < program->odd_tags.count; i++)
        listing_add(&listing, program->odd_tags.items[i]);
    return text_string(&listing);
}

static IrNode *describe_codes(IrBuilder b, const Declaration *codes) {
    IrNodes texts = {0};
    for (size_t i = 0; codes && i < codes->members.count; i++)
        ir_append(b, &texts, ir_text(b, member_tag(codes->members.items[i])));
    return ir_list_of(b, &ir_string_type, &texts);
}

static bool is_envelope(const char *tag) {
    return strcmp(tag, "8") == 0 || strcmp(tag, "9") == 0 || strcmp(tag, "35") == 0 ||
           strcmp(tag, "10") == 0;
}

static const char *label_of(const Describer *describer, const Layout *field) {
    if (!describer->event->code || field->role == IPL_ROLE_COMPONENT)
        return field->path;
    return arena_format(describer->b.module->arena, "%s (%s)", field->path, field->tag);
}

// An enum that `using` has narrowed takes no other values, whatever its field's union type.
static IrNode *describe_field(Describer *describer, const Layout *field) {
    typedef IplField Row;
    IrBuilder b = describer->b;
    const Member *member = field->member ? field->member : &(Member){0};
    const Declaration *codes = field->codes;
    int64_t outline = field->record ? outline_of(describer, field->record) : 0;
    IrNodes parts = {0};
    for (size_t i = 0; i < field->parts.count; i++)
        ir_append(b, &parts, describe_field(describer, field->parts.items[i]));
    IrTable table = describer->fields;
    return IR_ADD_ROW(
        b, &table, IR_MEMBER(name, field->name), IR_MEMBER(label, label_of(describer, field)),
        IR_MEMBER(tag, field->tag), IR_MEMBER(length_tag, member->length_tag),
        IR_MEMBER(first_tag, field->first_tag),
        IR_MEMBER(union_type, codes && !codes->is_narrowed ? member->union_type : NULL),
        IR_MEMBER(separator, codes ? encoding_separator(codes->encoding) : NULL),
        IR_MEMBER(has_int_codes, codes && codes->encoding.codes == CODES_ARE_INTS),
        IR_MEMBER(is_data, member->is_data && describer->event->code), IR_MEMBER(outline, outline),
        IR_MEMBER(role, field->role),
        IR_MEMBER(index, field->member ? (int64_t)member->index : IPL_NO_INDEX),
        IR_MEMBER(slot, field->slot), IR_MEMBER(slot_count, field->slot_count),
        IR_MEMBER(has_default, member->fallback != NULL),
        IR_MEMBER(is_derived,
                  member->is_length || (field->member && is_envelope(member_tag(member)))),
        IR_MEMBER(codes, describe_codes(b, codes)),
        IR_MEMBER(parts, ir_list_of(b, table.type, &parts)));
}

static IrNode *describe_events(Describer *describer) {
    typedef IplEvent Row;
    IrBuilder b = describer->b;
    const Program *program = describer->lowerer->program;
    IrTable events = {.name = "Event"};
    for (size_t i = 0; i < program->events.count; i++) {
        const Event *event = describer->event = program->events.items[i];
        int64_t callback = ir_add_callback(b.module, lower_event(describer->lowerer, event));
        int64_t handlers = 0;
        for (IplVerdict verdict = 0; verdict < IPL_VERDICTS; verdict++)
            handlers |= (event->handlers[verdict] != NULL) << verdict;
        IR_ADD_ROW(b, &events, IR_MEMBER(name, event->name), IR_MEMBER(full_name, event->full_name),
                   IR_MEMBER(code, event->code), IR_MEMBER(begin_string, event->begin_string),
                   IR_MEMBER(is_outbound, event->record->is_outbound),
                   IR_MEMBER(content, describe_field(describer, event->layout)),
                   IR_MEMBER(callback, callback), IR_MEMBER(handlers, handlers));
    }
    return ir_take_rows(b, &events);
}

static IrNode *describe_raw_tags(const Program *program, IrBuilder b) {
    typedef IplRawTags Row;
    IrTable pairs = {.name = "RawTags"};
    for (size_t i = 0; i < program->raw_tags.count; i++) {
        RawTags raw = program->raw_tags.items[i];
        IR_ADD_ROW(b, &pairs, IR_MEMBER(tag, raw.tag), IR_MEMBER(length_tag, raw.length_tag));
    }
    return ir_take_rows(b, &pairs);
}

static IrMember absent(IrBuilder b, const IrType *type) {
    return (IrMember){type->name,
                      ir_empty(b, ir_compound_type(b.module->types, TYPE_OPTION, &type, 1))};
}

static IrNode *describe_types(Lowerer *lowerer, IrBuilder b) {
    const Program *program = lowerer->program;
    size_t count = 1 + 2 * program->events.count;
    IrMember *options = ARENA_ARRAY(b.module->arena, IrMember, count);
    options[0] =
        absent(b, lowerer->venue.current_state->result->parts[WORD_OF(IplModelState, blocks)]);
    for (size_t i = 0; i < program->events.count; i++) {
        const Event *event = program->events.items[i];
        options[1 + 2 * i] = absent(b, lower_given_type(lowerer, event));
        options[2 + 2 * i] = absent(b, lower_type(lowerer, event->record->type));
    }
    return ir_add_row(b, &(IrTable){.name = "Types"}, options, count);
}

// The 64-bit FNV-1a hash, continued over a text and a zero byte.
static uint64_t hash_text(uint64_t hash, const char *text, size_t size) {
    for (size_t i = 0; i <= size; i++)
        hash = (hash ^ (i < size ? (unsigned char)text[i] : 0)) * UINT64_C(0x100000001B3);
    return hash;
}

// The formatter adds and drops separators, and the blank in `: ?`.
static uint64_t hash_token(uint64_t hash, const Token *token) {
    Span span = token->span;
    if (token->kind == TOKEN_REMARK || span_spells(span, ",") || span_spells(span, ";"))
        return hash;
    if (token->kind == TOKEN_COLON_OPTIONAL)
        return hash_text(hash, ":?", strlen(":?"));
    return hash_text(hash, span.source->text + span.start, span.end - span.start);
}

// A hash of the tokens of the user's IPL files. A store holds it, so no release may change it.
static int64_t fingerprint_of(const Program *program) {
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < program->files.count; i++) {
        const File *file = program->files.items[i];
        if (!file->syntax.tokens || file->source->is_bundled)
            continue;
        for (const Token *token = file->syntax.tokens; token->kind != TOKEN_END; token++)
            hash = hash_token(hash, token);
    }
    return (int64_t)hash;
}

void lower_model(Lowerer *lowerer, IrBuilder b) {
    typedef IplProtocol Row;
    const Program *program = lowerer->program;
    assert(program->is_model);
    Describer describer = {lowerer, b, .fields = ir_table_of(b, "Field", sizeof(IplField))};
    lower_state_functions(lowerer, b);
    int64_t current_state = ir_add_callback(b.module, lowerer->venue.current_state);
    int64_t enter_state = ir_add_callback(b.module, lowerer->venue.enter_state);
    lower_declare_invariants(lowerer, b);
    IrFunction *check = lowerer->venue.check;
    int64_t check_state = check ? ir_add_callback(b.module, check) : IPL_NO_INDEX;
    IrNode *events = describe_events(&describer);
    IrNode *protocol = IR_ADD_ROW(
        b, &(IrTable){.name = "Protocol"}, IR_MEMBER(events, events),
        IR_MEMBER(current_state, current_state), IR_MEMBER(enter_state, enter_state),
        IR_MEMBER(check_state, check_state), IR_MEMBER(raw_tags, describe_raw_tags(program, b)),
        IR_MEMBER(outlines, describe_outlines(&describer)),
        IR_MEMBER(message_names, list_message_names(program, b.module->arena)),
        IR_MEMBER(odd_tags, list_odd_tags(program, b.module->arena)),
        IR_MEMBER(rules, lower_rules(program, b.module->arena)),
        IR_MEMBER(reads_clock, program->reads_clock),
        IR_MEMBER(fingerprint, fingerprint_of(program)),
        IR_MEMBER(types, describe_types(lowerer, b)));
    ir_describe_to_host(b, "model.protocol", protocol);
    b.module->host = &ipl_venue_schema;
}
