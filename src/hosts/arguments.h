// The arguments of a program's function: from the command line, one word for each parameter, or
// from a JSON array.
#ifndef IPL_HOSTS_ARGUMENTS_H
#define IPL_HOSTS_ARGUMENTS_H

#include "hosts/options.h"
#include "ipl.h"
#include "runtime/io/reader.h"
#include "runtime/program.h"

typedef struct {
    IplCommonOptions options;
    const IplEntry *entry;     // The overload that the words are for.
    const IplValue *arguments; // NULL with `help` or `batch`, or with no entry.
} IplCommandLine;

// Stops the program with a usage error if the words do not suit `entry`, which may be NULL.
IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv);

void ipl_print_help(const IplEntry *entry, const char *program_name);

// All the arguments of a call as one JSON array, as a batch or a library is given them.
typedef struct {
    const IplEntry *entry; // Reading leaves here the overload that the arguments are for.
    IplReader *reader;
    IplStatus failure;   // What a mistake stops the program with.
    const char *subject; // What an error calls the array's text.
} IplJsonArguments;

const IplValue *ipl_read_json_arguments(IplJsonArguments *call);

// Stops the program with a message that names the parameter.
_Noreturn void ipl_reject_argument(IplStatus status, const IplParameter *parameter,
                                   const char *problem);

#endif
