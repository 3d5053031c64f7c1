/* One process takes every step. A process for each node would make the state at least twice as
   large. */

active proctype system() {
    do
    OTHER_STEPS
    :: step_of_node(0)
    :: step_of_node(1)
#if N > 2
    :: step_of_node(2)
#endif
#if N > 3
    :: step_of_node(3)
#endif
#if N > 4
    :: step_of_node(4)
#endif
#if N > 5
    :: step_of_node(5)
#endif
#if N > 6
    :: step_of_node(6)
#endif
#if N > 7
    :: step_of_node(7)
#endif
#if N > 8
    :: step_of_node(8)
#endif
    od
}
