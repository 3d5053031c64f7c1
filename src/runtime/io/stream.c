// Buffers and decodes a stream. A misfit is a byte sequence that is not valid in the encoding. An
// encoding that extends ASCII is decoded a line or a field at a time, so that a misfit spoils only
// that, and binary data is left alone. Any other is turned into UTF-8 as it is read.
#include "runtime/io/stream.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"
#include "runtime/values/strings.h"
#include "support/machine.h"
#include "support/utf8.h"

enum {
    // Chunks start small and double, so that the first line of a file costs little.
    FIRST_CHUNK_SIZE = 1 << 12,
    MAX_CHUNK_SIZE = 1 << 16,
    USUAL_GROWTH = 3, // Of a chunk, when it is decoded.
    // A line's end is sought in windows, or a text with only CRs would be searched whole for an LF
    // at each line.
    WINDOW_SIZE = 512,
    CACHE_LINE_SIZE = 64,
    MARK_SIZE = sizeof IPL_UTF8_MARK - 1,
};

_Static_assert(FIRST_CHUNK_SIZE > IPL_SMALL_GRANULES * IPL_GRANULE_SIZE,
               "a buffer is never young, so a stream can point to it with no write barrier");

const IplEncoding ipl_stream_utf8 = {"UTF-8", .unit_size = 1, .extends_ascii = true};

// What a stream with no buffer shows, so that there is padding to read.
static char no_bytes[IPL_STREAM_PADDING];

static void release_file(IplStream *stream) {
    if (stream->owns_file)
        close(stream->file);
    stream->owns_file = false;
    stream->has_ended = true;
}

static void drop_buffer(IplStream *stream) {
    stream->buffer = (IplWriter){.bytes = no_bytes};
    stream->consumed = stream->unfinished_size = 0;
    stream->follows_carriage_return = stream->is_within_cut_line = false;
}

void ipl_stream_close(IplStream *stream) {
    release_file(stream);
    drop_buffer(stream);
    if (stream->owns_encoding)
        ipl_encoding_close(&stream->encoding);
}

void ipl_stream_read_ahead(IplStream *stream) {
    ipl_stream_peek(stream, SIZE_MAX);
    release_file(stream);
}

void ipl_stream_hand_over(IplStream *stream, IplStream *copy) {
    *copy = *stream;
    copy->owns_file = copy->owns_encoding = false;
    drop_buffer(stream);
    stream->has_ended = !isatty(stream->file);
    stream->earlier = stream->has_ended ? NULL : copy;
    copy->lender = stream->has_ended ? stream : NULL;
}

// If the wait is interrupted, a lender gets its file back, so that a prompt can go on reading it.
static size_t read_chunk(IplStream *stream, char *bytes) {
    ipl_output_flush();
    if (stream->lender)
        stream->lender->has_ended = false;
    ssize_t size = 0;
    do {
        ipl_check_stack(); // This is where Ctrl-C at a prompt ends the wait.
        size = ipl_read_some(stream->file, bytes, stream->chunk_size);
    } while (size < 0 && errno == EINTR);
    if (stream->lender)
        stream->lender->has_ended = true;
    if (size < 0)
        ipl_stop(stream->failure, "cannot read %s: %s",
                 stream->name ? stream->name : "standard input", strerror(errno));
    stream->has_ended = size == 0;
    return (size_t)size;
}

static void open_encoding(IplStream *stream, IplWord start) {
    const char *marked = ipl_marked_encoding(start.bytes, start.size);
    const char *name = marked ? marked : ipl_input_encoding_name();
    IplEncoding encoding;
    if (!ipl_encoding_open(&encoding, name))
        ipl_stop(IPL_STATUS_USAGE_ERROR, IPL_UNKNOWN_ENCODING, name);
    stream->encoding = encoding;
    stream->owns_encoding = true;
}

// Returns how many of the bytes it has used.
static size_t add_to_buffer(IplStream *stream, IplWord raw) {
    if (!stream->encoding.name && !stream->has_ended && ipl_may_become_mark(raw.bytes, raw.size))
        return 0;
    if (!stream->encoding.name)
        open_encoding(stream, raw);
    return ipl_decode(stream->encoding.extends_ascii ? &ipl_stream_utf8 : &stream->encoding,
                      raw.bytes, raw.size, stream->has_ended, &stream->buffer);
}

