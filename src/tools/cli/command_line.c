// The options of `ipl`: a setter for each, their table, and the rules for which words are the
// compiler's and which the program's.
#include "tools/cli/command_line.h"

#include <assert.h>
#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/suggest.h"
#include "support/number.h"
#include "support/options.h"
#include "tools/cli/commands.h"
#include "tools/format/format.h"
#include "tools/lsp/lsp.h"
#include "tools/prove/prove.h"
#include "tools/repl/repl.h"
#include "tools/report.h"
#include "tools/routines/score.h"
#include "tools/test/test.h"
#include "tools/writing.h"

static const Command *const commands[] = {&run_command,    &eval_command,     &build_command,
                                          &check_command,  &test_command,     &repl_command,
                                          &prove_command,  &generate_command, &score_command,
                                          &format_command, &lsp_command};

enum {
    MAX_OWNERS = 3,
    MAX_DEPTH = 1000,
    MAX_BOUND = 100,
    MAX_CASES = 10000000,
    MAX_SECONDS = 1000000,
    SECONDS_PLACES = 3,
};

// Returns NULL, or says what the value should have been. With no value, it is given "".
typedef const char *OptionSetter(Options *options, const char *value);

typedef struct {
    IplOption syntax;
    OptionSetter *set; // If NULL, the option and its value are handed on to the program.
    const Command *owners[MAX_OWNERS]; // If there are any, it is only for these commands.
    const char *language;              // If not NULL, it is only for this language.
    bool yields; // After a program's name, it is left for that program to parse.
} Option;

static bool is(const char *word, const char *name) {
    return strcmp(word, name) == 0;
}

static void require_language(Options *options, const char *option, const char *language) {
    VEC_PUSH(options->arena, &options->language_options,
             ((LanguageOption){option, frontend_find_language(language)}));
}

static const char *separator(size_t language) {
    return language + 1 == frontend_language_count ? " or " : ", ";
}

static const char *set_language(Options *options, const char *value) {
    options->request.language = frontend_find_language(value);
    Text names = {.arena = options->arena};
    for (size_t i = 0; i < frontend_language_count; i++)
        text_format(&names, "%s%s", i > 0 ? separator(i) : "", frontend_languages[i].name);
    return options->request.language ? NULL : text_string(&names);
}

static const char *set_optimisation(Options *options, const char *value) {
    options->request.is_level_fixed = true;
    options->request.codegen.optimisation = value[0] - '0';
    return value[0] >= '0' && value[0] <= '3' && !value[1] ? NULL : "a level from 0 to 3";
}

static const char *set_emit(Options *options, const char *value) {
    static const struct {
        const char *name;
        Goal goal;
        OutputKind output;
    } kinds[] = {
        {"exe", GOAL_CODE, OUTPUT_EXECUTABLE},
        {"obj", GOAL_CODE, OUTPUT_OBJECT},
        {"shared", GOAL_CODE, OUTPUT_SHARED},
        {"asm", GOAL_CODE, OUTPUT_ASSEMBLY},
        {"llvm", GOAL_CODE, OUTPUT_LLVM},
        {"html", GOAL_DUMPS, OUTPUT_ASSEMBLY},
        {"runtime", GOAL_CODE, OUTPUT_OBJECT},
        // These stop short of LLVM, but are text that is written as its IR is.
        {"ir", GOAL_IR_TEXT, OUTPUT_LLVM},
        {"smt", GOAL_CLAIMS, OUTPUT_LLVM},
        {"tsl", GOAL_FINAL_FORM, OUTPUT_LLVM},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!is(value, kinds[i].name))
            continue;
        options->emit_name = value;
        options->emits_runtime = is(value, "runtime");
        options->request.goal = kinds[i].goal;
        options->request.codegen.output = kinds[i].output;
        if (kinds[i].goal == GOAL_CLAIMS)
            require_language(options, "--emit=smt", "ipl");
        if (kinds[i].goal == GOAL_FINAL_FORM)
            require_language(options, "--emit=tsl", value);
        return NULL;
    }
    return "exe, obj, shared, asm, llvm, ir, html, runtime, smt or tsl";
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
    options->request.entry_name = value;
    return *value ? NULL : "the name of a function";
}

