// A draft holds an event's fields while they are being read, from FIX or from JSON, and is then
// turned into the model's record.
#ifndef IPL_HOSTS_VENUE_DRAFT_H
#define IPL_HOSTS_VENUE_DRAFT_H

#include "hosts/venue/catalogue.h"

// A group's value is a list, with the slots of each entry.
typedef struct {
    IplValue value;
    int64_t is_given;
} IplSlot;

typedef struct {
    const IplCatalogue *catalogue;
    bool is_outbound;         // It is a message that the venue sent, which is only judged.
    bool is_ascii;            // It is FIX in which no value needs decoding.
    IplWord name;             // Of the event. Its `bytes` are NULL until the name has been read.
    const IplEventKind *kind; // NULL if the model has no such event.
    IplSlot *slots;
    IplSlot *spare; // Empty slots on the stack, which are used before any from the heap.
    IplSlot *spare_end;
    const IplString *lack;   // Why it counts as missing a field, if it does.
    const IplField *lacking; // Which field that is.
    bool has_unknown_code;   // That field is there, but its value is unknown.
    const IplField *in_hand; // The one that is being read from FIX, for an error to blame.
    const IplString *excess; // Why a number does not fit its precision, if one does not.
} IplDraft;

// Says which event it is, and gives it empty slots.
void ipl_draft_start(IplDraft *draft, const IplEventKind *kind);

IplSlot *ipl_slots_new(IplDraft *draft, const IplField *owner);

// Of several such faults, the first is kept.
void ipl_draft_note_unknown(IplDraft *draft, const IplField *field, IplWord value);
void ipl_draft_note_missing(IplDraft *draft, const IplField *field);
void ipl_draft_note_excess(IplDraft *draft, const IplPart *part, IplWord number);

// Sets `lack` if a required field is absent. Otherwise gives the record.
bool ipl_draft_finish(IplDraft *draft, IplValue *record);

#endif
