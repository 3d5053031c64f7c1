// Builds the rules' tables from the compiler's text. A component's fields are copied into each
// message or group that holds it, so that one search finds any field.
#include "hosts/venue/rulebook.h"

#include <assert.h>
#include <stdlib.h>

#include "support/number.h"

enum {
    FIRST_TABLE_SIZE = 8
};

typedef struct {
    char letter; // It is 0 after the last item.
    size_t number;
    IplWord text;
    const char *next;
} Item;

// A record or a code set.
typedef struct {
    const char *start;
    IplLevel *group; // These two are built when they are first needed.
    IplCodeSet *set;
    const IplLevel *last_holder;
} Definition;

typedef struct {
    const IplCatalogue *catalogue;
    IplListBuilder blocks;
    IplLexicon lengths;
    struct {
        Definition *items;
        size_t count;
        size_t capacity;
    } definitions;
    // The groups whose fields are still to be added. Recursion here could go as deep as the
    // dictionary is large.
    struct {
        size_t *items;
        size_t count;
        size_t capacity;
    } unfilled;
} Binder;

static Item item_at(const char *at) {
    Item item = {.letter = *at};
    if (!item.letter)
        return item;
    at++;
    if (item.letter >= 'A' && item.letter <= 'Z') {
        char *sign = NULL;
        item.number = strtoul(at, &sign, 10);
        assert(*sign == '=');
        at = sign + 1;
    }
    const char *end = strchr(at, IPL_LIST_SEPARATOR);
    assert(end);
    item.text = (IplWord){at, (size_t)(end - at)};
    item.next = end + 1;
    return item;
}

static bool is_any_of(Item item, const char *letters) {
    return item.letter && strchr(letters, item.letter);
}

// Returns zeros that last as long as the rules.
static void *keep(Binder *binder, size_t size) {
    void *block = ipl_allocate_zeros(size);
    ipl_list_append(&binder->blocks, (IplValue){.address = block});
    return block;
}

static char *keep_text(Binder *binder, IplWord text) {
    return memcpy(keep(binder, text.size + 1), text.bytes, text.size);
}

static IplLexicon lexicon_new(Binder *binder, size_t size) {
    return (IplLexicon){keep(binder, size * sizeof(IplLexeme)), .mask = size - 1};
}

// A word keeps its first meaning. The table stays at most a quarter full.
static void define(Binder *binder, IplLexicon *lexicon, IplWord text, void *meaning) {
    assert(meaning);
    IplFixTag word = ipl_keyed(text);
    IplLexeme *place = ipl_place_of_word(lexicon, word);
    if (place->meaning)
        return;
    *place = (IplLexeme){word, meaning};
    if (4 * ++lexicon->count <= lexicon->mask + 1)
        return;
    IplLexicon larger = lexicon_new(binder, 2 * (lexicon->mask + 1));
    for (size_t i = 0; i <= lexicon->mask; i++)
        if (lexicon->places[i].meaning)
            *ipl_place_of_word(&larger, lexicon->places[i].word) = lexicon->places[i];
    larger.count = lexicon->count;
    *lexicon = larger;
}

static IplLevel *level_new(Binder *binder) {
    IplLevel *level = keep(binder, sizeof *level);
    level->fields = lexicon_new(binder, FIRST_TABLE_SIZE);
    return level;
}

static Definition *definition_of(const Binder *binder, size_t number) {
    assert(number < binder->definitions.count);
    return &binder->definitions.items[number];
}

static void add_code(Binder *binder, IplCodeSet *set, IplWord code) {
    define(binder, &set->codes, code, set);
    int64_t number = 0;
    if (!set->are_ints ||
        ipl_parse_integer(code.bytes, code.bytes + code.size, &number) != IPL_NUMBER_OK)
        return;
    char digits[IPL_NUMBER_MAX_SIZE];
    IplWord plain = {digits, ipl_format_integer(number, digits)};
    if (!ipl_look_up(&set->codes, ipl_keyed(plain)))
        define(binder, &set->codes, (IplWord){keep_text(binder, plain), plain.size}, set);
}

