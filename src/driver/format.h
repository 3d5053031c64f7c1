// The formatter for IPL, as a library that neither prints nor exits.
#ifndef IPL_DRIVER_FORMAT_H
#define IPL_DRIVER_FORMAT_H

#include "driver/driver.h"

// On success the result's `output` is the formatted text, in UTF-8 with LF line ends. Its
// diagnostics are those of the parser alone, and no import is read. As for driver_compile, the work
// is done on a large stack, and the arena's `on_exhausted` is not called.
CompileResult driver_format(Arena *arena, const Source *source);

#endif
