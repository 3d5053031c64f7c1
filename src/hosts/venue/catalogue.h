// A model's description, with the types and the index of tags that reading and writing need.
#ifndef IPL_HOSTS_VENUE_CATALOGUE_H
#define IPL_HOSTS_VENUE_CATALOGUE_H

#include "hosts/venue/schema.h"
#include "runtime/io/reader.h"
#include "runtime/program.h"

// A field with its type. If that is an option, this has the type of its content.
typedef struct IplPart {
    IplField field;
    const IplType *type; // NULL if the field has no index.
    bool is_optional;
    bool is_stamped;             // A session sets it, over anything that the model has.
    const struct IplPart *parts; // An array of the fields within this one.
    const struct IplPart *parts_end;
    const IplString *const *codes; // An array of an enum's codes.
    size_t code_count;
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
    uint64_t key;
    const IplString *tag;
    const IplPart *part;
    bool is_short;
    bool is_stray;               // It belongs inside a group, and `part` is that group.
    const IplString *length_tag; // In place of a part, if the owner is the protocol itself.
} IplTagEntry;

typedef struct {
    const IplEvent *event;
    const IplPart *content; // As it is read, when a field with a default is an option.
    const IplPart *sent;    // As it is written, if it is outbound.
} IplEventKind;

typedef struct {
    const IplProgram *program;
    const IplProtocol *protocol;
    const IplType *state_type;
    IplEventKind *kinds;
    size_t kind_count;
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
} IplCatalogue;

IplCatalogue ipl_catalogue_new(const IplProgram *program);

// Returns what follows the name in a listing, or NULL if it is not there.
const char *ipl_find_listed(const IplString *listing, IplWord name);

// The record of a component, or of a group's entry.
static inline const IplType *ipl_record_of(const IplPart *owner) {
    return owner->field.role == IPL_ROLE_GROUP ? owner->type->parts[0] : owner->type;
}

// Gives the part's value in its owner's record, and returns whether it has one.
static inline bool ipl_part_value(const IplPart *part, const IplValue *record, IplValue *value) {
    if (!part->type || (part->is_optional && !record[part->field.index].fields))
        return false;
    *value = record[part->field.index];
    if (part->is_optional)
        *value = ipl_unwrap(part->type, *value);
    return true;
}

static inline IplValue ipl_call_back(const IplCatalogue *catalogue, int64_t callback,
                                     const IplValue *arguments) {
    return ipl_call(catalogue->program->callbacks[callback], arguments);
}

static inline IplWord ipl_word_in(const IplString *string) {
    return (IplWord){string->bytes, string->size};
}

// Tags and codes are too short for a call of memcmp to pay.
static inline bool ipl_word_equals(IplWord word, const IplString *string) {
    if (word.size != string->size)
        return false;
    for (size_t i = 0; i < word.size; i++)
        if (word.bytes[i] != string->bytes[i])
            return false;
    return true;
}

// Returns the tag's place in the table, or else the free one that it would take.
static inline IplTagEntry *ipl_place_of_tag(const IplCatalogue *catalogue, const void *owner,
                                            IplFixTag tag) {
    for (uint64_t hash = ((uintptr_t)owner + tag.key) * UINT64_C(0x9E3779B97F4A7C15) >> 40;;
         hash++) {
        IplTagEntry *place = &catalogue->tags[hash & (catalogue->tag_capacity - 1)];
        if (!place->owner || (place->owner == owner && place->key == tag.key &&
                              ((place->is_short && tag.text.size < sizeof tag.key) ||
                               ipl_word_equals(tag.text, place->tag))))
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
