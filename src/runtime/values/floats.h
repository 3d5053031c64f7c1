// Floats and doubles, which travel in words as their bits.
#ifndef IPL_RUNTIME_VALUES_FLOATS_H
#define IPL_RUNTIME_VALUES_FLOATS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline float ipl_float_of_word(int64_t word) {
    int32_t bits = (int32_t)word;
    float number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static inline int64_t ipl_word_of_float(float number) {
    int32_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static inline double ipl_real_of_word(int64_t word) {
    double number = 0;
    memcpy(&number, &word, sizeof number);
    return number;
}

static inline int64_t ipl_word_of_real(double number) {
    int64_t word = 0;
    memcpy(&word, &number, sizeof word);
    return word;
}

// The least double that is too large for an int. Its negative is the least int.
#define IPL_REAL_INT_LIMIT 0x1p63

static inline bool ipl_real_fits_int(double number) {
    return number >= -IPL_REAL_INT_LIMIT && number < IPL_REAL_INT_LIMIT;
}

_Noreturn void ipl_fail_real_to_int(int64_t real);

// What C's fmodf gives. That is in the maths library, which a built program does without.
int64_t ipl_float_remainder(int64_t dividend, int64_t divisor);

#endif
