// Joins the compiler's description of each event to its type, and builds the hash table and the
// sieve that find a field by its tag.
#include "hosts/venue/catalogue.h"

#include <assert.h>

#include "runtime/values/list.h"

static uint64_t key_of(const char *tag) {
    uint64_t key = IPL_EMPTY_KEY;
    for (; *tag; tag++)
        key = ipl_extend_key(key, *tag);
    return key;
}

static uint64_t add_to_sieve(const IplCatalogue *catalogue, const char *tag, IplSieveFlags flags) {
    uint64_t key = key_of(tag);
    catalogue->sieve[ipl_sieve_place(key)] |= (unsigned char)flags;
    return key;
}

static void add_tag(const IplCatalogue *catalogue, IplTagEntry entry) {
    assert(entry.owner && (entry.part != NULL) != (entry.length_tag != NULL));
    uint64_t key = add_to_sieve(catalogue, entry.tag->bytes,
                                entry.length_tag ? IPL_SIEVE_IS_RAW : IPL_SIEVE_MATTERS);
    entry.short_key = entry.tag->size < sizeof key ? key : 0;
    IplFixTag tag = {{entry.tag->bytes, entry.tag->size}, key};
    IplTagEntry *place = ipl_place_of_tag(catalogue, entry.owner, tag);
    if (!place->owner || (place->is_stray && !entry.is_stray))
        *place = entry;
}

// `level` is the event or group that holds the fields of `owner`.
static void add_tags(const IplCatalogue *catalogue, const IplPart *event, const IplPart *level,
                     const IplPart *owner) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        const IplString *tag = part->field.tag;
        add_tags(catalogue, event, part->field.role == IPL_ROLE_GROUP ? part : level, part);
        if (part->field.role == IPL_ROLE_COMPONENT)
            continue;
        add_tag(catalogue, (IplTagEntry){level, .tag = tag, .part = part});
        if (level != event && part->type)
            add_tag(catalogue, (IplTagEntry){event, .tag = tag, .part = level, .is_stray = true});
    }
}

static void index_events(const IplCatalogue *catalogue, bool are_outbound) {
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplPart *content = catalogue->kinds[i].content;
        if (catalogue->kinds[i].event->is_outbound == are_outbound)
            add_tags(catalogue, content, content, content);
    }
}

// A field may have two entries, and the table is kept at most a quarter full.
static void index_tags(IplCatalogue *catalogue) {
    size_t most = ipl_list_length(catalogue->protocol->raw_tags) + 2 * catalogue->part_count;
    for (catalogue->tag_capacity = 1; catalogue->tag_capacity < 4 * most;)
        catalogue->tag_capacity *= 2;
    catalogue->tags = ipl_allocate_zeros(catalogue->tag_capacity * sizeof *catalogue->tags);
    catalogue->sieve = ipl_allocate_zeros(1 << IPL_SIEVE_BITS);
    if (catalogue->protocol->reads_clock)
        add_to_sieve(catalogue, "52", IPL_SIEVE_MATTERS);
    for (const IplCell *cell = catalogue->protocol->raw_tags; cell; cell = cell->tail) {
        const IplRawTags *raw = cell->head.address;
        add_tag(catalogue,
                (IplTagEntry){catalogue->protocol, .tag = raw->tag, .length_tag = raw->length_tag});
    }
    index_events(catalogue, false);
}

