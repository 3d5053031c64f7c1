#include "hosts/venue/outline.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/io/names.h"
#include "runtime/io/output.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"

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

bool ipl_skip_unpicked(const IplCatalogue *catalogue, const IplPart *owner, IplReader *reader,
                       IplWord key) {
    const IplString *label = owner->field.label;
    return skip_member(reader, key,
                       &(Owner){catalogue, owner->field.outline, {label->bytes, label->size}});
}

void ipl_require_message_name(const IplCatalogue *catalogue, IplWord name) {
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
