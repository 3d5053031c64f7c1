// Follows the paths through one event's handlers, one at a time.
#ifndef IPL_PROVER_PATHS_H
#define IPL_PROVER_PATHS_H

#include "prover/coverage.h"
#include "prover/search.h"
#include "prover/steps.h"

typedef struct {
    const Simulation *simulation;
    Search *search;
    Remarks undecided;
    Names remarks; // Each text and site that has been remarked on.
    Map remarked;
    Span flow_span;
    size_t path_count;
    bool overlooks_bound; // Set it while one case will do, and need not be from beyond the bound.
    bool has_overlooked;
    // So far, no guess has decided more than whether an event is accepted, which a run will show.
    bool trusts_guesses;
} Explorer;

// Adds it unless it is there. The span may have no source.
void explorer_remark(Explorer *explorer, Remarks *remarks, const char *text, const char *site);
void explorer_note_undecided(Explorer *explorer, const char *reason, Span span);

// Whether a finding is worth running. If not, and that is in doubt, it says so.
bool explorer_accepts(Explorer *explorer, Finding finding, Span place);

// Whether it holds in some run that can be followed. If that is in doubt, it says so.
bool explorer_can_have(Explorer *explorer, Term *path);

// One way for a branch to go.
typedef struct {
    bool is_taken;
    bool was_open;
    bool has_other; // The other way has yet to be followed.
} Decision;

// Set the first five.
typedef struct {
    Explorer *explorer;
    const Moment *before;
    Stimulus stimulus;
    Term *start;      // What holds of the run so far.
    bool is_accepted; // Only the paths on which every condition holds are wanted.

    // The path in hand.
    Step step;
    Branches branches;
    Term *path;  // What holds on it, up to its last branch. It may yet end in an error.
    Term *error; // If it has ended early because each run on it fails: what holds of those.

    VEC(Decision) decisions;
    size_t next;
    Term *last_loss;
    const Gap *last_miss;
    Knowledge knowledge; // Before the first path.
    bool has_begun;
} Paths;

// Moves to the next path. Returns false if there is none.
bool paths_next(Paths *paths);

#endif
