// Reads s-expressions a byte at a time. It looks at no byte twice however the text is cut, and it
// keeps its open lists in the arena, so it needs no stack.
#include "prover/reply.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>

#include "support/utf8.h"

enum {
    MAX_ESCAPE_DIGITS = 5,
    HEXADECIMAL = 16,
};

static bool is_graphic(uint32_t code) {
    return code > ' ' && code <= '~';
}

// Returns the size of the `\u{...}` at `text`, which has a terminator, or 0 if there is none.
//
// z3 4.8.12 does not escape a backslash, so it writes the six characters `\u{41}` just as they are.
// No solver spells `A` in that way or as `\u0041`, and so neither is taken for an escape.
static size_t read_escape(const char *text, uint32_t *code) {
    static const char opening[] = "\\u{";
    if (strncmp(text, opening, strlen(opening)) != 0)
        return 0;
    const char *digits = text + strlen(opening);
    size_t count = 0;
    while (count < MAX_ESCAPE_DIGITS && isxdigit((unsigned char)digits[count]))
        count++;
    if (count == 0 || digits[count] != '}')
        return 0;
    *code = (uint32_t)strtoul(digits, NULL, HEXADECIMAL);
    bool needs_none = is_graphic(*code) && *code != '\\' && *code != '"';
    return needs_none ? 0 : strlen(opening) + count + 1;
}

// Decodes in place, since nothing grows, and returns the new size. UTF-8 has no surrogates.
static size_t decode_escapes(char *text, size_t size) {
    char *out = text;
    for (const char *at = text; at < text + size;) {
        uint32_t code = 0;
        size_t escape_size = read_escape(at, &code);
        if (escape_size == 0)
            *out++ = *at++;
        else if (ipl_is_surrogate(code))
            out = stpcpy(out, IPL_REPLACEMENT_CHARACTER);
        else
            out += ipl_utf8_encode(code, out);
        at += escape_size;
    }
    *out = '\0';
    return (size_t)(out - text);
}

static void add_complete(ReplyReader *reader, const Reply *reply) {
    if (reader->open_lists.count > 0)
        VEC_PUSH(reader->arena, &VEC_LAST(&reader->open_lists)->items, reply);
    else
        VEC_PUSH(reader->arena, &reader->replies, reply);
}

static void end_token(ReplyReader *reader, ReplyKind kind) {
    assert(kind != REPLY_LIST);
    size_t size = reader->token.count;
    char *text = arena_copy(reader->arena, size > 0 ? reader->token.items : "", size);
    if (kind == REPLY_STRING)
        size = decode_escapes(text, size);
    if (ipl_valid_utf8_prefix(text, size) < size)
        reader->problem = "text that is not UTF-8";
    Reply *reply = ARENA_NEW(reader->arena, Reply);
    *reply = (Reply){kind, .text = {text, size}};
    if (!reader->problem)
        add_complete(reader, reply);
    reader->token.count = 0;
    reader->state = REPLY_IN_SPACE;
}

static void open_list(ReplyReader *reader) {
    if (reader->open_lists.count == REPLY_MAX_DEPTH) {
        reader->problem =
            arena_format(reader->arena, "lists that are more than %d deep", REPLY_MAX_DEPTH);
        return;
    }
    Reply *list = ARENA_NEW(reader->arena, Reply);
    *list = (Reply){REPLY_LIST, .text = text_bytes("")};
    VEC_PUSH(reader->arena, &reader->open_lists, list);
}

static void close_list(ReplyReader *reader) {
    if (reader->open_lists.count == 0)
        reader->problem = "a stray `)`";
    else
        add_complete(reader, VEC_POP(&reader->open_lists));
}

static bool is_word_byte(char byte) {
    return is_graphic((unsigned char)byte) && !strchr("()\"|;", byte);
}

static void keep(ReplyReader *reader, char byte, ReplyState next) {
    VEC_PUSH(reader->arena, &reader->token, byte);
    reader->state = next;
}

static void read_between_tokens(ReplyReader *reader, char byte) {
    assert(reader->state == REPLY_IN_SPACE && reader->token.count == 0);
    if (is_word_byte(byte))
        keep(reader, byte, REPLY_IN_WORD);
    else if (byte == '(')
        open_list(reader);
    else if (byte == ')')
        close_list(reader);
    else if (byte == '"')
        reader->state = REPLY_IN_STRING;
    else if (byte == '|')
        reader->state = REPLY_IN_BARS;
    else if (byte == ';')
        reader->state = REPLY_IN_COMMENT;
    else if (byte != ' ' && byte != '\t' && !ipl_is_line_end(byte))
        reader->problem = "a byte that SMT-LIB does not allow";
}

// The byte that ends a word or follows a string may itself start something.
static void end_token_before(ReplyReader *reader, ReplyKind kind, char byte) {
    end_token(reader, kind);
    if (!reader->problem)
        read_between_tokens(reader, byte);
}

static void read_byte(ReplyReader *reader, char byte) {
    switch (reader->state) {
    case REPLY_IN_SPACE:
        read_between_tokens(reader, byte);
        break;
    case REPLY_IN_COMMENT:
        if (ipl_is_line_end(byte))
            reader->state = REPLY_IN_SPACE;
        break;
    case REPLY_IN_WORD:
        if (is_word_byte(byte))
            keep(reader, byte, REPLY_IN_WORD);
        else
            end_token_before(reader, REPLY_WORD, byte);
        break;
    case REPLY_IN_BARS:
        if (byte == '|')
            end_token(reader, REPLY_WORD);
        else
            keep(reader, byte, REPLY_IN_BARS);
        break;
    case REPLY_IN_STRING:
        if (byte == '"')
            reader->state = REPLY_AFTER_QUOTE;
        else
            keep(reader, byte, REPLY_IN_STRING);
        break;
    case REPLY_AFTER_QUOTE:
        if (byte == '"')
            keep(reader, byte, REPLY_IN_STRING);
        else
            end_token_before(reader, REPLY_STRING, byte);
        break;
    }
}

void reply_read(ReplyReader *reader, Bytes piece) {
    for (size_t i = 0; i < piece.size && !reader->problem; i++) {
        if (++reader->size > REPLY_MAX_SIZE)
            reader->problem = arena_format(reader->arena, "more than %d MiB", REPLY_MAX_SIZE >> 20);
        else
            read_byte(reader, piece.bytes[i]);
    }
}
