// A compiled program's command line: its own options, and one word for each parameter.
#ifndef IPL_RUNTIME_HOSTS_ARGUMENTS_H
#define IPL_RUNTIME_HOSTS_ARGUMENTS_H

#include "ipl.h"
#include "runtime/hosts/program.h"
#include "runtime/reader.h"

typedef struct {
    bool help;
    bool json;
    bool batch;
    size_t word_count;         // Of those that are no options.
    const IplEntry *entry;     // The overload that the words are for.
    const IplValue *arguments; // NULL with `help` or `batch`.
} IplCommandLine;

// Takes the program's options out of a list of words that NULL ends. This needs no heap.
IplCommandLine ipl_take_options(char **words);

// Returns the option's value if the first of the words is that option, and moves on to the value.
const char *ipl_option_value(char ***words, const char *option);

// Stops the program with a usage error if the words do not suit `entry`, which may be NULL.
IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv);

void ipl_print_help(const IplEntry *entry, const char *program_name);

// Returns `entry` or one of its overloads, or NULL if none has this many parameters.
const IplEntry *ipl_find_overload(const IplEntry *entry, size_t count);

// Returns "name(first : type, second : type)", and the same for any overloads.
const char *ipl_describe_entry(const IplEntry *entry);

// Reads a value that nothing may follow.
bool ipl_read_whole(IplReader *reader, const IplType *type, IplValue *value);

_Noreturn void ipl_reject_argument(IplStatus status, const IplParameter *parameter,
                                   const char *problem);
_Noreturn void ipl_reject_count(IplStatus status, const IplEntry *entry, size_t given);

#endif
