// A model's description, with the types and the index of tags that reading and writing need.
#ifndef IPL_RUNTIME_HOSTS_VENUE_SCHEMA_H
#define IPL_RUNTIME_HOSTS_VENUE_SCHEMA_H

#include "runtime/hosts/program.h"
#include "runtime/hosts/venue/protocol.h"
#include "runtime/reader.h"

// A field with its type. If that is an option, this has the type of its content.
typedef struct {
    const IplField *field;
    const IplType *type; // NULL if the field has no index.
    bool is_optional;
} IplPart;

// What a tag means within an event or a group.
typedef struct {
    const void *owner;
    const IplString *tag;
    IplPart part;
    bool is_stray;               // It belongs inside a group, and `part` is that group.
    const IplString *length_tag; // In place of a part, if the owner is the protocol itself.
} IplTagged;

typedef struct {
    const IplEvent *event;
    IplPart content;
} IplEventKind;

typedef struct {
    const IplProgram *program;
    const IplProtocol *protocol;
    const IplType *state_type;
    IplEventKind *kinds;
    size_t kind_count;
    IplTagged *tags; // A hash table, whose size is a power of two.
    size_t tag_capacity;
} IplSchema;

IplSchema ipl_schema_new(const IplProgram *program);

// These return NULL for a tag that is not there. The owner is the field of an event or a group.
const IplTagged *ipl_find_tag(const IplSchema *schema, const IplField *owner, IplWord tag);
const IplString *ipl_find_length_tag(const IplSchema *schema, IplWord tag);

// The record of a component, or of a group's entry.
static inline const IplType *ipl_record_of(IplPart owner) {
    return owner.field->role == IPL_ROLE_GROUP ? owner.type->parts[0] : owner.type;
}

// `cell` is one of the owner's parts.
static inline IplPart ipl_part_at(IplPart owner, const IplCell *cell) {
    const IplField *field = cell->head.address;
    if (field->index == IPL_NO_INDEX)
        return (IplPart){field, NULL, true};
    const IplType *type = ipl_record_of(owner)->parts[field->index];
    bool is_optional = type->kind == IPL_KIND_OPTION;
    return (IplPart){field, is_optional ? type->parts[0] : type, is_optional};
}

// Gives the part's value in its owner's record, and returns whether it has one.
static inline bool ipl_part_value(IplPart part, const IplValue *record, IplValue *value) {
    if (!part.type || (part.is_optional && !record[part.field->index].fields))
        return false;
    *value = record[part.field->index];
    if (part.is_optional)
        *value = ipl_unwrap(part.type, *value);
    return true;
}

static inline IplValue ipl_call_back(const IplSchema *schema, int64_t callback,
                                     const IplValue *arguments) {
    return ipl_call(schema->program->callbacks[callback], arguments);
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

#endif
