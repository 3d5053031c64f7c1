// Backs a writer with an arena.
#include "base/text.h"

#include <assert.h>

static_assert(offsetof(Text, bytes) == offsetof(IplWriter, bytes) &&
                  offsetof(Text, size) == offsetof(IplWriter, size),
              "a text's own members are those of its writer");

// The spare byte is for the terminator.
static char *resize_in_arena(IplWriter *writer, size_t capacity) {
    char *bytes = arena_allocate(((Text *)writer)->arena, capacity + 1);
    return writer->size > 0 ? memcpy(bytes, writer->bytes, writer->size) : bytes;
}

IplWriter *text_writer(Text *text) {
    static const IplBacking arena_backing = {.resize = resize_in_arena};
    assert(text->arena);
    text->writer.backing = &arena_backing;
    return &text->writer;
}

static void terminate(Text *text) {
    *ipl_writer_room(&text->writer, text->bytes ? 0 : 1) = '\0';
}

void text_add_bytes(Text *text, const char *bytes, size_t size) {
    ipl_write(text_writer(text), bytes, size);
    terminate(text);
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ipl_write_vformat(text_writer(text), format, arguments);
    va_end(arguments);
    terminate(text);
}

void text_add_quoted(Text *text, IplNotation notation, const char *bytes, size_t size) {
    ipl_write_quoted(text_writer(text), notation, bytes, size);
    terminate(text);
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}
