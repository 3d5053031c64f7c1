/* Peterson's filter lock. Each level holds one process back, so just one gets past them all. */

#define TOP (N - 1)

mtype = { climbing, yielding, waiting };

byte height[N];
mtype doing[N] = climbing;
byte victim[N];
/* For each level, how many are at or above it. A guard cannot have a loop. */
byte crowd[N];

byte i; /* It is 0 between steps, so that it adds no states. */

inline step_of_node(n) {
    if
    :: d_step {
           doing[n] == climbing && height[n] < TOP ->
           height[n]++;
           crowd[height[n]]++;
           doing[n] = yielding
       }
    :: d_step { doing[n] == yielding -> victim[height[n]] = n; doing[n] = waiting }
    :: d_step {
           doing[n] == waiting && (victim[height[n]] != n || crowd[height[n]] == 1) ->
           if
           :: height[n] == TOP ->
              for (i : 0 .. N - 1) {
                  assert(!(doing[i] == climbing && height[i] == TOP))
              }
           :: else
           fi;
           i = 0;
           doing[n] = climbing
       }
    :: d_step {
           doing[n] == climbing && height[n] == TOP ->
           for (i : 1 .. TOP) {
               crowd[i]--
           }
           i = 0;
           height[n] = 0
       }
    fi
}

#define OTHER_STEPS
#include "system.pml"