static const IplCodeSet *code_set_of(Binder *binder, size_t number) {
    Definition *definition = definition_of(binder, number);
    if (definition->set)
        return definition->set;
    Item head = item_at(definition->start);
    assert(is_any_of(head, "ck"));
    IplCodeSet *set = definition->set = keep(binder, sizeof *set);
    *set = (IplCodeSet){lexicon_new(binder, FIRST_TABLE_SIZE), head.text,
                        .are_ints = head.letter == 'k'};
    for (Item item = item_at(head.next); item.letter == '='; item = item_at(item.next))
        add_code(binder, set, item.text);
    return set;
}

static IplLevel *group_of(Binder *binder, size_t number) {
    Definition *definition = definition_of(binder, number);
    if (!definition->group) {
        definition->group = level_new(binder);
        IPL_PUSH(&binder->unfilled, number);
    }
    return definition->group;
}

static void add_field(Binder *binder, IplLevel *level, Item item, IplSection section) {
    if (ipl_look_up(&level->fields, ipl_keyed(item.text)))
        return;
    IplFieldRule *rule = keep(binder, sizeof *rule);
    *rule = (IplFieldRule){(IplFormat)item.letter, section, .union_type = ""};
    if (rule->format == IPL_FORMAT_TEXT && ipl_look_up(&binder->lengths, ipl_keyed(item.text)))
        rule->format = IPL_FORMAT_SIZED;
    else if (rule->format == IPL_FORMAT_TIME)
        rule->time = (IplTimeKind)item.number;
    else if (rule->format == IPL_FORMAT_COUNT)
        rule->group = group_of(binder, item.number);
    else if (rule->format == IPL_FORMAT_CODE || rule->format == IPL_FORMAT_CODES)
        rule->set = code_set_of(binder, item.number);
    Item after = item_at(item.next);
    if (after.letter == 'u')
        rule->union_type = keep_text(binder, after.text);
    define(binder, &level->fields, item.text, rule);
    if (!level->first)
        level->first = rule;
}

// A record adds nothing the second time, so one may hold itself.
static void add_record(Binder *binder, IplLevel *level, size_t number, IplSection section) {
    Definition *record = definition_of(binder, number);
    if (record->last_holder == level)
        return;
    record->last_holder = level;
    Item item = item_at(item_at(record->start).next);
    for (; !is_any_of(item, "rckp"); item = item_at(item.next)) {
        if (item.letter == 'C')
            add_record(binder, level, item.number, section);
        else if (item.letter != 'u')
            add_field(binder, level, item, section);
    }
}

// A tag of the header or the trailer belongs there, wherever the message declares it.
static void add_envelope(Binder *binder, IplLevel *message, const IplLexicon *envelope) {
    for (size_t i = 0; i <= envelope->mask; i++) {
        IplFieldRule *shared = envelope->places[i].meaning;
        if (!shared)
            continue;
        IplFieldRule *own = ipl_look_up(&message->fields, envelope->places[i].word);
        if (own)
            own->section = shared->section;
        else
            define(binder, &message->fields, envelope->places[i].word.text, shared);
    }
}

static const IplPart *find_picks(const IplCatalogue *catalogue, IplWord version, IplWord code) {
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (!event->is_outbound && ipl_word_equals(code, event->code) &&
            ipl_word_equals(version, event->begin_string))
            return catalogue->kinds[i].content;
    }
    return NULL;
}

// Whether the item comes before the next version, or the end.
static bool precedes_version(Item item) {
    return item.letter && item.letter != 'v';
}

