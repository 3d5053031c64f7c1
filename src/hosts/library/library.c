// Converts the arguments of a call from C into values, and its result back.
#include "hosts/library/schema.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "hosts/arguments.h"
#include "hosts/host.h"
#include "hosts/library/guest.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/names.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/strings.h"
#include "support/number.h"
#include "support/utf8.h"

typedef struct {
    const IplProgram *program;
    const IplEntry *entry;
    const IplValue *arguments;
    void *result;
} Call;

typedef struct {
    const IplProgram *program;
    const char *name;
    const char *arguments;
    char **result;
} JsonCall;

static _Noreturn void reject(const IplParameter *parameter, const char *problem) {
    ipl_reject_argument(IPL_STATUS_USAGE_ERROR, parameter, problem);
}

static const IplString *take_text(const IplParameter *parameter, const char *text) {
    if (!text)
        reject(parameter, "it is NULL");
    size_t size = strlen(text);
    if (ipl_valid_utf8_prefix(text, size) != size)
        reject(parameter, "it is not UTF-8");
    return ipl_string_new(text, size);
}

static IplValue take_json(const IplParameter *parameter, const IplString *text) {
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_JSON);
    IplValue value;
    if (!ipl_read_whole(&reader, parameter->type, &value))
        reject(parameter, reader.problem);
    return value;
}

// A string of a set form, such as a time, is checked as it would be in JSON.
static IplValue take_string(const IplParameter *parameter, const IplString *text) {
    if (!parameter->type->name)
        return (IplValue){.string = text};
    IplWriter json = {0};
    ipl_write_quoted(&json, IPL_NOTATION_JSON, text->bytes, text->size);
    return take_json(parameter, ipl_writer_string(&json));
}

// One division rounds correctly, as long as the digits fit in a double.
static double nearest_double(const IplType *decimal, int64_t value) {
    assert(decimal->kind == IPL_KIND_DECIMAL);
    static const int64_t exact_limit = INT64_C(1) << 53;
    int64_t scale = ipl_decimal_scale((int)decimal->count);
    if (value > -exact_limit && value < exact_limit)
        return (double)value / (double)scale;
    int64_t whole = value / scale;
    return (double)whole + (double)(value % scale) / (double)scale;
}

// The whole part and the fraction are scaled separately, since the whole could have more digits
// than a double holds.
static int64_t take_decimal(const IplParameter *parameter, IplValue word) {
    double number = 0;
    memcpy(&number, &word, sizeof number);
    if (!(number > (double)INT64_MIN && number < (double)INT64_MAX))
        reject(parameter, number == number ? "it is too large for a float" : "it is not a number");
    int64_t scale = ipl_decimal_scale((int)parameter->type->count);
    int64_t whole = (int64_t)number;
    int64_t part = (int64_t)((number - (double)whole) * (double)scale + (number < 0 ? -0.5 : 0.5));
    int64_t value = 0;
    if (__builtin_mul_overflow(whole, scale, &value) || __builtin_add_overflow(value, part, &value))
        reject(parameter, "it is too large for a float");
    // A double is seldom exactly a decimal, so a tiny error is rounded away. A real extra place, as
    // in 10.059 for a type with two, is refused.
    static const double slack = 0.5e-6;
    double change = nearest_double(parameter->type, value) - number;
    if (parameter->type->count < IPL_DECIMAL_PLACES && (change > slack || change < -slack))
        reject(parameter, "it has more decimal places than its type");
    return value;
}

static IplValue take_argument(const IplParameter *parameter, IplValue word) {
    switch (ipl_c_form(parameter->type->kind)) {
    case IPL_C_DOUBLE:
        return parameter->type->kind == IPL_KIND_DECIMAL ? (IplValue){take_decimal(parameter, word)}
                                                         : word;
    case IPL_C_ENUM:
        if (word.integer < 0 || word.integer >= parameter->type->count)
            reject(parameter, "it is none of the cases");
        return word;
    case IPL_C_STRING:
        return take_string(parameter, take_text(parameter, word.address));
    case IPL_C_JSON:
        return take_json(parameter, take_text(parameter, word.address));
    default:
        return word;
    }
}

