// Errors for characters that have no place in a language, which all scanners word alike.
#ifndef IPL_FRONTEND_STRAY_H
#define IPL_FRONTEND_STRAY_H

#include "base/diagnostics.h"
#include "support/typography.h"

// `help` may be NULL. It is for a character that is no known slip of a word processor or encoding.
Diagnostic *stray_report(Diagnostics *diagnostics, Span span, uint32_t character, const char *help);

#endif
