// What the options mean, and what they have been set to.
#ifndef IPL_TOOLS_CLI_OPTIONS_H
#define IPL_TOOLS_CLI_OPTIONS_H

#include "base/render.h"
#include "codegen/codegen.h"
#include "frontend/frontend.h"
#include "ipl.h"

typedef struct Command Command;

// An option that has been given, and the one language that has it.
typedef struct {
    const char *name;
    const Language *language;
} SpecialOption;

typedef struct {
    Arena *arena;
    const Command *command; // NULL if there was no word to name one.
    bool wants_help;
    bool wants_version;
    VEC(const char *) inputs;  // The files, or eval's text.
    VEC(char *) program_words; // What `run` and `eval` pass on, or `score`'s --json.

    const Language *language; // NULL to go by the extension.
    VEC(SpecialOption) special_options;
    const char *entry;
    int64_t max_int;
    MethodOptions method;
    VEC(SortSize) sizes;
    bool has_max_steps;
    int64_t max_steps;
    CodegenOptions codegen;
    bool has_level; // An -O was given.
    bool omits_main;
    bool emits_ir;
    bool emits_final_form;
    VEC(const char *) search_folders;
    const char *output_path;
    const char *depfile_path;
    bool uses_color;
    bool uses_json;
    bool shows_times;
    bool shows_types;
    const char *examples_path;
} Options;

// Returns NULL, or says what the value should have been.
typedef const char *OptionSetter(Options *options, const char *value);

typedef struct {
    const char *name;
    OptionSetter *set; // If NULL, the option and its value are handed on to the program.
    bool takes_value;
    const Command *command; // If not NULL, these are the only ones that it is for.
    const char *language;
} Option;

extern const Option known_options[];
extern const size_t known_option_count;

// With the defaults.
Options options_new(Arena *arena);

// Notes that an option has been given which only this language has.
void options_require_language(Options *options, const char *option, const char *language);

// Reports the problem if an option belongs to another language than that of `subject`.
IplStatus options_check_language(const Options *options, const Language *language,
                                 const char *subject);

// The same for a command that has only one language, which this sets. `title` is its name in prose.
IplStatus options_fix_language(Options *options, const char *name, const char *title,
                               const char *subject);

#endif
