// What a message must be like to be sent at all, in FIX or in JSON.
#ifndef IPL_HOSTS_VENUE_OUTBOUND_H
#define IPL_HOSTS_VENUE_OUTBOUND_H

#include "hosts/venue/catalogue.h"

// Stops with a run-time error at an empty value, a value that its field cannot hold, or a group's
// entry that lacks the group's first field. If it is to be written as FIX, its text must also hold
// no separator.
void ipl_require_well_formed(const IplPart *content, IplValue message, bool is_for_fix);

static inline bool ipl_is_empty_set(const IplPart *part, IplValue value) {
    return part->field.codes && part->type->kind != IPL_KIND_ENUM && !value.list;
}

// Gives the part's value in its owner's record, and returns whether FIX has a field to write for
// it. FIX has no way to write a set with no case in it, but an optional one can be left out.
static inline bool ipl_value_to_write(const IplPart *part, const IplValue *record,
                                      IplValue *value) {
    if (!ipl_part_value(part, record, value) || part->field.is_derived)
        return false;
    return !ipl_is_empty_set(part, *value) || (!part->is_optional && !part->field.has_default);
}

#endif
