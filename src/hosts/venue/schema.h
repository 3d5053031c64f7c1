// What a compiled model tells the host for venues. Its entry gives an IplProtocol, which is static
// data. Each member is one word, and a list is of the type that its comment names.
#ifndef IPL_HOSTS_VENUE_SCHEMA_H
#define IPL_HOSTS_VENUE_SCHEMA_H

#include "runtime/signature.h"

// What can become of an event that the model knows. Each may have a handler.
typedef enum {
    IPL_ACCEPTED,
    IPL_MISSING_FIELD,
    IPL_INVALID_FIELD,
    IPL_INVALID,
    IPL_VERDICTS
} IplVerdict;

static inline const char *ipl_verdict_name(IplVerdict verdict) {
    static const char *const names[] = {"accepted", "missingfield", "invalidfield", "invalid"};
    return names[verdict];
}

enum {
    IPL_NO_CALLBACK = -1,
    IPL_NO_INDEX = -1,
};

// A *listing* is a string with this byte before and after each of its names. In the outline of a
// record, the name of a component or a group is followed by `=` and the index of its own outline.
enum {
    IPL_LIST_SEPARATOR = 1
};

static inline bool ipl_is_tag_number(const char *tag, size_t size) {
    size_t digits = 0;
    while (digits < size && tag[digits] >= '0' && tag[digits] <= '9')
        digits++;
    return size > 0 && digits == size && *tag != '0';
}

// The first two callbacks. One gives a record of the state's blocks, and the other takes one back.
enum {
    IPL_SAVE_STATE,
    IPL_RESTORE_STATE,
};

typedef struct {
    int64_t verdict;     // If it is false.
    int64_t takes_group; // It is about a group's count, so it is given the list and not each entry.
    int64_t callback;    // From the record to a bool.
    const IplString *reason;
} IplCondition;

typedef enum {
    IPL_ROLE_VALUE,
    IPL_ROLE_COMPONENT, // A record, whose fields lie among its owner's.
    IPL_ROLE_GROUP,     // A list of records.
} IplRole;

// A field of an event, or the event itself, which is a component. While an event or an entry of a
// group is being read, it has a slot for each of its fields, those of its components included.
typedef struct {
    const IplString *name;
    const IplString *label;      // What a reason calls it.
    const IplString *tag;        // A group's is that of its count.
    const IplString *length_tag; // Of raw data: the field that gives its size. Otherwise empty.
    const IplString *first_tag;  // Of a group: the one that each entry starts with.
    const IplString *union_type; // Of an enum: the FIX type of its other values, or empty.
    const IplString *separator;  // Of a field that takes several codes.
    int64_t has_int_codes;       // So they may be written with leading zeros.
    int64_t is_data;             // It is bytes, and never decoded.
    int64_t outline;             // Of a component or a group.
    int64_t role;
    int64_t index; // In its owner's record. A field that only marks where an entry starts has none.
    int64_t slot;
    int64_t slot_count;   // Of a component: its own and those that follow. Of a group: an entry's.
    int64_t fallback;     // The callback that gives its default.
    int64_t is_judged;    // It has a condition, or a field within it does.
    int64_t is_derived;   // The writer works it out, as with the checksum or the size of raw data.
    const IplCell *codes; // IplString: each case of its enum, as FIX writes it.
    const IplCell *parts; // IplField, in the order in which FIX has them.
    const IplCell *conditions; // IplCondition, in the order in which to try them.
} IplField;

typedef struct {
    const IplString *name;
    const IplString *full_name; // With that of its library.
    const IplString *code;      // Its MsgType. An action's is empty.
    const IplString *begin_string;
    int64_t is_outbound;
    const IplField *content;
    // Callbacks that take the event, or for a rejection the reason and then the event.
    int64_t handlers[IPL_VERDICTS];
} IplEvent;

typedef struct {
    const IplString *tag;
    const IplString *length_tag;
} IplRawTags;

typedef struct {
    const IplCell *events;   // IplEvent
    const IplCell *raw_tags; // IplRawTags. Even a field that is ignored may hold a separator.
    const IplCell *outlines; // Listings: the fields that the dictionary gives a record.
    const IplString *message_names; // A listing, of all that the dictionary has.
    const IplString *odd_tags;      // A listing, of its tags that are not numbers.
    // Only the type of this matters: a record with an option of each event, and then of the state.
    const IplValue *types;
} IplProtocol;

// clang-format off
#define IPL_VENUE_FUNCTIONS(X) \
    X(venue_send, (INT, ANY), NOTHING, IPL_DOES_IO | IPL_FAILS)
// clang-format on

IPL_VENUE_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for a protocol model.
extern const IplHostSchema ipl_venue_schema;
int ipl_venue_host(const IplProgram *program, int argc, char **argv);

#endif
