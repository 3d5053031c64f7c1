#include "cli/options.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/suggest.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "runtime/text/number.h"

// Each returns NULL, or says what the value should have been.
typedef const char *Setter(Options *options, const char *value);

typedef struct {
    const char *name;
    Setter *set; // If NULL, the option and its value are handed on to the program.
    bool takes_value;
    const Command *command; // If not NULL, these are the only ones that it is for.
    const char *language;
} Option;

static const Command *const commands[] = {&run_command,   &eval_command, &build_command,
                                          &check_command, &repl_command, &score_command};

static bool is(const char *word, const char *name) {
    return strcmp(word, name) == 0;
}

static void require_language(Options *options, const char *option, const char *language) {
    VEC_PUSH(options->arena, &options->special_options,
             ((SpecialOption){option, frontend_find_language(language)}));
}

static const char *separator(size_t language) {
    return language + 1 == frontend_language_count ? " or " : ", ";
}

static const char *set_language(Options *options, const char *value) {
    options->language = frontend_find_language(value);
    Text names = {.arena = options->arena};
    for (size_t i = 0; i < frontend_language_count; i++)
        text_format(&names, "%s%s", i > 0 ? separator(i) : "", frontend_languages[i].name);
    return options->language ? NULL : text_string(&names);
}

static const char *set_optimisation(Options *options, const char *value) {
    options->has_level = true;
    options->codegen.optimisation = value[0] - '0';
    return value[0] >= '0' && value[0] <= '3' && !value[1] ? NULL : "a level from 0 to 3";
}

static const char *set_emit(Options *options, const char *value) {
    static const char *const kinds[] = {[OUTPUT_EXECUTABLE] = "exe",
                                        [OUTPUT_OBJECT] = "obj",
                                        [OUTPUT_SHARED] = "shared",
                                        [OUTPUT_ASSEMBLY] = "asm",
                                        [OUTPUT_LLVM] = "llvm"};
    options->emits_ir = is(value, "ir");
    options->emits_final_form = is(value, "tsl");
    if (options->emits_final_form)
        require_language(options, "--emit=tsl", value);
    for (OutputKind kind = OUTPUT_EXECUTABLE; kind < COUNT_OF(kinds); kind++) {
        options->codegen.output = kind;
        if (is(value, kinds[kind]))
            return NULL;
    }
    return options->emits_ir || options->emits_final_form
               ? NULL
               : "exe, obj, shared, asm, llvm, ir or tsl";
}

static const char *set_output(Options *options, const char *value) {
    options->output_path = value;
    return *value ? NULL : "the name of a file";
}

static const char *set_depfile(Options *options, const char *value) {
    options->depfile_path = value;
    return *value ? NULL : "the name of a file";
}

static const char *set_entry(Options *options, const char *value) {
    options->entry = value;
    return *value ? NULL : "the name of a function";
}

static const char *set_max_steps(Options *options, const char *value) {
    options->has_max_steps = true;
    IplNumberResult result = ipl_parse_integer(value, value + strlen(value), &options->max_steps);
    return result == IPL_NUMBER_OK && options->max_steps >= 0 ? NULL : "a count, such as 1000000";
}

static const char *set_max_int(Options *options, const char *value) {
    options->max_int = MAX_INT_NONE;
    if (is(value, "none"))
        return NULL;
    IplNumberResult result = ipl_parse_integer(value, value + strlen(value), &options->max_int);
    return result == IPL_NUMBER_OK && options->max_int >= 0
               ? NULL
               : "a number, such as 9 or 99, or `none`";
}

// Reads `3` or `node=3`.
static bool add_size(Options *options, const char *part, const char *end) {
    part += strspn(part, " ");
    const char *sign = memchr(part, '=', (size_t)(end - part));
    SortSize size = {sign ? arena_copy(options->arena, part, (size_t)(sign - part)) : NULL, 0};
    IplNumberResult result = ipl_parse_integer(sign ? sign + 1 : part, end, &size.size);
    VEC_PUSH(options->arena, &options->sizes, size);
    return result == IPL_NUMBER_OK && size.size > 0 && sign != part;
}

static const char *set_size(Options *options, const char *value) {
    for (const char *end = NULL; !end || *end; value = end + 1) {
        end = value + strcspn(value, ",");
        if (!add_size(options, value, end))
            return "a count from 1 up, or one for each sort, as in node=3,value=2";
    }
    return NULL;
}

static const char *set_examples(Options *options, const char *value) {
    options->examples_path = value;
    return *value ? NULL : "the name of a file";
}

static const char *set_cpu(Options *options, const char *value) {
    options->codegen.cpu = value;
    return *value ? NULL : "the name of a processor, or `native`";
}

static const char *set_search_folder(Options *options, const char *value) {
    VEC_PUSH(options->arena, &options->search_folders, value);
    return *value ? NULL : "the name of a folder";
}

static bool terminal_shows_color(void) {
    const char *no_color = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(no_color && *no_color) && !(terminal && is(terminal, "dumb"));
}

static const char *set_color(Options *options, const char *value) {
    options->uses_color = is(value, "always") || (is(value, "auto") && terminal_shows_color());
    return is(value, "always") || is(value, "auto") || is(value, "never") ? NULL
                                                                          : "auto, always or never";
}

static const char *set_diagnostics(Options *options, const char *value) {
    options->uses_json = is(value, "json");
    return options->uses_json || is(value, "text") ? NULL : "text or json";
}

