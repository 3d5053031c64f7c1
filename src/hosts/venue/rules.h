// Judges a live message by the whole of the model's dictionary, and not only by the fields that the
// model picks.
#ifndef IPL_HOSTS_VENUE_RULES_H
#define IPL_HOSTS_VENUE_RULES_H

#include "hosts/venue/message.h"

// The values of SessionRejectReason (373).
typedef enum {
    IPL_INVALID_TAG = 0,
    IPL_REQUIRED_TAG_MISSING = 1,
    IPL_TAG_NOT_IN_MESSAGE = 2,
    IPL_TAG_WITHOUT_VALUE = 4,
    IPL_VALUE_OUT_OF_RANGE = 5,
    IPL_WRONG_FORMAT = 6,
    IPL_COMP_ID_PROBLEM = 9,
    IPL_SENDING_TIME_PROBLEM = 10,
    IPL_INVALID_MSG_TYPE = 11,
    IPL_TAG_REPEATED = 13,
    IPL_TAG_OUT_OF_ORDER = 14,
    IPL_GROUP_OUT_OF_ORDER = 15,
    IPL_WRONG_GROUP_COUNT = 16,
} IplRejectReason;

// Why a message gets a Reject.
typedef struct {
    IplRejectReason reason;
    IplWord tag; // It is empty if no one field is at fault.
} IplBreach;

typedef struct IplRules IplRules;

// The rules are on the collected heap, and refer to the catalogue.
IplRules *ipl_rules_new(const IplCatalogue *catalogue);

// Whether the field before one with this tag, if it has `length_tag`, gives that one's size. This
// covers the data fields of the header, the trailer and the session messages in any dictionary.
bool ipl_rules_is_sized(const IplRules *rules, IplFixTag length_tag, IplFixTag tag);

// `message` lists every field, from BeginString to CheckSum, and MsgType is the third. A tag is an
// int, perhaps 0 or negative, or else one of the dictionary's odd tags. A value may be empty.
// Returns false at the first breach. Missing fields are not its business, and nor is an unknown
// code in a field that the model picks.
bool ipl_rules_allow(IplRules *rules, const IplMessage *message, IplBreach *breach);

#endif
