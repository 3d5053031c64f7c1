// Judges a message in one pass over its fields. Nothing in FIX closes a group, so one ends at the
// first tag that belongs outside it. Each message and each entry of a group gets a serial number,
// which its fields' rules note, so a repeat is found with nothing to clear between messages.
#include "hosts/venue/rules.h"

#include <assert.h>

#include "hosts/venue/rulebook.h"
#include "hosts/venue/values.h"
#include "support/number.h"

enum {
    TYPE_PLACE = 2, // Of MsgType, among a message's fields.
    MAX_DAY = 31,
};

typedef struct {
    IplRules *rules;
    const IplVersionRules *version;
    IplLevel *level; // The innermost open group, or else the message.
    IplSection section;
    IplBreach *breach;
} Judge;

static bool refuse(const Judge *judge, IplRejectReason reason, IplFixTag tag) {
    *judge->breach = (IplBreach){reason, tag.text};
    return false;
}

// The model's part for a field of an open level, or NULL if it does not pick that field.
static const IplPart *picked_part(const IplCatalogue *catalogue, const IplLevel *level,
                                  IplFixTag tag) {
    const IplPart *owner =
        level->outer ? picked_part(catalogue, level->outer, level->count_tag) : level->picks;
    const IplTagEntry *found = owner ? ipl_find_tag(catalogue, owner, tag) : NULL;
    return found && !found->is_stray && found->part->type ? found->part : NULL;
}

static bool has_code(const IplCodeSet *set, IplWord code) {
    return ipl_look_up(&set->codes, ipl_keyed(code)) != NULL;
}

// A dictionary may name the two values of a boolean, which makes an enum of it.
static bool is_boolean(const IplCodeSet *set) {
    return set->codes.count == 2 && has_code(set, (IplWord){"Y", 1}) &&
           has_code(set, (IplWord){"N", 1});
}

// For a code that is not spelt as any in its set is.
static bool allow_other_code(const Judge *judge, const IplFieldRule *rule, IplFixTag tag,
                             IplWord code) {
    const IplCodeSet *set = rule->set;
    if (ipl_is_misspelt_number(rule->union_type, set->are_ints, code))
        return refuse(judge, IPL_WRONG_FORMAT, tag);
    bool is_int = ipl_is_fix_number(code, 0);
    int64_t number = 0;
    char digits[IPL_NUMBER_MAX_SIZE];
    if (set->are_ints && is_int &&
        ipl_parse_integer(code.bytes, code.bytes + code.size, &number) == IPL_NUMBER_OK)
        code = (IplWord){digits, ipl_format_integer(number, digits)};
    if (has_code(set, code) || ipl_fits_union(rule->union_type, code) ||
        picked_part(judge->rules->catalogue, judge->level, tag))
        return true;
    bool is_malformed = set->are_ints ? !is_int : is_boolean(set);
    return refuse(judge, is_malformed ? IPL_WRONG_FORMAT : IPL_VALUE_OUT_OF_RANGE, tag);
}

static bool allow_codes(const Judge *judge, const IplFieldRule *rule, IplFixTag tag, IplWord text) {
    bool has_any = false;
    for (IplWord code; ipl_take_code(&text, rule->set->separator, &code); has_any = true)
        if (!has_code(rule->set, code) && !allow_other_code(judge, rule, tag, code))
            return false;
    return has_any || refuse(judge, IPL_WRONG_FORMAT, tag);
}

// Returns -1 unless the text is only digits. A number that is too large counts as the largest.
static int64_t natural_in(IplWord text) {
    int64_t number = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (!ipl_is_digit(text.bytes[i]))
            return -1;
        number = number < INT64_MAX / 10 ? 10 * number + (text.bytes[i] - '0') : INT64_MAX;
    }
    return number;
}

static bool has_format(const IplFieldRule *rule, IplWord text) {
    switch (rule->format) {
    case IPL_FORMAT_INT:
        return ipl_is_fix_number(text, 0);
    case IPL_FORMAT_FLOAT:
        return ipl_is_fix_number(text, 1);
    case IPL_FORMAT_DAY:
        return natural_in(text) >= 1 && natural_in(text) <= MAX_DAY;
    case IPL_FORMAT_BOOLEAN:
        return text.size == 1 && (*text.bytes == 'Y' || *text.bytes == 'N');
    case IPL_FORMAT_CHAR:
        return text.size == 1;
    case IPL_FORMAT_TIME:
        return ipl_time_parse(rule->time, text.bytes, text.size) != NULL;
    default:
        assert(rule->format == IPL_FORMAT_NATURAL);
        return natural_in(text) >= 0;
    }
}

// A group within itself is carried as JSON, as the model reads it.
static bool open_group(Judge *judge, IplLevel *group, IplFixTag tag, IplWord count) {
    if (group->outer)
        return true;
    group->awaited = natural_in(count);
    if (group->awaited < 0)
        return refuse(judge, IPL_WRONG_FORMAT, tag);
    group->outer = judge->level;
    group->count_tag = tag;
    group->entry = 0;
    judge->level = group;
    return true;
}

static bool close_group(Judge *judge) {
    IplLevel *group = judge->level;
    assert(group->outer);
    judge->level = group->outer;
    group->outer = NULL;
    return group->awaited == 0 || refuse(judge, IPL_WRONG_GROUP_COUNT, group->count_tag);
}

