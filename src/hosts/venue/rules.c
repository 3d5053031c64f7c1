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
    const IplMessage *message;
    const IplScanned *field; // The one that is being judged.
    const IplVersionRules *version;
    IplLevel *level; // The innermost open group, or else the message.
    IplSection section;
    uint64_t serial; // The message's.
    IplBreach *breach;
} Judge;

static IplFixTag current_tag(const Judge *judge) {
    return ipl_tag_in(judge->message, *judge->field);
}

__attribute__((cold)) static bool refuse(const Judge *judge, IplRejectReason reason) {
    *judge->breach = (IplBreach){reason, current_tag(judge).text};
    return false;
}

static bool refuse_count(const Judge *judge, const IplLevel *group) {
    *judge->breach = (IplBreach){IPL_WRONG_GROUP_COUNT, group->count_tag.text};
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

static inline bool has_code(const IplCodeSet *set, IplWord code) {
    return ipl_look_up(&set->codes, ipl_keyed(code)) != NULL;
}

// A dictionary may name the two values of a boolean, which makes an enum of it.
static bool is_boolean(const IplCodeSet *set) {
    return set->codes.count == 2 && has_code(set, (IplWord){"Y", 1}) &&
           has_code(set, (IplWord){"N", 1});
}

// For a code that is not spelt as any in its set is.
__attribute__((noinline)) static bool allow_other_code(const Judge *judge, const IplFieldRule *rule,
                                                       IplWord code) {
    const IplCodeSet *set = rule->set;
    if (ipl_is_misspelt_number(rule->union_type, set->are_ints, code))
        return refuse(judge, IPL_WRONG_FORMAT);
    bool is_int = ipl_is_fix_number(code, 0);
    int64_t number = 0;
    char digits[IPL_NUMBER_MAX_SIZE];
    if (set->are_ints && is_int &&
        ipl_parse_integer(code.bytes, code.bytes + code.size, &number) == IPL_NUMBER_OK)
        code = (IplWord){digits, ipl_format_integer(number, digits)};
    if (has_code(set, code) || ipl_fits_union(rule->union_type, code) ||
        picked_part(judge->rules->catalogue, judge->level, current_tag(judge)))
        return true;
    bool is_malformed = set->are_ints ? !is_int : is_boolean(set);
    return refuse(judge, is_malformed ? IPL_WRONG_FORMAT : IPL_VALUE_OUT_OF_RANGE);
}

__attribute__((noinline)) static bool allow_codes(const Judge *judge, const IplFieldRule *rule,
                                                  IplWord text) {
    bool has_any = false;
    for (IplWord code; ipl_take_code(&text, rule->set->separator, &code); has_any = true)
        if (!has_code(rule->set, code) && !allow_other_code(judge, rule, code))
            return false;
    return has_any || refuse(judge, IPL_WRONG_FORMAT);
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

// Data need not come with its length.
__attribute__((noinline)) static bool has_promised_size(const Judge *judge) {
    const IplMessage *message = judge->message;
    assert(judge->field > message->fields.items);
    IplScanned before = judge->field[-1];
    return !ipl_rules_is_sized(judge->rules, ipl_tag_in(message, before), current_tag(judge)) ||
           ipl_number_in(message, before) == (int64_t)judge->field->value_size;
}

// A date, a month or a time of day is right if it makes a timestamp when it is laid over one. That
// allocates nothing, as parsing it would.
__attribute__((noinline)) static bool is_part_of_timestamp(IplTimeKind kind, IplWord text) {
    const IplTimeFormat *whole = &ipl_time_formats[IPL_TIMESTAMP];
    const char *pattern = ipl_time_formats[kind].pattern;
    if (kind == IPL_MONTH_YEAR && text.size == strlen("YYYYMMDD")) {
        const char *rest = text.bytes + strlen(pattern);
        if (rest[0] == 'w' && rest[1] >= '1' && rest[1] <= '5')
            text.size = strlen(pattern);
        else
            pattern = ipl_time_formats[IPL_DATE_ONLY].pattern;
    }
    size_t start = (size_t)(strstr(whole->pattern, pattern) - whole->pattern);
    size_t excess = text.size - strlen(pattern);
    char stamp[IPL_MAX_TIME_SIZE];
    if (text.size < strlen(pattern) || (excess > 0 && kind != IPL_TIME_ONLY) ||
        start + text.size > sizeof stamp)
        return false;
    memcpy(stamp, whole->zero, strlen(whole->zero));
    memcpy(stamp + start, text.bytes, text.size);
    return ipl_time_measure(IPL_TIMESTAMP, stamp, strlen(whole->zero) + excess, &(IplSeconds){0});
}

// Under load, most timestamps differ from the last one only in the digits of their fractions.
static bool is_timestamp(IplRules *rules, IplWord text) {
    size_t head = sizeof rules->last_stamp;
    if (text.size == rules->last_stamp_size && text.size > head &&
        memcmp(text.bytes, rules->last_stamp, head) == 0) {
        size_t at = head;
        while (at < text.size && ipl_is_digit(text.bytes[at]))
            at++;
        return at == text.size;
    }
    if (!ipl_time_measure(IPL_TIMESTAMP, text.bytes, text.size, &(IplSeconds){0}))
        return false;
    if (text.size > head) {
        memcpy(rules->last_stamp, text.bytes, head);
        rules->last_stamp_size = text.size;
    }
    return true;
}

static bool is_time(IplRules *rules, IplTimeKind kind, IplWord text) {
    if (kind == IPL_TIMESTAMP)
        return is_timestamp(rules, text);
    return kind == IPL_DURATION ? ipl_time_measure(kind, text.bytes, text.size, &(IplSeconds){0})
                                : is_part_of_timestamp(kind, text);
}

__attribute__((always_inline)) static inline bool
has_format(const Judge *judge, const IplFieldRule *rule, IplWord text) {
    switch (rule->format) {
    case IPL_FORMAT_SIZED:
        return has_promised_size(judge);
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
        return is_time(judge->rules, rule->time, text);
    default:
        assert(rule->format == IPL_FORMAT_NATURAL);
        return natural_in(text) >= 0;
    }
}

// A list of a record that lies within that record is no group, but is carried as JSON.
static bool open_group(Judge *judge, IplLevel *group, IplWord count) {
    if (group->outer)
        return true;
    group->awaited = natural_in(count);
    if (group->awaited < 0) {
        const IplPart *part =
            picked_part(judge->rules->catalogue, judge->level, current_tag(judge));
        return (part && part->field.role == IPL_ROLE_VALUE) || refuse(judge, IPL_WRONG_FORMAT);
    }
    group->outer = judge->level;
    group->count_tag = current_tag(judge);
    group->entry = 0;
    judge->level = group;
    return true;
}

static bool close_group(Judge *judge) {
    IplLevel *group = judge->level;
    assert(group->outer);
    judge->level = group->outer;
    group->outer = NULL;
    return group->awaited == 0 || refuse_count(judge, group);
}

__attribute__((always_inline)) static inline bool
allow_value(Judge *judge, const IplFieldRule *rule, IplWord text) {
    if (text.size == 0)
        return refuse(judge, IPL_TAG_WITHOUT_VALUE);
    if (rule->format == IPL_FORMAT_TEXT)
        return true;
    if (rule->format == IPL_FORMAT_CODE)
        return has_code(rule->set, text) || allow_other_code(judge, rule, text);
    if (rule->format == IPL_FORMAT_CODES)
        return allow_codes(judge, rule, text);
    if (rule->format == IPL_FORMAT_COUNT)
        return open_group(judge, rule->group, text);
    return has_format(judge, rule, text) || refuse(judge, IPL_WRONG_FORMAT);
}

static bool enter_section(Judge *judge, IplSection section) {
    if (section < judge->section)
        return refuse(judge, IPL_TAG_OUT_OF_ORDER);
    judge->section = section;
    return true;
}

// While more entries are awaited, a field that comes again is taken to start the next one.
static bool allow_in_group(Judge *judge, IplFieldRule *rule) {
    IplLevel *group = judge->level;
    if (rule == group->first) {
        group->entry = ++judge->rules->last_entry;
        return group->awaited-- > 0 || refuse_count(judge, group);
    }
    bool is_repeat = rule->last_entry == group->entry;
    rule->last_entry = group->entry;
    if (group->entry == 0 || (is_repeat && group->awaited > 0))
        return refuse(judge, IPL_GROUP_OUT_OF_ORDER);
    return !is_repeat || refuse(judge, IPL_TAG_REPEATED);
}

static inline bool allow_in_message(Judge *judge, IplFieldRule *rule) {
    if (rule->last_entry == judge->serial)
        return refuse(judge, IPL_TAG_REPEATED);
    rule->last_entry = judge->serial;
    return enter_section(judge, rule->section);
}

static bool close_groups(Judge *judge, const IplLevel *kept) {
    while (judge->level != kept)
        if (!close_group(judge))
            return false;
    return true;
}

// For a tag that neither the message nor any open group has.
static bool allow_stranger(Judge *judge, IplLevel *message) {
    if (message->allows_any_body)
        return close_groups(judge, message) && enter_section(judge, IPL_IN_BODY);
    bool is_known =
        ipl_look_up(&judge->version->tags, current_tag(judge)) ||
        ipl_find_listed(judge->rules->catalogue->protocol->odd_tags, current_tag(judge).text);
    return refuse(judge, is_known ? IPL_TAG_NOT_IN_MESSAGE : IPL_INVALID_TAG);
}

// The field may belong to any open group or to the message, and closes the groups within that.
__attribute__((noinline)) static bool allow_any_field(Judge *judge) {
    IplLevel *level = judge->level;
    IplFieldRule *rule = NULL;
    while (!(rule = ipl_look_up(&level->fields, current_tag(judge)))) {
        if (!level->outer)
            return allow_stranger(judge, level);
        level = level->outer;
    }
    if (!close_groups(judge, level) ||
        !(level->outer ? allow_in_group(judge, rule) : allow_in_message(judge, rule)))
        return false;
    return allow_value(judge, rule, ipl_value_in(judge->message, *judge->field));
}

// Most fields are the message's own and come while no group is open, so that is tried first.
static bool allow_fields(Judge *judge) {
    const IplMessage *message = judge->message;
    const IplLevel *whole = judge->level;
    const IplLexicon own_fields = whole->fields;
    const IplScanned *end = message->fields.items + message->fields.count;
    for (const IplScanned *field = message->fields.items; field < end; field++) {
        judge->field = field;
        IplFieldRule *rule =
            judge->level == whole ? ipl_look_up(&own_fields, ipl_tag_in(message, *field)) : NULL;
        if (rule ? !allow_in_message(judge, rule) ||
                       !allow_value(judge, rule, ipl_value_in(message, *field))
                 : !allow_any_field(judge))
            return false;
    }
    return close_groups(judge, whole);
}

// Any type that starts with U is for users to define.
static bool find_message(Judge *judge) {
    const IplMessage *message = judge->message;
    const IplRules *rules = judge->rules;
    IplWord type = ipl_value_in(message, *judge->field);
    if (type.size == 0)
        return refuse(judge, IPL_TAG_WITHOUT_VALUE);
    if (rules->versions.count > 1)
        judge->version = ipl_look_up(&rules->versions,
                                     ipl_keyed(ipl_value_in(message, message->fields.items[0])));
    if (!judge->version)
        judge->version = rules->first_version;
    judge->level = ipl_look_up(&judge->version->messages, ipl_keyed(type));
    if (!judge->level && *type.bytes == 'U')
        judge->level = judge->version->envelope;
    if (!judge->level)
        *judge->breach = (IplBreach){IPL_INVALID_MSG_TYPE, {"", 0}};
    return judge->level != NULL;
}

bool ipl_rules_allow(IplRules *rules, const IplMessage *message, IplBreach *breach) {
    assert(message->fields.count > TYPE_PLACE);
    Judge judge = {rules,
                   message,
                   &message->fields.items[TYPE_PLACE],
                   .section = IPL_IN_HEADER,
                   .serial = ++rules->last_entry,
                   .breach = breach};
    if (!find_message(&judge))
        return false;
    bool is_allowed = allow_fields(&judge);
    // A breach may leave groups open, and the next message must find them closed.
    for (IplLevel *group = judge.level, *outer; (outer = group->outer); group = outer)
        group->outer = NULL;
    return is_allowed;
}

bool ipl_rules_is_sized(const IplRules *rules, IplFixTag length_tag, IplFixTag tag) {
    const IplFixTag *length = ipl_look_up(&rules->lengths, tag);
    return length && ipl_are_same_words(*length, length_tag);
}
