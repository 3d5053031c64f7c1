// Fixed-point multiplication and division. `scale` is the integer that stands for 1.0, or whatever
// power of ten gives the result its places if the operands' differ. Both work
// in 128 bits, and drop the extra digits by Euclidean division.
#ifndef IPL_RUNTIME_VALUES_DECIMAL_H
#define IPL_RUNTIME_VALUES_DECIMAL_H

#include <stdint.h>

int64_t ipl_decimal_multiply(int64_t left, int64_t right, int64_t scale);

// Dividing by zero is a run-time error.
int64_t ipl_decimal_divide(int64_t left, int64_t right, int64_t scale);

// These two give the nearest value, and pass a double as its bits. For the second, a half rounds
// away from zero, and a double that does not fit is a run-time error.
int64_t ipl_decimal_to_real(int64_t units, int64_t scale);
int64_t ipl_decimal_of_real(int64_t real, int64_t scale);

#endif
