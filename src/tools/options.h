// What every tool is handed: its command, and the settings from the command line. The table of
// options and their parsing are in cli/command_line.c.
#ifndef IPL_TOOLS_OPTIONS_H
#define IPL_TOOLS_OPTIONS_H

#include "driver/driver.h"
#include "ipl.h"
#include "prover/prover.h"

typedef struct Options Options;

typedef enum {
    TAKES_NOTHING,
    TAKES_ONE_FILE,
    TAKES_FILE_OR_NONE,
    TAKES_MANY_FILES,
    TAKES_ANY_FILES, // Or none.
    TAKES_PROGRAM,   // A file or a text, and then the program's own words.
} CommandWords;

typedef struct {
    const char *name;
    const char *input_name; // What its first word is called in messages.
    CommandWords words;
    IplStatus (*perform)(const Options *options);
    const char *help;
} Command;

// An option that has been given, and the one language that has it.
typedef struct {
    const char *name;
    const Language *language;
} LanguageOption;

struct Options {
    Arena *arena;
    const Command *command; // NULL if there was no word to name one.
    bool wants_help;
    bool wants_version;
    PathList inputs;           // The files, or eval's text.
    VEC(char *) program_words; // What `run` and `eval` pass on, or another's --json.

    CompileRequest request; // A command copies this, and adds the source.
    VEC(LanguageOption) language_options;
    ProverSettings prover;
    const char *emit_name; // NULL unless there was an --emit.
    const char *output_path;
    const char *depfile_path;
    const char *examples_path;
    const char *cases_path; // `test --cases`
    bool uses_color;        // On standard error.
    bool uses_color_in_output;
    bool uses_json;
    bool shows_times;
    bool shows_types;
    bool emits_runtime;   // `build --emit=runtime`, which compiles nothing.
    bool changes_nothing; // `format --check`
};

// Returns the defaults, some of which come from the environment.
Options options_new(Arena *arena);

// Whether the descriptor is a terminal that takes escape sequences.
bool options_is_smart_terminal(int file);

// Whether `--color auto` means colour for this descriptor.
bool options_shows_color(int file);

// Reports the problem if an option belongs to another language than that of `subject`.
IplStatus options_check_language(const Options *options, const Language *language,
                                 const char *subject);

// The same for a command that has only one language, which this sets. `title` is its name in prose.
IplStatus options_fix_language(Options *options, const char *name, const char *title,
                               const char *subject);

// Reports the problem if the output that `option` names would replace the input or an import.
IplStatus options_spare_inputs(const Options *options, const CompileResult *compiled,
                               const char *path, const char *option);

#define HELP_MAX_INT "  --max-int N|none   List Routines: the greatest int (default: 99 or none)\n"

#endif
