// Describes the fields of events, as hosts/venue/schema.h has them.
#ifndef IPL_FRONTEND_IPL_LOWER_LAYOUT_H
#define IPL_FRONTEND_IPL_LOWER_LAYOUT_H

#include "frontend/ipl/lower/lowerer.h"
#include "ir/data.h"

typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    IrTable fields; // Only their types are kept here.
    IrTable conditions;
    Map callbacks;              // From a function's node to its place.
    VEC(const Node *) outlined; // The records, in the order of their outlines.
    Map outline_places;
    Map blamed; // The binders that have had an error.
} Layouts;

// layout.c
IrNode *lay_out_event(Layouts *layouts, const Event *event);

// A function becomes a callback only when something needs it. `function` may be NULL.
int64_t callback_for(Layouts *layouts, const Node *function);

// outlines.c
// Returns the index of the outline of all that the dictionary gives the record.
int64_t outline_of(Layouts *layouts, const Node *record);
// For after the last event is laid out.
IrNode *describe_outlines(Layouts *layouts);
const char *describe_message_names(const Program *program);
const char *describe_odd_tags(const Program *program);

// tags.c
// A component may be in several events, but a binder gets just one error.
Diagnostic *report_once(Layouts *layouts, const Binder *binder, const char *message);
// Reports a tag or a code, as `what` says, that is among those taken.
void claim_tag(Layouts *layouts, Map *taken, Name key, const Binder *binder, const char *what);
// Reports a tag or a code that is empty, or holds a separator or one of the `forbidden` characters.
void require_fit_for_fix(Layouts *layouts, const Binder *binder, const char *text,
                         const char *forbidden);

#endif
