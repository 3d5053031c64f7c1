// A compiled program's options, on the shared parser (support/options.h). Every host knows
// `--help`,
// `--json` and `--batch`, and has a table of its own. A mistake stops the program with a usage
// error.
#ifndef IPL_HOSTS_OPTIONS_H
#define IPL_HOSTS_OPTIONS_H

#include "runtime/values/value.h"
#include "support/options.h"

typedef struct {
    bool help;
    bool json;
    bool batch;
    size_t word_count;   // Of the others.
    size_t quoted_count; // Of the last of those, which come after `--`.
} IplCommonOptions;

// Takes those three, and any `--`, out of a list of words that NULL ends. This needs no heap.
IplCommonOptions ipl_take_common_options(char **words);

typedef struct {
    const char *owner;     // What errors call the program.
    const IplOption *rows; // In the order of the help, common ones too. A zeroed one ends them.
} IplOptions;

// Returns the row of the host's own option that the first of the words is, and moves on to any
// value that it has. Any other word stops the program with a usage error.
size_t ipl_take_option(const IplOptions *options, char ***words, const char **value);

_Noreturn void ipl_reject_option(const IplOptions *options, const char *word);

// Writes a line of help for each.
void ipl_print_options(const IplOptions *options);

// A word of the command line. It is a usage error if that is not UTF-8.
const IplString *ipl_import_word(const char *word);

#endif
