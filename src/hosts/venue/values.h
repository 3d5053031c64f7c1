// One field's value, as FIX writes it. A type that FIX has no notation for goes as JSON.
#ifndef IPL_HOSTS_VENUE_VALUES_H
#define IPL_HOSTS_VENUE_VALUES_H

#include "hosts/venue/draft.h"
#include "runtime/io/output.h"

// An unknown code and a number with too many places are noted in the draft. Any other fault is a
// run-time error.
IplValue ipl_read_fix_value(IplDraft *draft, const IplPart *part, IplWord text);
int64_t ipl_read_fix_integer(const IplPart *part, IplWord text);

// For a value that is none of an enum's cases: keeps it if the field's union type allows it, and
// otherwise notes it in the draft.
IplValue ipl_read_other_case(IplDraft *draft, const IplPart *part, IplWord text);

// Whether each character can stand for a byte of data.
bool ipl_holds_only_bytes(const IplString *string);

// Text is written in the input's encoding.
void ipl_write_fix_value(IplWriter *out, const IplPart *part, IplValue value);

#endif
