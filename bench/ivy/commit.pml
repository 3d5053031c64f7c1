/* Two-phase commit, over a network that never forgets a message. Sets of nodes are bit masks. */

#define ALL ((1 << N) - 1)

mtype = { working, prepared, committed, aborted, pending, commit, abort };

mtype progress[N] = working;
unsigned offered : N;
unsigned counted : N;
mtype decision = pending;

byte i; /* It is 0 between steps, so that it adds no states. */

inline check_none_is(stage) {
    for (i : 0 .. N - 1) {
        assert(progress[i] != stage)
    }
    i = 0
}

inline step_of_node(n) {
    if
    :: d_step { progress[n] == working -> progress[n] = prepared; offered = offered | (1 << n) }
    :: d_step { progress[n] == working -> progress[n] = aborted; check_none_is(committed) }
    :: d_step {
           decision == pending && (offered & ~counted & (1 << n)) ->
           counted = counted | (1 << n)
       }
    :: d_step {
           decision == commit && progress[n] != committed ->
           progress[n] = committed;
           check_none_is(aborted)
       }
    :: d_step {
           decision == abort && progress[n] != aborted ->
           progress[n] = aborted;
           check_none_is(committed)
       }
    fi
}

inline step_of_leader() {
    if
    :: d_step { decision == pending && counted == ALL -> decision = commit }
    :: d_step { decision == pending -> decision = abort }
    fi
}

#define OTHER_STEPS :: step_of_leader()
#include "system.pml"
