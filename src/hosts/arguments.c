// Chooses the overload by the number of arguments, reads each by its parameter's type, and writes
// the help and the errors that describe the function.
#include "hosts/arguments.h"

#include <assert.h>
#include <string.h>

#include "runtime/dynamic/read.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/io/read.h"
#include "runtime/values/times.h"
#include "support/number.h"

static const IplOption call_rows[] = {
    {"--json", NULL, "print results as JSON"},
    {"--batch", NULL, "call once for each line of standard input, a JSON array of arguments"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOption script_rows[] = {
    {"--json", NULL, "print results as JSON"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOptions call_options = {"a program", call_rows};
static const IplOptions script_options = {"a program", script_rows};

// The options at the end of the parameters may be left off, and are then absent.
static size_t required_count(const IplEntry *entry) {
    size_t count = entry->parameter_count;
    while (count > 0 && entry->parameters[count - 1].type->kind == IPL_KIND_OPTION)
        count--;
    return count;
}

// Returns `entry` or one of its overloads, or NULL if none takes this many arguments.
static const IplEntry *find_overload(const IplEntry *entry, size_t count) {
    while (entry && (count > entry->parameter_count || count < required_count(entry)))
        entry = entry->overload;
    return entry;
}

static void write_parameter(IplWriter *text, const IplParameter *parameter) {
    ipl_write_text(text, parameter->name);
    ipl_write_text(text, parameter->type_name ? " : " : "");
    ipl_write_text(text, parameter->type_name ? parameter->type_name : "");
}

// Returns "name(first : type, second : type)", and the same for any overloads.
static const char *describe_entry(const IplEntry *entry) {
    IplWriter text = {0};
    for (; entry; entry = entry->overload) {
        ipl_write_text(&text, entry->name);
        ipl_write_text(&text, "(");
        for (size_t i = 0; i < entry->parameter_count; i++) {
            ipl_write_text(&text, i > 0 ? ", " : "");
            write_parameter(&text, &entry->parameters[i]);
        }
        ipl_write_text(&text, entry->overload ? ") or " : ")");
    }
    return ipl_writer_text(&text);
}

void ipl_reject_argument(IplStatus status, const IplParameter *parameter, const char *problem) {
    IplWriter text = {0};
    write_parameter(&text, parameter);
    ipl_stop(status, "argument `%.*s`: %s", (int)text.size, text.bytes, problem);
}

static _Noreturn void reject_count(IplStatus status, const IplEntry *entry, size_t given) {
    if (entry->overload)
        ipl_stop(status, "there is %s, but none that takes %zu argument%s", describe_entry(entry),
                 given, ipl_plural(given));
    size_t bound = given > entry->parameter_count ? entry->parameter_count : required_count(entry);
    const char *side = given > bound ? "at most " : "at least ";
    ipl_stop(status, "%s takes %s%zu argument%s, but %zu %s given", describe_entry(entry),
             required_count(entry) < entry->parameter_count ? side : "", bound, ipl_plural(bound),
             given, given == 1 ? "was" : "were");
}

static void print_parameter_help(IplWriter *out, const IplEntry *entry) {
    size_t count = entry->overload ? 0 : entry->parameter_count;
    size_t required = required_count(entry);
    for (size_t i = 0; i < count; i++) {
        ipl_write_text(out, i < required ? " " : " [");
        ipl_write_text(out, entry->parameters[i].name);
    }
    for (size_t i = required; i < count; i++)
        ipl_write_text(out, "]");
    ipl_write_text(out, entry->overload ? " [ARG...]" : "");
    ipl_write_text(out, "\n\nCalls ");
    ipl_write_text(out, describe_entry(entry));
    ipl_write_text(out, ".\nWrite each argument as a literal of its type or as JSON. A string "
                        "needs no quotes.");
    if (required < count)
        ipl_write_text(out,
                       "\nAn argument in brackets needs no `Some`, and is None if it is left off.");
}

void ipl_print_help(const IplEntry *entry, const char *program_name) {
    IplWriter *out = ipl_output();
    ipl_write_text(out, "usage: ");
    ipl_write_text(out, program_name);
    ipl_write_text(out, " [OPTION...]");
    if (entry)
        print_parameter_help(out, entry);
    ipl_write_text(out, "\n\n");
    ipl_print_options(entry ? &call_options : &script_options);
}

static bool is_taken_as_it_is(const IplType *type, const IplString *word) {
    if (type->kind == IPL_KIND_DYNAMIC)
        return ipl_word_kind((IplWord){word->bytes, word->size}) == IPL_WORD_PLAIN;
    return type->kind == IPL_KIND_STRING && !type->name;
}

// Like a string, a time needs no quotes on the command line.
static bool read_bare_time(const IplType *type, const IplString *word, IplValue *value) {
    bool is_time = type->kind == IPL_KIND_STRING && type->name;
    const IplString *time =
        is_time ? ipl_time_parse(ipl_time_kind(type), word->bytes, word->size) : NULL;
    if (time)
        value->string = time;
    return time != NULL;
}

// An option's string or time needs no quotes either. This is tried last, so that `None`, `null` and
// a word in quotes mean what they do for any other option.
static bool read_bare_content(const IplType *type, const IplString *word, IplValue *value) {
    if (type->kind != IPL_KIND_OPTION)
        return false;
    value->string = word; // A present string is its own option.
    return is_taken_as_it_is(type->parts[0], word) || read_bare_time(type->parts[0], word, value);
}

// JSON is tried first, because a literal would take JSON's `\u00e9` for six ordinary characters.
static IplValue read_argument(const IplParameter *parameter, const char *bytes) {
    const IplString *word = ipl_import_word(bytes);
    IplValue value = {.string = word};
    IplReader json = ipl_reader_new(word, IPL_NOTATION_JSON);
    IplReader literal = ipl_reader_new(word, IPL_NOTATION_LITERAL);
    if (is_taken_as_it_is(parameter->type, word) || read_bare_time(parameter->type, word, &value) ||
        ipl_read_whole(&json, parameter->type, &value) ||
        ipl_read_whole(&literal, parameter->type, &value) ||
        read_bare_content(parameter->type, word, &value))
        return value;
    if (parameter->type->kind != IPL_KIND_DYNAMIC || literal.is_refused)
        ipl_reject_argument(IPL_STATUS_USAGE_ERROR, parameter, literal.problem);
    return (IplValue){.string = word};
}

// A word that only looks like an option may be meant for a string parameter. It is taken for a
// mistake unless there is a word for each parameter, or it follows `--` and the count is allowed.
static void reject_stray_options(const IplCommandLine *command, char **words) {
    const IplEntry *entry = command->entry;
    IplCommonOptions options = command->options;
    if (entry && entry->parameter_count == options.word_count)
        return;
    for (size_t i = 0; i < options.word_count - (entry ? options.quoted_count : 0); i++)
        if (strncmp(words[i], "--", 2) == 0 && words[i][2])
            ipl_reject_option(&call_options, words[i]);
}

static void read_arguments(IplCommandLine *command, const IplEntry *entry, char **words) {
    size_t count = command->options.word_count;
    command->entry = find_overload(entry, count);
    reject_stray_options(command, words);
    if (!entry && count > 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "this program has no `main`, so it takes no arguments");
    if (!entry)
        return;
    if (!command->entry)
        reject_count(IPL_STATUS_USAGE_ERROR, entry, count);
    IplValue *arguments = ipl_allocate_cleared(command->entry->parameter_count);
    for (size_t i = 0; i < count; i++)
        arguments[i] = read_argument(&command->entry->parameters[i], words[i]);
    command->arguments = arguments;
}

IplCommandLine ipl_parse_command_line(const IplEntry *entry, char **argv) {
    IplCommandLine command = {.options = ipl_take_common_options(argv + 1)};
    if (command.options.help)
        return command;
    if (!command.options.batch)
        read_arguments(&command, entry, argv + 1);
    else if (!entry)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--batch needs a function to call, but there is no `main`");
    else if (command.options.word_count > 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--batch reads its arguments from standard input, not from the command line");
    return command;
}

static bool count_item(IplReader *reader, IplWord key, void *count) {
    (void)key;
    ++*(size_t *)count;
    return ipl_reader_skip_value(reader);
}

// Returns the overload that takes as many arguments as the array has, and stops the program if
// there is none. Text that is no array gets the first, so that reading it reports the real fault.
static const IplEntry *choose_overload(const IplJsonArguments *call) {
    size_t count = 0;
    IplReader reader = *call->reader;
    reader.at = reader.start;
    if (!ipl_reader_array(&reader, count_item, &count))
        return call->entry;
    const IplEntry *fitting = find_overload(call->entry, count);
    if (!fitting)
        reject_count(call->failure, call->entry, count);
    return fitting;
}

// A wrong number of arguments is reported in preference to any other fault, as the likelier cause.
// `parameter` is the one being read, if any.
static _Noreturn void reject_array(const IplJsonArguments *call, const IplParameter *parameter) {
    choose_overload(call);
    if (parameter)
        ipl_reject_argument(call->failure, parameter, call->reader->problem);
    ipl_stop(call->failure, "%s must be a JSON array of the arguments of %s: %s", call->subject,
             describe_entry(call->entry), call->reader->problem);
}

static bool is_at_closer(IplReader *reader) {
    return !ipl_reader_at_end(reader) && *reader->at == ']';
}

const IplValue *ipl_read_json_arguments(IplJsonArguments *call) {
    assert(call->entry && ipl_reader_is_strict(call->reader));
    IplReader *reader = call->reader;
    if (call->entry->overload)
        call->entry = choose_overload(call);
    size_t count = call->entry->parameter_count;
    size_t required = required_count(call->entry);
    IplValue *arguments = required < count ? ipl_allocate_cleared(count) : ipl_allocate(count);
    if (!ipl_reader_expect(reader, "["))
        reject_array(call, NULL);
    for (size_t i = 0; i < count && !(i >= required && is_at_closer(reader)); i++) {
        const IplParameter *parameter = &call->entry->parameters[i];
        if (i > 0 && !ipl_reader_expect(reader, ","))
            reject_array(call, NULL);
        if (!ipl_read_value(reader, parameter->type, &arguments[i]))
            reject_array(call, parameter);
    }
    if (!ipl_reader_expect(reader, "]") || !ipl_reader_expect_end(reader))
        reject_array(call, NULL);
    return arguments;
}
