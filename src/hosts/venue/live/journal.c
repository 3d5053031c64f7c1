// Writes and reads the records of a journal. A record's header has a checksum of its own, so that a
// damaged size is not mistaken for a record that the end of the file has cut short.
#include "hosts/venue/live/journal.h"

#include <assert.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/io/output.h"
#include "support/machine.h"

enum {
    RECORD_HEADER_SIZE = 12, // The size of the entries, their CRC, and the CRC of those two.
    ENTRY_HEADER_SIZE = 17,  // The kind, the client, the number and the size of the data.
    WINDOW_SIZE = 1 << 16,
    SPOOLED_SIZE = 1 << 20, // How much a spool gathers before it writes.
    MAX_FIRST_LINE_SIZE = 32,
};

static const char SIGNATURE[] = "ipl store ";

// A program needs only the C library, so zlib cannot do this. It takes eight bytes at a time.
uint32_t ipl_crc32(uint32_t crc, const char *bytes, size_t size) {
    static uint32_t tables[8][256];
    for (uint32_t i = 0; !tables[7][255]; i++) {
        uint32_t value = i % 256;
        for (uint32_t bit = 0; bit < 8 * (i / 256 + 1); bit++)
            value = value >> 1 ^ (value & 1 ? 0xEDB88320 : 0);
        tables[i / 256][i % 256] = value;
    }
    crc = ~crc;
    for (uint64_t word = 0; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        word = le64toh(word) ^ crc;
        crc = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < sizeof word; i++)
            crc ^= tables[7 - i][word >> 8 * i & 0xFF];
    }
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ tables[0][(crc ^ (unsigned char)bytes[i]) & 0xFF];
    return ~crc;
}

static void put_number(char *at, uint64_t value, size_t size) {
    value = htole64(value);
    memcpy(at, &value, size);
}

static uint64_t number_at(const char *at, size_t size) {
    uint64_t value = 0;
    memcpy(&value, at, size);
    return le64toh(value);
}

void ipl_refuse_store(const char *store, const char *format, ...) {
    IplWriter problem = {0};
    va_list arguments;
    va_start(arguments, format);
    ipl_write_vformat(&problem, format, arguments);
    va_end(arguments);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot use the store %s: %s", store,
             ipl_writer_text(&problem));
}

static const char *spool_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : P_tmpdir;
}

void ipl_journal_fail(const IplJournal *journal, int error) {
    if (journal->store)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot write the store %s: %s", journal->store,
                 strerror(error));
    ipl_stop(IPL_STATUS_USAGE_ERROR,
             "cannot keep the sent messages in %s: %s; set TMPDIR, or use --store", spool_folder(),
             strerror(error));
}

void ipl_journal_damaged(const IplJournal *journal, uint64_t place) {
    ipl_refuse_store(journal->store, "its journal is damaged at byte %" PRIu64, place);
}

IplJournal ipl_journal_new(const char *store, int file, uint64_t size) {
    IplJournal journal = {store, file, size, .pending = {.backing = &ipl_malloc_backing},
                          .window = {.backing = &ipl_malloc_backing}};
    if (size == 0)
        ipl_write_format(&journal.pending, "%s%d\n", SIGNATURE, IPL_STORE_VERSION);
    journal.sealed = journal.pending.size;
    return journal;
}

void ipl_journal_close(IplJournal *journal) {
    if (journal->file >= 0)
        close(journal->file);
    free(journal->pending.bytes);
    free(journal->window.bytes);
    *journal = (IplJournal){journal->store, .file = -1};
}

// Writing.

uint64_t ipl_journal_add(IplJournal *journal, IplJournalEntry entry) {
    IplWriter *pending = &journal->pending;
    if (pending->size - journal->sealed + ENTRY_HEADER_SIZE + entry.data.size > UINT32_MAX)
        ipl_journal_fail(journal, EFBIG);
    ipl_writer_room(pending, RECORD_HEADER_SIZE + ENTRY_HEADER_SIZE + entry.data.size);
    if (pending->size == journal->sealed)
        pending->size += RECORD_HEADER_SIZE;
    uint64_t place = ipl_journal_size(journal);
    char *header = pending->bytes + pending->size;
    header[0] = (char)entry.kind;
    put_number(header + 1, entry.client, 4);
    put_number(header + 5, (uint64_t)entry.number, 8);
    put_number(header + 13, entry.data.size, 4);
    pending->size += ENTRY_HEADER_SIZE;
    ipl_write(pending, entry.data.bytes, entry.data.size);
    return place;
}

void ipl_journal_seal(IplJournal *journal) {
    if (journal->pending.size == journal->sealed)
        return;
    char *header = journal->pending.bytes + journal->sealed;
    size_t size = journal->pending.size - journal->sealed - RECORD_HEADER_SIZE;
    journal->sealed = journal->pending.size;
    put_number(header, size, 4);
    put_number(header + 4, journal->store ? ipl_crc32(0, header + RECORD_HEADER_SIZE, size) : 0, 4);
    put_number(header + 8, ipl_crc32(0, header, 8), 4);
}

static int open_spool(const IplJournal *journal) {
    IplWriter path = {0};
    ipl_write_format(&path, "%s/ipl-venue-XXXXXX", spool_folder());
    ipl_writer_text(&path);
    int file = mkostemp(path.bytes, O_CLOEXEC);
    if (file < 0 || unlink(path.bytes) != 0)
        ipl_journal_fail(journal, errno);
    return file;
}

