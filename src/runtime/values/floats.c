#include "runtime/values/floats.h"

#include <math.h>

// Long division in binary. Every step is exact, and a double has room to double the largest float.
int64_t ipl_float_remainder(int64_t dividend, int64_t divisor) {
    double rest = __builtin_fabsf(ipl_float_of_word(dividend));
    double unit = __builtin_fabsf(ipl_float_of_word(divisor));
    if (!isfinite(rest) || !(unit > 0))
        return ipl_word_of_float(NAN);
    double step = unit;
    while (2 * step <= rest)
        step *= 2;
    while (rest >= unit) {
        rest -= step <= rest ? step : 0;
        step /= 2;
    }
    return ipl_word_of_float(dividend < 0 ? -(float)rest : (float)rest);
}
