// Draws diagnostics, for people or for tools.
#ifndef IPL_BASE_RENDER_H
#define IPL_BASE_RENDER_H

#include "base/diagnostics.h"

typedef enum {
    RENDER_PLAIN,
    RENDER_COLORED,
    RENDER_JSON,
} RenderStyle;

const char *render_diagnostics(const Diagnostics *diagnostics, RenderStyle style);

#endif
