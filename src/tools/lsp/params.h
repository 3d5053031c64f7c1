// Reading the parts of a message that json-c has parsed. A part that is missing, or of another
// type, reads as nothing, so that no shape of message needs a check of its own.
#ifndef IPL_TOOLS_LSP_PARAMS_H
#define IPL_TOOLS_LSP_PARAMS_H

#include <json-c/json.h>

#include "base/text.h"

// `path` is keys with dots between them, such as "textDocument.uri". If it is empty, it leads to
// `owner` itself, which may be NULL.
json_object *params_find(json_object *owner, const char *path);

// The bytes are NULL if there is no string. They have a terminator.
Bytes params_text(json_object *owner, const char *path);

// It is negative if there is no integer.
int64_t params_integer(json_object *owner, const char *path);

bool params_is_true(json_object *owner, const char *path);

// How many items an array has.
size_t params_count(json_object *array);

#endif
