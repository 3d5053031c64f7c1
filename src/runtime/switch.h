// Calling a function on another stack. A thread could give it one too, but handing a call to a
// thread takes microseconds, and the child of a fork would have lost it.
#ifndef IPL_RUNTIME_SWITCH_H
#define IPL_RUNTIME_SWITCH_H

#include <stddef.h>

void ipl_switch_stack(char *low, size_t size, void (*body)(void *context), void *context);

#endif
