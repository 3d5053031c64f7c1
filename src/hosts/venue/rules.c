// Judges a live message by what every version of FIX says of tags, values and the header.
#include "hosts/venue/rules.h"

#include "runtime/values/strings.h"

struct IplRules {
    const IplCatalogue *catalogue;
};

IplRules *ipl_rules_new(const IplCatalogue *catalogue) {
    IplRules *rules = ipl_allocate(1);
    rules->catalogue = catalogue;
    return rules;
}

bool ipl_rules_is_sized(const IplRules *rules, IplFixTag length_tag, IplFixTag tag) {
    static const char *const pairs[][2] = {
        {"90", "91"}, {"93", "89"}, {"95", "96"}, {"212", "213"}, {"354", "355"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (ipl_word_is(tag.text, pairs[i][1]))
            return ipl_word_is(length_tag.text, pairs[i][0]);
    const IplTagEntry *raw = ipl_find_tag(rules->catalogue, rules->catalogue->protocol, tag);
    return raw && ipl_word_equals(length_tag.text, raw->length_tag);
}

static bool is_in_header(IplScanned field) {
    static const char *const tags[] = {"8", "9", "35", "34", "43", "49", "52", "56", "97", "122"};
    for (size_t i = 0; i < sizeof tags / sizeof *tags; i++)
        if (ipl_has_tag(field, tags[i]))
            return true;
    return false;
}

bool ipl_rules_allow(IplRules *rules, const IplMessage *message, IplBreach *breach) {
    uint64_t seen[16];
    size_t seen_count = 0;
    for (size_t i = 0; i < message->fields.count; i++) {
        IplScanned field = message->fields.items[i];
        IplWord tag = ipl_tag_in(message, field).text;
        *breach = (IplBreach){IPL_INVALID_TAG, tag};
        if (!ipl_is_tag_number(tag.bytes, tag.size) &&
            !ipl_find_listed(rules->catalogue->protocol->odd_tags, tag))
            return false;
        breach->reason = IPL_TAG_WITHOUT_VALUE;
        if (field.value_size == 0)
            return false;
        if (!is_in_header(field))
            continue;
        breach->reason = IPL_TAG_REPEATED;
        for (size_t j = 0; j < seen_count; j++)
            if (seen[j] == field.key)
                return false;
        seen[seen_count++] = field.key;
    }
    return true;
}
