// A model's description, with the types and the index of tags that reading and writing need.
#ifndef IPL_HOSTS_VENUE_CATALOGUE_H
#define IPL_HOSTS_VENUE_CATALOGUE_H

#include "hosts/venue/schema.h"
#include "runtime/io/reader.h"
#include "runtime/io/template.h"
#include "runtime/program.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"

// The commonest sorts of field, which the readers and writers tell apart with one test.
typedef enum {
    IPL_FORM_OTHER,
    IPL_FORM_TEXT, // A string that is no time, and has no length before it.
    IPL_FORM_CODE, // One case of an enum.
    IPL_FORM_DECIMAL,
    IPL_FORM_TIME,
    IPL_FORM_COMPONENT,
    IPL_FORM_GROUP,
} IplForm;

enum {
    IPL_KIND_BUCKETS = 32,
    IPL_UNLISTED = UINT8_MAX,
};

// A field with its type. If that is an option, this has the type of its content. What each message
// needs comes first, so that it takes few lines of the processor's cache.
typedef struct IplPart {
    // A guess at the field that comes after this one in a message: whatever came last time.
    const struct IplPart *follower;
    uint64_t short_key; // Of its tag, or zero if that is too long for its key to be unique.
    uint32_t slot;      // These two are the field's.
    uint32_t index;
    uint8_t form; // An IplForm.
    // The same, but IPL_FORM_OTHER unless the record always holds the value, and it is written as
    // it is, after `lead`.
    uint8_t plain_form;
    uint8_t lead_size;
    bool is_optional;
    bool has_box;                  // It is optional, and its content is in a box.
    bool is_bare;                  // It is one value, which the record holds as it is.
    bool is_written;               // The model has its value, and the writer does not work it out.
    bool is_stamped;               // A session sets it, over anything that the model has.
    char lead[IPL_STRING_PADDING]; // `TAG=`.
    const IplType *type;           // NULL if the field has no index.
    const IplString *const *codes; // An array of an enum's codes.
    int places;                    // Of a decimal.
    IplTimeKind time_kind;

    // These are for a component, a group or an event.
    bool holds_only_bare;        // Each field of its record is a part that is bare.
    const struct IplPart *parts; // An array of the fields within this one.
    const struct IplPart *parts_end;
    const struct IplPart *leader; // A guess at the one that comes first.
    uint32_t record_size;         // In words.
    uint32_t plain_count;         // How many they are, with those of its plain components.
    // A bit at the index of each whose plain form is text or a code, and a list of the rest that
    // may need a check before they are sent.
    uint64_t plain_texts;
    uint64_t plain_codes;
    const struct IplPart *first_unplain;
    const struct IplPart *next_unplain;

    // The case whose code is just that byte, or IPL_UNLISTED to say that it must be sought.
    uint8_t case_of_byte[IPL_ASCII_COUNT];
    size_t code_count;
    IplField field;
} IplPart;

// A tag, with an integer key that is quick to compare. For a tag of up to seven bytes the key is a
// 1 followed by those bytes, and so is unique. For a longer one it is only a hash.
typedef struct {
    IplWord text;
    uint64_t key;
} IplFixTag;

enum {
    IPL_EMPTY_KEY = 1
};

static inline uint64_t ipl_extend_key(uint64_t key, char byte) {
    return (key << 8 | key >> 56) + (unsigned char)byte;
}

enum {
    IPL_SIEVE_BITS = 12
};

// The sieve is a small table of these flags, indexed by a hash of the tag, like a Bloom filter. A
// tag with no flag set is one that the model ignores, and is skipped with no search of the hash
// table.
typedef enum {
    IPL_SIEVE_MATTERS = 1,
    IPL_SIEVE_IS_RAW = 2,
} IplSieveFlags;

static inline size_t ipl_sieve_place(uint64_t key) {
    return key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - IPL_SIEVE_BITS);
}

// What a tag means within an event or a group.
typedef struct {
    const void *owner;
    uint64_t short_key; // Zero if the tag is too long for its key to be unique.
    const IplString *tag;
    const IplPart *part;
    bool is_stray;               // It belongs inside a group, and `part` is that group.
    const IplString *length_tag; // In place of a part, if the owner is the protocol itself.
} IplTagEntry;

typedef struct IplEventKind {
    const IplEvent *event;
    const struct IplEventKind *next_in_bucket;
    const IplPart *content; // As it is read, when a field with a default is an option.
    const IplPart *sent;    // As it is written, if it is outbound.
    size_t template;        // For writing that as JSON.
} IplEventKind;

typedef struct {
    const IplProgram *program;
    const IplProtocol *protocol;
    const IplType *state_type;
    IplEventKind *kinds;
    size_t kind_count;
    const IplEventKind *buckets[IPL_KIND_BUCKETS]; // The messages, by the last byte of MsgType.
    // The parts and the codes of all the events lie in these two blocks. The collector does not
    // follow pointers into the middle of a block, so only these members keep them alive.
    IplPart *parts;
    size_t part_count;
    const IplString **codes;
    size_t code_count;
    const IplString **outlines;
    IplTagEntry *tags; // A hash table, whose size is a power of two.
    size_t tag_capacity;
    unsigned char *sieve; // Of IplSieveFlags.
    IplTemplates templates;
} IplCatalogue;

IplCatalogue ipl_catalogue_new(const IplProgram *program);

// Lets the venue's own messages be told apart and read. Until then, their tags are skipped.
void ipl_catalogue_index_outbound(const IplCatalogue *catalogue);

// Returns what follows the name in a listing, or NULL if it is not there.
const char *ipl_find_listed(const IplString *listing, IplWord name);

// The record of a component, or of a group's entry.
static inline const IplType *ipl_record_of(const IplPart *owner) {
    return owner->field.role == IPL_ROLE_GROUP ? owner->type->parts[0] : owner->type;
}

// The MsgType must not be empty.
static inline size_t ipl_bucket_of(IplWord code) {
    return (unsigned char)code.bytes[code.size - 1] % IPL_KIND_BUCKETS;
}

static inline IplValue ipl_call_back(const IplCatalogue *catalogue, int64_t callback,
                                     const IplValue *arguments) {
    return ipl_call(catalogue->program->callbacks[callback], arguments);
}

static inline IplWord ipl_word_in(const IplString *string) {
    return (IplWord){string->bytes, string->size};
}

static inline bool ipl_word_equals(IplWord word, const IplString *string) {
    return word.size == string->size && ipl_are_same_bytes(word.bytes, string->bytes, word.size);
}

// Returns the tag's place in the table, or else the free one that it would take.
static inline IplTagEntry *ipl_place_of_tag(const IplCatalogue *catalogue, const void *owner,
                                            IplFixTag tag) {
    for (uint64_t hash = ((uintptr_t)owner + tag.key) * UINT64_C(0x9E3779B97F4A7C15) >> 40;;
         hash++) {
        IplTagEntry *place = &catalogue->tags[hash & (catalogue->tag_capacity - 1)];
        if (place->owner == owner &&
            (tag.text.size < sizeof tag.key ? place->short_key == tag.key
                                            : ipl_word_equals(tag.text, place->tag)))
            return place;
        if (!place->owner)
            return place;
    }
}

// The owner is the part for an event or a group, or the protocol. Returns NULL if it lacks the tag.
static inline const IplTagEntry *ipl_find_tag(const IplCatalogue *catalogue, const void *owner,
                                              IplFixTag tag) {
    const IplTagEntry *place = ipl_place_of_tag(catalogue, owner, tag);
    return place->owner ? place : NULL;
}

#endif
