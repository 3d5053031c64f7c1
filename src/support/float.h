// Floats as text. A `real` is one of double precision.
//
// Parsing, and writing a real, need the decimal point of the C locale. The tools never change that,
// and a library switches to it for each call (hosts/library).
#ifndef IPL_SUPPORT_FLOAT_H
#define IPL_SUPPORT_FLOAT_H

#include "support/number.h"

// Parses a number that has a point or an exponent, such as `-2.5`, `4.`, `.25`, `1e9` or `1.5f`. It
// must fill the text, which no digit may follow.
IplNumberResult ipl_parse_float(const char *text, const char *end, float *value);

// Writes the fewest digits that read back as the same float, always with a point or an exponent; or
// NaN, Infinity or -Infinity. It has a terminator, which the size returned leaves out.
size_t ipl_format_float(float value, char out[IPL_NUMBER_MAX_SIZE]);

// The same for a double, but with nan, inf and -inf. It agrees with Python's `repr`.
size_t ipl_format_double(double value, char out[IPL_NUMBER_MAX_SIZE]);

// Parses a finite number such as `3`, `-2.5` or `1e+26`, on the same terms as ipl_parse_float.
IplNumberResult ipl_parse_real(const char *text, const char *end, double *value);

// Writes digits that read back as the same number, with no point if it is whole; or nan, inf or
// -inf.
size_t ipl_format_real(double value, char out[IPL_NUMBER_MAX_SIZE]);

#endif
