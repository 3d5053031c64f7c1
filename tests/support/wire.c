#include "support/wire.h"

#include <inttypes.h>
#include <stdlib.h>

#define SOH "\001"

enum {
    TRAILER_SIZE = sizeof "10=000|" - 1,
    SHORTEST_RUN = 20,
};

static void add_run(Text *out, char byte, size_t count) {
    memset(ipl_writer_room(text_writer(out), count + 1), byte, count);
    out->size += count;
    out->bytes[out->size] = '\0';
}

void wire_add_bytes(Text *out, const char *notation, size_t max_run) {
    for (const char *at = notation; *at; at++) {
        char *end = NULL;
        size_t count = at[0] == '{' && at[1] && at[2] == '*' ? strtoul(at + 3, &end, 10) : 0;
        if (end && *end == '}') {
            add_run(out, at[1], count < max_run ? count : max_run);
            at = end;
        } else if (at[0] == '\\' && (at[1] == 'n' || at[1] == 'r')) {
            text_add(out, *++at == 'n' ? "\n" : "\r");
        } else {
            text_add_bytes(out, *at == '|' ? SOH : at, 1);
        }
    }
}

// Removes the first field that starts with `opening`, and returns the rest of it, or else NULL.
// Each field has SOH before and after it.
static const char *take_field(Text *fields, const char *opening) {
    char *start = strstr(fields->bytes, arena_format(fields->arena, SOH "%s", opening));
    char *end = start ? strchr(start + 1, *SOH) : NULL;
    if (!end)
        return NULL;
    const char *value = start + 1 + strlen(opening);
    value = arena_copy(fields->arena, value, (size_t)(end - value));
    memmove(start, end, fields->size + 1 - (size_t)(end - fields->bytes));
    fields->size -= (size_t)(end - start);
    return value;
}

// Returns the value that it has added, or NULL.
static const char *add_header_field(Text *body, Text *fields, const char *tag, const char *usual) {
    if (take_field(fields, arena_format(body->arena, "-%s", tag)))
        return NULL;
    const char *given = take_field(fields, arena_format(body->arena, "%s=", tag));
    if (given || usual)
        text_format(body, "%s=%s" SOH, tag, given ? given : usual);
    return given ? given : usual;
}

static unsigned sum_of(const char *bytes, size_t size) {
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += (unsigned char)bytes[i];
    return sum % 256;
}

static const char *opening_of(Arena *arena, const char *version, size_t body_size) {
    return arena_format(arena, "8=%s" SOH "9=%zu" SOH, version, body_size);
}

static void pad(Text *body, const char *version, size_t size, size_t max_run) {
    text_add(body, "58=");
    size_t used = strlen(opening_of(body->arena, version, size)) + body->size + 1 + TRAILER_SIZE;
    add_run(body, 'x', size > used && size - used <= max_run ? size - used : 1);
    text_add(body, SOH);
}

void wire_add_message(Text *out, WireClient *client, const char *now, const char *notation,
                      size_t max_run) {
    Arena arena = {.on_exhausted = abort};
    Text fields = {.arena = &arena};
    wire_add_bytes(&fields, arena_format(&arena, "|%s|", notation), max_run);
    const char *version = take_field(&fields, "8=");
    if (version)
        client->version = arena_copy(out->arena, version, strlen(version));
    const char *size = take_field(&fields, "size=");
    Text body = {.arena = &arena};
    add_header_field(&body, &fields, "35", NULL);
    const char *digits = add_header_field(&body, &fields, "34",
                                          arena_format(&arena, "%" PRId64, client->number + 1));
    int64_t number = digits ? strtoll(digits, NULL, 10) : 0;
    if ((number == 1 && strstr(notation, "35=A")) ||
        (number > client->number && number < INT64_MAX))
        client->number = number;
    add_header_field(&body, &fields, "49", client->name);
    add_header_field(&body, &fields, "52", now);
    add_header_field(&body, &fields, "56", WIRE_VENUE);
    text_add(&body, fields.bytes + 1);
    if (size)
        pad(&body, client->version, strtoul(size, NULL, 10), max_run);
    size_t start = out->size;
    text_add(out, opening_of(&arena, client->version, body.size));
    text_add_bytes(out, body.bytes, body.size);
    text_format(out, "10=%03u" SOH, sum_of(out->bytes + start, out->size - start));
    arena_free(&arena);
}

