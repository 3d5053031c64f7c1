// Reading a dynamic value, whose type follows from how it is written.
#ifndef IPL_RUNTIME_DYNAMIC_READ_H
#define IPL_RUNTIME_DYNAMIC_READ_H

#include "runtime/io/reader.h"

// What a word of a command line stands for.
typedef enum {
    IPL_WORD_NULL,
    IPL_WORD_BOOL,
    IPL_WORD_INT,
    IPL_WORD_FLOAT,
    IPL_WORD_BRACKETED, // An array if it is well formed, and otherwise a string.
    IPL_WORD_QUOTED,    // A string, without its quotes if it is well formed.
    IPL_WORD_PLAIN,     // A string.
} IplWordKind;

// This needs no heap.
IplWordKind ipl_word_kind(IplWord word);

bool ipl_read_dynamic(IplReader *reader, IplValue *value);

#endif
