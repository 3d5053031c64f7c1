// The arithmetic that compiled code leaves to the runtime: that of decimal.h and of floats.h.
#include <math.h>

#include "runtime/error.h"
#include "runtime/values/decimal.h"
#include "runtime/values/floats.h"

__extension__ typedef __int128 Wide;

static int64_t divide_and_narrow(Wide dividend, int64_t divisor) {
    bool is_narrow = dividend > INT64_MIN && dividend <= INT64_MAX; // Wide division is far slower.
    Wide quotient = is_narrow ? (int64_t)dividend / divisor : dividend / divisor;
    if (quotient * divisor > dividend)
        quotient += divisor > 0 ? -1 : 1;
    if (quotient < INT64_MIN || quotient > INT64_MAX)
        ipl_fail_overflow();
    return (int64_t)quotient;
}

int64_t ipl_decimal_multiply(int64_t left, int64_t right, int64_t scale) {
    return divide_and_narrow((Wide)left * right, scale);
}

int64_t ipl_decimal_divide(int64_t left, int64_t right, int64_t scale) {
    if (right == 0)
        ipl_fail_division();
    return divide_and_narrow((Wide)left * scale, right);
}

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
