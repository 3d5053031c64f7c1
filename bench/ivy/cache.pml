/* Cache coherence through a directory, after Steven German's protocol. Sets of nodes are bit masks. */

mtype = { none, shared, exclusive, quiet, recall, grant_shared, grant_exclusive };

mtype held[N] = none;
mtype asks[N] = none;
mtype told[N] = quiet;
unsigned returned : N;

unsigned sharers : N;
unsigned to_recall : N;
bit is_owned;
mtype wanted = none;
byte asker;

byte i; /* It is 0 between steps, so that it adds no states. */

inline step_of_node(n) {
    if
    :: d_step { asks[n] == none && held[n] == none -> asks[n] = shared }
    :: d_step { asks[n] == none && held[n] != exclusive -> asks[n] = exclusive }
    :: d_step {
           wanted == none && asks[n] != none ->
           wanted = asks[n];
           asker = n;
           asks[n] = none;
           to_recall = sharers
       }
    :: d_step {
           (wanted == exclusive || wanted == shared && is_owned) &&
           (to_recall & (1 << n)) && told[n] == quiet ->
           told[n] = recall;
           to_recall = to_recall & ~(1 << n)
       }
    :: d_step {
           told[n] == recall && !(returned & (1 << n)) ->
           told[n] = quiet;
           held[n] = none;
           returned = returned | (1 << n)
       }
    :: d_step {
           wanted != none && (returned & (1 << n)) ->
           returned = returned & ~(1 << n);
           sharers = sharers & ~(1 << n);
           is_owned = false
       }
    :: d_step {
           told[n] == grant_shared || told[n] == grant_exclusive ->
           held[n] = (told[n] == grant_exclusive -> exclusive : shared);
           told[n] = quiet;
           for (i : 0 .. N - 1) {
               assert(i == n || held[i] == none || held[i] == shared && held[n] == shared)
           }
           i = 0
       }
    fi
}

inline step_of_directory() {
    if
    :: d_step {
           wanted != none && !is_owned && told[asker] == quiet && (wanted == shared || !sharers) ->
           told[asker] = (wanted == exclusive -> grant_exclusive : grant_shared);
           sharers = sharers | 1 << asker;
           is_owned = (wanted == exclusive);
           wanted = none;
           asker = 0
       }
    fi
}

#define OTHER_STEPS :: step_of_directory()
#include "system.pml"
