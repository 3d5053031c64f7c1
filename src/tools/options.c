// The defaults of the settings, and the checks on them that must wait until the source is known.
#include "tools/options.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/report.h"
#include "tools/writing.h"

static const ProverSettings usual_prover_settings = {
    .bound = 5, .depth = 10, .seconds = 30, .max_cases = 10000};

bool options_is_smart_terminal(int file) {
    const char *terminal = getenv("TERM");
    return isatty(file) && !(terminal && strcmp(terminal, "dumb") == 0);
}

bool options_shows_color(int file) {
    const char *no_color = getenv("NO_COLOR");
    return options_is_smart_terminal(file) && !(no_color && *no_color);
}

Options options_new(Arena *arena) {
    Options options = {arena, .request = driver_new_request(arena), .prover = usual_prover_settings,
                       .uses_color = options_shows_color(STDERR_FILENO),
                       .uses_color_in_output = options_shows_color(STDOUT_FILENO)};
    options.request.skipped_passes = getenv("IPL_SKIP_PASSES");
    options.request.stops_before = getenv("IPL_STOP_BEFORE");
    options.request.verifies_each_pass = getenv("IPL_VERIFY") != NULL;
    return options;
}

IplStatus options_check_language(const Options *options, const Language *language,
                                 const char *subject) {
    if (options->request.entry_name && !language->has_entries)
        return report_error(
            "--entry names a function to call, but %s is read as `%s`, which has none", subject,
            language->name);
    for (size_t i = 0; i < options->language_options.count; i++) {
        LanguageOption option = options->language_options.items[i];
        if (option.language != language)
            return report_error("%s is an option for `--lang %s`, but %s is read as `%s`",
                                option.name, option.language->name, subject, language->name);
    }
    return IPL_STATUS_OK;
}

IplStatus options_fix_language(Options *options, const char *name, const char *title,
                               const char *subject) {
    const Language *language = frontend_find_language(name);
    assert(language && options->command);
    if (options->request.entry_name ||
        (options->request.language && options->request.language != language))
        return report_error("`ipl %s` is for %s, and takes no %s", options->command->name, title,
                            options->request.entry_name ? "--entry" : "other --lang");
    options->request.language = language;
    return options_check_language(options, language, subject);
}

IplStatus options_spare_inputs(const Options *options, const CompileResult *compiled,
                               const char *path, const char *option) {
    if (writing_would_replace(options->inputs.items[0], path))
        return report_error("the output %s would replace the source; choose another with %s", path,
                            option);
    for (size_t i = 0; i < compiled->imported_paths.count; i++)
        if (writing_would_replace(compiled->imported_paths.items[i], path))
            return report_error("the output %s would replace an import; choose another with %s",
                                path, option);
    return IPL_STATUS_OK;
}