static char *give_text(const char *bytes, size_t size) {
    if (memchr(bytes, '\0', size))
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "the result holds a zero character, so it can be had only as JSON");
    char *copy = strndup(bytes, size);
    if (!copy)
        ipl_fail_memory();
    return copy;
}

static char *give_json(const IplType *type, IplValue value) {
    IplWriter text = {0};
    IplJson json = ipl_json_new(&text);
    ipl_json_value(&json, type, value);
    return give_text(text.bytes, text.size);
}

static void give_result(const IplType *type, IplValue value, void *result) {
    switch (ipl_c_form(type->kind)) {
    case IPL_C_INT64:
        *(int64_t *)result = value.integer;
        break;
    case IPL_C_DOUBLE:
        if (type->kind == IPL_KIND_DECIMAL)
            *(double *)result = nearest_double(type, value.integer);
        else
            memcpy(result, &value, sizeof(double));
        break;
    case IPL_C_BOOL:
        *(bool *)result = value.integer != 0;
        break;
    case IPL_C_ENUM:
        *(int *)result = (int)value.integer;
        break;
    case IPL_C_STRING:
        *(char **)result = give_text(value.string->bytes, value.string->size);
        break;
    case IPL_C_JSON:
        *(char **)result = give_json(type, value);
        break;
    }
}

// Output goes first, so that nothing can fail once the caller has been given its result.
static IplValue call_and_flush(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_host_call(entry, arguments);
    ipl_output_flush();
    return result;
}

static void make_call(void *context) {
    const Call *call = context;
    const IplEntry *entry = call->entry;
    IplValue *arguments = ipl_allocate_inline(entry->parameter_count);
    for (size_t i = 0; i < entry->parameter_count; i++)
        arguments[i] = take_argument(&entry->parameters[i], call->arguments[i]);
    IplValue result = call_and_flush(entry, arguments);
    if (call->result)
        give_result(entry->result_type, result, call->result);
}

int ipl_library_call(const IplProgram *program, int64_t export_index, const IplValue *arguments,
                     void *result, char **error) {
    assert(export_index >= 0 && (size_t)export_index < program->export_count);
    Call call = {program, program->exports[export_index], arguments, result};
    if (result && ipl_c_form_is_text(ipl_c_form(call.entry->result_type->kind)))
        *(char **)result = NULL;
    return (int)ipl_guest_call((IplGuestCall){program, call.entry->name, make_call, &call}, error);
}

static const IplEntry *find_export(const IplProgram *program, const char *name) {
    for (size_t i = 0; i < program->export_count; i++)
        if (strcmp(program->exports[i]->name, name) == 0)
            return program->exports[i];
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0; i < program->export_count; i++)
        ipl_suggest_consider(&suggestion, program->exports[i]->name);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "there is no such function%s", ipl_hint(&suggestion, ""));
}

static void make_json_call(void *context) {
    const JsonCall *call = context;
    const IplEntry *entry = find_export(call->program, call->name);
    const IplString *text = take_text(&(IplParameter){.name = "arguments"}, call->arguments);
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_JSON);
    IplJsonArguments arguments = {entry, &reader, IPL_STATUS_USAGE_ERROR, "the text"};
    const IplValue *values = ipl_read_json_arguments(&arguments);
    IplValue result = call_and_flush(arguments.entry, values);
    if (call->result)
        *call->result = give_json(arguments.entry->result_type, result);
}

int ipl_library_call_json(const IplProgram *program, const char *name, const char *arguments,
                          char **result, char **error) {
    JsonCall call = {program, name ? name : "(NULL)", arguments, result};
    if (result)
        *result = NULL;
    return (int)ipl_guest_call((IplGuestCall){program, call.name, make_json_call, &call}, error);
}
