// The slow paths of a writer: growing or draining its buffer, and formatting.
#include "support/writer.h"

#include <assert.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    USUAL_FORMATTED_SIZE = 256
};

const IplBacking *ipl_default_backing;

static const IplBacking *backing_of(const IplWriter *writer) {
    assert(writer->backing || ipl_default_backing);
    return writer->backing ? writer->backing : ipl_default_backing;
}

static bool drains(const IplWriter *writer) {
    return backing_of(writer)->drain != NULL;
}

// The buffer is emptied first, so that bytes which failed to drain are not tried again.
void ipl_writer_flush(IplWriter *writer) {
    assert(drains(writer));
    size_t size = writer->size;
    writer->size = 0;
    if (size > 0)
        writer->backing->drain(writer->bytes, size);
}

// Running out of memory may be survived, so the writer changes only once `resize` has returned.
void ipl_writer_make_room(IplWriter *writer, size_t size) {
    if (drains(writer)) {
        assert(size <= writer->capacity);
        ipl_writer_flush(writer);
        return;
    }
    size_t capacity = 2 * (writer->size + size);
    writer->bytes = backing_of(writer)->resize(writer, capacity);
    writer->capacity = capacity;
}

void ipl_write_beyond(IplWriter *writer, const char *bytes, size_t size) {
    if (drains(writer) && size > writer->capacity) {
        ipl_writer_flush(writer);
        writer->backing->drain(bytes, size);
        return;
    }
    ipl_writer_make_room(writer, size);
    memcpy(writer->bytes + writer->size, bytes, size);
    writer->size += size;
}

// A text that is too long for a fixed buffer is put together on the default backing first.
__attribute__((format(printf, 3, 0))) static void
write_long_format(IplWriter *writer, size_t size, const char *format, va_list arguments) {
    IplWriter spare = {0};
    IplWriter *target = drains(writer) && size >= writer->capacity ? &spare : writer;
    vsnprintf(ipl_writer_room(target, size + 1), size + 1, format, arguments);
    target->size += size;
    ipl_write(writer, spare.bytes, spare.size);
}

void ipl_write_vformat(IplWriter *writer, const char *format, va_list arguments) {
    char buffer[USUAL_FORMATTED_SIZE];
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(buffer, sizeof buffer, format, again);
    va_end(again);
    if (size < sizeof buffer)
        ipl_write(writer, buffer, size);
    else
        write_long_format(writer, size, format, arguments);
}

void ipl_write_format(IplWriter *writer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ipl_write_vformat(writer, format, arguments);
    va_end(arguments);
}

const char *ipl_writer_text(IplWriter *writer) {
    assert(!drains(writer));
    *ipl_writer_room(writer, 1) = '\0';
    return writer->bytes;
}

static void discard(const char *bytes, size_t size) {
    (void)bytes;
    (void)size;
}

const IplBacking ipl_discarding_backing = {.drain = discard};
