// Tries the conditions of an event or of a message that is sent, and of the records within it.
#ifndef IPL_HOSTS_VENUE_JUDGE_H
#define IPL_HOSTS_VENUE_JUDGE_H

#include "hosts/venue/catalogue.h"

// Returns the first that is false, or NULL. Every `valid when` goes before any `validate`.
const IplCondition *ipl_find_broken(const IplCatalogue *catalogue, const IplPart *content,
                                    IplValue record);

#endif
