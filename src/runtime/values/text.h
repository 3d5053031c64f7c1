// Searching, cutting and rewriting text. Positions count characters. Nothing here depends on the
// locale.
#ifndef IPL_RUNTIME_VALUES_TEXT_H
#define IPL_RUNTIME_VALUES_TEXT_H

#include "runtime/values/value.h"

// Where `part` first occurs, or -1.
int64_t ipl_string_index(const IplString *string, const IplString *part);
bool ipl_string_contains(const IplString *string, const IplString *part);
bool ipl_string_starts(const IplString *string, const IplString *part);
bool ipl_string_ends(const IplString *string, const IplString *part);
// An empty `part` occurs before each character, and at the end.
const IplString *ipl_string_replace(const IplString *string, const IplString *part,
                                    const IplString *replacement);

// For a walk over the characters: the size in bytes, and the next character while `left` remain.
int64_t ipl_string_size(const IplString *string);
const IplString *ipl_string_next_char(const IplString *string, int64_t left, uint8_t backwards);

const IplCell *ipl_string_chars(const IplString *string);
const IplCell *ipl_string_split(const IplString *string, const IplString *separator);

// For these two, white space is what Unicode's White_Space property has.
const IplString *ipl_string_trim(const IplString *string, IplOwnership *ownership);
const IplCell *ipl_string_words(const IplString *string);

// These change the Latin, Greek and Cyrillic letters that text.c lists, one for one.
const IplString *ipl_string_upper(const IplString *string);
const IplString *ipl_string_lower(const IplString *string);

const IplString *ipl_string_repeat(const IplString *string, int64_t count);

// Between a string of one character and its code point.
int64_t ipl_string_to_code(const IplString *string);
const IplString *ipl_string_of_code(int64_t code);

#endif