static bool allow_value(Judge *judge, const IplFieldRule *rule, IplFixTag tag, IplWord text) {
    if (rule->format == IPL_FORMAT_TEXT)
        return true;
    if (rule->format == IPL_FORMAT_CODE)
        return has_code(rule->set, text) || allow_other_code(judge, rule, tag, text);
    if (rule->format == IPL_FORMAT_CODES)
        return allow_codes(judge, rule, tag, text);
    if (rule->format == IPL_FORMAT_COUNT)
        return open_group(judge, rule->group, tag, text);
    return has_format(rule, text) || refuse(judge, IPL_WRONG_FORMAT, tag);
}

static bool enter_section(Judge *judge, IplSection section, IplFixTag tag) {
    if (section < judge->section)
        return refuse(judge, IPL_TAG_OUT_OF_ORDER, tag);
    judge->section = section;
    return true;
}

// While more entries are awaited, a field that comes again is taken to start the next one.
static bool allow_in_group(Judge *judge, const IplFieldRule *rule, IplFixTag tag) {
    IplLevel *group = judge->level;
    if (rule == group->first) {
        group->entry = ++judge->rules->last_entry;
        return group->awaited-- > 0 || refuse(judge, IPL_WRONG_GROUP_COUNT, group->count_tag);
    }
    bool is_repeat = rule->last_entry == group->entry;
    if (group->entry == 0 || (is_repeat && group->awaited > 0))
        return refuse(judge, IPL_GROUP_OUT_OF_ORDER, tag);
    return !is_repeat || refuse(judge, IPL_TAG_REPEATED, tag);
}

static bool allow_in_message(Judge *judge, const IplFieldRule *rule, IplFixTag tag) {
    if (rule->last_entry == judge->level->entry)
        return refuse(judge, IPL_TAG_REPEATED, tag);
    return enter_section(judge, rule->section, tag);
}

static bool close_groups(Judge *judge, const IplLevel *kept) {
    while (judge->level != kept)
        if (!close_group(judge))
            return false;
    return true;
}

// For a tag that neither the message nor any open group has.
static bool allow_stranger(Judge *judge, IplLevel *message, IplFixTag tag) {
    if (message->allows_any_body)
        return close_groups(judge, message) && enter_section(judge, IPL_IN_BODY, tag);
    bool is_known = ipl_look_up(&judge->version->tags, tag) ||
                    ipl_find_listed(judge->rules->catalogue->protocol->odd_tags, tag.text);
    return refuse(judge, is_known ? IPL_TAG_NOT_IN_MESSAGE : IPL_INVALID_TAG, tag);
}

static bool allow_field(Judge *judge, IplFixTag tag, IplWord text) {
    IplLevel *level = judge->level;
    IplFieldRule *rule = NULL;
    while (!(rule = ipl_look_up(&level->fields, tag))) {
        if (!level->outer)
            return allow_stranger(judge, level, tag);
        level = level->outer;
    }
    if (text.size == 0)
        return refuse(judge, IPL_TAG_WITHOUT_VALUE, tag);
    if (!close_groups(judge, level) ||
        !(level->outer ? allow_in_group(judge, rule, tag) : allow_in_message(judge, rule, tag)))
        return false;
    rule->last_entry = level->entry;
    return allow_value(judge, rule, tag, text);
}

static bool allow_fields(Judge *judge, const IplMessage *message) {
    IplLevel *whole = judge->level;
    whole->entry = ++judge->rules->last_entry;
    const IplScanned *end = message->fields.items + message->fields.count;
    for (const IplScanned *field = message->fields.items; field < end; field++)
        if (!allow_field(judge, ipl_tag_in(message, *field), ipl_value_in(message, *field)))
            return false;
    return close_groups(judge, whole);
}

// Any type that starts with U is for users to define.
static bool find_message(Judge *judge, const IplMessage *message) {
    IplWord begin_string = ipl_value_in(message, message->fields.items[0]);
    IplWord type = ipl_value_in(message, message->fields.items[TYPE_PLACE]);
    if (type.size == 0)
        return refuse(judge, IPL_TAG_WITHOUT_VALUE,
                      ipl_tag_in(message, message->fields.items[TYPE_PLACE]));
    const IplRules *rules = judge->rules;
    if (rules->versions.count > 1)
        judge->version = ipl_look_up(&rules->versions, ipl_keyed(begin_string));
    if (!judge->version)
        judge->version = rules->first_version;
    judge->level = ipl_look_up(&judge->version->messages, ipl_keyed(type));
    if (!judge->level && *type.bytes == 'U')
        judge->level = judge->version->envelope;
    return judge->level || refuse(judge, IPL_INVALID_MSG_TYPE, (IplFixTag){{"", 0}, 0});
}

bool ipl_rules_allow(IplRules *rules, const IplMessage *message, IplBreach *breach) {
    assert(message->fields.count > TYPE_PLACE);
    Judge judge = {rules, .section = IPL_IN_HEADER, .breach = breach};
    if (!find_message(&judge, message))
        return false;
    bool is_allowed = allow_fields(&judge, message);
    // A breach may leave groups open, and the next message must find them closed.
    for (IplLevel *group = judge.level, *outer; (outer = group->outer); group = outer)
        group->outer = NULL;
    return is_allowed;
}

bool ipl_rules_is_sized(const IplRules *rules, IplFixTag length_tag, IplFixTag tag) {
    const IplFixTag *length = ipl_look_up(&rules->lengths, tag);
    return length && ipl_are_same_words(*length, length_tag);
}
