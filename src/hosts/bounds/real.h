// Real numbers as doubles, with an allowance for rounding.
//
// NaN stands for what is undefined. Every function here passes it on, and no test is true of it.
#ifndef IPL_HOSTS_BOUNDS_REAL_H
#define IPL_HOSTS_BOUNDS_REAL_H

#include <stdbool.h>

#include "runtime/values/floats.h"

// The relative tolerance within which numbers count as equal. A number this small may be a zero.
#define IPL_REAL_TOLERANCE 1e-9

// Below this, every integer is a double.
#define IPL_REAL_LARGEST_EXACT 0x1p53

// When the terms of a sum cancel, their rounding errors remain. This is the largest ratio of a term
// to its sum since it was last reset to 1, and the allowances below grow with it.
extern double ipl_real_cancellation;

// How far a result may be from the truth through rounding alone.
double ipl_real_error(double value);

// The tolerance at this size. It stays under a half for as long as doubles tell integers apart.
double ipl_real_slack(double value);

// A narrower tolerance, for where it would be unsound to take two different numbers as equal.
double ipl_real_snap(double value);

int64_t ipl_real_add(int64_t left, int64_t right);
int64_t ipl_real_subtract(int64_t left, int64_t right);
int64_t ipl_real_divide(int64_t dividend, int64_t divisor);
int64_t ipl_real_power(int64_t base, int64_t exponent);
int64_t ipl_real_minimum(int64_t left, int64_t right);
int64_t ipl_real_maximum(int64_t left, int64_t right);
int64_t ipl_real_floor(int64_t word);
int64_t ipl_real_ceiling(int64_t word);
int64_t ipl_real_sqrt(int64_t word);
int64_t ipl_real_ln(int64_t word);
int64_t ipl_real_exp(int64_t word);
int64_t ipl_real_sin(int64_t word);
int64_t ipl_real_cos(int64_t word);
int64_t ipl_real_tan(int64_t word);

bool ipl_real_less(int64_t left, int64_t right);
bool ipl_real_at_most(int64_t left, int64_t right);
bool ipl_real_equal(int64_t left, int64_t right);
bool ipl_real_divides(int64_t divisor, int64_t multiple);

#endif
