// Dynamic values in error messages.
#ifndef IPL_RUNTIME_DYNAMIC_DESCRIBE_H
#define IPL_RUNTIME_DYNAMIC_DESCRIBE_H

#include "runtime/values/value.h"

// What an error message calls a dynamic value, such as "the int 5". It has a terminator.
const char *ipl_describe(IplValue value);

// The first `{}` in the message stands for a description of `first`, and any other for `second`.
_Noreturn void ipl_fail_about(const IplString *message, IplValue first, IplValue second);

#endif
