// The option parser of the command line tool and of compiled programs. It knows the syntax,
// `--name`, `--name VALUE`, `--name=VALUE` and the `--` that ends the options, and leaves their
// meaning and the wording of errors to its caller.
//
// getopt_long would not do: it keeps global state, accepts abbreviations, and cannot leave an
// option that it knows for a compiled program to take.
#ifndef IPL_SUPPORT_OPTIONS_H
#define IPL_SUPPORT_OPTIONS_H

#include <stdbool.h>

#include "support/writer.h"

typedef struct {
    const char *name;       // With its dashes.
    const char *value_name; // NULL if it takes no value.
    const char *help;
} IplOption;

// An array that ends with a zeroed row. A row is an IplOption, or a struct that starts with one.
typedef struct {
    const void *rows;
    size_t row_size;
} IplOptionTable;

#define IPL_OPTION_TABLE(rows) ((IplOptionTable){(rows), sizeof *(rows)})

typedef struct {
    IplOptionTable table;
    char **next; // The words that are left. NULL ends them.
    bool options_have_ended;
} IplOptionParser;

typedef struct {
    char *text;
    bool ends_options;       // It is the first `--`.
    const IplOption *option; // NULL if it names none, or comes after the options have ended.
    size_t row;              // The option's place in the table.
    const char *value;       // What follows the option's `=`, or NULL.
} IplOptionWord;

// Takes the next word, or returns false if there is none.
bool ipl_options_next(IplOptionParser *parser, IplOptionWord *word);

// If the word's option needs a value and has none after an `=`, this takes the next word for it.
// Returns false if there is no such word.
bool ipl_options_take_value(IplOptionParser *parser, IplOptionWord *word);

// Looks up one word, such as `--emit=ir`.
IplOptionWord ipl_options_find(IplOptionTable table, char *text);

// Returns the name of the option that `typed` may be a misspelling of, or NULL.
const char *ipl_options_suggest(IplOptionTable table, const char *typed);

// Writes the names as a list in prose: "--state, --fix and --help".
void ipl_options_write_names(IplWriter *out, IplOptionTable table);

// Writes a line for each option, with the descriptions in a column.
void ipl_options_write_help(IplWriter *out, IplOptionTable table);

#endif
