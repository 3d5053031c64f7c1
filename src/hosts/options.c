// The common options are taken out first, wherever they stand, since the compiler must find a
// program's arguments the same way before it has chosen a host.
#include "hosts/options.h"

#include <assert.h>

#include "runtime/error.h"
#include "runtime/io/output.h"
#include "runtime/values/strings.h"
#include "support/utf8.h"

enum {
    HELP,
    JSON,
    BATCH,
};

static const IplOption common_rows[] = {
    [HELP] = {.name = "--help"}, [JSON] = {.name = "--json"}, [BATCH] = {.name = "--batch"}, {0}};

// With an `=` after it, such a word is left for the host, whose program may take it as a string.
static bool is_common(IplOptionWord word) {
    return word.option && !word.value;
}

IplCommonOptions ipl_take_common_options(char **words) {
    IplCommonOptions common = {0};
    bool *const flags[] = {[HELP] = &common.help, [JSON] = &common.json, [BATCH] = &common.batch};
    IplOptionParser parser = {IPL_OPTION_TABLE(common_rows), .next = words};
    for (IplOptionWord word; ipl_options_next(&parser, &word);) {
        if (is_common(word)) {
            *flags[word.row] = true;
        } else if (!word.ends_options) {
            words[common.word_count++] = word.text;
            common.quoted_count += parser.options_have_ended;
        }
    }
    words[common.word_count] = NULL;
    return common;
}

size_t ipl_take_option(const IplOptions *options, char ***words, const char **value) {
    assert(**words);
    IplOptionParser parser = {IPL_OPTION_TABLE(options->rows), .next = *words};
    IplOptionWord word;
    ipl_options_next(&parser, &word);
    if (!word.option)
        ipl_reject_option(options, word.text);
    if (is_common(ipl_options_find(IPL_OPTION_TABLE(common_rows), word.text)))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s must come before `--`", word.text);
    if (word.value && !word.option->value_name)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s takes no value", word.option->name);
    if (!ipl_options_take_value(&parser, &word))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s needs a value", word.option->name);
    if (word.value)
        *value = word.value;
    *words = parser.next - 1;
    return word.row;
}

void ipl_reject_option(const IplOptions *options, const char *word) {
    IplWriter known = {0};
    ipl_options_write_names(&known, IPL_OPTION_TABLE(options->rows));
    const IplString *shown = ipl_import_word(word);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "unknown %s `%.*s`; %s takes %s",
             *word == '-' ? "option" : "argument", ipl_excerpt_size(shown->bytes, shown->size),
             shown->bytes, options->owner, ipl_writer_text(&known));
}

void ipl_print_options(const IplOptions *options) {
    ipl_options_write_help(ipl_output(), IPL_OPTION_TABLE(options->rows));
}

const IplString *ipl_import_word(const char *word) {
    size_t size = strlen(word);
    if (ipl_valid_utf8_prefix(word, size) < size) {
        const IplString *shown = ipl_string_repaired(word, size);
        ipl_stop(IPL_STATUS_USAGE_ERROR, "the argument `%.*s` is not UTF-8; convert it with iconv",
                 ipl_excerpt_size(shown->bytes, shown->size), shown->bytes);
    }
    return ipl_string_new(word, size);
}
