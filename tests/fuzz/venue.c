// The fuzzer's ways into a live venue: its framer, its sessions and its store. A sanitizer finds
// only faults of memory, so each target also checks what the venue has done.
#include "fuzz/venue.h"

#include <fcntl.h>
#include <sanitizer/common_interface_defs.h>
#include <stdlib.h>
#include <unistd.h>

#include "hosts/venue/frame.h"
#include "hosts/venue/live/journal.h"

// Sizes are in bytes. docs/sessions.md gives the store's format.
enum {
    MAX_FRAME_SIZE = 200, // It is small, so that inputs reach it.
    RECORD_HEADER_SIZE = 12,
    FINGERPRINT_END = RECORD_HEADER_SIZE + 13, // In the first record.
};

static const char JOURNAL[] = "store/journal";

// Standard error is closed, but the sanitizers have a copy of it.
static void require(bool holds, const char *problem) {
    if (holds)
        return;
    __sanitizer_report_error_summary(problem);
    abort();
}

// Lists the whole frames, and any that is too large, by their places. Each call on the framer gets
// a block of just the right size, so that to read beyond it is a fault.
static const char *list_frames(Arena *arena, Bytes input, size_t chunk_size) {
    Text list = {.arena = arena};
    IplFrame frame = {IPL_FRAME_IS_PARTIAL, .size = 0};
    for (size_t start = 0, end = 0; frame.kind != IPL_FRAME_IS_TOO_LARGE;) {
        bool is_partial = frame.kind == IPL_FRAME_IS_PARTIAL;
        if (is_partial || start == end) {
            if (end == input.size)
                break;
            end = input.size - end < chunk_size ? input.size : end + chunk_size;
        }
        char *block = malloc(end - start);
        require(block, "there is no memory");
        memcpy(block, input.bytes + start, end - start);
        frame = ipl_find_frame((IplWord){block, end - start}, is_partial ? frame.size : 0,
                               MAX_FRAME_SIZE);
        free(block);
        require(frame.size <= end - start, "a frame goes beyond the bytes");
        require(frame.kind != IPL_FRAME_IS_PARTIAL || end - start < MAX_FRAME_SIZE,
                "the framer waits for more than the limit");
        require(frame.kind != IPL_FRAME_IS_WHOLE || frame.size <= MAX_FRAME_SIZE,
                "a frame is larger than the limit");
        if (frame.kind == IPL_FRAME_IS_WHOLE || frame.kind == IPL_FRAME_IS_TOO_LARGE)
            text_format(&list, "%zu+%zu ", start, frame.size);
        if (frame.kind != IPL_FRAME_IS_PARTIAL)
            start += frame.size;
    }
    return text_string(&list);
}

void fuzz_frames(const DialogueRules *rules, Bytes input) {
    char *bytes = arena_copy(rules->arena, input.bytes, input.size);
    for (size_t i = 0; i < input.size; i++)
        if (bytes[i] == '|')
            bytes[i] = IPL_SOH;
    input.bytes = bytes;
    const char *whole = list_frames(rules->arena, input, SIZE_MAX);
    require(strcmp(whole, list_frames(rules->arena, input, 1)) == 0 &&
                strcmp(whole, list_frames(rules->arena, input, 2 + input.size % 61)) == 0,
            "the frames depend on how the bytes come");
}

static const char *play(DialogueRules rules, const char *text) {
    DialogueResult result = dialogue_play(&rules, text);
    require(!result.problem, result.problem);
    return result.transcript;
}

void fuzz_session(const DialogueRules *rules, Bytes input) {
    const char *whole = play(*rules, input.bytes);
    DialogueRules slow = *rules;
    slow.chunk_size = 1 + input.size % 13;
    if (input.size % 4 == 0)
        require(strcmp(whole, play(slow, input.bytes)) == 0,
                "the dialogue depends on how the bytes come");
}

static Bytes read_journal(Arena *arena) {
    int file = open(JOURNAL, O_RDONLY);
    off_t size = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    require(size >= 0, "the journal has gone");
    char *bytes = arena_allocate(arena, (size_t)size + 1);
    require(pread(file, bytes, (size_t)size, 0) == size && close(file) == 0,
            "the journal cannot be read");
    return (Bytes){bytes, (size_t)size};
}

static void write_journal(Bytes bytes) {
    int file = open(JOURNAL, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    require(file >= 0 && write(file, bytes.bytes, bytes.size) == (ssize_t)bytes.size &&
                close(file) == 0,
            "the journal cannot be written");
}

static void put_crc(char *at, const char *bytes, size_t size) {
    uint32_t crc = htole32(ipl_crc32(0, bytes, size));
    memcpy(at, &crc, sizeof crc);
}

// A record that claims more than there is gets all the rest. Returns its size.
static size_t mend_record(char *record, size_t room) {
    uint32_t size = 0;
    memcpy(&size, record, sizeof size);
    size = le32toh(size) < room - RECORD_HEADER_SIZE ? le32toh(size)
                                                     : (uint32_t)(room - RECORD_HEADER_SIZE);
    memcpy(record, &(uint32_t){htole32(size)}, sizeof size);
    put_crc(record + 4, record + RECORD_HEADER_SIZE, size);
    put_crc(record + 8, record, 8);
    return RECORD_HEADER_SIZE + size;
}

// The first record always gets the fingerprint of a new store, so that no seed goes stale.
static Bytes mend_journal(const DialogueRules *rules, Bytes input) {
    static char fingerprint[sizeof(int64_t)];
    static size_t start;
    if (start == 0) {
        play(*rules, "start desk.ipl --store");
        const char *fresh = read_journal(rules->arena).bytes;
        start = strcspn(fresh, "\n") + 1;
        memcpy(fingerprint, fresh + start + FINGERPRINT_END - sizeof fingerprint,
               sizeof fingerprint);
    }
    if (input.size < start + FINGERPRINT_END)
        return input;
    char *bytes = arena_copy(rules->arena, input.bytes, input.size);
    memcpy(bytes + start + FINGERPRINT_END - sizeof fingerprint, fingerprint, sizeof fingerprint);
    size_t at = start + mend_record(bytes + start, input.size - start);
    while (input.size % 3 != 0 && at + RECORD_HEADER_SIZE <= input.size)
        at += mend_record(bytes + at, input.size - at);
    return (Bytes){bytes, input.size};
}

// A store that opens must open again, and one that does not must be left as it is.
void fuzz_store(const DialogueRules *rules, Bytes input) {
    static const char refusal[] = "! cannot use the store";
    Bytes journal = mend_journal(rules, input);
    write_journal(journal);
    DialogueRules resuming = *rules;
    resuming.keeps_store = true;
    if (strstr(play(resuming, "start desk.ipl --store"), refusal)) {
        Bytes left = read_journal(rules->arena);
        require(left.size == journal.size && memcmp(left.bytes, journal.bytes, left.size) == 0,
                "a store has been refused, and changed");
        return;
    }
    require(!strstr(play(resuming, "start desk.ipl --store"), refusal),
            "a store has opened only once");
    play(resuming, "start desk.ipl --store\n"
                   "A> 35=A|34=1000|98=0|108=0 & 35=2|7=1|16=0\n"
                   "wait 5000\n"
                   "act {\"count\": {}}");
}
