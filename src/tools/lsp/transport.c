// A header is found by its `Content-Length`, and ends at an empty line. Whatever comes before that
// name is passed over, so after a message of the wrong length the next one is still read.
#include "tools/lsp/transport.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/machine.h"
#include "support/number.h"

#define LENGTH_NAME "Content-Length:"

enum {
    READ_SIZE = 64 << 10,
    MAX_HEADER_SIZE = 1 << 10,
};

static void read_more(Transport *transport) {
    Text *input = &transport->input;
    if (transport->taken > input->size / 2) {
        input->size -= transport->taken;
        memmove(input->bytes, input->bytes + transport->taken, input->size);
        transport->taken = 0;
    }
    char bytes[READ_SIZE];
    ssize_t size = ipl_read_some(STDIN_FILENO, bytes, sizeof bytes);
    transport->has_ended = size == 0 || (size < 0 && errno != EINTR);
    size_t count = size > 0 ? (size_t)size : 0;
    size_t skipped = count < transport->to_skip ? count : transport->to_skip;
    transport->to_skip -= skipped;
    text_add_bytes(input, bytes + skipped, count - skipped);
}

typedef struct {
    size_t size;       // 0 if it has not all come.
    int64_t body_size; // Negative if the header is bad.
} Header;

// Drops the input that cannot be the start of a header. Returns whether one starts.
static bool skip_to_header(Transport *transport) {
    for (; transport->input.size - transport->taken >= strlen(LENGTH_NAME); transport->taken++)
        if (strncasecmp(transport->input.bytes + transport->taken, LENGTH_NAME,
                        strlen(LENGTH_NAME)) == 0)
            return true;
    return false;
}

static int64_t parse_length(const char *digits) {
    digits += strspn(digits, " \t");
    const char *end = digits + strspn(digits, "0123456789");
    int64_t length = 0;
    bool is_good = strchr("\r\n", end[strspn(end, " \t")]) &&
                   ipl_parse_integer(digits, end, &length) == IPL_NUMBER_OK;
    return is_good ? length : -1;
}

static Header next_header(Transport *transport) {
    if (!skip_to_header(transport))
        return (Header){0};
    const char *start = transport->input.bytes + transport->taken;
    size_t size = transport->input.size - transport->taken;
    for (size_t at = strlen(LENGTH_NAME); at < size; at++) {
        if (at == MAX_HEADER_SIZE)
            return (Header){strlen(LENGTH_NAME), -1};
        if (start[at] == '\n' && start[at - 1 - (start[at - 1] == '\r')] == '\n')
            return (Header){at + 1, parse_length(start + strlen(LENGTH_NAME))};
    }
    return (Header){0};
}

// Whether there is something to say of the next message without reading any more.
static bool is_decided(const Transport *transport, Header header) {
    size_t size = transport->input.size - transport->taken;
    return header.size > 0 && (header.body_size < 0 || header.body_size > TRANSPORT_MAX_MESSAGE ||
                               header.size + (size_t)header.body_size <= size);
}

bool transport_has_message(Transport *transport) {
    struct pollfd input = {STDIN_FILENO, .events = POLLIN};
    while (!is_decided(transport, next_header(transport))) {
        if (transport->has_ended || poll(&input, 1, 0) <= 0)
            return false;
        read_more(transport);
    }
    return true;
}

Arrival transport_receive(Transport *transport, Bytes *message) {
    Header header = next_header(transport);
    for (; !is_decided(transport, header); header = next_header(transport)) {
        if (transport->has_ended)
            return ARRIVAL_END;
        read_more(transport);
    }
    transport->taken += header.size;
    if (header.body_size < 0)
        return ARRIVAL_BAD_HEADER;
    size_t size = (size_t)header.body_size;
    size_t present = transport->input.size - transport->taken;
    *message = (Bytes){transport->input.bytes + transport->taken, size < present ? size : present};
    transport->taken += message->size;
    transport->to_skip = size - message->size;
    return size > TRANSPORT_MAX_MESSAGE ? ARRIVAL_TOO_LARGE : ARRIVAL_MESSAGE;
}

// A client may not read until it has written all that it wants to, so input is taken meanwhile.
// A pipe that polls as ready has room for PIPE_BUF bytes.
static void write_bytes(Transport *transport, Bytes bytes) {
    while (bytes.size > 0 && !transport->is_cut_off) {
        struct pollfd files[] = {{STDOUT_FILENO, .events = POLLOUT},
                                 {STDIN_FILENO, .events = POLLIN}};
        if (poll(files, transport->has_ended ? 1 : 2, -1) <= 0)
            continue;
        if (!files[0].revents) {
            read_more(transport);
            continue;
        }
        size_t size = bytes.size < PIPE_BUF ? bytes.size : PIPE_BUF;
        transport->is_cut_off = ipl_write_all(STDOUT_FILENO, bytes.bytes, size) != 0;
        bytes = (Bytes){bytes.bytes + size, bytes.size - size};
    }
}

void transport_send(Transport *transport, Bytes message) {
    char header[MAX_HEADER_SIZE];
    snprintf(header, sizeof header, LENGTH_NAME " %zu\r\n\r\n", message.size);
    write_bytes(transport, text_bytes(header));
    write_bytes(transport, message);
}