static const char *set_debug_info(Options *options, const char *value) {
    options->codegen.has_debug_info = true;
    return *value ? "no value" : NULL;
}

static const char *set_no_main(Options *options, const char *value) {
    options->omits_main = true;
    return *value ? "no value" : NULL;
}

static const char *set_time(Options *options, const char *value) {
    options->shows_times = true;
    return *value ? "no value" : NULL;
}

static const char *set_types(Options *options, const char *value) {
    options->shows_types = true;
    return *value ? "no value" : NULL;
}

static const char *set_trap_overflow(Options *options, const char *value) {
    options->method.traps_overflow = true;
    return *value ? "no value" : NULL;
}

static const char *set_collect(Options *options, const char *value) {
    options->method.collects = true;
    return *value ? "no value" : NULL;
}

static const Option known_options[] = {
    {"--lang", set_language, .takes_value = true},
    {"--emit", set_emit, .takes_value = true, .command = &build_command},
    {"--depfile", set_depfile, .takes_value = true, .command = &build_command},
    {"--no-main", set_no_main, .command = &build_command},
    {"--entry", set_entry, .takes_value = true},
    {"--max-steps", set_max_steps, .takes_value = true},
    {"--state", .language = "ipl"},
    {"--fix", .language = "ipl"},
    {"--max-int", set_max_int, .takes_value = true, .language = "lr"},
    {"--types", set_types, .command = &check_command, .language = "lr"},
    {"--trap-overflow", set_trap_overflow, .language = "imp"},
    {"--collect", set_collect, .language = "imp"},
    {"--why", .takes_value = true, .language = "tsl"},
    {"--skip", .takes_value = true, .language = "tsl"},
    {"--refute", .takes_value = true, .language = "tsl"},
    {"--size", set_size, .takes_value = true, .language = "ivy"},
    {"--given", .takes_value = true, .language = "ivy"},
    {"--max-states", .takes_value = true, .language = "ivy"},
    {"--states", .takes_value = true, .language = "ivy"},
    {"--trace", .takes_value = true, .language = "ivy"},
    {"--examples", set_examples, .takes_value = true, .command = &score_command},
    {"--cpu", set_cpu, .takes_value = true},
    {"--color", set_color, .takes_value = true},
    {"--diagnostics", set_diagnostics, .takes_value = true},
    {"--time", set_time, .takes_value = false},
    {"-O", set_optimisation, .takes_value = false},
    {"-o", set_output, .takes_value = true, .command = &build_command},
    {"-I", set_search_folder, .takes_value = true},
    {"-g", set_debug_info, .takes_value = false},
};

// Finds the option that a word names, and any value joined to it, as in `--emit=ir` and `-O2`.
static const Option *find_option(const char *word, const char **joined) {
    for (size_t i = 0; i < COUNT_OF(known_options); i++) {
        const Option *option = &known_options[i];
        size_t size = strlen(option->name);
        if (strncmp(word, option->name, size) != 0)
            continue;
        bool is_level = option->set == set_optimisation && ipl_is_digit(word[size]);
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
    bool was_given[COUNT_OF(known_options)];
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
        require_language(reader->options, option->name, option->language);
    if (!option->set)
        return hand_on(reader->options, option, value);
    const char *wanted = option->set(reader->options, value);
    return wanted ? report_error("%s takes %s, not `%s`", option->name, wanted, value)
                  : IPL_STATUS_OK;
}

static IplStatus reject_option(const Options *options, const char *word) {
    IplSuggestion suggestion = {.typed = arena_copy(options->arena, word, strcspn(word, "="))};
    for (size_t i = 0; i < COUNT_OF(known_options) && word[1] == '-'; i++)
        ipl_suggest_consider(&suggestion, known_options[i].name);
    const char *help = suggest_help(options->arena, &suggestion);
    return report_error("unknown option `%s`; %s", suggestion.typed,
                        help ? help : "`ipl COMMAND --help` lists the options");
}

// A first word that is no command is a file to run, unless it looks like a misspelt command.
static IplStatus take_command(Options *options, const char *word) {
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
    else if (may_be_option && looks_like_option(options, word))
        return reject_option(options, word);
    else if (!options->command)
        return take_command(options, word);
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
    if (option && !(is_programs && (!option->set || option->set == set_output)))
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
    for (size_t i = 0; i < COUNT_OF(known_options); i++) {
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

IplStatus options_parse(Options *options, Arena *arena, char **words) {
    *options = (Options){
        .arena = arena,
        .max_int = MAX_INT_BY_PROGRAM,
        .codegen = {.output = OUTPUT_EXECUTABLE, .optimisation = 2},
        .uses_color = terminal_shows_color(),
    };
    Reader reader = {.options = options, .next = words};
    while (*reader.next) {
        IplStatus status = take_word(&reader, *reader.next++);
        if (status != IPL_STATUS_OK)
            return status;
    }
    return check_whole(&reader);
}

IplStatus options_check_language(const Options *options, const Language *language,
                                 const char *subject) {
    for (size_t i = 0; i < options->special_options.count; i++) {
        SpecialOption option = options->special_options.items[i];
        if (option.language != language)
            return report_error("%s is an option for `--lang %s`, but %s is read as `%s`",
                                option.name, option.language->name, subject, language->name);
    }
    return IPL_STATUS_OK;
}
