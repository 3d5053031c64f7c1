// The string builder that the compiler and the runtime share. A writer is a buffer and a backing,
// which says what happens when the buffer is full: it either grows, in an arena or on a heap, or
// is drained into a file. Code that writes text need not know which.
#ifndef IPL_SUPPORT_WRITER_H
#define IPL_SUPPORT_WRITER_H

#include <stdarg.h>
#include <stddef.h>
#include <string.h>

typedef struct IplWriter IplWriter;

// A backing has one of these functions. Neither returns if it fails, so no caller checks.
typedef struct {
    // Returns a buffer of `capacity` bytes that starts with the writer's text.
    char *(*resize)(IplWriter *writer, size_t capacity);
    // Takes bytes away, so that the writer's fixed buffer can be used again.
    void (*drain)(const char *bytes, size_t size);
} IplBacking;

struct IplWriter {
    char *bytes; // It has no terminator until ipl_writer_text adds one.
    size_t size;
    size_t capacity;
    const IplBacking *backing; // NULL stands for ipl_default_backing.
};

// The backing of a zeroed writer. The runtime sets it to its heap, when it starts that.
extern const IplBacking *ipl_default_backing;

// Drops whatever does not fit in the buffer, which may have no room at all.
extern const IplBacking ipl_discarding_backing;

// The slow paths of the inline functions below, for bytes that do not fit.
void ipl_writer_make_room(IplWriter *writer, size_t size);
void ipl_write_beyond(IplWriter *writer, const char *bytes, size_t size);

// Returns where a few bytes can be put. The caller then adds their number to the writer's size.
static inline char *ipl_writer_room(IplWriter *writer, size_t size) {
    if (size > writer->capacity - writer->size)
        ipl_writer_make_room(writer, size);
    return writer->bytes + writer->size;
}

static inline void ipl_write(IplWriter *writer, const char *bytes, size_t size) {
    if (size > writer->capacity - writer->size) {
        ipl_write_beyond(writer, bytes, size);
    } else if (size > 0) {
        memcpy(writer->bytes + writer->size, bytes, size);
        writer->size += size;
    }
}

static inline void ipl_write_byte(IplWriter *writer, char byte) {
    char *room = ipl_writer_room(writer, 1);
    writer->size++;
    *room = byte;
}

// This is inline so that the length of a literal is a constant.
static inline void ipl_write_text(IplWriter *writer, const char *text) {
    ipl_write(writer, text, strlen(text));
}

__attribute__((format(printf, 2, 3))) void ipl_write_format(IplWriter *writer, const char *format,
                                                            ...);
__attribute__((format(printf, 2, 0))) void ipl_write_vformat(IplWriter *writer, const char *format,
                                                             va_list arguments);

// Returns the text of a writer that grows, with a terminator after it.
const char *ipl_writer_text(IplWriter *writer);

// Empties the buffer of a writer that drains.
void ipl_writer_flush(IplWriter *writer);

#endif
