#include "hosts/json_arguments.h"

#include "hosts/arguments.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/read.h"

static bool count_item(IplReader *reader, IplWord key, void *count) {
    (void)key;
    ++*(size_t *)count;
    return ipl_reader_skip_value(reader);
}

// Stops if none takes as many arguments as the text has. If that is no array, any will do.
static const IplEntry *choose_overload(const IplJsonArguments *call) {
    size_t count = 0;
    IplReader reader = *call->reader;
    reader.at = reader.start;
    if (!ipl_reader_array(&reader, count_item, &count))
        return call->entry;
    const IplEntry *fitting = ipl_find_overload(call->entry, count);
    if (!fitting)
        ipl_reject_count(call->failure, call->entry, count);
    return fitting;
}

// A wrong count is the plainest thing to report. `parameter` is the one being read, if any.
static _Noreturn void reject(const IplJsonArguments *call, const IplParameter *parameter) {
    choose_overload(call);
    if (parameter)
        ipl_reject_argument(call->failure, parameter, call->reader->problem);
    ipl_stop(call->failure, "%s must be a JSON array of the arguments of %s: %s", call->subject,
             ipl_describe_entry(call->entry), call->reader->problem);
}

const IplValue *ipl_read_json_arguments(IplJsonArguments *call) {
    IplReader *reader = call->reader;
    if (call->entry->overload)
        call->entry = choose_overload(call);
    IplValue *arguments = ipl_allocate(call->entry->parameter_count);
    if (!ipl_reader_expect(reader, "["))
        reject(call, NULL);
    for (size_t i = 0; i < call->entry->parameter_count; i++) {
        const IplParameter *parameter = &call->entry->parameters[i];
        if (i > 0 && !ipl_reader_expect(reader, ","))
            reject(call, NULL);
        if (!ipl_read_value(reader, parameter->type, &arguments[i]))
            reject(call, parameter);
    }
    if (!ipl_reader_expect(reader, "]") || !ipl_reader_expect_end(reader))
        reject(call, NULL);
    return arguments;
}
