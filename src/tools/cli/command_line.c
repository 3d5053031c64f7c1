#include "tools/cli/command_line.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "base/suggest.h"
#include "support/number.h"
#include "tools/cli/commands.h"
#include "tools/cli/files.h"
#include "tools/cli/report.h"

static const Command *const commands[] = {&run_command,   &eval_command, &build_command,
                                          &check_command, &repl_command, &score_command};

static bool is(const char *word, const char *name) {
    return strcmp(word, name) == 0;
}

// Finds the option that a word names, and any value joined to it, as in `--emit=ir` and `-O2`.
static const Option *find_option(const char *word, const char **joined) {
    for (size_t i = 0; i < known_option_count; i++) {
        const Option *option = &known_options[i];
        size_t size = strlen(option->name);
        if (strncmp(word, option->name, size) != 0)
            continue;
        bool is_level = is(option->name, "-O") && ipl_is_digit(word[size]);
        if (word[size] == '\0' || word[size] == '=' || is_level) {
            *joined = word[size] ? word + size + (word[size] == '=') : NULL;
            return option;
        }
    }
    return NULL;
}

typedef struct {
    Options *options;
    char **next;
    bool options_have_ended;
    bool *was_given; // By option.
} Reader;

static IplStatus hand_on(Options *options, const Option *option, const char *value) {
    const char *sign = option->takes_value || *value ? "=" : "";
    char *word = arena_format(options->arena, "%s%s%s", option->name, sign, value);
    VEC_PUSH(options->arena, &options->program_words, word);
    return IPL_STATUS_OK;
}

static IplStatus apply_option(Reader *reader, const Option *option, const char *value) {
    if (!value && option->takes_value && !*reader->next)
        return report_error("%s needs a value", option->name);
    if (!value)
        value = option->takes_value ? *reader->next++ : "";
    reader->was_given[option - known_options] = true;
    if (option->language)
        options_require_language(reader->options, option->name, option->language);
    if (!option->set)
        return hand_on(reader->options, option, value);
    const char *wanted = option->set(reader->options, value);
    return wanted ? report_error("%s takes %s, not `%s`", option->name, wanted, value)
                  : IPL_STATUS_OK;
}

static IplStatus reject_option(const Options *options, const char *word) {
    IplSuggestion suggestion = {.typed = arena_copy(options->arena, word, strcspn(word, "="))};
    for (size_t i = 0; i < known_option_count && word[1] == '-'; i++)
        ipl_suggest_consider(&suggestion, known_options[i].name);
    const char *help = suggest_help(options->arena, &suggestion);
    return report_error("unknown option `%s`; %s", suggestion.typed,
                        help ? help : "`ipl COMMAND --help` lists the options");
}

// A first word that is no command is a file to run, unless it looks like a misspelt command.
static IplStatus take_command(Reader *reader, const char *word) {
    Options *options = reader->options;
    IplSuggestion suggestion = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        options->command = commands[i];
        if (is(word, commands[i]->name))
            return IPL_STATUS_OK;
        ipl_suggest_consider(&suggestion, commands[i]->name);
    }
    if (!is(word, "-") && !strpbrk(word, "./") && access(word, F_OK) != 0)
        return report_error("`%s` is neither a command nor a file; %s", word,
                            suggestion.best ? suggest_help(options->arena, &suggestion)
                                            : "`ipl --help` lists the commands");
    options->command = &run_command;
    reader->options_have_ended |= files_is_script(word); // All its words are its own.
    VEC_PUSH(options->arena, &options->inputs, word);
    return IPL_STATUS_OK;
}

// The text of `ipl eval` may well start with a minus sign.
static bool looks_like_option(const Options *options, const char *word) {
    if (options->command == &eval_command)
        return word[0] == '-' && word[1] == '-' && isalpha((unsigned char)word[2]);
    return word[0] == '-' && word[1] != '\0';
}

// `command` is NULL if it has yet to come.
static bool is_program_option(const Command *command, const char *word) {
    if (!command || command->words == TAKES_PROGRAM)
        return is(word, "--json") || is(word, "--batch");
    return command == &score_command && is(word, "--json");
}

// Takes a word that comes before the program's own.
static IplStatus take_own_word(Reader *reader, char *word) {
    Options *options = reader->options;
    bool may_be_option = !reader->options_have_ended;
    if (may_be_option && (is(word, "--help") || is(word, "-h")))
        options->wants_help = true;
    else if (may_be_option && is(word, "--version"))
        options->wants_version = true;
    else if (may_be_option && is_program_option(options->command, word))
        VEC_PUSH(options->arena, &options->program_words, word);
    else if (may_be_option && looks_like_option(options, word) && word[1] == 'I')
        return apply_option(reader, find_option("-I", &(const char *){NULL}), word + strlen("-I"));
    else if (may_be_option && looks_like_option(options, word))
        return reject_option(options, word);
    else if (!options->command)
        return take_command(reader, word);
    else
        VEC_PUSH(options->arena, &options->inputs, word);
    return IPL_STATUS_OK;
}

// The program gets a `--` that follows its name, just as its binary would.
static IplStatus take_word(Reader *reader, char *word) {
    Options *options = reader->options;
    bool is_programs = options->inputs.count > 0 && options->command->words == TAKES_PROGRAM;
    bool ends_options = !reader->options_have_ended && is(word, "--");
    const char *value = NULL;
    const Option *option = reader->options_have_ended ? NULL : find_option(word, &value);
    if (option && !(is_programs && (!option->set || is(option->name, "-o"))))
        return apply_option(reader, option, value);
    reader->options_have_ended |= ends_options;
    if (is_programs)
        VEC_PUSH(options->arena, &options->program_words, word);
    return is_programs || ends_options ? IPL_STATUS_OK : take_own_word(reader, word);
}

static IplStatus check_whole(const Reader *reader) {
    const Options *options = reader->options;
    const Command *command = options->command;
    if (!command || options->wants_help || options->wants_version)
        return IPL_STATUS_OK;
    for (size_t i = 0; i < known_option_count; i++) {
        const Option *option = &known_options[i];
        if (reader->was_given[i] && option->command && option->command != command)
            return report_error("%s is an option of `ipl %s`", option->name, option->command->name);
        if (reader->was_given[i] && !option->set && command->words != TAKES_PROGRAM)
            return report_error("%s is an option of `ipl run`, and of a built binary",
                                option->name);
    }
    for (size_t i = 0; i < options->program_words.count && command->words != TAKES_PROGRAM; i++)
        if (!is_program_option(command, options->program_words.items[i]))
            return reject_option(options, options->program_words.items[i]);
    bool takes_any = command->words == TAKES_ANY_FILES;
    if (options->inputs.count == 0 && command->words != TAKES_FILE_OR_NONE && !takes_any)
        return report_error("`ipl %s` needs a %s; see `ipl %s --help`", command->name,
                            command->input_name, command->name);
    if (options->inputs.count > 1 && command->words != TAKES_MANY_FILES && !takes_any)
        return report_error("`ipl %s` takes one file, but `%s` is a second", command->name,
                            options->inputs.items[1]);
    return IPL_STATUS_OK;
}

IplStatus command_line_parse(Options *options, Arena *arena, char **words) {
    *options = options_new(arena);
    Reader reader = {options, words, .was_given = ARENA_ARRAY(arena, bool, known_option_count)};
    while (*reader.next) {
        IplStatus status = take_word(&reader, *reader.next++);
        if (status != IPL_STATUS_OK)
            return status;
    }
    return check_whole(&reader);
}
