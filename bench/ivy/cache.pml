/* Cache coherence through a directory, after Steven German's protocol. Sets of nodes are bit masks. */

#define ME (1 << _pid)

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

active [N] proctype node() {
    do
    :: d_step { asks[_pid] == none && held[_pid] == none -> asks[_pid] = shared }
    :: d_step { asks[_pid] == none && held[_pid] != exclusive -> asks[_pid] = exclusive }
    :: d_step {
           wanted == none && asks[_pid] != none ->
           wanted = asks[_pid];
           asker = _pid;
           asks[_pid] = none;
           to_recall = sharers
       }
    :: d_step {
           (wanted == exclusive || wanted == shared && is_owned) &&
           (to_recall & ME) && told[_pid] == quiet ->
           told[_pid] = recall;
           to_recall = to_recall & ~ME
       }
    :: d_step {
           told[_pid] == recall && !(returned & ME) ->
           told[_pid] = quiet;
           held[_pid] = none;
           returned = returned | ME
       }
    :: d_step {
           wanted != none && (returned & ME) ->
           returned = returned & ~ME;
           sharers = sharers & ~ME;
           is_owned = false
       }
    :: d_step {
           told[_pid] == grant_shared || told[_pid] == grant_exclusive ->
           held[_pid] = (told[_pid] == grant_exclusive -> exclusive : shared);
           told[_pid] = quiet;
           for (i : 0 .. N - 1) {
               assert(i == _pid || held[i] == none || held[i] == shared && held[_pid] == shared)
           }
           i = 0
       }
    od
}

active proctype directory() {
    do
    :: d_step {
           wanted != none && !is_owned && told[asker] == quiet && (wanted == shared || !sharers) ->
           told[asker] = (wanted == exclusive -> grant_exclusive : grant_shared);
           sharers = sharers | 1 << asker;
           is_owned = (wanted == exclusive);
           wanted = none;
           asker = 0
       }
    od
}
