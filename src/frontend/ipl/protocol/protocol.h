// Carries out the declarations of a protocol. They change the dictionary's types, and add records,
// events and functions to the program, so that the checker has to know of little but `send`.
#ifndef IPL_FRONTEND_IPL_PROTOCOL_PROTOCOL_H
#define IPL_FRONTEND_IPL_PROTOCOL_PROTOCOL_H

#include "frontend/ipl/query/index.h"
#include "frontend/ipl/resolve/resolve.h"

// Takes each of the steps below in turn, unless one of them stops the program.
void protocol_expand(Program *program);

// customise.c: `extend`, `using`, `overrideFieldTypes` and `precision`.
void protocol_customise(Program *program);

// wire.c: what FIX implies about the dictionary's fields.
void protocol_find_counts(Program *program);
void protocol_find_raw_data(Program *program);
void protocol_find_odd_tags(Program *program);
// A field whose enum takes several values holds a set.
void protocol_make_sets(Program *program);

// picks.c: each `message` becomes a record, and each `repeatingGroup` narrows one.
void protocol_pick(Program *program);

// events.c
void protocol_list_events(Program *program);

// hooks.c: each condition, default and handler becomes a function.
void protocol_make_hooks(Program *program);

// claims.c: what the prover is to try. Each invariant becomes a hook too.
void protocol_list_flows(Program *program);
void protocol_list_claims(Program *program);

// A record that no file declares in so many words.
Declaration *protocol_add_record(Program *program, DeclarationKind kind, File *file,
                                 Identifier name);

// The record that a field has as its type or as its option's content, or NULL.
Declaration *protocol_record_of(Program *program, const Member *field);

#endif
