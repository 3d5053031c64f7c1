#include "runtime/hosts/venue/schema.h"

#include "runtime/list.h"

static IplWord word_of(const IplString *string) {
    return (IplWord){string->bytes, string->size};
}

// Returns the tag's place, or else the free one that it would take.
static IplTagged *place_of(const IplSchema *schema, const void *owner, IplWord tag) {
    uint64_t hash = (uintptr_t)owner;
    for (size_t i = 0; i < tag.size; i++)
        hash = hash * 31 + (unsigned char)tag.bytes[i];
    hash = hash * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    for (;; hash++) {
        IplTagged *place = &schema->tags[hash & (schema->tag_capacity - 1)];
        if (!place->owner || (place->owner == owner && ipl_word_equals(tag, place->tag)))
            return place;
    }
}

const IplTagged *ipl_find_tag(const IplSchema *schema, const IplField *owner, IplWord tag) {
    const IplTagged *place = place_of(schema, owner, tag);
    return place->owner ? place : NULL;
}

const IplString *ipl_find_length_tag(const IplSchema *schema, IplWord tag) {
    const IplTagged *place = place_of(schema, schema->protocol, tag);
    return place->owner ? place->length_tag : NULL;
}

static void add_tag(const IplSchema *schema, IplTagged tagged) {
    IplTagged *place = place_of(schema, tagged.owner, word_of(tagged.tag));
    if (!place->owner || (place->is_stray && !tagged.is_stray))
        *place = tagged;
}

// `level` is the event or group that holds the fields of `owner`.
static void add_tags(const IplSchema *schema, const IplField *event, IplPart level, IplPart owner) {
    for (const IplCell *cell = owner.field->parts; cell; cell = cell->tail) {
        IplPart part = ipl_part_at(owner, cell);
        const IplField *field = part.field;
        add_tags(schema, event, field->role == IPL_ROLE_GROUP ? part : level, part);
        if (field->role == IPL_ROLE_COMPONENT)
            continue;
        add_tag(schema, (IplTagged){level.field, field->tag, .part = part});
        if (level.field != event && part.type)
            add_tag(schema, (IplTagged){event, field->tag, .part = level, .is_stray = true});
    }
}

static size_t count_fields(const IplField *field) {
    size_t count = 1;
    for (const IplCell *cell = field->parts; cell; cell = cell->tail)
        count += count_fields(cell->head.address);
    return count;
}

// A field may have two entries, and the table is kept at most a quarter full.
static void index_tags(IplSchema *schema) {
    size_t most = ipl_list_length(schema->protocol->raw_tags) + 1;
    for (size_t i = 0; i < schema->kind_count; i++)
        most += 2 * count_fields(schema->kinds[i].content.field);
    for (schema->tag_capacity = 1; schema->tag_capacity < 4 * most;)
        schema->tag_capacity *= 2;
    schema->tags = ipl_allocate_zeros(schema->tag_capacity * sizeof *schema->tags);
    for (const IplCell *cell = schema->protocol->raw_tags; cell; cell = cell->tail) {
        const IplRawTags *raw = cell->head.address;
        add_tag(schema, (IplTagged){schema->protocol, raw->tag, .length_tag = raw->length_tag});
    }
    for (size_t i = 0; i < schema->kind_count; i++) {
        IplPart content = schema->kinds[i].content;
        add_tags(schema, content.field, content, content);
    }
}

IplSchema ipl_schema_new(const IplProgram *program) {
    const IplProtocol *protocol = ipl_call(program->entry->function, NULL).address;
    const IplType *const *options =
        program->entry->result_type->parts[offsetof(IplProtocol, types) / sizeof(IplValue)]->parts;
    size_t count = ipl_list_length(protocol->events);
    IplSchema schema = {program,
                        protocol,
                        options[count]->parts[0],
                        ipl_allocate_bytes(count * sizeof(IplEventKind)),
                        count,
                        NULL,
                        0};
    size_t i = 0;
    for (const IplCell *cell = protocol->events; cell; cell = cell->tail, i++) {
        const IplEvent *event = cell->head.address;
        schema.kinds[i] = (IplEventKind){event, {event->content, options[i]->parts[0], false}};
    }
    index_tags(&schema);
    return schema;
}
