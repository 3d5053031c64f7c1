// Arithmetic on ints that compiled code leaves to the runtime.
#ifndef IPL_RUNTIME_VALUES_NUMBERS_H
#define IPL_RUNTIME_VALUES_NUMBERS_H

#include <stdint.h>

// The Euclidean remainder of the exact product. A modulus of zero is a run-time error.
int64_t ipl_multiply_modulo(int64_t left, int64_t right, int64_t modulus);

_Noreturn void ipl_fail_shift(int64_t distance);

#endif
