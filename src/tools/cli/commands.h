// The commands that compile files. Each is defined with its help.
#ifndef IPL_TOOLS_CLI_COMMANDS_H
#define IPL_TOOLS_CLI_COMMANDS_H

#include "tools/options.h"

extern const Command run_command;
extern const Command eval_command;
extern const Command build_command;
extern const Command check_command;

// Pieces that the help texts share.
#define HELP_CODE_OPTIONS                                                                          \
    "  -O0 to -O3, -g     how hard to optimise (default -O2); debug, and list calls\n"             \
    "  --max-steps N      fail after N steps, such as calls and loop rounds\n"                     \
    "  --cpu NAME         the processor to compile for, or `native`\n"                             \
    "  --no-trap-overflow, --collect   IMP: let ints wrap; report all values\n"
#define HELP_SOURCE_OPTIONS                                                                        \
    "  --entry NAME       the function or method to call (default `main`)\n"                       \
    "  --lang NAME        ipl, lr, imp, tsl or ivy (default: by the extension)\n"                  \
    "  -I DIR             a folder to search for imports\n" HELP_MAX_INT                           \
    "  --size N|SORT=N,.. Ivy: how many elements each sort has (default 2)\n"                      \
    "  --color WHEN       auto, always or never\n"                                                 \
    "  --diagnostics FORM text or json\n"                                                          \
    "  --time             show the time of each phase\n"
#define HELP_PROGRAM_OPTIONS                                                                       \
    "  --json, --batch    answer in JSON; answer each line of input, a JSON array\n"               \
    "  --help             after the program: its parameters and its own options\n"

#endif