// `head` is the version's own item.
static void add_checked_messages(Binder *binder, IplVersionRules *version, Item head) {
    IplLexicon *messages = &version->messages;
    for (Item item = item_at(head.next); precedes_version(item); item = item_at(item.next)) {
        if (!is_any_of(item, "MS"))
            continue;
        IplLevel *message = ipl_look_up(messages, ipl_keyed(item.text));
        if (!message)
            define(binder, messages, item.text, message = level_new(binder));
        add_record(binder, message, item.number, IPL_IN_BODY);
        if (item.letter == 'M')
            message->picks = find_picks(binder->catalogue, head.text, item.text);
    }
    for (size_t i = 0; i <= messages->mask; i++)
        if (messages->places[i].meaning)
            add_envelope(binder, messages->places[i].meaning, &version->envelope->fields);
}

static IplVersionRules *version_new(Binder *binder, Item head) {
    IplVersionRules *version = keep(binder, sizeof *version);
    *version = (IplVersionRules){lexicon_new(binder, FIRST_TABLE_SIZE),
                                 lexicon_new(binder, FIRST_TABLE_SIZE), level_new(binder)};
    version->envelope->allows_any_body = true;
    for (Item item = item_at(head.next); precedes_version(item); item = item_at(item.next))
        if (is_any_of(item, "HZ"))
            add_record(binder, version->envelope, item.number,
                       item.letter == 'H' ? IPL_IN_HEADER : IPL_IN_TRAILER);
    add_checked_messages(binder, version, head);
    for (Item item = item_at(head.next); precedes_version(item); item = item_at(item.next)) {
        if (item.letter == 't')
            define(binder, &version->tags, item.text, version);
        else if (item.letter == 'm')
            define(binder, &version->messages, item.text, version->envelope);
    }
    return version;
}

static void add_length(Binder *binder, IplWord length_tag, IplWord tag) {
    IplFixTag *length = keep(binder, sizeof *length);
    *length = ipl_keyed(length_tag);
    define(binder, &binder->lengths, tag, length);
}

// Notes the definitions and the lengths of data, and returns the first version's item.
static Item read_definitions(Binder *binder) {
    const IplProtocol *protocol = binder->catalogue->protocol;
    const char *at = protocol->rules->bytes;
    for (Item item; precedes_version(item = item_at(at)); at = item.next) {
        if (is_any_of(item, "rck")) {
            IPL_PUSH(&binder->definitions, (Definition){.start = at});
        } else if (item.letter == 'p') {
            size_t size = strcspn(item.text.bytes, "=");
            add_length(binder, (IplWord){item.text.bytes, size},
                       (IplWord){item.text.bytes + size + 1, item.text.size - size - 1});
        }
    }
    for (const IplCell *cell = protocol->raw_tags; cell; cell = cell->tail) {
        const IplRawTags *raw = cell->head.address;
        add_length(binder, (IplWord){raw->length_tag->bytes, raw->length_tag->size},
                   (IplWord){raw->tag->bytes, raw->tag->size});
    }
    return item_at(at);
}

IplRules *ipl_rules_new(const IplCatalogue *catalogue) {
    Binder binder = {.catalogue = catalogue};
    binder.lengths = lexicon_new(&binder, FIRST_TABLE_SIZE);
    IplRules rules = {catalogue, .versions = lexicon_new(&binder, FIRST_TABLE_SIZE)};
    Item first = read_definitions(&binder);
    assert(first.letter == 'v');
    for (Item item = first; item.letter; item = item_at(item.next))
        if (item.letter == 'v')
            define(&binder, &rules.versions, item.text, version_new(&binder, item));
    for (size_t i = 0; i < binder.unfilled.count; i++) {
        size_t number = binder.unfilled.items[i];
        add_record(&binder, definition_of(&binder, number)->group, number, IPL_IN_BODY);
    }
    rules.first_version = ipl_look_up(&rules.versions, ipl_keyed(first.text));
    rules.lengths = binder.lengths;
    rules.blocks = binder.blocks.first;
    return memcpy(ipl_allocate(sizeof rules / sizeof(IplValue)), &rules, sizeof rules);
}
