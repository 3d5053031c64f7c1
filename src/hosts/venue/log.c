// Writes the log, and reads its clock lines. Messages are kept byte for byte, in whatever encoding
// they have, so the lines of JSON are all ASCII.
#include "hosts/venue/log.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hosts/venue/values.h"
#include "runtime/io/names.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/machine.h"
#include "support/utf8.h"

enum {
    MAX_KEPT_SIZE = 4096 // Of input that was no event, which may be any amount of garbage.
};

static _Noreturn void fail(const IplLog *log, int error) {
    ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot write the log %s: %s", log->path, strerror(error));
}

// A Logon may hold a password, so only the owner may read a new log. A venue that was killed may
// have left half a line.
void ipl_log_open(IplLog *log, const char *path) {
    struct stat status;
    bool has_text = stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
    int file = open(path, (has_text ? O_RDWR : O_WRONLY) | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (file < 0)
        fail(&(IplLog){.path = path}, errno);
    *log = (IplLog){path, file, .pending = {.backing = &ipl_malloc_backing}};
    char last = '\n';
    if (has_text && pread(file, &last, 1, status.st_size - 1) == 1 && last != '\n')
        ipl_write_byte(&log->pending, '\n');
}

void ipl_log_flush(IplLog *log) {
    size_t size = log->pending.size;
    log->pending.size = 0;
    int error = size > 0 ? ipl_write_all(log->file, log->pending.bytes, size) : 0;
    if (error != 0)
        fail(log, error);
}

void ipl_log_close(IplLog *log) {
    if (log->path)
        close(log->file);
    free(log->pending.bytes);
    *log = (IplLog){0};
}

// In JSON, a character beyond ASCII can only be within a string, where an escape means the same.
static void add_json_line(IplLog *log, IplWord json) {
    for (const char *at = json.bytes, *end = at + json.size; at < end;) {
        size_t plain = ipl_ascii_prefix(at, (size_t)(end - at));
        ipl_write(&log->pending, at, plain);
        at += plain;
        uint32_t code = 0;
        if (at < end)
            at += ipl_utf8_decode(at, end, &code);
        if (code > UINT16_MAX)
            ipl_write_format(&log->pending, "\\u%04x\\u%04x", 0xD7C0 + (code >> 10),
                             0xDC00 + (code & 0x3FF));
        else if (code > 0)
            ipl_write_format(&log->pending, "\\u%04x", code);
    }
    ipl_write_byte(&log->pending, '\n');
}

static IplJson begin_clock_line(IplLog *log, IplWriter *line, const IplEngine *engine,
                                const IplString *time) {
    IplJson json = ipl_json_new(line);
    ipl_json_begin_object(&json);
    ipl_json_string(ipl_json_key(&json, "clock"), time);
    log->time = time;
    if (log->client_count == engine->client_count)
        return json;
    ipl_json_begin_array(ipl_json_key(&json, "clients"));
    for (const IplCell *cell = engine->clients; log->client_count < engine->client_count;
         cell = cell->tail) {
        ipl_json_string(&json, cell->head.string);
        log->client_count++;
    }
    ipl_json_end_array(&json);
    return json;
}

static void end_clock_line(IplLog *log, IplJson *json) {
    ipl_json_end_object(json);
    add_json_line(log, (IplWord){json->out->bytes, json->out->size});
}

void ipl_log_start(IplLog *log, const IplEngine *engine, const IplString *time, bool has_resumed) {
    if (!log->path)
        return;
    IplWriter line = {0};
    IplJson json = begin_clock_line(log, &line, engine, time);
    ipl_json_text(ipl_json_key(&json, "sender"), engine->options.sender);
    ipl_json_bool(ipl_json_key(&json, "open"), engine->takes_any_client);
    if (has_resumed)
        ipl_write_snapshot(ipl_json_key(&json, "resumed"), engine);
    end_clock_line(log, &json);
}

void ipl_log_clock(IplLog *log, const IplEngine *engine) {
    if (!log->path || (log->time == engine->time && log->client_count == engine->client_count))
        return;
    IplWriter line = {0};
    IplJson json = begin_clock_line(log, &line, engine, engine->time);
    end_clock_line(log, &json);
}

void ipl_log_message(IplLog *log, IplWord message) {
    if (!log->path)
        return;
    ipl_write(&log->pending, message.bytes, message.size);
    ipl_write_byte(&log->pending, '\n');
}

void ipl_log_action(IplLog *log, const IplEngine *engine, const IplString *line) {
    if (!log->path)
        return;
    IplWriter text = {0};
    IplJson json = begin_clock_line(log, &text, engine, engine->time);
    ipl_json_count(ipl_json_key(&json, "line"), engine->line_number);
    end_clock_line(log, &json);
    add_json_line(log, ipl_word_in(line));
}

static void add_bytes(IplJson *json, IplWord bytes) {
    bytes.size = bytes.size < MAX_KEPT_SIZE ? bytes.size : MAX_KEPT_SIZE;
    ipl_json_string(json, ipl_read_data(bytes));
}

void ipl_log_ignored(IplLog *log, const IplEngine *engine, IplWord bytes, const char *reason) {
    if (!log->path)
        return;
    IplWriter line = {0};
    IplJson json = begin_clock_line(log, &line, engine, engine->time);
    add_bytes(ipl_json_key(&json, "ignored"), bytes);
    ipl_json_text(ipl_json_key(&json, "reason"), reason);
    end_clock_line(log, &json);
}

void ipl_log_refused(IplLog *log, const IplEngine *engine, IplWord bytes, IplWord reason) {
    if (!log->path)
        return;
    IplWriter line = {0};
    IplJson json = begin_clock_line(log, &line, engine, engine->time);
    add_bytes(ipl_json_key(&json, "refused"), bytes);
    if (engine->draft.name.bytes)
        ipl_json_bytes(ipl_json_key(&json, "event"), engine->draft.name.bytes,
                       engine->draft.name.size);
    ipl_json_bytes(ipl_json_key(&json, "reason"), reason.bytes, reason.size);
    end_clock_line(log, &json);
}

static bool match_clock_key(IplReader *line) {
    return ipl_reader_match(line, "{") && ipl_reader_match(line, "\"clock\"") &&
           ipl_reader_match(line, ":");
}

// An action may be called `clock` too, but its value is an object.
bool ipl_is_clock_line(IplReader *line) {
    const char *start = line->at;
    bool is_clock = match_clock_key(line) && !ipl_reader_match(line, "{");
    line->at = start;
    return is_clock;
}

static bool read_client(IplReader *line, IplWord no_key, void *context) {
    (void)no_key;
    IplClockLine *clock = context;
    IplValue name = {0};
    if (!ipl_reader_string(line, &name.string))
        return false;
    clock->clients = ipl_list_with(name, clock->clients);
    return true;
}

static bool read_scalar(IplReader *line, IplKind kind, const char *name, IplValue *value) {
    return ipl_read_value(line, &(IplType){.kind = kind, .name = name}, value);
}

static const IplString **text_called(IplClockLine *clock, IplWord key) {
    if (ipl_word_is(key, "sender"))
        return &clock->sender;
    if (ipl_word_is(key, "refused"))
        return &clock->refused;
    if (ipl_word_is(key, "event"))
        return &clock->event;
    return ipl_word_is(key, "reason") ? &clock->reason : NULL;
}

static bool read_member(IplReader *line, IplWord key, void *context) {
    IplClockLine *clock = context;
    assert(clock);
    const IplString **text = text_called(clock, key);
    IplValue value = {0};
    bool is_read = false;
    if (text) {
        is_read = ipl_reader_string(line, text);
    } else if (ipl_word_is(key, "clock")) {
        is_read = read_scalar(line, IPL_KIND_STRING, "UTCTimestamp", &value);
        clock->time = value.string;
    } else if (ipl_word_is(key, "open")) {
        is_read = read_scalar(line, IPL_KIND_BOOL, NULL, &value);
        clock->takes_any_client = value.integer;
    } else if (ipl_word_is(key, "line")) {
        is_read = read_scalar(line, IPL_KIND_INT, NULL, &value);
        clock->line_number = (size_t)value.integer;
    } else if (ipl_word_is(key, "clients")) {
        is_read = ipl_reader_array(line, read_client, clock);
    } else if (ipl_word_is(key, "resumed") || ipl_word_is(key, "ignored")) {
        clock->snapshot = ipl_word_is(key, "resumed") ? line->at : clock->snapshot;
        is_read = ipl_reader_skip_value(line);
    } else {
        ipl_reader_fail(line,
                        "a clock line has no member `%s`; an event goes straight after the time, "
                        "with its fields in an object",
                        ipl_word_excerpt(key));
    }
    return is_read;
}

bool ipl_read_clock_line(IplReader *line, IplClockLine *clock) {
    *clock = (IplClockLine){0};
    line->is_exact = true; // A snapshot may be of any depth.
    bool is_read = ipl_reader_object(line, read_member, clock) && ipl_reader_expect_end(line);
    line->is_exact = false;
    if (is_read && clock->sender && !ipl_is_comp_id(ipl_word_in(clock->sender)))
        return ipl_reader_fail(line, "the sender is no CompID");
    return is_read;
}

static IplReader line_of(const char *opening, const char *start, const char *end,
                         const char *closing) {
    IplWriter text = {0};
    ipl_write_text(&text, opening);
    ipl_write(&text, start, (size_t)(end - start));
    ipl_write_text(&text, closing);
    return ipl_reader_new(ipl_string_new(text.bytes, text.size), IPL_NOTATION_JSON);
}

// An event's value is an object. Of the log's own members only a snapshot is one, and that never
// comes straight after the time. So an action may have the name of any of them.
bool ipl_split_timed_event(IplReader *line, IplReader *time) {
    IplReader ahead = *line;
    if (!match_clock_key(&ahead) || !ipl_reader_skip_value(&ahead) ||
        !ipl_reader_match(&ahead, ","))
        return false;
    const char *event = ahead.at;
    if (!ipl_reader_skip_value(&ahead) || !ipl_reader_match(&ahead, ":") ||
        !ipl_reader_match(&ahead, "{"))
        return false;
    *time = line_of("", line->at, event - 1, "}");
    *line = line_of("{", event, line->end, "");
    return true;
}