// What is left moves to end at a cache line, since the kernel may copy several times as slowly to
// any other address.
static void make_room(IplStream *stream) {
    IplWriter *buffer = &stream->buffer;
    size_t left = buffer->size - stream->consumed;
    size_t gap = (CACHE_LINE_SIZE - left % CACHE_LINE_SIZE) % CACHE_LINE_SIZE;
    if (stream->consumed > gap) {
        memmove(buffer->bytes + gap, buffer->bytes + stream->consumed, left);
        buffer->size = gap + left;
        stream->consumed = gap;
    }
    if (stream->chunk_size < MAX_CHUNK_SIZE)
        stream->chunk_size = stream->chunk_size > 0 ? 2 * stream->chunk_size : FIRST_CHUNK_SIZE;
    size_t growth = stream->encoding.name && !stream->encoding.extends_ascii ? USUAL_GROWTH : 1;
    ipl_writer_room(buffer,
                    (stream->chunk_size + IPL_MAX_UNFINISHED_SIZE) * growth + IPL_STREAM_PADDING);
}

static void read_and_decode(IplStream *stream) {
    static char raw[IPL_MAX_UNFINISHED_SIZE + MAX_CHUNK_SIZE];
    size_t size = stream->unfinished_size;
    memcpy(raw, stream->unfinished, size);
    size += read_chunk(stream, raw + size);
    size_t used = add_to_buffer(stream, (IplWord){raw, size});
    stream->unfinished_size = size - used;
    assert(stream->unfinished_size <= sizeof stream->unfinished);
    memcpy(stream->unfinished, raw + used, stream->unfinished_size);
}

// The room is made first, so that nothing that has been read is lost if memory runs out.
void ipl_stream_read_more(IplStream *stream) {
    if (stream->earlier)
        ipl_stream_read_ahead(stream->earlier);
    stream->earlier = NULL;
    make_room(stream);
    IplWriter *buffer = &stream->buffer;
    if (stream->encoding.extends_ascii && stream->unfinished_size == 0)
        buffer->size += read_chunk(stream, buffer->bytes + buffer->size);
    else
        read_and_decode(stream);
    ipl_writer_room(buffer, IPL_STREAM_PADDING);
}

// A CR ends its line at once, since to look for an LF after it could mean waiting.
void ipl_stream_end_line(IplStream *stream, size_t size) {
    IplWord rest = ipl_stream_peek(stream, size);
    bool has_ending = size < rest.size && ipl_is_line_end(rest.bytes[size]);
    stream->follows_carriage_return = has_ending && rest.bytes[size] == '\r';
    stream->is_within_cut_line = !has_ending && !(stream->has_ended && size == rest.size);
    stream->ended_lines += has_ending;
    stream->consumed += size + has_ending;
}

static size_t size_before(IplWord bytes, char sought) {
    const char *found = memchr(bytes.bytes, sought, bytes.size);
    return found ? (size_t)(found - bytes.bytes) : bytes.size;
}

// Returns the size of the next line. If that is over `max_size`, it may be of only a part.
static size_t find_line(IplStream *stream, size_t max_size) {
    for (size_t size = 0;;) {
        IplWord rest = ipl_stream_peek(stream, size + 1);
        size_t window = rest.size - size < WINDOW_SIZE ? rest.size - size : WINDOW_SIZE;
        if (window == 0)
            return size;
        IplWord unseen = {rest.bytes + size, window};
        unseen.size = size_before(unseen, '\n');
        size_t passed = size_before(unseen, '\r');
        size += passed;
        if (passed < window || size > max_size)
            return size;
    }
}

// Skips the text if it comes next. It reads no further than the first byte that differs, so it
// never waits needlessly.
static inline void skip_text(IplStream *stream, const char *text) {
    size_t size = 0;
    for (; text[size]; size++) {
        IplWord rest = ipl_stream_peek(stream, size + 1);
        if (rest.size == size || rest.bytes[size] != text[size])
            return;
    }
    stream->consumed += size;
}

// The rest of a cut line is passed over only when the next is wanted, since it may never end. A
// byte-order mark may start any line, since files get joined together.
void ipl_stream_pass_line_break(IplStream *stream) {
    while (stream->is_within_cut_line)
        ipl_stream_end_line(stream, find_line(stream, 0));
    if (stream->follows_carriage_return)
        skip_text(stream, "\n");
    stream->follows_carriage_return = false;
    if (ipl_stream_peek(stream, 1).size > 0 && !ipl_stream_encoding(stream)->decoder)
        skip_text(stream, IPL_UTF8_MARK);
}

const IplString *ipl_stream_decode(const IplStream *stream, IplWord bytes, bool *fits) {
    if (ipl_stream_encoding(stream)->decoder) {
        IplWriter text = {0};
        ipl_decode(&stream->encoding, bytes.bytes, bytes.size, true, &text);
        bytes = (IplWord){ipl_writer_text(&text), text.size};
    }
    size_t valid_size = ipl_valid_utf8_prefix(bytes.bytes, bytes.size);
    *fits = valid_size == bytes.size;
    return ipl_string_new(bytes.bytes, valid_size);
}

