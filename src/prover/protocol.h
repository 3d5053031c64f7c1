// A model's events and their fields, read from the data that describes them to the venue's host.
#ifndef IPL_PROVER_PROTOCOL_H
#define IPL_PROVER_PROTOCOL_H

#include "hosts/venue/schema.h"
#include "ir/ir.h"

typedef VEC(const char *) Codes;

// See IplField. A field that only marks where an entry starts is left out.
typedef struct Field {
    const char *label;
    const char *tag;
    const char *opening_tag; // The first that FIX writes for it.
    const char *first_tag;
    const char *union_type;
    IplFieldRole role;
    size_t index;
    bool is_data;
    bool has_default;
    bool is_derived;
    Codes codes;
    VEC(const struct Field *) parts;
} Field;

typedef struct {
    const char *name;
    size_t index;
    bool is_action;
    bool is_outbound;
    bool schedules;    // Its handlers may.
    unsigned handlers; // A bit for each verdict that has one.
    const IrFunction *function;
    const IrType *type; // Of the record that it is read into.
    const Field *content;
} Event;

typedef struct {
    VEC(Event) events;
    const IrFunction *current_state; // NULL if the module is no model.
    const IrFunction *enter_state;
    bool reads_clock;
    Map open_enums; // A set of the types that an event can give a value that is none of their
                    // cases.
} Protocol;

Protocol protocol_read(Arena *arena, const IrModule *module);

// The part of a component, or of a group's entry, that is at this index in its record. Or NULL.
const Field *protocol_part_at(const Field *owner, size_t index);

#endif
