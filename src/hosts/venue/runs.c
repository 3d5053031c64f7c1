// The scanner's fast path. A field is ordinary if it has a short number for a tag and plain ASCII
// for a value, and is wholly in the input's buffer. A run of those, which is mostly a whole
// message, is found with no further call to read, and is copied as one.
#include "hosts/venue/runs.h"

#include "runtime/io/input.h"

enum {
    BLOCK_SIZE = 64, // The bytes that one word has a bit for.
    MAX_FIELDS_IN_BLOCK = BLOCK_SIZE / (sizeof "1=x|" - 1),
    SEEN_TAG_BITS = 10,
    FIRST_GUESS = 1 << SEEN_TAG_BITS, // After the cache is an entry that stands before any run.
};

_Static_assert(IPL_STREAM_PADDING - BLOCK_SIZE >= 0, "a block may start at the buffer's end");

typedef enum {
    TAG_IS_UNUSUAL,
    TAG_IS_PLAIN,
    TAG_IS_ENVELOPE,
} TagUse;

// The scanner has a cache of these, so that a tag is checked and looked up only once. Messages
// mostly have their tags in the same order, so each also has a guess at the next.
struct IplSeenTag {
    uint64_t spelling; // Its bytes and the `=`, as a word.
    uint64_t mask;     // Of those bytes.
    uint64_t key;
    size_t size;
    TagUse use;
    bool is_wanted;
    IplSeenTag *follower; // Never NULL, unless this has not been used.
};

// Returns the mask of a word's bytes as far as the first that comes after the digits in ASCII, as
// `=` does.
static inline uint64_t mask_of_tag(uint64_t word) {
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    uint64_t ends = (le64toh(word) + (0x7F - '9') * ones) & 0x80 * ones;
    return htole64(ends ^ (ends - 1));
}

static TagUse use_of(IplScanned field, const char *at, unsigned flags) {
    if (!ipl_is_tag_number(at, field.tag_size) || at[field.tag_size] != '=' ||
        flags & IPL_SIEVE_IS_RAW || ipl_has_tag(field, "8"))
        return TAG_IS_UNUSUAL;
    if (ipl_has_tag(field, "9") || ipl_has_tag(field, "35") || ipl_has_tag(field, "10"))
        return TAG_IS_ENVELOPE;
    return TAG_IS_PLAIN;
}

__attribute__((noinline)) static IplSeenTag *look_up_tag(const IplScanner *scanner,
                                                         const char *at) {
    uint64_t mask = mask_of_tag(ipl_eight_bytes_at(at));
    uint64_t spelling = ipl_eight_bytes_at(at) & mask;
    IplSeenTag *seen =
        &scanner->seen_tags[spelling * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SEEN_TAG_BITS)];
    if (seen->follower && seen->spelling == spelling)
        return seen;
    IplScanned field = {.key = IPL_EMPTY_KEY};
    for (; field.tag_size < sizeof field.key - 1 && ipl_is_digit(at[field.tag_size]);
         field.tag_size++)
        field.key = ipl_extend_key(field.key, at[field.tag_size]);
    unsigned flags = scanner->catalogue->sieve[ipl_sieve_place(field.key)];
    *seen = (IplSeenTag){spelling,   mask, field.key, field.tag_size, use_of(field, at, flags),
                         flags != 0, seen};
    return seen;
}

// No word matches the first guess, whose spelling lies outside its mask.
static void start_cache(IplScanner *scanner) {
    scanner->seen_tags = ipl_allocate_zeros((FIRST_GUESS + 1) * sizeof(IplSeenTag));
    IplSeenTag *first = &scanner->seen_tags[FIRST_GUESS];
    *first = (IplSeenTag){.spelling = 1, .follower = first};
}

static inline bool is_tag_at(const IplSeenTag *tag, const char *at) {
    return (ipl_eight_bytes_at(at) & tag->mask) == tag->spelling;
}

// The second guess is for an optional field that has been left out.
static inline IplSeenTag *tag_after(const IplScanner *scanner, IplSeenTag *before, const char *at) {
    if (is_tag_at(before->follower, at))
        return before->follower;
    if (is_tag_at(before->follower->follower, at))
        return before->follower->follower;
    return before->follower = look_up_tag(scanner, at);
}

