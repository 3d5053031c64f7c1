#include "hosts/venue/schema.h"

#include "runtime/values/list.h"

static uint64_t add_to_sieve(const IplSchema *schema, const char *tag, IplTagFlags flags) {
    uint64_t key = IPL_EMPTY_KEY;
    for (; *tag; tag++)
        key = ipl_extend_key(key, *tag);
    schema->sieve[ipl_sieve_place(key)] |= (unsigned char)flags;
    return key;
}

static void add_tag(const IplSchema *schema, IplTagged tagged) {
    tagged.key = add_to_sieve(schema, tagged.tag->bytes,
                              tagged.length_tag ? IPL_TAG_IS_RAW : IPL_TAG_MATTERS);
    tagged.is_short = tagged.tag->size < sizeof tagged.key;
    IplTag tag = {{tagged.tag->bytes, tagged.tag->size}, tagged.key};
    IplTagged *place = ipl_place_of_tag(schema, tagged.owner, tag);
    if (!place->owner || (place->is_stray && !tagged.is_stray))
        *place = tagged;
}

// `level` is the event or group that holds the fields of `owner`.
static void add_tags(const IplSchema *schema, const IplPart *event, const IplPart *level,
                     const IplPart *owner) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        const IplString *tag = part->field.tag;
        add_tags(schema, event, part->field.role == IPL_ROLE_GROUP ? part : level, part);
        if (part->field.role == IPL_ROLE_COMPONENT)
            continue;
        add_tag(schema, (IplTagged){level, .tag = tag, .part = part});
        if (level != event && part->type)
            add_tag(schema, (IplTagged){event, .tag = tag, .part = level, .is_stray = true});
    }
}

// A field may have two entries, and the table is kept at most a quarter full.
static void index_tags(IplSchema *schema) {
    size_t most = ipl_list_length(schema->protocol->raw_tags) + 2 * schema->part_count;
    for (schema->tag_capacity = 1; schema->tag_capacity < 4 * most;)
        schema->tag_capacity *= 2;
    schema->tags = ipl_allocate_zeros(schema->tag_capacity * sizeof *schema->tags);
    schema->sieve = ipl_allocate_zeros(1 << IPL_SIEVE_BITS);
    for (const char *const *tag = (const char *[]){"8", "9", "35", NULL}; *tag; tag++)
        add_to_sieve(schema, *tag, IPL_TAG_MATTERS);
    for (const IplCell *cell = schema->protocol->raw_tags; cell; cell = cell->tail) {
        const IplRawTags *raw = cell->head.address;
        add_tag(schema,
                (IplTagged){schema->protocol, .tag = raw->tag, .length_tag = raw->length_tag});
    }
    for (size_t i = 0; i < schema->kind_count; i++) {
        const IplPart *content = schema->kinds[i].content;
        add_tags(schema, content, content, content);
    }
}

typedef struct {
    size_t fields;
    size_t codes;
} Counts;

static void count(Counts *counts, const IplField *field) {
    counts->fields++;
    counts->codes += ipl_list_length(field->codes);
    for (const IplCell *cell = field->parts; cell; cell = cell->tail)
        count(counts, cell->head.address);
}

// `type` may be an option, or NULL.
static void fill_part(IplSchema *schema, IplPart *part, const IplField *field,
                      const IplType *type) {
    bool is_option = type && type->kind == IPL_KIND_OPTION;
    IplPart *inner = schema->parts + schema->part_count;
    schema->part_count += ipl_list_length(field->parts);
    const IplString **codes = schema->codes + schema->code_count;
    for (const IplCell *cell = field->codes; cell; cell = cell->tail)
        schema->codes[schema->code_count++] = cell->head.string;
    *part = (IplPart){*field,
                      is_option ? type->parts[0] : type,
                      is_option || !type,
                      inner,
                      schema->parts + schema->part_count,
                      codes,
                      (size_t)(schema->codes + schema->code_count - codes)};
    for (const IplCell *cell = field->parts; cell && type; cell = cell->tail) {
        const IplField *own = cell->head.address;
        fill_part(schema, inner++, own,
                  own->index == IPL_NO_INDEX ? NULL : ipl_record_of(part)->parts[own->index]);
    }
}

static void list_kinds(IplSchema *schema, const IplType *const *options) {
    Counts counts = {0};
    for (const IplCell *cell = schema->protocol->events; cell; cell = cell->tail)
        count(&counts, ((const IplEvent *)cell->head.address)->content);
    schema->parts = ipl_allocate_bytes(counts.fields * sizeof *schema->parts);
    schema->codes = (const IplString **)ipl_allocate_bytes(counts.codes * sizeof *schema->codes);
    schema->kinds = ipl_allocate_bytes(schema->kind_count * sizeof *schema->kinds);
    size_t i = 0;
    for (const IplCell *cell = schema->protocol->events; cell; cell = cell->tail, i++) {
        const IplEvent *event = cell->head.address;
        IplPart *content = &schema->parts[schema->part_count++];
        fill_part(schema, content, event->content, options[i]->parts[0]);
        schema->kinds[i] = (IplEventKind){event, content};
    }
}

IplSchema ipl_schema_new(const IplProgram *program) {
    const IplProtocol *protocol = ipl_call(program->entry->function, NULL).address;
    const IplType *const *options =
        program->entry->result_type->parts[offsetof(IplProtocol, types) / sizeof(IplValue)]->parts;
    size_t kind_count = ipl_list_length(protocol->events);
    IplSchema schema = {program, protocol, options[kind_count]->parts[0], .kind_count = kind_count};
    schema.outlines = (const IplString **)ipl_list_addresses(protocol->outlines, &(size_t){0});
    list_kinds(&schema, options);
    index_tags(&schema);
    return schema;
}

const char *ipl_find_listed(const IplString *listing, IplWord name) {
    const char *end = listing->bytes + listing->size;
    if (name.size == 0 || memchr(name.bytes, IPL_LIST_SEPARATOR, name.size) ||
        memchr(name.bytes, '=', name.size))
        return NULL;
    for (const char *at = listing->bytes;
         (at = memmem(at, (size_t)(end - at), name.bytes, name.size)); at++)
        if (at[-1] == IPL_LIST_SEPARATOR &&
            (at[name.size] == IPL_LIST_SEPARATOR || at[name.size] == '='))
            return at + name.size;
    return NULL;
}
