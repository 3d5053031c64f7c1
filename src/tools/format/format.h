// `ipl format`, which rewrites IPL files in one style.
#ifndef IPL_TOOLS_FORMAT_FORMAT_H
#define IPL_TOOLS_FORMAT_FORMAT_H

#include "tools/options.h"

extern const Command format_command;

#endif
