// A compiled program's command line: its own options, and one word for each parameter.
#ifndef IPL_RUNTIME_HOSTS_ARGUMENTS_H
#define IPL_RUNTIME_HOSTS_ARGUMENTS_H

#include "runtime/hosts/program.h"

typedef struct {
    bool help;
    bool json;
    bool batch;
    const IplValue *arguments; // NULL with `help` or `batch`.
} IplCommandLine;

// Stops the program with a usage error if the words do not suit `entry`, which may be NULL.
IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv);

void ipl_print_help(const IplEntry *entry, const char *program_name);

// Returns "name(first : type, second : type)".
const char *ipl_describe_entry(const IplEntry *entry);

#endif
