#include "tools/cli/options.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "support/number.h"
#include "tools/cli/commands.h"
#include "tools/cli/report.h"

static bool is(const char *word, const char *name) {
    return strcmp(word, name) == 0;
}

void options_require_language(Options *options, const char *option, const char *language) {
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
    static const struct {
        const char *name;
        OutputKind output;
    } kinds[] = {{"exe", OUTPUT_EXECUTABLE}, {"obj", OUTPUT_OBJECT}, {"shared", OUTPUT_SHARED},
                 {"asm", OUTPUT_ASSEMBLY},   {"llvm", OUTPUT_LLVM},  {"ir", OUTPUT_LLVM},
                 {"tsl", OUTPUT_LLVM}};
    // The last two are text as LLVM's is, but stop short of it.
    options->emits_ir = is(value, "ir");
    options->emits_final_form = is(value, "tsl");
    if (options->emits_final_form)
        options_require_language(options, "--emit=tsl", value);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (is(value, kinds[i].name)) {
            options->codegen.output = kinds[i].output;
            return NULL;
        }
    }
    return "exe, obj, shared, asm, llvm, ir or tsl";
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
    options->method.wraps_on_overflow = false;
    return *value ? "no value" : NULL;
}

static const char *set_no_trap_overflow(Options *options, const char *value) {
    options->method.wraps_on_overflow = true;
    return *value ? "no value" : NULL;
}

static const char *set_collect(Options *options, const char *value) {
    options->method.collects = true;
    return *value ? "no value" : NULL;
}

const Option known_options[] = {
    {"--lang", set_language, .takes_value = true},
    {"--emit", set_emit, .takes_value = true, .command = &build_command},
    {"--depfile", set_depfile, .takes_value = true, .command = &build_command},
    {"--no-main", set_no_main, .command = &build_command},
    {"--entry", set_entry, .takes_value = true},
    {"--max-steps", set_max_steps, .takes_value = true},
    {"--state", .language = "ipl"},
    {"--fix", .language = "ipl"},
    {"--unchecked", .language = "ipl"},
    {"--max-int", set_max_int, .takes_value = true, .language = "lr"},
    {"--types", set_types, .command = &check_command, .language = "lr"},
    {"--trap-overflow", set_trap_overflow, .language = "imp"},
    {"--no-trap-overflow", set_no_trap_overflow, .language = "imp"},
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
const size_t known_option_count = COUNT_OF(known_options);

Options options_new(Arena *arena) {
    return (Options){
        .arena = arena,
        .max_int = MAX_INT_BY_PROGRAM,
        .codegen = {.output = OUTPUT_EXECUTABLE, .optimisation = 2},
        .uses_color = terminal_shows_color(),
    };
}

IplStatus options_check_language(const Options *options, const Language *language,
                                 const char *subject) {
    if (options->entry && !language->has_entries)
        return report_error(
            "--entry names a function to call, but %s is read as `%s`, which has none", subject,
            language->name);
    for (size_t i = 0; i < options->special_options.count; i++) {
        SpecialOption option = options->special_options.items[i];
        if (option.language != language)
            return report_error("%s is an option for `--lang %s`, but %s is read as `%s`",
                                option.name, option.language->name, subject, language->name);
    }
    return IPL_STATUS_OK;
}

IplStatus options_fix_language(Options *options, const char *name, const char *title,
                               const char *subject) {
    const Language *language = frontend_find_language(name);
    if (options->entry || (options->language && options->language != language))
        return report_error("`ipl %s` is for %s, and takes no %s", options->command->name, title,
                            options->entry ? "--entry" : "other --lang");
    options->language = language;
    return options_check_language(options, language, subject);
}
