// An index of every so many characters, for a long string that is not all ASCII.
#ifndef IPL_RUNTIME_VALUES_MILESTONES_H
#define IPL_RUNTIME_VALUES_MILESTONES_H

#include "runtime/values/string_layout.h"

enum {
    IPL_MILESTONE_GAP = 64, // In characters.
    IPL_LONG_WALK = 256,    // No shorter walk is worth an index.
};

// Returns where the last multiple of IPL_MILESTONE_GAP up to `index` begins, or NULL if the caller
// should count its way there. `walk` is how many characters that would pass.
const char *ipl_milestone_before(const IplString *string, size_t index, size_t walk);

// Must be called before any text in the object at this address is overwritten.
void ipl_milestones_forget(const char *address);

#endif
