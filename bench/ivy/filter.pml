/* Peterson's filter lock. Each level holds one process back, so just one gets past them all. */

#define TOP (N - 1)

mtype = { climbing, yielding, waiting };

byte height[N];
mtype doing[N] = climbing;
byte victim[N];
/* For each level, how many are at or above it. A guard cannot have a loop. */
byte crowd[N];

byte i; /* It is 0 between steps, so that it adds no states. */

active [N] proctype node() {
    do
    :: d_step {
           doing[_pid] == climbing && height[_pid] < TOP ->
           height[_pid]++;
           crowd[height[_pid]]++;
           doing[_pid] = yielding
       }
    :: d_step { doing[_pid] == yielding -> victim[height[_pid]] = _pid; doing[_pid] = waiting }
    :: d_step {
           doing[_pid] == waiting && (victim[height[_pid]] != _pid || crowd[height[_pid]] == 1) ->
           if
           :: height[_pid] == TOP ->
              for (i : 0 .. N - 1) {
                  assert(!(doing[i] == climbing && height[i] == TOP))
              }
           :: else
           fi;
           i = 0;
           doing[_pid] = climbing
       }
    :: d_step {
           doing[_pid] == climbing && height[_pid] == TOP ->
           for (i : 1 .. TOP) {
               crowd[i]--
           }
           i = 0;
           height[_pid] = 0
       }
    od
}
