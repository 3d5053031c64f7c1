// The cursor under the value reader: white space, punctuation, words and quoted strings.
// A function that fails leaves its reason in `problem` and returns false.
#ifndef IPL_RUNTIME_IO_READER_H
#define IPL_RUNTIME_IO_READER_H

#include "runtime/values/value.h"
#include "support/escape.h"

enum {
    IPL_MAX_VALUE_NESTING = 100000,
    IPL_MAX_PROBLEM_SIZE = 512,
};

typedef struct {
    const char *start;
    const char *at;
    const char *end;
    // JSON is as RFC 8259 has it. Under the literal notation, JSON's forms are read as well.
    IplNotation notation;
    char problem[IPL_MAX_PROBLEM_SIZE];
    bool is_refused; // The text is of the right form, but its meaning is wrong.
    bool is_exact;   // It reads what ipl_json_exact wrote, however deep that is.
    int depth;
} IplReader;

typedef struct {
    const char *bytes;
    size_t size;
} IplWord;

IplReader ipl_reader_new(const IplString *text, IplNotation notation);
// Goes on to another text, at less cost than a new reader.
void ipl_reader_restart(IplReader *reader, const IplString *text);

__attribute__((format(printf, 2, 3))) bool ipl_reader_fail(IplReader *reader, const char *format,
                                                           ...);

// Fails with "expected WHAT, found ...".
bool ipl_reader_expected(IplReader *reader, const char *what);

// Both count from 1.
typedef struct {
    size_t line;
    size_t column; // In characters.
} IplPlace;

IplPlace ipl_reader_place(const IplReader *reader);

// Stops the program with the problem and its place in a file, where the text starts at this line.
_Noreturn void ipl_reader_reject(const IplReader *reader, const char *file, size_t line);

// A value that holds others is read between these two. The first fails past the limit.
bool ipl_reader_enter(IplReader *reader);
static inline bool ipl_reader_leave(IplReader *reader, bool is_read) {
    reader->depth--;
    return is_read;
}

static inline bool ipl_reader_is_strict(const IplReader *reader) {
    return reader->notation == IPL_NOTATION_JSON;
}

void ipl_reader_skip_space(IplReader *reader);
bool ipl_reader_at_end(IplReader *reader);
bool ipl_reader_expect_end(IplReader *reader);
bool ipl_reader_at_quote(IplReader *reader);

// Steps over `token` if it comes next. A token that is a word must be the whole word.
bool ipl_reader_match(IplReader *reader, const char *token);
// The same for a token that JSON lacks, and that a strict reader therefore never finds.
bool ipl_reader_match_literal(IplReader *reader, const char *token);
bool ipl_reader_expect(IplReader *reader, const char *token);

// Returns the name or number that comes next, without stepping over it. It may be empty.
IplWord ipl_reader_peek_word(IplReader *reader);
// The same, but for a strict reader it is empty unless it is a JSON number, boolean or null.
IplWord ipl_reader_peek_scalar(IplReader *reader);
// This is inline so that a literal is compared as a constant.
static inline bool ipl_word_is(IplWord word, const char *text) {
    return word.size == strlen(text) && memcmp(word.bytes, text, strlen(text)) == 0;
}

// Returns as much of the word as an error should quote. It may be raw input.
const char *ipl_word_excerpt(IplWord word);

bool ipl_reader_bool(IplReader *reader, int64_t *value);
bool ipl_reader_string(IplReader *reader, const IplString **string);

// Reads a string in quotes, or else a word as ipl_reader_peek_scalar finds it.
bool ipl_reader_name(IplReader *reader, const char *what, IplWord *name);

// Reads the members of a JSON object. `read_member` is called after each key and its colon.
typedef bool IplReadMember(IplReader *reader, IplWord key, void *context);
bool ipl_reader_object(IplReader *reader, IplReadMember *read_member, void *context);

// Reads the items of a JSON array, with an empty key.
bool ipl_reader_array(IplReader *reader, IplReadMember *read_item, void *context);

// Looks ahead, from within `depth` brackets, to where they are closed. Returns the depth of the
// outermost comma there, or 0 if there is none.
size_t ipl_reader_least_comma_depth(const IplReader *reader, size_t depth);

// Steps over a JSON value of any kind.
bool ipl_reader_skip_value(IplReader *reader);

#endif
