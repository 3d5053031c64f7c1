// Errors for characters that have no place in a language, which all scanners word alike.
#ifndef IPL_FRONTEND_STRAY_H
#define IPL_FRONTEND_STRAY_H

#include "base/diagnostics.h"

static inline bool stray_is_curly_quote(uint32_t character) {
    return character >= 0x2018 && character <= 0x201F;
}

static inline bool stray_is_long_dash(uint32_t character) {
    return (character >= 0x2010 && character <= 0x2015) || character == 0x2212;
}

// The quote that a curly one stands for.
static inline const char *stray_straight_quote(uint32_t curly) {
    return curly < 0x201C ? "'" : "\"";
}

// `help` may be NULL. It is for a character that is no known slip of a word processor or encoding.
void stray_report(Diagnostics *diagnostics, Span span, uint32_t character, const char *help);

#endif
