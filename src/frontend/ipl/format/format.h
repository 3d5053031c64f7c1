// Lays out IPL in one style. Only white space and optional semicolons change.
#ifndef IPL_FRONTEND_IPL_FORMAT_FORMAT_H
#define IPL_FRONTEND_IPL_FORMAT_FORMAT_H

#include "base/diagnostics.h"

// Returns the formatted text, which has a terminator. The bytes are NULL after an error in the
// source, which the diagnostics then hold, and after a mistake of the formatter's own, which adds
// none. It recurses as deeply as the parser does: driver_format gives it the room.
Bytes format_ipl(const Source *source, Diagnostics *diagnostics);

#endif
