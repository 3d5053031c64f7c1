// What a compiled model tells the host for venues. Its entry gives an IplProtocol, which is static
// data. Each member is one word, and a list is of the type that its comment names.
//
// The host only reads and writes events. What one does is a function of the model's, from an
// IplModelState, an option of the event's record and an option of a flaw, to an IplStep.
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
    IPL_NO_INDEX = -1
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

// All that a model keeps between events.
typedef struct {
    IplValue blocks; // A record, with a field for each `internal` block.
    IplValue fresh_count;
} IplModelState;

// A message that is sent, or an action that is scheduled. An action is in the record that the host
// would have read it into.
typedef struct {
    int64_t event; // Its place in the protocol's list.
    IplValue message;
    IplValue due; // An option of the action's time.
} IplSent;

// What one event comes to.
typedef struct {
    const IplModelState *state;
    IplValue verdict;
    IplValue reason;     // An option of a string.
    const IplCell *sent; // IplSent
} IplStep;

typedef enum {
    IPL_ROLE_VALUE,
    IPL_ROLE_COMPONENT, // A record, whose fields lie among its owner's.
    IPL_ROLE_GROUP,     // A list of records.
} IplFieldRole;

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
    int64_t has_default;  // In an inbound event it is then an option, which the model fills in.
    int64_t is_derived;   // The writer works it out, as with the checksum or the size of raw data.
    const IplCell *codes; // IplString: each case of its enum, as FIX writes it.
    const IplCell *parts; // IplField, in the order in which FIX has them.
} IplField;

typedef struct {
    const IplString *name;
    const IplString *full_name; // With that of its library.
    const IplString *code;      // Its MsgType. An action's is empty.
    const IplString *begin_string;
    int64_t is_outbound;
    const IplField *content;
    int64_t callback; // Its function. That of an outbound message only tries its conditions.
    int64_t handlers; // A bit for each verdict that has one.
} IplEvent;

typedef struct {
    const IplString *tag;
    const IplString *length_tag;
} IplRawTags;

typedef struct {
    const IplCell *events;   // IplEvent
    int64_t current_state;   // The callback that gives it, once the top level has run.
    int64_t enter_state;     // The callback that takes a state, and lets go of every other value.
    int64_t check_state;     // The callback that fails if an invariant is false, or IPL_NO_INDEX.
    const IplCell *raw_tags; // IplRawTags. Even a field that is ignored may hold a separator.
    const IplCell *outlines; // Listings: the fields that the dictionary gives a record.
    const IplString *message_names; // A listing, of all that the dictionary has.
    const IplString *odd_tags;      // A listing, of its tags that are not numbers.
    const IplString *rules;         // What the dictionary allows in the messages that are read.
    int64_t reads_clock;            // The model uses `now()` or `schedule`.
    int64_t fingerprint;            // Of its own source, less comments and layout.
    // Only the type of this matters. It is a record of options: of the blocks, and then for each
    // event of the record that it is read into, and of the one that is sent.
    const IplValue *types;
} IplProtocol;

// Stops with a run-time error if FIX cannot carry the message. `event` is its place in the list.
void ipl_venue_require_sendable(int64_t event, IplValue message);

// How many numbers `fresh()` has given.
int64_t ipl_venue_fresh_count(void);
void ipl_venue_set_fresh_count(int64_t count);

// clang-format off
#define IPL_VENUE_FUNCTIONS(X) \
    X(venue_require_sendable, (INT, ANY), NOTHING, IPL_DOES_IO | IPL_FAILS) \
    X(venue_fresh_count,      (NOTHING),  INT,     IPL_CHANGES) \
    X(venue_set_fresh_count,  (INT),      NOTHING, IPL_CHANGES)
// clang-format on

IPL_VENUE_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for a protocol model.
extern const IplHostSchema ipl_venue_schema;
int ipl_venue_host(const IplProgram *program, int argc, char **argv);

#endif
