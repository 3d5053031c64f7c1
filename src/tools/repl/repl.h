// `ipl repl`, which compiles and runs IPL an input at a time.
#ifndef IPL_TOOLS_REPL_REPL_H
#define IPL_TOOLS_REPL_REPL_H

#include "tools/options.h"

extern const Command repl_command;

#endif
