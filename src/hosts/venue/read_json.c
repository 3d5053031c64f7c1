// Reads `{"NAME": {FIELDS}}` into a draft. A model picks only some of a message's fields. Any other
// key is looked up in the dictionary's outline of that record, so that a field which the model
// ignores is skipped and a misspelt one is an error.
#include "hosts/venue/read_json.h"

#include <stdlib.h>
#include <string.h>

#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/io/names.h"
#include "runtime/io/read.h"
#include "runtime/values/collection.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

// Every version of FIX has these, whether or not the dictionary in use does.
static const struct {
    const char *name;
    const char *code;
} session_messages[] = {
    {"Heartbeat", "0"},     {"TestRequest", "1"}, {"ResendRequest", "2"}, {"Reject", "3"},
    {"SequenceReset", "4"}, {"Logout", "5"},      {"Logon", "A"},
};

enum {
    SESSION_MESSAGE_COUNT = sizeof session_messages / sizeof *session_messages
};

// A record of the dictionary, whose keys are being checked.
typedef struct {
    const IplCatalogue *catalogue;
    int64_t outline; // IPL_NO_INDEX for a plain value, in which anything goes.
    IplWord name;    // For errors.
} Owner;

static void consider_listed(IplSuggestion *suggestion, const IplString *list) {
    for (const char *at = list->bytes; at[1]; at = strchr(at + 1, IPL_LIST_SEPARATOR)) {
        size_t size = strcspn(at + 1, (char[]){IPL_LIST_SEPARATOR, '=', '\0'});
        ipl_suggest_consider(suggestion, ipl_string_new(at + 1, size)->bytes);
    }
}

static Owner find_member(Owner owner, IplWord name) {
    const IplString *outline = owner.catalogue->outlines[owner.outline];
    const char *after = ipl_find_listed(outline, name);
    if (after)
        return (Owner){owner.catalogue, *after == '=' ? strtoll(after + 1, NULL, 10) : IPL_NO_INDEX,
                       name};
    IplSuggestion suggestion = {.typed = ipl_word_excerpt(name)};
    consider_listed(&suggestion, outline);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%.*s has no field `%s`%s", (int)owner.name.size,
             owner.name.bytes, suggestion.typed, ipl_hint(&suggestion, ""));
}

static bool skip_content(IplReader *reader, IplWord no_key, void *context);

static bool skip_member(IplReader *reader, IplWord key, void *context) {
    Owner owner = *(const Owner *)context;
    for (const char *dot = NULL; (dot = memchr(key.bytes, '.', key.size));) {
        size_t size = (size_t)(dot - key.bytes);
        Owner inner = find_member(owner, (IplWord){key.bytes, size});
        if (inner.outline == IPL_NO_INDEX)
            break;
        owner = inner;
        key = (IplWord){dot + 1, key.size - size - 1};
    }
    Owner member = find_member(owner, key);
    return skip_content(reader, (IplWord){0}, &member);
}

static bool skip_content(IplReader *reader, IplWord no_key, void *context) {
    (void)no_key;
    const Owner *owner = context;
    ipl_reader_skip_space(reader);
    if (owner->outline != IPL_NO_INDEX && *reader->at == '{')
        return ipl_reader_object(reader, skip_member, context);
    if (owner->outline != IPL_NO_INDEX && *reader->at == '[')
        return ipl_reader_array(reader, skip_content, context);
    return ipl_reader_skip_value(reader);
}

// Steps over the value of a key that `owner` does not pick, which may be dotted. Stops with a
// run-time error if the dictionary lacks that key, or any within the value.
static bool skip_unpicked(const IplCatalogue *catalogue, const IplPart *owner, IplReader *reader,
                          IplWord key) {
    const IplString *label = owner->field.label;
    return skip_member(reader, key,
                       &(Owner){catalogue, owner->field.outline, {label->bytes, label->size}});
}

