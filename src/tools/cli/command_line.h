// Sorts the words of the command line into a command, options, files and a program's own words.
#ifndef IPL_TOOLS_CLI_COMMAND_LINE_H
#define IPL_TOOLS_CLI_COMMAND_LINE_H

#include "tools/options.h"

// Reports the problem if the command line is wrong.
IplStatus command_line_parse(Options *options, Arena *arena, char **words);

#endif
