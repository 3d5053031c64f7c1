/* Two-phase commit, over a network that never forgets a message. Sets of nodes are bit masks. */

#define ALL ((1 << N) - 1)
#define ME (1 << _pid)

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

active [N] proctype node() {
    do
    :: d_step { progress[_pid] == working -> progress[_pid] = prepared; offered = offered | ME }
    :: d_step { progress[_pid] == working -> progress[_pid] = aborted; check_none_is(committed) }
    :: d_step { decision == pending && (offered & ~counted & ME) -> counted = counted | ME }
    :: d_step {
           decision == commit && progress[_pid] != committed ->
           progress[_pid] = committed;
           check_none_is(aborted)
       }
    :: d_step {
           decision == abort && progress[_pid] != aborted ->
           progress[_pid] = aborted;
           check_none_is(committed)
       }
    od
}

active proctype leader() {
    do
    :: d_step { decision == pending && counted == ALL -> decision = commit }
    :: d_step { decision == pending -> decision = abort }
    od
}