// Stops with a run-time error unless the name is a message's, though the model does not take it.
static void require_message_name(const IplCatalogue *catalogue, IplWord name) {
    const IplString *messages = catalogue->protocol->message_names;
    bool is_known = ipl_find_listed(messages, name);
    for (size_t i = 0; i < SESSION_MESSAGE_COUNT && messages->size > 1; i++)
        is_known |= ipl_word_is(name, session_messages[i].name);
    if (is_known)
        return;
    IplSuggestion suggestion = {.typed = ipl_word_excerpt(name)};
    for (size_t i = 0; i < catalogue->kind_count; i++)
        ipl_suggest_consider(&suggestion, catalogue->kinds[i].event->name->bytes);
    consider_listed(&suggestion, messages);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "there is no message or action `%s`%s", suggestion.typed,
             ipl_hint(&suggestion, "; --help lists the events"));
}

bool ipl_is_session_type(IplWord code) {
    bool is_found = false;
    for (size_t i = 0; i < SESSION_MESSAGE_COUNT; i++)
        is_found |= ipl_word_is(code, session_messages[i].code) ||
                    ipl_word_is(code, session_messages[i].name);
    return is_found;
}

// What is being read, and where it goes.
typedef struct {
    IplDraft *draft;
    const IplPart *part;
    IplSlot *slots;
    IplListBuilder items; // Of a group, or of a field that has several cases.
} Target;

static bool read_member(IplReader *reader, IplWord key, void *context);

static _Noreturn void reject(const IplReader *reader, const IplField *field) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", field->label->bytes, reader->problem);
}

static bool read_case(IplReader *reader, const Target *target, const IplType *type,
                      IplValue *value) {
    IplWord name = {0};
    if (!ipl_reader_name(reader, "the name of a case", &name))
        return false;
    if (!ipl_find_case(type, name, &value->integer))
        *value = ipl_read_other_case(target->draft, target->part, name);
    return true;
}

static bool read_another_case(IplReader *reader, IplWord key, void *context) {
    (void)key;
    Target *target = context;
    IplValue item = {0};
    bool is_read = read_case(reader, target, target->part->type->parts[0], &item);
    ipl_list_append(&target->items, item);
    return is_read;
}

static bool read_cases(IplReader *reader, Target *target, IplValue *value) {
    if (!ipl_reader_array(reader, read_another_case, target))
        return false;
    value->list = target->items.first;
    if (target->part->type->kind == IPL_KIND_SET)
        value->set = ipl_set_of_list(target->part->type, value->list);
    return true;
}

static bool read_decimal(IplReader *reader, const Target *target, IplValue *value) {
    const IplType *type = target->part->type;
    IplWord number = ipl_reader_peek_scalar(reader);
    if (ipl_parse_decimal(number.bytes, number.bytes + number.size, (int)type->count,
                          &value->integer) != IPL_NUMBER_TOO_PRECISE)
        return ipl_read_value(reader, type, value);
    ipl_draft_note_excess(target->draft, target->part, number);
    reader->at += number.size;
    return true;
}

static bool read_value(IplReader *reader, Target *target, IplValue *value) {
    const IplType *type = target->part->type;
    if (type->kind == IPL_KIND_ENUM)
        return read_case(reader, target, type, value);
    if (target->part->field.codes)
        return read_cases(reader, target, value);
    if (type->kind == IPL_KIND_DECIMAL)
        return read_decimal(reader, target, value);
    return ipl_read_value(reader, type, value) &&
           (!target->part->field.is_data || ipl_holds_only_bytes(value->string) ||
            ipl_reader_fail(reader, "data is bytes, so it has no character above U+00FF"));
}

static bool read_entry(IplReader *reader, IplWord key, void *context) {
    (void)key;
    Target *group = context;
    Target entry = {group->draft, group->part,
                    .slots = ipl_slots_new(group->draft, &group->part->field)};
    bool is_read = ipl_reader_object(reader, read_member, &entry);
    ipl_list_append(&group->items, (IplValue){.address = entry.slots});
    return is_read;
}

static bool read_part(IplReader *reader, Target *target) {
    const IplField *field = &target->part->field;
    IplSlot *slot = &target->slots[field->slot];
    if (ipl_reader_match(reader, "null"))
        return true;
    if (slot->is_given && field->role != IPL_ROLE_COMPONENT)
        return ipl_reader_fail(reader, "it is given twice");
    slot->is_given = true;
    if (field->role == IPL_ROLE_COMPONENT)
        return ipl_reader_object(reader, read_member, target);
    if (field->role == IPL_ROLE_VALUE)
        return read_value(reader, target, &slot->value);
    bool is_read = ipl_reader_array(reader, read_entry, target);
    slot->value.list = target->items.first;
    return is_read;
}