static const char *set_only(Options *options, const char *value) {
    options->request.only = value;
    return *value ? NULL : "the name of a function";
}

static const char *set_max_steps(Options *options, const char *value) {
    options->request.counts_steps = true;
    IplNumberResult result =
        ipl_parse_integer(value, value + strlen(value), &options->request.max_steps);
    return result == IPL_NUMBER_OK && options->request.max_steps >= 0 ? NULL
                                                                      : "a count, such as 1000000";
}

static const char *set_max_int(Options *options, const char *value) {
    options->request.routine.max_int = MAX_INT_NONE;
    if (is(value, "none"))
        return NULL;
    IplNumberResult result =
        ipl_parse_integer(value, value + strlen(value), &options->request.routine.max_int);
    return result == IPL_NUMBER_OK && options->request.routine.max_int >= 0
               ? NULL
               : "a number, such as 9 or 99, or `none`";
}

// Reads `3` or `node=3`.
static bool add_size(Options *options, const char *part, const char *end) {
    part += strspn(part, " ");
    const char *sign = memchr(part, '=', (size_t)(end - part));
    SortSize size = {sign ? arena_copy(options->arena, part, (size_t)(sign - part)) : NULL, 0};
    IplNumberResult result = ipl_parse_integer(sign ? sign + 1 : part, end, &size.size);
    VEC_PUSH(options->arena, &options->request.sizes, size);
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

static const char *set_filter(Options *options, const char *value) {
    options->request.test_filter = value;
    return *value ? NULL : "a part of a test's name";
}

static const char *set_cases(Options *options, const char *value) {
    options->cases_path = value;
    return *value ? NULL : "the name of a file";
}

static const char *read_count(Arena *arena, const char *value, int least, int most, int *count) {
    int64_t number = 0;
    if (ipl_parse_integer(value, value + strlen(value), &number) != IPL_NUMBER_OK ||
        number < least || number > most)
        return arena_format(arena, "a count from %d to %d", least, most);
    *count = (int)number;
    return NULL;
}

static const char *set_depth(Options *options, const char *value) {
    return read_count(options->arena, value, 0, MAX_DEPTH, &options->prover.depth);
}

// The faults of a group are looked for in its first entry, so there must be room for one.
static const char *set_bound(Options *options, const char *value) {
    return read_count(options->arena, value, 1, MAX_BOUND, &options->prover.bound);
}

static const char *set_max_cases(Options *options, const char *value) {
    int count = 0;
    const char *wanted = read_count(options->arena, value, 1, MAX_CASES, &count);
    options->prover.max_cases = (size_t)count;
    return wanted;
}

static const char *set_seconds(Options *options, const char *value) {
    int64_t scale = ipl_decimal_scale(SECONDS_PLACES);
    int64_t units = 0;
    IplNumberResult result =
        ipl_parse_decimal(value, value + strlen(value), SECONDS_PLACES, &units);
    options->prover.seconds = (double)units / (double)scale;
    bool is_number = result == IPL_NUMBER_OK || result == IPL_NUMBER_TOO_PRECISE;
    return is_number && units > 0 && units <= MAX_SECONDS * scale
               ? NULL
               : arena_format(options->arena, "a number from 0.001 to %d", MAX_SECONDS);
}

static const char *set_flow(Options *options, const char *value) {
    options->prover.flow = value;
    return *value ? NULL : "the name of a flow";
}

static const char *set_invalid(Options *options, const char *value) {
    options->prover.adds_invalid = true;
    return *value ? "no value" : NULL;
}

static const char *set_cpu(Options *options, const char *value) {
    options->request.codegen.cpu = value;
    return *value ? NULL : "the name of a processor, or `native`";
}

static const char *set_search_folder(Options *options, const char *value) {
    VEC_PUSH(options->arena, &options->request.search_folders, value);
    return *value ? NULL : "the name of a folder";
}

static const char *set_color(Options *options, const char *value) {
    bool is_auto = is(value, "auto");
    options->uses_color = is_auto ? options_shows_color(STDERR_FILENO) : is(value, "always");
    options->uses_color_in_output =
        is_auto ? options_shows_color(STDOUT_FILENO) : is(value, "always");
    return is_auto || is(value, "always") || is(value, "never") ? NULL : "auto, always or never";
}

static const char *set_diagnostics(Options *options, const char *value) {
    options->uses_json = is(value, "json");
    return options->uses_json || is(value, "text") ? NULL : "text or json";
}

static const char *set_debug_info(Options *options, const char *value) {
    options->request.codegen.has_debug_info = true;
    return *value ? "no value" : NULL;
}

static const char *set_no_main(Options *options, const char *value) {
    options->request.omits_main = true;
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

static const char *set_check(Options *options, const char *value) {
    options->changes_nothing = true;
    return *value ? "no value" : NULL;
}

// Editors' client libraries add this to say how they will talk. It is the only way there is.
static const char *set_stdio(Options *options, const char *value) {
    (void)options;
    return *value ? "no value" : NULL;
}

static const char *set_trap_overflow(Options *options, const char *value) {
    options->request.method.wraps_on_overflow = false;
    return *value ? "no value" : NULL;
}

static const char *set_no_trap_overflow(Options *options, const char *value) {
    options->request.method.wraps_on_overflow = true;
    return *value ? "no value" : NULL;
}

static const char *set_collect(Options *options, const char *value) {
    options->request.method.collects = true;
    return *value ? "no value" : NULL;
}

static const Option known_options[] = {
    {{"--lang", "NAME", NULL}, .set = set_language},
    {{"--emit", "KIND", NULL}, .set = set_emit, .owners = {&build_command, &prove_command}},
    {{"--only", "NAME", NULL}, .set = set_only, .owners = {&build_command}, .yields = true},
    {{"--depfile", "FILE", NULL}, .set = set_depfile, .owners = {&build_command}},
    {{"--no-main", NULL, NULL}, .set = set_no_main, .owners = {&build_command}},
    {{"--entry", "NAME", NULL}, .set = set_entry},
    {{"--max-steps", "N", NULL}, .set = set_max_steps},
    {{"--state", NULL, NULL}, .language = "ipl"},
    {{"--fix", NULL, NULL}, .language = "ipl"},
    {{"--unchecked", NULL, NULL}, .language = "ipl"},
    {{"--sender", "ID", NULL}, .language = "ipl"},
    {{"--listen", "[HOST:]PORT", NULL}, .language = "ipl"},
    {{"--target", "ID", NULL}, .language = "ipl"},
    {{"--reset-on-logon", NULL, NULL}, .language = "ipl"},
    {{"--store", "DIR", NULL}, .language = "ipl"},
    {{"--log", "FILE", NULL}, .language = "ipl"},
    {{"--max-int", "N", NULL}, .set = set_max_int, .language = "lr"},
    {{"--types", NULL, NULL}, .set = set_types, .owners = {&check_command}, .language = "lr"},
    {{"--trap-overflow", NULL, NULL}, .set = set_trap_overflow, .language = "imp"},
    {{"--no-trap-overflow", NULL, NULL}, .set = set_no_trap_overflow, .language = "imp"},
    {{"--collect", NULL, NULL}, .set = set_collect, .language = "imp"},
    {{"--why", "NAME", NULL}, .language = "tsl"},
    {{"--skip", "A,B", NULL}, .language = "tsl"},
    {{"--refute", "FILE", NULL}, .language = "tsl"},
    {{"--size", "N", NULL}, .set = set_size, .language = "ivy"},
    {{"--given", "FILE", NULL}, .language = "ivy"},
    {{"--max-states", "N", NULL}, .language = "ivy"},
    {{"--states", "FILE", NULL}, .language = "ivy"},
    {{"--trace", "FILE", NULL}, .language = "ivy"},
    {{"--examples", "FILE", NULL}, .set = set_examples, .owners = {&score_command}},
    {{"--filter", "WORD", NULL}, .set = set_filter, .owners = {&test_command}, .yields = true},
    {{"--cases", "FILE", NULL}, .set = set_cases, .owners = {&test_command}, .yields = true},
    {{"--depth", "N", NULL}, .set = set_depth, .owners = {&prove_command}, .yields = true},
    {{"--bound", "N", NULL},
     .set = set_bound,
     .owners = {&prove_command, &generate_command},
     .yields = true},
    {{"--seconds", "N", NULL},
     .set = set_seconds,
     .owners = {&prove_command, &generate_command},
     .yields = true},
    {{"--flow", "ID", NULL}, .set = set_flow, .owners = {&generate_command}, .yields = true},
    {{"--invalid", NULL, NULL}, .set = set_invalid, .owners = {&generate_command}, .yields = true},
    {{"--max-cases", "N", NULL},
     .set = set_max_cases,
     .owners = {&generate_command},
     .yields = true},
    {{"--check", NULL, NULL}, .set = set_check, .owners = {&format_command}, .yields = true},
    {{"--stdio", NULL, NULL}, .set = set_stdio, .owners = {&lsp_command}, .yields = true},
    {{"--cpu", "NAME", NULL}, .set = set_cpu},
    {{"--color", "WHEN", NULL}, .set = set_color},
    {{"--diagnostics", "FORM", NULL}, .set = set_diagnostics},
    {{"--time", NULL, NULL}, .set = set_time},
    {{"-O", NULL, NULL}, .set = set_optimisation},
    {{"-o", "OUT", NULL},
     .set = set_output,
     .owners = {&build_command, &prove_command, &generate_command},
     .yields = true},
    {{"-I", "DIR", NULL}, .set = set_search_folder},
    {{"-g", NULL, NULL}, .set = set_debug_info},
    {.set = NULL},
};

typedef struct {
    Options *options;
    IplOptionParser parser;
    bool was_given[COUNT_OF(known_options)];
} Reader;

// Reads a word such as `-O2` or `-Ilib`, whose value follows the option's letter with no `=`.
static IplOptionWord split_after_letter(char *text) {
    char name[] = {text[0], text[1], '\0'};
    IplOptionWord word = ipl_options_find(IPL_OPTION_TABLE(known_options), name);
    assert(word.option);
    word.text = text;
    word.value = text + strlen(name);
    return word;
}

static IplStatus hand_on(Options *options, const IplOption *option, const char *value) {
    const char *sign = option->value_name || *value ? "=" : "";
    char *word = arena_format(options->arena, "%s%s%s", option->name, sign, value);
    VEC_PUSH(options->arena, &options->program_words, word);
    return IPL_STATUS_OK;
}

static IplStatus apply_option(Reader *reader, IplOptionWord word) {
    const Option *option = &known_options[word.row];
    const char *name = option->syntax.name;
    if (!ipl_options_take_value(&reader->parser, &word))
        return report_error("%s needs a value", name);
    const char *value = word.value ? word.value : "";
    reader->was_given[word.row] = true;
    if (option->language)
        require_language(reader->options, name, option->language);
    if (!option->set)
        return hand_on(reader->options, word.option, value);
    const char *wanted = option->set(reader->options, value);
    return wanted ? report_error("%s takes %s, not `%s`", name, wanted, value) : IPL_STATUS_OK;
}

static IplStatus reject_option(const Options *options, const char *word) {
    const char *typed = arena_copy(options->arena, word, strcspn(word, "="));
    const char *meant =
        word[1] == '-' ? ipl_options_suggest(IPL_OPTION_TABLE(known_options), typed) : NULL;
    if (meant)
        return report_error("unknown option `%s`; did you mean `%s`?", typed, meant);
    return report_error("unknown option `%s`; `ipl COMMAND --help` lists the options", typed);
}

// Whether the file starts with `#!`. Only a regular file can be looked into and still be read whole
// afterwards.
static bool is_script(const char *path) {
    char start[2];
    int file = writing_is_device(path) ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool has_mark = pread(file, start, sizeof start, 0) == sizeof start &&
                    memcmp(start, "#!", sizeof start) == 0;
    close(file);
    return has_mark;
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
    reader->parser.options_have_ended |= is_script(word); // A script gets all the words after it.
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
    return (command == &score_command || command == &prove_command) && is(word, "--json");
}

// Takes a word that comes before the program's own.
static IplStatus take_own_word(Reader *reader, char *word) {
    Options *options = reader->options;
    bool may_be_option = !reader->parser.options_have_ended;
    if (may_be_option && (is(word, "--help") || is(word, "-h")))
        options->wants_help = true;
    else if (may_be_option && is(word, "--version"))
        options->wants_version = true;
    else if (may_be_option && is_program_option(options->command, word))
        VEC_PUSH(options->arena, &options->program_words, word);
    else if (may_be_option && looks_like_option(options, word) && word[1] == 'I')
        return apply_option(reader, split_after_letter(word));
    else if (may_be_option && looks_like_option(options, word))
        return reject_option(options, word);
    else if (!options->command)
        return take_command(reader, word);
    else
        VEC_PUSH(options->arena, &options->inputs, word);
    return IPL_STATUS_OK;
}

static bool is_for_compiler_after_program(const Option *option) {
    return option->set && !option->yields;
}

// The program gets a `--` that follows its name, just as its binary would.
static IplStatus take_word(Reader *reader, IplOptionWord word) {
    Options *options = reader->options;
    bool follows_program = options->inputs.count > 0 && options->command->words == TAKES_PROGRAM;
    bool is_level = strncmp(word.text, "-O", 2) == 0 && ipl_is_digit(word.text[2]);
    if (is_level && !reader->parser.options_have_ended)
        word = split_after_letter(word.text);
    if (word.option &&
        (!follows_program || is_for_compiler_after_program(&known_options[word.row])))
        return apply_option(reader, word);
    if (follows_program)
        VEC_PUSH(options->arena, &options->program_words, word.text);
    return follows_program || word.ends_options ? IPL_STATUS_OK : take_own_word(reader, word.text);
}

static IplStatus check_owner(const Options *options, const Option *option) {
    Text names = {.arena = options->arena};
    for (size_t i = 0; i < MAX_OWNERS && option->owners[i]; i++) {
        if (option->owners[i] == options->command)
            return IPL_STATUS_OK;
        if (i > 0)
            text_add(&names, i + 1 < MAX_OWNERS && option->owners[i + 1] ? ", " : " and ");
        text_format(&names, "`ipl %s`", option->owners[i]->name);
    }
    return names.size == 0
               ? IPL_STATUS_OK
               : report_error("%s is an option of %s", option->syntax.name, text_string(&names));
}

static IplStatus check_whole(const Reader *reader) {
    const Options *options = reader->options;
    const Command *command = options->command;
    if (!command || options->wants_help || options->wants_version)
        return IPL_STATUS_OK;
    for (size_t i = 0; i < COUNT_OF(known_options); i++) {
        const Option *option = &known_options[i];
        if (reader->was_given[i] && check_owner(options, option) != IPL_STATUS_OK)
            return IPL_STATUS_USAGE_ERROR;
        if (reader->was_given[i] && !option->set && command->words != TAKES_PROGRAM)
            return report_error("%s is an option of `ipl run`, and of a built binary",
                                option->syntax.name);
    }
    for (size_t i = 0; i < options->program_words.count && command->words != TAKES_PROGRAM; i++)
        if (!is_program_option(command, options->program_words.items[i]))
            return reject_option(options, options->program_words.items[i]);
    if (command->words == TAKES_NOTHING || options->emits_runtime)
        return options->inputs.count == 0
                   ? IPL_STATUS_OK
                   : report_error("`ipl %s%s` takes no file, but was given `%s`", command->name,
                                  options->emits_runtime ? " --emit=runtime" : "",
                                  options->inputs.items[0]);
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
    Reader reader = {options, .parser = {IPL_OPTION_TABLE(known_options), .next = words}};
    for (IplOptionWord word; ipl_options_next(&reader.parser, &word);) {
        IplStatus status = take_word(&reader, word);
        if (status != IPL_STATUS_OK)
            return status;
    }
    return check_whole(&reader);
}
