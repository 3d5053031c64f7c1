#include "runtime/values/decimal.h"

#include "runtime/error.h"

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