// Returns NULL if the model does not pick the field. A key may be dotted.
static const IplPart *find_part(IplReader *reader, const IplPart *owner, IplWord key) {
    const char *dot = memchr(key.bytes, '.', key.size);
    IplWord first = {key.bytes, dot ? (size_t)(dot - key.bytes) : key.size};
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        if (!part->type || !ipl_word_equals(first, part->field.name))
            continue;
        if (!dot)
            return part;
        if (part->field.role == IPL_ROLE_COMPONENT)
            return find_part(reader, part, (IplWord){dot + 1, key.size - first.size - 1});
        ipl_reader_fail(reader, "only a component's name can go before a dot");
        reject(reader, &part->field);
    }
    return NULL;
}

static bool read_member(IplReader *reader, IplWord key, void *context) {
    const Target *owner = context;
    Target target = {owner->draft, find_part(reader, owner->part, key), .slots = owner->slots};
    if (!target.part)
        return skip_unpicked(owner->draft->catalogue, owner->part, reader, key);
    if (!read_part(reader, &target))
        reject(reader, &target.part->field);
    return true;
}

const IplEventKind *ipl_find_named(const IplCatalogue *catalogue, IplWord name, bool is_outbound) {
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (event->is_outbound == is_outbound &&
            (ipl_word_equals(name, event->name) || ipl_word_equals(name, event->full_name)))
            return &catalogue->kinds[i];
    }
    return NULL;
}

static bool read_event(IplReader *reader, IplWord name, void *context) {
    IplDraft *draft = context;
    if (draft->name.bytes)
        return ipl_reader_fail(reader, "a line holds one event, but this has a second key, `%.*s`",
                               ipl_excerpt_size(name.bytes, name.size), name.bytes);
    draft->name = name;
    const IplEventKind *kind = ipl_find_named(draft->catalogue, name, draft->is_outbound);
    if (!kind) {
        require_message_name(draft->catalogue, name);
        return ipl_reader_skip_value(reader);
    }
    ipl_draft_start(draft, kind);
    return ipl_reader_object(reader, read_member,
                             &(Target){draft, kind->content, .slots = draft->slots});
}

void ipl_read_json_event(IplDraft *draft, IplReader *line) {
    if (!ipl_reader_object(line, read_event, draft) || !ipl_reader_expect_end(line))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", line->problem);
    if (!draft->name.bytes)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the object needs a key: the name of an event");
}

// Where a search for the header has got to.
typedef struct {
    IplJsonHeader *header;
    enum {
        IN_LINE,
        IN_MESSAGE,
        IN_HEADER
    } place;
} Search;

static bool is_header_key(const Search *search, IplWord key, const char *dotted) {
    return ipl_word_is(key, search->place == IN_HEADER ? strchr(dotted, '.') + 1 : dotted);
}

static bool search_member(IplReader *reader, IplWord key, void *context) {
    const Search *search = context;
    ipl_reader_skip_space(reader);
    bool leads_on = search->place == IN_LINE ||
                    (search->place == IN_MESSAGE && ipl_word_is(key, "StandardHeader"));
    if (leads_on && *reader->at == '{')
        return ipl_reader_object(
            reader, search_member,
            &(Search){search->header, search->place == IN_LINE ? IN_MESSAGE : IN_HEADER});
    if (ipl_reader_at_quote(reader) && is_header_key(search, key, "StandardHeader.SenderCompID"))
        return ipl_reader_name(reader, "a CompID", &search->header->sender);
    if (ipl_reader_at_quote(reader) && is_header_key(search, key, "StandardHeader.SendingTime"))
        return ipl_reader_name(reader, "a time", &search->header->sending_time);
    return ipl_reader_skip_value(reader);
}

IplJsonHeader ipl_peek_json_header(const IplReader *line) {
    IplJsonHeader header = {0};
    IplReader copy = *line;
    bool is_read = ipl_reader_object(&copy, search_member, &(Search){&header, IN_LINE});
    return is_read ? header : (IplJsonHeader){0};
}
