// Immutable strings. Lengths and positions count characters, not bytes.
#ifndef IPL_RUNTIME_STRINGS_H
#define IPL_RUNTIME_STRINGS_H

#include "runtime/value.h"

// `bytes` must be well-formed UTF-8.
const IplString *ipl_string_new(const char *bytes, size_t size);

// For bytes from outside the program. Any that are not UTF-8 are read as Windows-1252, and the
// first time that happens a warning names the `origin`.
const IplString *ipl_string_import(const char *bytes, size_t size, const char *origin);

// How many bytes of the text an error message should quote.
int ipl_excerpt_size(const char *bytes, size_t size);

int64_t ipl_string_length(const IplString *string);
bool ipl_string_equal(const IplString *left, const IplString *right);
int64_t ipl_string_compare(const IplString *left, const IplString *right);
const IplString *ipl_string_concat(const IplString *left, const IplString *right);
const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to);
const IplCell *ipl_string_chars(const IplString *string);
const IplCell *ipl_string_split(const IplString *string, const IplString *separator);
const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator);
const IplString *ipl_string_of_int(int64_t value);
int64_t ipl_string_to_int(const IplString *string);

#endif