// Flags the separator, line ends, SOH, and every byte that is not ASCII.
static inline IplByteFlags flag_stops(IplByteVector bytes, char separator) {
    IplByteFlags controls = (IplByteFlags)bytes < '\r' + 1;
    return separator == IPL_SOH ? controls : controls | (bytes == '|');
}

// Returns a bit for each stop in the block that comes before `limit`.
static inline uint64_t find_stops(const char *block, const char *limit, char separator) {
    uint64_t stops = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < BLOCK_SIZE; at += IPL_VECTOR_SIZE)
        stops |= (uint64_t)ipl_bits_of(flag_stops(ipl_bytes_at(block + at), separator)) << at;
    return limit - block < BLOCK_SIZE ? stops & ((UINT64_C(1) << (limit - block)) - 1) : stops;
}

static inline bool is_ordinary_separator(char separator) {
    return separator == IPL_SOH || (separator == '|' && !ipl_input_encoding()->decoder);
}

// Takes a message's first field if it is a short BeginString, which shows the separator, and
// returns its size. No other message can start within it, since it has only one `=`.
static inline size_t take_opening(IplScanner *scanner, IplWord rest) {
    IplByteVector bytes = ipl_bytes_at(rest.bytes + strlen("8="));
    IplScanned field = {
        ipl_extend_key(IPL_EMPTY_KEY, '8'), .tag_size = 1,
        .value_size = ipl_first_flag(flag_stops(bytes, '|') | (bytes == '^') | (bytes == '='))};
    size_t end = strlen("8=") + field.value_size;
    if (scanner->separator || !ipl_starts_with(rest, "8=") || field.value_size == 0 ||
        field.value_size == IPL_VECTOR_SIZE || end >= rest.size ||
        !is_ordinary_separator(rest.bytes[end]))
        return 0;
    scanner->separator = rest.bytes[end];
    scanner->message.begin_string = field;
    ipl_list_if_wanted(scanner, field);
    return end + 1;
}

// Returns where the next field goes, with room for all that a block can end.
static inline IplScanned *room_for_block(IplMessage *message) {
    while (message->fields.capacity - message->fields.count < MAX_FIELDS_IN_BLOCK)
        message->fields.items = ipl_reserve_bytes(message->fields.items, message->fields.capacity,
                                                  &message->fields.capacity, sizeof(IplScanned));
    return message->fields.items + message->fields.count;
}

// Where a run has got to.
typedef struct {
    const char *at;     // The next field, in the input's buffer.
    uintptr_t origin;   // Where the message's text would start, if all of it were there.
    IplSeenTag *tag;    // Of the field before.
    IplScanned *listed; // Where the next field that is listed goes.
} Run;

// A field with a BodyLength after it is not ordinary, since it may hide the start of another
// message.
static inline bool ends_ordinarily(const char *end, char separator) {
    return *end == separator && end[-1] != '=' && memcmp(end + 1, "9=", 2) != 0;
}

static inline IplScanned field_until(const Run *run, const char *end) {
    return (IplScanned){run->tag->key, (uintptr_t)run->at - run->origin, run->tag->size,
                        (size_t)(end - run->at) - run->tag->size - 1};
}

static inline void pass_field(Run *run, const char *end) {
    if (run->tag->is_wanted)
        *run->listed++ = field_until(run, end);
    run->at = end + 1;
}

// Takes plain fields for as long as each has the tag that was guessed, and returns the stops that
// are left. It makes no call, so that all that it needs stays in registers.
static inline uint64_t take_guessed(Run *run, const char *block, uint64_t stops, char separator) {
    for (; stops; stops &= stops - 1) {
        const char *end = block + __builtin_ctzll(stops);
        IplSeenTag *guess = run->tag->follower;
        if (!is_tag_at(guess, run->at) || guess->use != TAG_IS_PLAIN ||
            !ends_ordinarily(end, separator))
            break;
        run->tag = guess;
        pass_field(run, end);
    }
    return stops;
}

