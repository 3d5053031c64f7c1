#include "runtime/hosts/arguments.h"

#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/list.h"
#include "runtime/output.h"
#include "runtime/read.h"
#include "runtime/strings.h"

const char *ipl_describe_entry(const IplEntry *entry) {
    IplWriter text = {0};
    ipl_write_text(&text, entry->name);
    ipl_write_text(&text, "(");
    for (size_t i = 0; i < entry->parameter_count; i++) {
        ipl_write_text(&text, i > 0 ? ", " : "");
        ipl_write_text(&text, entry->parameters[i].name);
        ipl_write_text(&text, " : ");
        ipl_write_text(&text, entry->parameters[i].type_name);
    }
    ipl_write(&text, ")", sizeof ")");
    return text.bytes;
}

static void print_parameter_help(IplWriter *out, const IplEntry *entry) {
    for (size_t i = 0; i < entry->parameter_count; i++) {
        ipl_write_text(out, " ");
        ipl_write_text(out, entry->parameters[i].name);
    }
    ipl_write_text(out, "\n\nCalls ");
    ipl_write_text(out, ipl_describe_entry(entry));
    ipl_write_text(out, ".\nWrite each argument as a literal of its type or as JSON. A string "
                        "needs no quotes.");
}

void ipl_print_help(const IplEntry *entry, const char *program_name) {
    IplWriter *out = ipl_output();
    ipl_write_text(out, "usage: ");
    ipl_write_text(out, program_name);
    ipl_write_text(out, " [OPTION...]");
    if (entry)
        print_parameter_help(out, entry);
    ipl_write_text(out, "\n\n  --json   print results as JSON\n");
    if (entry)
        ipl_write_text(out, "  --batch  call once for each line of standard input, a JSON array "
                            "of arguments\n");
    ipl_write_text(out, "  --help   print this text\n");
}

static bool read_whole(IplReader *reader, const IplType *type, IplValue *value) {
    return ipl_read_value(reader, type, value) &&
           (ipl_reader_at_end(reader) || ipl_reader_expected(reader, "nothing more"));
}

// JSON is tried first, because to a literal its `\u00e9` is six ordinary characters.
static IplValue read_argument(const IplParameter *parameter, const IplString *word) {
    IplValue value = {.string = word};
    IplReader json = ipl_reader_new(word, IPL_NOTATION_JSON);
    IplReader literal = ipl_reader_new(word, IPL_NOTATION_LITERAL);
    if (parameter->type->kind == IPL_KIND_STRING || read_whole(&json, parameter->type, &value) ||
        read_whole(&literal, parameter->type, &value))
        return value;
    ipl_stop(IPL_STATUS_USAGE_ERROR, "argument `%s : %s`: %s", parameter->name,
             parameter->type_name, literal.problem);
}

// A word that only looks like an option may be meant for a string parameter. It is taken for a
// mistake when the count of words is wrong.
static _Noreturn void reject_word_count(const IplEntry *entry, const IplCell *words) {
    for (const IplCell *cell = words; cell; cell = cell->tail) {
        const IplString *word = cell->head.string;
        if (word->size > 2 && memcmp(word->bytes, "--", 2) == 0)
            ipl_stop(IPL_STATUS_USAGE_ERROR,
                     "unknown option `%.*s`; a program takes --json, --batch and --help",
                     ipl_excerpt_size(word->bytes, word->size), word->bytes);
    }
    if (!entry)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "this program has no `main`, so it takes no arguments");
    size_t given = ipl_list_length(words);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "%s takes %zu argument%s, but %zu %s given",
             ipl_describe_entry(entry), entry->parameter_count,
             entry->parameter_count == 1 ? "" : "s", given, given == 1 ? "was" : "were");
}

static const IplValue *read_arguments(const IplEntry *entry, const IplCell *words) {
    size_t count = entry ? entry->parameter_count : 0;
    if (ipl_list_length(words) != count)
        reject_word_count(entry, words);
    IplValue *arguments = ipl_allocate(count);
    for (size_t i = 0; words && i < count; i++, words = words->tail)
        arguments[i] = read_argument(&entry->parameters[i], words->head.string);
    return arguments;
}

static bool take_option(IplCommandLine *command, const char *word) {
    if (strcmp(word, "--help") == 0)
        command->help = true;
    else if (strcmp(word, "--json") == 0)
        command->json = true;
    else if (strcmp(word, "--batch") == 0)
        command->batch = true;
    else
        return false;
    return true;
}

IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv) {
    IplCommandLine command = {0};
    IplListBuilder words = {0};
    bool options_ended = false;
    for (char **word = argv + 1; *word; word++) {
        if (!options_ended && strcmp(*word, "--") == 0)
            options_ended = true;
        else if (options_ended || !take_option(&command, *word))
            ipl_list_append(&words, (IplValue){.string = ipl_string_import(*word, strlen(*word),
                                                                           "an argument")});
    }
    if (command.help)
        return command;
    if (!command.batch)
        command.arguments = read_arguments(entry, words.first);
    else if (!entry)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--batch needs a function to call, but there is no `main`");
    else if (words.first)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--batch reads its arguments from standard input, not from the command line");
    return command;
}