const char *wire_show(Arena *arena, Bytes bytes) {
    Text shown = {.arena = arena};
    for (size_t at = 0, run = 0; at < bytes.size; at += run) {
        char byte = bytes.bytes[at];
        for (run = 1; at + run < bytes.size && bytes.bytes[at + run] == byte;)
            run++;
        if (run >= SHORTEST_RUN) {
            text_format(&shown, "{%c*%zu}", byte, run);
            continue;
        }
        run = 1;
        if (byte == '\n')
            text_add(&shown, "\\n");
        else
            text_add_bytes(&shown, byte == *SOH ? "|" : &byte, 1);
    }
    return text_string(&shown);
}

// Reads the next field, which must start with `opening`, and returns the rest of it, or else NULL.
static const char *read_field(Arena *arena, Bytes *rest, const char *opening) {
    const char *end = memchr(rest->bytes, *SOH, rest->size);
    size_t size = end ? (size_t)(end - rest->bytes) : 0;
    if (size <= strlen(opening) || memcmp(rest->bytes, opening, strlen(opening)) != 0)
        return NULL;
    const char *value = arena_copy(arena, rest->bytes + strlen(opening), size - strlen(opening));
    *rest = (Bytes){end + 1, rest->size - size - 1};
    return value;
}

static bool read_usual_field(Text *shown, Bytes *rest, const char *opening, const char *usual) {
    const char *value = read_field(shown->arena, rest, opening);
    if (value && strcmp(value, usual) != 0)
        text_format(shown, "|%s%s", opening, value);
    return value;
}

WireReply wire_read_reply(Arena *arena, Bytes bytes, const WireClient *client, const char *now) {
    static const size_t shortest = sizeof "8=FIX.4.4|9=00|35=0|34=1|49=V|" - 1;
    Text shown = {.arena = arena};
    Bytes rest = bytes;
    if (bytes.size < shortest)
        return (WireReply){0};
    const char *length = read_usual_field(&shown, &rest, "8=", client->version)
                             ? read_field(arena, &rest, "9=")
                             : NULL;
    if (!length)
        return (WireReply){bytes.size, .is_well_formed = false};
    size_t body_size = strtoul(length, NULL, 10);
    if (body_size + TRAILER_SIZE > rest.size)
        return (WireReply){0};
    size_t end = (size_t)(rest.bytes - bytes.bytes) + body_size;
    WireReply reply = {end + TRAILER_SIZE, .is_well_formed = false};
    rest.size = body_size;
    reply.type = read_field(arena, &rest, "35=");
    const char *number = read_field(arena, &rest, "34=");
    const char *trailer = arena_format(arena, SOH "10=%03u" SOH, sum_of(bytes.bytes, end));
    if (!reply.type || !number || !read_usual_field(&shown, &rest, "49=", WIRE_VENUE) ||
        !read_usual_field(&shown, &rest, "52=", now) ||
        !read_usual_field(&shown, &rest, "56=", client->name) ||
        memcmp(bytes.bytes + end - 1, trailer, strlen(trailer)) != 0)
        return reply;
    text_add(&shown, wire_show(arena, (Bytes){rest.bytes - 1, rest.size}));
    reply.is_well_formed = true;
    reply.number = strtoll(number, NULL, 10);
    reply.is_duplicate = read_field(arena, &rest, "43=");
    reply.is_logon = strcmp(reply.type, "A") == 0;
    reply.rest = text_string(&shown);
    return reply;
}