// Takes any field that is ordinary, and returns whether the run goes on.
__attribute__((always_inline)) static inline bool take_field(IplScanner *scanner, Run *run,
                                                             const char *end, char separator) {
    if (!ends_ordinarily(end, separator))
        return false;
    run->tag = tag_after(scanner, run->tag, run->at);
    IplScanned field = field_until(run, end);
    bool is_checksum = ipl_has_tag(field, "10");
    if (run->tag->use == TAG_IS_UNUSUAL || (is_checksum && field.value_size != IPL_CHECKSUM_SIZE))
        return false;
    if (is_checksum)
        scanner->previous = field;
    else if (run->tag->use == TAG_IS_ENVELOPE)
        ipl_note_envelope(&scanner->message, field);
    pass_field(run, end);
    return !is_checksum;
}

// Takes the ordinary fields that follow the first `taken` bytes, and returns where they end.
__attribute__((always_inline)) static inline size_t take_run_by(char separator, IplScanner *scanner,
                                                                IplWord rest, size_t taken) {
    IplMessage *message = &scanner->message;
    const char *limit = rest.bytes + rest.size;
    Run run = {rest.bytes + taken, (uintptr_t)rest.bytes - message->text.size,
               .tag = &scanner->seen_tags[FIRST_GUESS]};
    uint64_t stops = 0;
    for (const char *block = run.at; block < limit && !stops; block += BLOCK_SIZE) {
        run.listed = room_for_block(message);
        stops = take_guessed(&run, block, find_stops(block, limit, separator), separator);
        while (stops && take_field(scanner, &run, block + __builtin_ctzll(stops), separator))
            stops = take_guessed(&run, block, stops & (stops - 1), separator);
        message->fields.count = (size_t)(run.listed - message->fields.items);
    }
    return (size_t)(run.at - rest.bytes);
}

// Each separator has a copy of the loop, in which it is a constant.
__attribute__((noinline)) static size_t take_run(IplScanner *scanner, IplWord rest, size_t taken) {
    return scanner->separator == IPL_SOH ? take_run_by(IPL_SOH, scanner, rest, taken)
                                         : take_run_by('|', scanner, rest, taken);
}

// A run has no raw data in it, so its last field is found from its end.
static void note_last_field(IplScanner *scanner, size_t run_start) {
    const IplWriter *text = &scanner->message.text;
    const char *run = text->bytes + run_start;
    const char *before = memrchr(run, IPL_SOH, text->size - run_start - 1);
    const char *at = before ? before + 1 : run;
    const IplSeenTag *tag = look_up_tag(scanner, at);
    size_t start = (size_t)(at - text->bytes);
    scanner->previous =
        (IplScanned){tag->key, start, tag->size, text->size - start - tag->size - 2};
}

// The bytes that a run may take. It has to see those of a BodyLength's tag after them.
static IplWord bytes_within_reach(const IplScanner *scanner) {
    IplWord rest = ipl_input_peek(0);
    size_t used = scanner->message.text.size;
    size_t room = used < scanner->max_size ? scanner->max_size - used : 0;
    size_t seen = rest.size > strlen("9=") ? rest.size - strlen("9=") : 0;
    return (IplWord){rest.bytes, seen < room ? seen : room};
}

// A word more than the run is copied, so that its last tag can be loaded as one.
bool ipl_scan_run(IplScanner *scanner) {
    if (!scanner->seen_tags)
        start_cache(scanner);
    IplWriter *text = &scanner->message.text;
    IplWord rest = bytes_within_reach(scanner);
    if (rest.size == 0 || !ipl_is_digit(*rest.bytes))
        return false;
    size_t start = text->size;
    size_t size = start == 0 ? take_opening(scanner, rest) : 0;
    if (size > 0 || is_ordinary_separator(scanner->separator))
        size = take_run(scanner, rest, size);
    if (size == 0)
        return false;
    memcpy(ipl_writer_room(text, size + sizeof(uint64_t)), rest.bytes, size + sizeof(uint64_t));
    text->size += size;
    if (scanner->separator == '|')
        ipl_restore_soh(text->bytes + start, size);
    ipl_input_skip(size);
    if (ipl_has_tag(scanner->previous, "10"))
        return true;
    note_last_field(scanner, start);
    return false;
}
