// Real numbers as doubles, with an allowance for rounding.
//
// NaN stands for what is undefined. Every function here passes it on, and no test is true of it.
#ifndef IPL_HOSTS_BOUNDS_REAL_H
#define IPL_HOSTS_BOUNDS_REAL_H

#include <stdbool.h>

#include "runtime/values/floats.h"

// Numbers this close, for their size, count as equal. One this small may be a zero.
#define IPL_REAL_TOLERANCE 1e-9

// Below this, every integer is a double.
#define IPL_REAL_LARGEST_EXACT 0x1p53

// Where the terms of a sum cancel, their errors stay. This is the most times that such a term has
// exceeded its sum, since it was last set to 1. The allowances below grow with it.
extern double ipl_real_cancellation;

// How far a result may be from the truth through rounding alone.
double ipl_real_error(double value);

// The tolerance at this size. It stays under a half for as long as doubles tell integers apart.
double ipl_real_slack(double value);

// A narrower one, for where it would do harm to take two numbers for equal when they are not.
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
