// One field's value, as FIX writes it. A type that FIX has no notation for goes as JSON.
#ifndef IPL_RUNTIME_HOSTS_VENUE_VALUES_H
#define IPL_RUNTIME_HOSTS_VENUE_VALUES_H

#include "runtime/hosts/venue/draft.h"
#include "runtime/output.h"

// An unknown code is noted in the draft. Any other fault is a run-time error.
IplValue ipl_read_fix_value(IplDraft *draft, const IplPart *part, IplWord text);
int64_t ipl_read_fix_integer(const IplPart *part, IplWord text);

// The writer must be on the heap.
void ipl_write_fix_value(IplWriter *out, const IplPart *part, IplValue value);

#endif
