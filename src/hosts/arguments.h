// The command line of a program that calls a function: one word for each parameter.
#ifndef IPL_HOSTS_ARGUMENTS_H
#define IPL_HOSTS_ARGUMENTS_H

#include "hosts/options.h"
#include "ipl.h"
#include "runtime/program.h"

typedef struct {
    IplCommonOptions options;
    const IplEntry *entry;     // The overload that the words are for.
    const IplValue *arguments; // NULL with `help` or `batch`.
} IplCommandLine;

// Stops the program with a usage error if the words do not suit `entry`, which may be NULL.
IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv);

void ipl_print_help(const IplEntry *entry, const char *program_name);

// Returns `entry` or one of its overloads, or NULL if none has this many parameters.
const IplEntry *ipl_find_overload(const IplEntry *entry, size_t count);

// Returns "name(first : type, second : type)", and the same for any overloads.
const char *ipl_describe_entry(const IplEntry *entry);

_Noreturn void ipl_reject_argument(IplStatus status, const IplParameter *parameter,
                                   const char *problem);
_Noreturn void ipl_reject_count(IplStatus status, const IplEntry *entry, size_t given);

#endif
