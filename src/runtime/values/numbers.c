// The arithmetic that compiled code leaves to the runtime: that of numbers.h, decimal.h and
// floats.h.
#include "runtime/values/numbers.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "runtime/error.h"
#include "runtime/values/decimal.h"
#include "runtime/values/floats.h"
#include "support/float.h"

__extension__ typedef __int128 Wide;

int64_t ipl_multiply_modulo(int64_t left, int64_t right, int64_t modulus) {
    if (modulus == 0)
        ipl_fail_division();
    Wide size = modulus < 0 ? -(Wide)modulus : modulus;
    Wide remainder = (Wide)left * right % size;
    return (int64_t)(remainder < 0 ? remainder + size : remainder);
}

void ipl_fail_shift(int64_t distance) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR,
             "cannot shift by %" PRId64 " bits: the distance must be from 0 to 63", distance);
}

static _Noreturn void fail_to_fit(int64_t real, const char *type) {
    char digits[IPL_NUMBER_MAX_SIZE];
    int size = (int)ipl_format_double(ipl_real_of_word(real), digits);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%.*s does not fit in %s", size, digits, type);
}

void ipl_fail_real_to_int(int64_t real) {
    fail_to_fit(real, "an int");
}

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

// If both numbers are exact as doubles, one division rounds correctly. Otherwise the quotient is
// worked out to more bits than a double holds, and its last bit records whether any were lost.
int64_t ipl_decimal_to_real(int64_t units, int64_t scale) {
    const int64_t exact = INT64_C(1) << DBL_MANT_DIG;
    if (units >= -exact && units <= exact)
        return ipl_word_of_real((double)units / (double)scale);
    Wide size = (units < 0 ? -(Wide)units : units) << (IPL_WORD_BITS - 1);
    double quotient = (double)(size / scale | (size % scale != 0)) / IPL_REAL_INT_LIMIT;
    return ipl_word_of_real(units < 0 ? -quotient : quotient);
}

// The double is a whole number of 53 bits times a power of two, so the product can be exact.
int64_t ipl_decimal_of_real(int64_t real, int64_t scale) {
    double number = ipl_real_of_word(real);
    if (!ipl_real_fits_int(number))
        fail_to_fit(real, "a float");
    int exponent = 0;
    Wide size =
        (Wide)(int64_t)ldexp(frexp(__builtin_fabs(number), &exponent), DBL_MANT_DIG) * scale;
    int shift = DBL_MANT_DIG - exponent;
    if (shift <= 0)
        size <<= -shift;
    else
        size = shift < 2 * IPL_WORD_BITS ? ((size >> (shift - 1)) + 1) >> 1 : 0;
    Wide units = number < 0 ? -size : size;
    if (units < INT64_MIN || units > INT64_MAX)
        fail_to_fit(real, "a float");
    return (int64_t)units;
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