void ipl_catalogue_index_outbound(const IplCatalogue *catalogue) {
    add_to_sieve(catalogue, "49", IPL_SIEVE_MATTERS);
    index_events(catalogue, true);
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

static bool is_stamped(const IplField *field) {
    IplWord tag = {field->tag->bytes, field->tag->size};
    return ipl_word_is(tag, "34") || ipl_word_is(tag, "49") || ipl_word_is(tag, "52") ||
           ipl_word_is(tag, "56");
}

static IplForm form_of(const IplField *field, const IplType *type) {
    if (field->role != IPL_ROLE_VALUE)
        return field->role == IPL_ROLE_GROUP ? IPL_FORM_GROUP : IPL_FORM_COMPONENT;
    if (!type || field->is_data || field->length_tag->size > 0)
        return IPL_FORM_OTHER;
    if (type->kind == IPL_KIND_STRING)
        return type->name ? IPL_FORM_TIME : IPL_FORM_TEXT;
    if (type->kind == IPL_KIND_ENUM)
        return IPL_FORM_CODE;
    return type->kind == IPL_KIND_DECIMAL ? IPL_FORM_DECIMAL : IPL_FORM_OTHER;
}

// If two cases have one code, it stands for the first.
static void add_codes(IplCatalogue *catalogue, IplPart *part) {
    part->codes = catalogue->codes + catalogue->code_count;
    memset(part->case_of_byte, IPL_UNLISTED, sizeof part->case_of_byte);
    for (const IplCell *cell = part->field.codes; cell; cell = cell->tail, part->code_count++) {
        const IplString *code = cell->head.string;
        catalogue->codes[catalogue->code_count++] = code;
        uint8_t *known = code->size == 1 ? &part->case_of_byte[(uint8_t)*code->bytes] : NULL;
        if (known && part->code_count < *known)
            *known = (uint8_t)part->code_count;
    }
}

static void add_lead(IplPart *part) {
    const IplString *tag = part->field.tag;
    bool fits = tag->size < sizeof part->lead;
    bool is_component = part->form == IPL_FORM_COMPONENT;
    if (part->is_written && !part->is_optional && (fits || is_component))
        part->plain_form = part->form;
    if (!fits || is_component)
        return;
    part->short_key = key_of(tag->bytes);
    memcpy(part->lead, tag->bytes, tag->size);
    part->lead[tag->size] = '=';
    part->lead_size = (uint8_t)(tag->size + 1);
}

static void plan_check(IplPart *outer, IplPart *inner) {
    if (!inner->is_written || inner->form == IPL_FORM_DECIMAL)
        return;
    uint64_t bit = inner->field.index < IPL_WORD_BITS ? UINT64_C(1) << inner->field.index : 0;
    if (bit && (inner->plain_form == IPL_FORM_TEXT || inner->plain_form == IPL_FORM_TIME)) {
        outer->plain_texts |= bit;
    } else if (bit && inner->plain_form == IPL_FORM_CODE) {
        outer->plain_codes |= bit;
    } else {
        inner->next_unplain = outer->first_unplain;
        outer->first_unplain = inner;
    }
}

// `type` may be an option, or NULL. The first guesses are an event, which matches no tag.
static void fill_part(IplCatalogue *catalogue, IplPart *part, const IplField *field,
                      const IplType *type) {
    bool is_option = type && type->kind == IPL_KIND_OPTION;
    IplPart *inner = catalogue->parts + catalogue->part_count;
    catalogue->part_count += ipl_list_length(field->parts);
    const IplType *content = is_option ? type->parts[0] : type;
    *part = (IplPart){.field = *field,
                      .slot = (uint32_t)field->slot,
                      .index = (uint32_t)field->index,
                      .type = content,
                      .form = (uint8_t)form_of(field, content),
                      .is_optional = is_option || !type,
                      .has_box = is_option && ipl_option_has_box(content->kind),
                      .is_written = type && !field->is_derived,
                      .is_stamped = is_stamped(field),
                      .follower = catalogue->parts,
                      .leader = catalogue->parts,
                      .parts = inner,
                      .parts_end = catalogue->parts + catalogue->part_count};
    if (content && content->kind == IPL_KIND_STRING && content->name)
        part->time_kind = ipl_time_kind(content);
    part->is_bare = type && field->role == IPL_ROLE_VALUE && !part->has_box;
    if (type && field->role != IPL_ROLE_VALUE)
        part->record_size = (uint32_t)ipl_record_of(part)->count;
    if (content && content->kind == IPL_KIND_DECIMAL)
        part->places = (int)content->count;
    part->holds_only_bare =
        part->record_size > 0 && part->record_size == ipl_list_length(field->parts);
    add_codes(catalogue, part);
    add_lead(part);
    for (const IplCell *cell = field->parts; cell && type; cell = cell->tail) {
        const IplField *own = cell->head.address;
        fill_part(catalogue, inner, own,
                  own->index == IPL_NO_INDEX ? NULL : ipl_record_of(part)->parts[own->index]);
        plan_check(part, inner);
        part->holds_only_bare &= inner->is_bare;
        part->plain_count += inner->plain_form == IPL_FORM_COMPONENT ? 1 + inner->plain_count : 1;
        inner++;
    }
}

static const IplPart *add_content(IplCatalogue *catalogue, const IplEvent *event,
                                  const IplType *option) {
    IplPart *content = &catalogue->parts[catalogue->part_count++];
    fill_part(catalogue, content, event->content, option->parts[0]);
    return content;
}

// `options` has two for each event.
static void list_kinds(IplCatalogue *catalogue, const IplType *const *options) {
    Counts counts = {0};
    for (const IplCell *cell = catalogue->protocol->events; cell; cell = cell->tail) {
        const IplEvent *event = cell->head.address;
        count(&counts, event->content);
        if (event->is_outbound)
            count(&counts, event->content);
    }
    catalogue->parts = ipl_allocate_bytes(counts.fields * sizeof *catalogue->parts);
    catalogue->codes =
        (const IplString **)ipl_allocate_bytes(counts.codes * sizeof *catalogue->codes);
    catalogue->kinds = ipl_allocate_bytes(catalogue->kind_count * sizeof *catalogue->kinds);
    IplEventKind *kind = catalogue->kinds;
    for (const IplCell *cell = catalogue->protocol->events; cell; cell = cell->tail, options += 2) {
        const IplEvent *event = cell->head.address;
        *kind = (IplEventKind){event, .content = add_content(catalogue, event, options[0])};
        if (event->is_outbound) {
            kind->sent = add_content(catalogue, event, options[1]);
            kind->template =
                ipl_template_add(&catalogue->templates, event->name->bytes, kind->sent->type);
        }
        kind++;
    }
}

// Each bucket has its messages in the model's order.
static void index_messages(IplCatalogue *catalogue) {
    for (size_t i = catalogue->kind_count; i-- > 0;) {
        IplEventKind *kind = &catalogue->kinds[i];
        if (kind->event->code->size == 0)
            continue;
        const IplEventKind **bucket =
            &catalogue->buckets[ipl_bucket_of(ipl_word_in(kind->event->code))];
        kind->next_in_bucket = *bucket;
        *bucket = kind;
    }
}

IplCatalogue ipl_catalogue_new(const IplProgram *program) {
    const IplProtocol *protocol = ipl_call(program->entry->function, NULL).address;
    const IplType *const *options =
        program->entry->result_type->parts[offsetof(IplProtocol, types) / sizeof(IplValue)]->parts;
    size_t kind_count = ipl_list_length(protocol->events);
    IplCatalogue catalogue = {program, protocol, options[0]->parts[0], .kind_count = kind_count};
    catalogue.outlines = (const IplString **)ipl_list_addresses(protocol->outlines, &(size_t){0});
    list_kinds(&catalogue, options + 1);
    index_messages(&catalogue);
    index_tags(&catalogue);
    return catalogue;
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
