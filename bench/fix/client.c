// The client of both venues in the race. It logs on, and sends orders with at most WINDOW of them
// unanswered, so a window of 1 measures round trips. The orders are written before the clock
// starts, and the replies are only framed until it stops.
//
//     client PORT ORDERS WINDOW
//
// It prints a digest of the replies, the orders a second, and the median and the 99th percentile of
// an order's wait in microseconds.
#include <arpa/inet.h>
#include <err.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#define SOH "\001"
#define OPENING "8=FIX.4.4" SOH "9="

enum {
    MAX_MESSAGE = 256,
    TRAILER_SIZE = sizeof("10=000" SOH) - 1,
    PATIENCE_SECONDS = 30
};

// The messages of one direction, end to end. Message i is from starts[i] up to starts[i + 1].
typedef struct {
    char *bytes;
    size_t size, capacity;
    size_t *starts;
    size_t count;
} Stream;

// Filling the memory now keeps page faults out of the measurement.
static void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory)
        err(1, "cannot allocate");
    return memset(memory, 1, size);
}

static Stream new_stream(size_t messages) {
    Stream stream = {.bytes = allocate(messages * MAX_MESSAGE + 1),
                     .capacity = messages * MAX_MESSAGE,
                     .starts = allocate((messages + 1) * sizeof(size_t))};
    stream.starts[0] = 0;
    return stream;
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static unsigned checksum(const char *from, const char *to) {
    unsigned char sum = 0;
    while (from < to)
        sum += (unsigned char)*from++;
    return sum;
}

static void add_message(Stream *out, char type, const char *stamp, const char *fields) {
    char body[MAX_MESSAGE];
    int length = snprintf(body, sizeof body,
                          "35=%c" SOH "34=%zu" SOH "49=CLIENT" SOH "52=%s" SOH "56=VENUE" SOH "%s",
                          type, out->count + 1, stamp, fields);
    char *start = out->bytes + out->size;
    char *end = start + sprintf(start, OPENING "%d" SOH "%s", length, body);
    end += sprintf(end, "10=%03u" SOH, checksum(start, end));
    out->size = out->starts[++out->count] = (size_t)(end - out->bytes);
}

static Stream write_logon_and_orders(size_t orders) {
    char stamp[sizeof "20260105-09:30:00.000"];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H:%M:%S.000", gmtime(&(time_t){time(NULL)}));
    Stream out = new_stream(orders + 1);
    add_message(&out, 'A', stamp, "98=0" SOH "108=600" SOH);
    for (size_t i = 0; i < orders; i++) {
        char fields[MAX_MESSAGE / 2];
        snprintf(fields, sizeof fields,
                 "11=order-%zu" SOH "1=HOUSE" SOH "55=ACME" SOH "54=%zu" SOH "60=%s" SOH
                 "38=%zu00" SOH "40=2" SOH "44=10.%zu5" SOH "59=0" SOH,
                 i, 1 + i % 2, stamp, 1 + i % 49, i % 10);
        add_message(&out, 'D', stamp, fields);
    }
    return out;
}

static int connect_to(uint16_t port) {
    int venue = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    if (venue < 0 || setsockopt(venue, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) ||
        setsockopt(venue, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) ||
        setsockopt(venue, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) ||
        connect(venue, (struct sockaddr *)&address, sizeof address))
        err(1, "cannot connect");
    return venue;
}

static void send_messages(int venue, const Stream *out, size_t from, size_t to) {
    size_t size = out->starts[to] - out->starts[from];
    if (size > 0 && send(venue, out->bytes + out->starts[from], size, 0) != (ssize_t)size)
        err(1, "cannot send");
}

// Reads once, and counts the messages that are now whole, up to `most` in all.
static void receive(int venue, Stream *in, size_t most) {
    ssize_t size = recv(venue, in->bytes + in->size, in->capacity - in->size, 0);
    if (size <= 0)
        errx(1, "the venue stopped answering after %zu messages", in->count);
    in->size += (size_t)size;
    in->bytes[in->size] = '\0';
    while (in->count < most && in->starts[in->count] + strlen(OPENING) < in->size) {
        char *body;
        size_t length = strtoul(in->bytes + in->starts[in->count] + strlen(OPENING), &body, 10);
        size_t end = (size_t)(body - in->bytes) + 1 + length + TRAILER_SIZE;
        if (end > in->size)
            return;
        in->starts[++in->count] = end;
    }
}

// Sends what follows the Logon, and leaves in `waits` how long each reply took.
static void trade(int venue, const Stream *out, Stream *in, size_t window, double *waits) {
    for (size_t sent = in->count; in->count < out->count;) {
        size_t answered = in->count;
        size_t limit = answered + window < out->count ? answered + window : out->count;
        double now = seconds_now();
        send_messages(venue, out, sent, limit);
        while (sent < limit)
            waits[sent++] = now;
        receive(venue, in, sent);
        now = seconds_now();
        for (; answered < in->count; answered++)
            waits[answered] = now - waits[answered];
    }
}

// Each engine has its own order of fields, so their hashes are added. SendingTime is left out.
static uint64_t hash_report(const char *start, const char *end) {
    const char *trailer = end - TRAILER_SIZE;
    if (!memmem(start, (size_t)(end - start), SOH "35=8" SOH, strlen(SOH "35=8" SOH)) ||
        strtoul(trailer + strlen("10="), NULL, 10) != checksum(start, trailer))
        errx(1, "this is not a sound ExecutionReport: %.*s", (int)(end - start), start);
    uint64_t sum = 0;
    for (const char *at = strchr(start + strlen(OPENING), *SOH) + 1; at < trailer; at++) {
        int counts = strncmp(at, "52=", strlen("52=")) != 0;
        uint64_t hash = 0xCBF29CE484222325; // FNV-1a
        for (; *at != *SOH; at++)
            hash = (hash ^ (unsigned char)*at) * 0x100000001B3;
        sum += counts ? hash : 0;
    }
    return sum;
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv) {
    if (argc != 4)
        errx(2, "usage: client PORT ORDERS WINDOW");
    size_t orders = strtoul(argv[2], NULL, 10);
    Stream out = write_logon_and_orders(orders);
    Stream in = new_stream(out.count);
    double *waits = allocate(out.count * sizeof *waits);

    int venue = connect_to((uint16_t)strtoul(argv[1], NULL, 10));
    send_messages(venue, &out, 0, 1);
    while (in.count == 0)
        receive(venue, &in, 1);
    double start = seconds_now();
    trade(venue, &out, &in, strtoul(argv[3], NULL, 10), waits);
    double seconds = seconds_now() - start;

    uint64_t digest = 0;
    for (size_t i = 1; i < in.count; i++)
        digest = digest * 31 + hash_report(in.bytes + in.starts[i], in.bytes + in.starts[i + 1]);
    qsort(waits + 1, orders, sizeof *waits, compare_doubles);
    printf("%016llx %.0f %.2f %.2f\n", (unsigned long long)digest, (double)orders / seconds,
           1e6 * waits[1 + orders / 2], 1e6 * waits[1 + orders * 99 / 100]);
    exit(0); // The memory goes with the process.
}
