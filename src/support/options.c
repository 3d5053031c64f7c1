// Matches the words of a command line against a table of options, and describes such a table.
#include "support/options.h"

#include <assert.h>

#include "support/suggest.h"

// Returns NULL for the row that ends the table.
static const IplOption *option_at(IplOptionTable table, size_t row) {
    assert(table.row_size >= sizeof(IplOption));
    const IplOption *option = (const void *)((const char *)table.rows + row * table.row_size);
    return option->name ? option : NULL;
}

IplOptionWord ipl_options_find(IplOptionTable table, char *text) {
    size_t size = strcspn(text, "=");
    const IplOption *option = NULL;
    for (size_t row = 0; (option = option_at(table, row)); row++)
        if (strncmp(text, option->name, size) == 0 && option->name[size] == '\0')
            return (IplOptionWord){text, false, option, row, text[size] ? text + size + 1 : NULL};
    return (IplOptionWord){.text = text};
}

bool ipl_options_next(IplOptionParser *parser, IplOptionWord *word) {
    if (!*parser->next)
        return false;
    char *text = *parser->next++;
    if (parser->options_have_ended) {
        *word = (IplOptionWord){.text = text};
        return true;
    }
    *word = ipl_options_find(parser->table, text);
    parser->options_have_ended = word->ends_options = strcmp(text, "--") == 0;
    return true;
}

bool ipl_options_take_value(IplOptionParser *parser, IplOptionWord *word) {
    assert(word->option);
    if (word->value || !word->option->value_name)
        return true;
    if (*parser->next)
        word->value = *parser->next++;
    return word->value != NULL;
}

const char *ipl_options_suggest(IplOptionTable table, const char *typed) {
    IplSuggestion suggestion = {.typed = typed};
    for (size_t row = 0; option_at(table, row); row++)
        ipl_suggest_consider(&suggestion, option_at(table, row)->name);
    return suggestion.best;
}

void ipl_options_write_names(IplWriter *out, IplOptionTable table) {
    for (size_t row = 0; option_at(table, row); row++) {
        if (row > 0)
            ipl_write_text(out, option_at(table, row + 1) ? ", " : " and ");
        ipl_write_text(out, option_at(table, row)->name);
    }
}

// The width of "--name VALUE".
static size_t synopsis_width(const IplOption *option) {
    return strlen(option->name) + (option->value_name ? 1 + strlen(option->value_name) : 0);
}

void ipl_options_write_help(IplWriter *out, IplOptionTable table) {
    const IplOption *option = NULL;
    size_t width = 0;
    for (size_t row = 0; (option = option_at(table, row)); row++)
        width = synopsis_width(option) > width ? synopsis_width(option) : width;
    for (size_t row = 0; (option = option_at(table, row)); row++) {
        assert(option->help);
        ipl_write_format(out, "  %s", option->name);
        if (option->value_name)
            ipl_write_format(out, " %s", option->value_name);
        ipl_write_format(out, "%*s  %s\n", (int)(width - synopsis_width(option)), "", option->help);
    }
}