const char *ipl_stream_misfit(const IplStream *stream) {
    IplWriter text = {0};
    ipl_write_format(&text, "this is not %s; " IPL_MISFIT_ADVICE,
                     stream->encoding.name ? stream->encoding.name : "UTF-8");
    return ipl_writer_text(&text);
}

// The line must have been begun.
static const IplString *take_line(IplStream *stream, size_t max_size, IplLineFault *fault) {
    size_t size = find_line(stream, max_size);
    IplWord rest = ipl_stream_peek(stream, size);
    if (rest.size == 0)
        return NULL;
    bool fits = true;
    const IplString *line =
        ipl_stream_decode(stream, (IplWord){rest.bytes, size < max_size ? size : max_size}, &fits);
    *fault = fits ? IPL_LINE_IS_WHOLE : IPL_LINE_HAS_MISFIT;
    if (size > max_size)
        *fault = IPL_LINE_IS_TOO_LONG;
    ipl_stream_end_line(stream, size);
    return line;
}

const IplString *ipl_stream_line(IplStream *stream, size_t max_size, IplLineFault *fault) {
    ipl_stream_begin_line(stream);
    return take_line(stream, max_size, fault);
}

// The size of the line that starts the buffer, or of as much of it as has come.
static size_t buffered_line_size(IplStream *stream) {
    IplWord rest = ipl_stream_peek(stream, 0);
    size_t size = 0;
    while (size < rest.size && !ipl_is_line_end(rest.bytes[size]))
        size++;
    return size;
}

bool ipl_stream_has_line(IplStream *stream, size_t max_size) {
    if (!stream->buffer.bytes)
        return false;
    if (stream->is_within_cut_line)
        ipl_stream_end_line(stream, buffered_line_size(stream));
    if (stream->follows_carriage_return && ipl_stream_peek(stream, 0).size > 0) {
        skip_text(stream, "\n");
        stream->follows_carriage_return = false;
    }
    size_t size = buffered_line_size(stream);
    return size < ipl_stream_peek(stream, 0).size || size > max_size + MARK_SIZE ||
           (size > 0 && stream->has_ended);
}

void ipl_stream_assume_encoding(IplStream *stream) {
    if (stream->encoding.name)
        return;
    open_encoding(stream, (IplWord){"", 0});
    if (!stream->encoding.decoder)
        stream->encoding = (IplEncoding){0};
}

const IplString *ipl_stream_fitting_line(IplStream *stream, size_t max_size, IplStatus status) {
    ipl_stream_begin_line(stream);
    size_t number = stream->ended_lines + 1;
    IplLineFault fault = IPL_LINE_IS_WHOLE;
    const IplString *line = take_line(stream, max_size, &fault);
    if (fault == IPL_LINE_HAS_MISFIT)
        ipl_stop(status, "%s:%zu:%zu: %s", stream->name ? stream->name : "<stdin>", number,
                 line->length + 1, ipl_stream_misfit(stream));
    return line;
}

// Removes each UTF-8 mark that starts a later line than the first, in place.
static void drop_later_marks(IplStream *stream) {
    char *kept = stream->buffer.bytes + stream->consumed;
    const char *start = kept;
    const char *end = stream->buffer.bytes + stream->buffer.size;
    const char *from = kept;
    for (const char *at = from; (at = memmem(at, (size_t)(end - at), IPL_UTF8_MARK, MARK_SIZE));
         at += MARK_SIZE) {
        if (at == start || at == from || !ipl_is_line_end(at[-1]))
            continue;
        memmove(kept, from, (size_t)(at - from));
        kept += at - from;
        from = at + MARK_SIZE;
    }
    if (kept != from)
        memmove(kept, from, (size_t)(end - from));
    stream->buffer.size -= (size_t)(from - kept);
}

// After a misfit the text is read again by lines, which finds the place.
const IplString *ipl_stream_text(IplStream *stream) {
    ipl_stream_read_ahead(stream);
    ipl_stream_begin_line(stream);
    if (!ipl_stream_encoding(stream)->decoder)
        drop_later_marks(stream);
    bool fits = true;
    const IplString *text = ipl_stream_decode(stream, ipl_stream_peek(stream, 0), &fits);
    while (!fits && ipl_stream_fitting_line(stream, SIZE_MAX, IPL_STATUS_RUNTIME_ERROR))
        continue;
    if (!fits) // An encoding with shift states can fit line by line, and still not as a whole.
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", stream->name ? stream->name : "<stdin>",
                 ipl_stream_misfit(stream));
    ipl_stream_close(stream);
    return text;
}
