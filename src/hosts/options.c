#include "hosts/options.h"

#include "runtime/error.h"
#include "runtime/io/output.h"
#include "runtime/values/strings.h"
#include "support/utf8.h"

static bool take_common_option(IplCommonOptions *common, const char *word) {
    if (strcmp(word, "--help") == 0)
        common->help = true;
    else if (strcmp(word, "--json") == 0)
        common->json = true;
    else if (strcmp(word, "--batch") == 0)
        common->batch = true;
    else
        return false;
    return true;
}

IplCommonOptions ipl_take_common_options(char **words) {
    IplCommonOptions common = {0};
    bool options_ended = false;
    for (char **word = words; *word; word++) {
        if (!options_ended && strcmp(*word, "--") == 0)
            options_ended = true;
        else if (options_ended || !take_common_option(&common, *word))
            words[common.word_count++] = *word;
    }
    words[common.word_count] = NULL;
    return common;
}

size_t ipl_take_option(const IplOptions *options, char ***words, const char **value) {
    const char *word = **words;
    size_t size = strcspn(word, "=");
    for (size_t i = 0; options->rows[i].name; i++) {
        const IplOption *option = &options->rows[i];
        if (strlen(option->name) != size || strncmp(word, option->name, size) != 0)
            continue;
        if (take_common_option(&(IplCommonOptions){0}, word))
            ipl_stop(IPL_STATUS_USAGE_ERROR, "%s must come before `--`", word);
        if (!option->value_name && word[size])
            ipl_stop(IPL_STATUS_USAGE_ERROR, "%s takes no value", option->name);
        if (!option->value_name)
            return i;
        *value = word[size] ? word + size + 1 : *++*words;
        if (!*value)
            ipl_stop(IPL_STATUS_USAGE_ERROR, "%s needs a value", option->name);
        return i;
    }
    ipl_reject_option(options, word);
}

void ipl_reject_option(const IplOptions *options, const char *word) {
    IplWriter known = {0};
    for (size_t i = 0; options->rows[i].name; i++) {
        if (i > 0)
            ipl_write_text(&known, options->rows[i + 1].name ? ", " : " and ");
        ipl_write_text(&known, options->rows[i].name);
    }
    const IplString *shown = ipl_import_word(word);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "unknown %s `%.*s`; %s takes %s",
             *word == '-' ? "option" : "argument", ipl_excerpt_size(shown->bytes, shown->size),
             shown->bytes, options->owner, ipl_writer_text(&known));
}

static const char *synopsis(const IplOption *option) {
    IplWriter text = {0};
    ipl_write_text(&text, option->name);
    if (option->value_name)
        ipl_write_format(&text, " %s", option->value_name);
    return ipl_writer_text(&text);
}

void ipl_print_options(const IplOptions *options) {
    size_t width = 0;
    for (size_t i = 0; options->rows[i].name; i++) {
        size_t size = strlen(synopsis(&options->rows[i]));
        width = size > width ? size : width;
    }
    for (size_t i = 0; options->rows[i].name; i++)
        ipl_write_format(ipl_output(), "  %-*s  %s\n", (int)width, synopsis(&options->rows[i]),
                         options->rows[i].help);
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