void ipl_journal_commit(IplJournal *journal) {
    ipl_journal_seal(journal);
    IplWriter *pending = &journal->pending;
    if (pending->size < (journal->store ? 1 : SPOOLED_SIZE))
        return;
    if (journal->file < 0)
        journal->file = open_spool(journal);
    int error = ipl_write_all(journal->file, pending->bytes, pending->size);
    if (error != 0)
        ipl_journal_fail(journal, error);
    journal->written += pending->size;
    pending->size = journal->sealed = 0;
}

void ipl_journal_sync(IplJournal *journal) {
    ipl_journal_commit(journal);
    if (journal->store && fdatasync(journal->file) != 0)
        ipl_journal_fail(journal, errno);
}

void ipl_journal_cut(IplJournal *journal, uint64_t size) {
    assert(journal->pending.size == 0 && size <= journal->written);
    if (size < journal->written && ftruncate(journal->file, (off_t)size) != 0)
        ipl_journal_fail(journal, errno);
    journal->written = size;
    journal->window.size = 0;
}

// Reading.

// The bytes must all be in the file, or all be pending.
static const char *view(IplJournal *journal, uint64_t place, size_t size) {
    assert(place + size <= ipl_journal_size(journal));
    if (place >= journal->written)
        return journal->pending.bytes + (place - journal->written);
    IplWriter *window = &journal->window;
    if (place >= journal->window_start && place + size <= journal->window_start + window->size)
        return window->bytes + (place - journal->window_start);
    journal->window_start = place;
    window->size = 0;
    size_t wanted = size > WINDOW_SIZE ? size : WINDOW_SIZE;
    ipl_writer_room(window, wanted);
    while (window->size < size) {
        ssize_t got = pread(journal->file, window->bytes + window->size, wanted - window->size,
                            (off_t)(place + window->size));
        if (got <= 0)
            ipl_refuse_store(journal->store ? journal->store : spool_folder(), "%s",
                             got < 0 ? strerror(errno) : "its journal has shrunk");
        window->size += (size_t)got;
    }
    return window->bytes;
}

static size_t data_size_at(IplJournal *journal, uint64_t place) {
    return number_at(view(journal, place, ENTRY_HEADER_SIZE) + 13, 4);
}

IplJournalEntry ipl_journal_fetch(IplJournal *journal, uint64_t place) {
    size_t size = data_size_at(journal, place);
    const char *header = view(journal, place, ENTRY_HEADER_SIZE + size);
    return (IplJournalEntry){(IplJournalKind)(unsigned char)header[0],
                             (uint32_t)number_at(header + 1, 4),
                             (int64_t)number_at(header + 5, 8),
                             {header + ENTRY_HEADER_SIZE, size}};
}

// Returns where the first record starts.
static uint64_t read_version(IplJournal *journal) {
    char line[MAX_FIRST_LINE_SIZE + 1] = {0};
    size_t size = journal->written < MAX_FIRST_LINE_SIZE ? journal->written : MAX_FIRST_LINE_SIZE;
    memcpy(line, view(journal, 0, size), size);
    char *end = NULL;
    long version = strtol(line + strlen(SIGNATURE), &end, 10);
    if (strncmp(line, SIGNATURE, strlen(SIGNATURE)) != 0 || *end != '\n' || version < 1)
        ipl_refuse_store(journal->store, "its journal is damaged at the start, or is not from ipl");
    if (version != IPL_STORE_VERSION)
        ipl_refuse_store(journal->store,
                         "its format is version %ld, and this release reads only version %d",
                         version, IPL_STORE_VERSION);
    return (uint64_t)(end + 1 - line);
}

static bool has_header_at(IplJournal *journal, uint64_t place) {
    if (place + RECORD_HEADER_SIZE > journal->written)
        return false;
    const char *header = view(journal, place, RECORD_HEADER_SIZE);
    return number_at(header + 8, 4) == ipl_crc32(0, header, 8) &&
           number_at(header, 4) >= ENTRY_HEADER_SIZE;
}

// Returns the end of the record that starts here, or 0 if that is the last and is not whole.
static uint64_t check_record(IplJournal *journal, uint64_t place) {
    if (!has_header_at(journal, place)) {
        for (uint64_t later = place + 1; later < journal->written; later++)
            if (has_header_at(journal, later))
                ipl_journal_damaged(journal, place);
        return 0;
    }
    const char *header = view(journal, place, RECORD_HEADER_SIZE);
    size_t size = number_at(header, 4);
    uint64_t crc = number_at(header + 4, 4);
    uint64_t end = place + RECORD_HEADER_SIZE + size;
    if (end <= journal->written &&
        crc == ipl_crc32(0, view(journal, place + RECORD_HEADER_SIZE, size), size))
        return end;
    if (end < journal->written)
        ipl_journal_damaged(journal, place);
    return 0;
}

bool ipl_journal_next(IplJournalWalk *walk) {
    IplJournal *journal = walk->journal;
    if (walk->next == 0)
        walk->next = walk->record_end = read_version(journal);
    if (walk->next == walk->record_end) {
        uint64_t end = check_record(journal, walk->next);
        if (end == 0)
            return false;
        walk->next += RECORD_HEADER_SIZE;
        walk->record_end = end;
    }
    walk->place = walk->next;
    if (walk->place + ENTRY_HEADER_SIZE > walk->record_end)
        ipl_journal_damaged(journal, walk->place);
    walk->next += ENTRY_HEADER_SIZE + data_size_at(journal, walk->place);
    if (walk->next > walk->record_end)
        ipl_journal_damaged(journal, walk->place);
    walk->entry = ipl_journal_fetch(journal, walk->place);
    return true;
}
