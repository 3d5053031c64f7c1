// Arithmetic and comparisons on doubles that allow for rounding, so that a bound is never tighter
// than exact arithmetic would make it.
#include "hosts/bounds/real.h"

#include <math.h>

static const double ROUNDING = 1e-14; // Some dozens of operations' worth.
static const double RESIDUE = 1e-13;
static const double FINE_TOLERANCE = 1e-12;
// No allowance may span two integers, and those that could be unsound are much smaller.
static const double MOST_SLACK = 0.25;
static const double MOST_ROUNDED_OFF = 0.05;
static const double MOST_SNAP = 1e-6;

double ipl_real_cancellation = 1;

static double smaller(double left, double right) {
    return left < right ? left : right;
}

static double larger(double left, double right) {
    return left > right ? left : right;
}

static double scale_of(double value) {
    return larger(fabs(value), 1) * ipl_real_cancellation;
}

double ipl_real_error(double value) {
    return ROUNDING * scale_of(value);
}

double ipl_real_slack(double value) {
    return larger(smaller(IPL_REAL_TOLERANCE * scale_of(value), MOST_SLACK), ipl_real_error(value));
}

double ipl_real_snap(double value) {
    double relative = larger(IPL_REAL_TOLERANCE * fabs(value), FINE_TOLERANCE);
    return smaller(relative * ipl_real_cancellation, MOST_SNAP);
}

static bool is_exact(double value) {
    return fabs(value) < IPL_REAL_LARGEST_EXACT && value == (double)(int64_t)value;
}

// A term that would be lost in the other is enlarged to leave a residue, or the sum could pass for
// a tie in a strict comparison.
static double with_residue(double term, double other) {
    double least = RESIDUE * fabs(other);
    return term != 0 && fabs(term) < least && !is_exact(term) ? copysign(least, term) : term;
}

// A sum that is only rounding noise is zero. Any other records how much its terms have cancelled.
static int64_t sum(double left, double right) {
    double total = left + right;
    if (!isfinite(total) || (is_exact(left) && is_exact(right)))
        return ipl_word_of_real(total);
    bool is_noise = fabs(total) <= smaller(FINE_TOLERANCE * fabs(left), MOST_SNAP);
    double growth = fabs(left) / (is_noise ? 1 : larger(fabs(total), MOST_SNAP));
    ipl_real_cancellation = larger(ipl_real_cancellation, growth);
    return ipl_word_of_real(is_noise ? 0 : with_residue(left, right) + with_residue(right, left));
}

int64_t ipl_real_add(int64_t left, int64_t right) {
    return sum(ipl_real_of_word(left), ipl_real_of_word(right));
}

int64_t ipl_real_subtract(int64_t left, int64_t right) {
    return sum(ipl_real_of_word(left), -ipl_real_of_word(right));
}

static bool is_zero(double value) {
    return fabs(value) <= IPL_REAL_TOLERANCE || fabs(value) <= ROUNDING * ipl_real_cancellation;
}

int64_t ipl_real_divide(int64_t dividend, int64_t divisor) {
    double by = ipl_real_of_word(divisor);
    return ipl_word_of_real(is_zero(by) ? NAN : ipl_real_of_word(dividend) / by);
}

// Snaps a value that is nearly an integer. Neither direction is safe for `floor` and `ceiling`, so
// the allowance is much smaller than a comparison's.
static double snapped(double value) {
    double nearest = rint(value);
    double fine = smaller(FINE_TOLERANCE * fabs(value) * ipl_real_cancellation, MOST_SNAP);
    double allowance = smaller(larger(fine, ipl_real_error(value)), MOST_ROUNDED_OFF);
    return fabs(value - nearest) <= allowance ? nearest : value;
}

// A root would magnify the rounding error in a value that should be zero.
static double base_of_root(double value) {
    return fabs(value) <= ROUNDING * ipl_real_cancellation ? 0 : value;
}

int64_t ipl_real_power(int64_t base, int64_t exponent) {
    double number = ipl_real_of_word(base);
    double power = ipl_real_of_word(exponent);
    if (power == 2)
        return ipl_word_of_real(number * number);
    if (isunordered(number, power) || (power < 0 && is_zero(number)))
        return ipl_word_of_real(NAN);
    number = power < 1 ? base_of_root(number) : number;
    power = number < 0 ? snapped(power) : power;
    // Left to itself, pow gives minus infinity a root, and -1 an infinite power.
    bool is_defined = number >= 0 || (isfinite(power) && power == rint(power));
    return ipl_word_of_real(is_defined ? pow(number, power) : NAN);
}

int64_t ipl_real_minimum(int64_t left, int64_t right) {
    double first = ipl_real_of_word(left);
    return isnan(first) || first < ipl_real_of_word(right) ? left : right;
}

int64_t ipl_real_maximum(int64_t left, int64_t right) {
    double first = ipl_real_of_word(left);
    return isnan(first) || first > ipl_real_of_word(right) ? left : right;
}

int64_t ipl_real_floor(int64_t word) {
    return ipl_word_of_real(floor(snapped(ipl_real_of_word(word))));
}

int64_t ipl_real_ceiling(int64_t word) {
    return ipl_word_of_real(ceil(snapped(ipl_real_of_word(word))));
}

int64_t ipl_real_sqrt(int64_t word) {
    return ipl_word_of_real(sqrt(base_of_root(ipl_real_of_word(word))));
}

int64_t ipl_real_ln(int64_t word) {
    double number = ipl_real_of_word(word);
    return ipl_word_of_real(is_zero(number) ? NAN : log(number));
}

int64_t ipl_real_exp(int64_t word) {
    return ipl_word_of_real(exp(ipl_real_of_word(word)));
}

int64_t ipl_real_sin(int64_t word) {
    return ipl_word_of_real(sin(ipl_real_of_word(word)));
}

int64_t ipl_real_cos(int64_t word) {
    return ipl_word_of_real(cos(ipl_real_of_word(word)));
}

int64_t ipl_real_tan(int64_t word) {
    double angle = ipl_real_of_word(word);
    return ipl_word_of_real(is_zero(cos(angle)) ? NAN : tan(angle));
}

bool ipl_real_less(int64_t left, int64_t right) {
    double first = ipl_real_of_word(left);
    double second = ipl_real_of_word(right);
    return first < second && (isinf(second - first) || second - first > ipl_real_slack(first));
}

// Where rounding may have moved a number by most of a unit, a tie proves nothing.
static bool is_at_most(double first, double second) {
    if (!isfinite(first - second))
        return first <= second;
    bool is_sure = ipl_real_error(first) < MOST_SLACK ||
                   (ipl_real_cancellation == 1 && is_exact(first) && is_exact(second));
    return first - second <= (is_sure ? ipl_real_snap(first) : -ipl_real_error(first));
}

bool ipl_real_at_most(int64_t left, int64_t right) {
    return is_at_most(ipl_real_of_word(left), ipl_real_of_word(right));
}

bool ipl_real_equal(int64_t left, int64_t right) {
    double one = ipl_real_of_word(left);
    double other = ipl_real_of_word(right);
    return is_at_most(one, other) && is_at_most(other, one);
}

bool ipl_real_divides(int64_t divisor, int64_t multiple) {
    double number = ipl_real_of_word(multiple);
    return fabs(remainder(number, ipl_real_of_word(divisor))) <= ipl_real_snap(number);
}
