// Reading a value of a known type, written as a literal or as JSON. The two notations share
// nearly all their shapes, and a command line may mix them, so one reader that follows the type
// takes both. It also keeps every number exact.
#ifndef IPL_RUNTIME_IO_READ_H
#define IPL_RUNTIME_IO_READ_H

#include "runtime/io/reader.h"
#include "runtime/values/value.h"
#include "support/number.h"

bool ipl_read_value(IplReader *reader, const IplType *type, IplValue *value);

typedef bool IplReadItem(IplReader *reader, const IplType *type, IplValue *value);

// Reads one item or more, which commas separate.
bool ipl_read_sequence(IplReader *reader, IplReadItem *read_item, const IplType *type,
                       const IplCell **list);

// Reads any number of items, and then `closer`.
bool ipl_read_items(IplReader *reader, IplReadItem *read_item, const IplType *type,
                    const char *closer, const IplCell **list);

// Reads a value that nothing may follow.
bool ipl_read_whole(IplReader *reader, const IplType *type, IplValue *value);

// The same for a whole text of JSON, but a fault is a run-time error.
IplValue ipl_from_json(const IplType *type, const IplString *text);

// Parses an int, a decimal or a double into its word. No digit may follow the text.
IplNumberResult ipl_parse_number(const IplType *type, IplWord word, int64_t *value);

// The name may have that of the enum before it. Returns false if there is no such case.
bool ipl_find_case(const IplType *type, IplWord name, int64_t *index);

#endif
