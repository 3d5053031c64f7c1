// The characters that a word processor puts in place of plain ones.
#ifndef IPL_SUPPORT_TYPOGRAPHY_H
#define IPL_SUPPORT_TYPOGRAPHY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool ipl_is_curly_quote(uint32_t character) {
    return character >= 0x2018 && character <= 0x201F;
}

static inline bool ipl_is_long_dash(uint32_t character) {
    return (character >= 0x2010 && character <= 0x2015) || character == 0x2212;
}

// The quote that a curly one stands for.
static inline const char *ipl_straight_quote(uint32_t curly) {
    return curly < 0x201C ? "'" : "\"";
}

// Says what was meant, or returns NULL for any other character.
static inline const char *ipl_describe_slip(uint32_t character) {
    if (!ipl_is_curly_quote(character))
        return ipl_is_long_dash(character) ? "a long dash stands where - is meant" : NULL;
    return *ipl_straight_quote(character) == '"' ? "a curly quote stands where \" is meant"
                                                 : "a curly quote stands where ' is meant";
}

#endif
