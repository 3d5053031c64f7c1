// Writing values, as literals or as JSON. A vector that contains itself is a run-time error, and so
// in JSON is a double that is not finite.
#ifndef IPL_RUNTIME_IO_PRINT_H
#define IPL_RUNTIME_IO_PRINT_H

#include "runtime/io/output.h"
#include "runtime/values/value.h"
#include "support/escape.h"
#include "support/json.h"

// How ipl_print_result writes. The host sets it from the command line.
extern IplNotation ipl_result_notation;

void ipl_write_value(IplWriter *writer, IplNotation notation, const IplType *type, IplValue value);

// Adds a value to JSON that is being written. With no type, the value is null.
void ipl_json_value(IplJson *json, const IplType *type, IplValue value);

// The same, without the fields that are absent options, or records that have no other fields.
void ipl_json_present(IplJson *json, const IplType *type, IplValue value);

// The same for a value that must read back whatever it holds, with a reader that `is_exact`. A
// double that is not finite is a string, and an enum's value that is none of its cases is in an
// array.
void ipl_json_exact(IplJson *json, const IplType *type, IplValue value);

static inline void ipl_json_string(IplJson *json, const IplString *string) {
    ipl_json_bytes(json, string->bytes, string->size);
}

// Writes a dynamic value to a writer that grows, but stops soon after that holds `limit` bytes.
void ipl_write_limited(IplWriter *writer, IplNotation notation, IplValue value, size_t limit);

// Writes a string as it is, and any other value as a literal.
void ipl_write_plain(IplWriter *writer, const IplType *type, IplValue value);

// The same, as a line of output.
void ipl_print(const IplType *type, IplValue value);

// Writes a line of output that holds a result of the program. A string is quoted. For an absent
// result it writes nothing.
void ipl_print_result(const IplType *type, IplValue value);

// Returns what ipl_print would write, without the line end.
const IplString *ipl_to_string(const IplType *type, IplValue value);

const IplString *ipl_to_json(const IplType *type, IplValue value);

#endif
