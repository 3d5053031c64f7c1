// The tables that rules.c judges a message by. They are built from the protocol's `rules`, whose
// format is described in frontend/ipl/lower/rules.c.
#ifndef IPL_HOSTS_VENUE_RULEBOOK_H
#define IPL_HOSTS_VENUE_RULEBOOK_H

#include "hosts/venue/rules.h"
#include "runtime/values/list.h"
#include "runtime/values/times.h"

typedef struct {
    IplFixTag word; // A tag, a code or a BeginString.
    void *meaning;  // NULL in a free place.
} IplLexeme;

// A hash table of words, whose size is a power of two.
typedef struct {
    IplLexeme *places;
    size_t mask; // Its size less one.
    size_t count;
} IplLexicon;

// Each but the first is the letter of its item in the text.
typedef enum {
    IPL_FORMAT_SIZED = 0, // Text whose size the field before it may give.
    IPL_FORMAT_TEXT = 's',
    IPL_FORMAT_INT = 'i',
    IPL_FORMAT_NATURAL = 'n',
    IPL_FORMAT_DAY = 'd',
    IPL_FORMAT_FLOAT = 'f',
    IPL_FORMAT_BOOLEAN = 'b',
    IPL_FORMAT_CHAR = 'h',
    IPL_FORMAT_TIME = 'T',
    IPL_FORMAT_CODE = 'E',
    IPL_FORMAT_CODES = 'L',
    IPL_FORMAT_COUNT = 'G',
} IplFormat;

// The parts of a message, in their order.
typedef enum {
    IPL_IN_HEADER,
    IPL_IN_BODY,
    IPL_IN_TRAILER,
} IplSection;

typedef struct {
    IplLexicon codes;
    IplWord separator;
    bool are_ints; // Each is then there without its leading zeros too.
} IplCodeSet;

typedef struct IplLevel IplLevel;

// What one field of a message or of a group may hold.
typedef struct {
    IplFormat format;
    IplSection section; // In a group it is that of the group's count, and is not set.
    union {
        IplTimeKind time;
        const IplCodeSet *set;
        IplLevel *group;
    };
    const char *union_type; // As in an IplField.
    uint64_t last_entry;    // The serial number of the last message or entry that had the field.
} IplFieldRule;

// A message or a group, with the fields of its components. Messages share their groups.
struct IplLevel {
    IplLexicon fields; // IplFieldRule
    const IplFieldRule *first;
    const IplPart *picks; // Of a message that goes to the model.
    bool allows_any_body;

    // These are a group's, and change as a message is judged. It is never open twice at once.
    IplLevel *outer; // NULL unless it is an open group.
    IplFixTag count_tag;
    int64_t awaited; // How many more entries its count promises.
    uint64_t entry;  // The serial number of the open entry, or 0 before the first.
};

typedef struct {
    IplLexicon tags;
    IplLexicon messages; // IplLevel
    IplLevel *envelope;  // It serves for each message whose body is not checked.
} IplVersionRules;

struct IplRules {
    const IplCatalogue *catalogue;
    IplLexicon versions; // IplVersionRules
    const IplVersionRules *first_version;
    IplLexicon lengths; // From the tag of some data to the IplFixTag of its length.
    uint64_t last_entry;
    // The last good timestamp that had a fraction, up to its point, and its whole size.
    char last_stamp[sizeof "YYYYMMDD-hh:mm:ss." - 1];
    size_t last_stamp_size;
    // The collector scans none of the tables, so this list of their blocks keeps them alive.
    const IplCell *blocks;
};

static inline IplFixTag ipl_keyed(IplWord text) {
    uint64_t key = IPL_EMPTY_KEY;
    for (size_t i = 0; i < text.size; i++)
        key = ipl_extend_key(key, text.bytes[i]);
    return (IplFixTag){text, key};
}

static inline bool ipl_are_same_words(IplFixTag one, IplFixTag other) {
    if (one.key != other.key || one.text.size != other.text.size)
        return false;
    return __builtin_expect(one.text.size < sizeof one.key, true) ||
           memcmp(one.text.bytes, other.text.bytes, one.text.size) == 0;
}

// Returns the word's place, or else the free one that it would take.
static inline IplLexeme *ipl_place_of_word(const IplLexicon *lexicon, IplFixTag word) {
    for (uint64_t hash = word.key * UINT64_C(0x9E3779B97F4A7C15) >> 40;; hash++) {
        IplLexeme *place = &lexicon->places[hash & lexicon->mask];
        if (!place->meaning || ipl_are_same_words(place->word, word))
            return place;
    }
}

// Returns NULL if the word is not there.
static inline void *ipl_look_up(const IplLexicon *lexicon, IplFixTag word) {
    return ipl_place_of_word(lexicon, word)->meaning;
}

#endif
