// A file with all that it imports, as each phase hands it to the next.
#ifndef IPL_FRONTEND_IPL_PROGRAM_H
#define IPL_FRONTEND_IPL_PROGRAM_H

#include "frontend/frontend.h"
#include "frontend/ipl/traits.h"
#include "hosts/venue/schema.h"

// A message, an action or a state may come to this many fields, with those of its records.
enum {
    PROGRAM_MAX_FIELDS = 20000
};

typedef struct {
    Name name; // NULL for the file that is being compiled.
    const Source *source;
    bool is_xml;
    Node *block;
    const char *begin_string; // The version of FIX that it says it is for, or NULL.
} File;

// A message that the model picks, or an action.
struct Event {
    Name name;
    Name full_name; // With that of its file.
    Name code;      // NULL for an action.
    const char *begin_string;
    bool is_outbound;
    size_t index;
    Node *record;
    Node *handlers[IPL_VERDICTS]; // Functions.
};

typedef struct {
    Name tag;
    Name length_tag;
} RawTags;

typedef struct {
    FrontendJob *job;
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    Unifier *unifier;

    Node *top;         // A block with the top level of each file, after those that it imports.
    VEC(File *) files; // Each before those that it imports.
    Map file_of_source;
    // From a name to its declaration. An imported one is there under `FILE.NAME` as well.
    Map types;
    Map messages;

    VEC(Event *) events;
    Map outbound;       // From a name to its Event.
    VEC(Node *) blocks; // The `let` that each `internal` block becomes.
    VEC(RawTags) raw_tags;
    VEC(Name) odd_tags; // Those that are not numbers.
    bool is_model;
    bool is_script;   // It has a `main`, or a top-level statement that is no `let`.
    bool lacks_names; // A change to the dictionary has failed, so more errors would follow from it.

    // These two last from one input to the next.
    Map inputs;       // The sources that no import brought in.
    Map declarations; // From the IrType of a record or an enum. The checker fills it.
} Program;

static inline bool is_imported(const Program *program, Span span) {
    return !set_has(&program->inputs, span.source);
}

// Whether the node is a record's declaration that plays this role.
static inline bool has_role(const Node *node, Role role) {
    return node && node->kind == NODE_RECORD_DECLARATION && node->traits->role == role;
}

static inline Name tag_of(const Binder *member) {
    return member->traits->tag ? member->traits->tag : member->name;
}

#endif
