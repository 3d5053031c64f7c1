// A file that only grows, by *records*, each of which a later reader gets whole or not at all. A
// record is a run of *entries*. docs/sessions.md gives the format.
//
// A venue with no store has a *spool*: a journal in a temporary file, which is written only when
// enough has gathered. It holds the sent messages, so that they do not fill the memory.
#ifndef IPL_HOSTS_VENUE_LIVE_JOURNAL_H
#define IPL_HOSTS_VENUE_LIVE_JOURNAL_H

#include "runtime/io/reader.h"
#include "support/writer.h"

enum {
    IPL_STORE_VERSION = 1
};

typedef enum {
    IPL_ENTRY_MODEL = 'M',  // `number` is the fingerprint, and `data` the venue's CompID.
    IPL_ENTRY_ORIGIN = 'B', // `data` is the time that the top level sees.
    IPL_ENTRY_CLIENT = 'C', // `data` is the CompID of the next client.
    IPL_ENTRY_KNOWN = 'K',  // It has logged on or been sent to, and `number` messages wait for it.
    IPL_ENTRY_EXPECTED = 'I',  // `number` is the MsgSeqNum that the client must send next.
    IPL_ENTRY_SENT = 'O',      // `data` is the client's next message, and `number` its MsgSeqNum.
    IPL_ENTRY_SENT_ONCE = 'G', // The same, but a gap fill stands for it when it is asked for again.
    IPL_ENTRY_RESET = 'R',     // Both of the client's sequences start again.
    IPL_ENTRY_SNAPSHOT = 'S',  // `number` is a digest of what the top level has read.
    IPL_ENTRY_TIME = 'T',      // `data` is the time of the events that follow.
    IPL_ENTRY_TAKEN =
        'W', // The next event has read `data` from outside, or if `number` is 0, none.
    IPL_ENTRY_MESSAGE = 'E', // These three are events, and `number` is a digest of the answer.
    IPL_ENTRY_ACTION = 'A',  //
    IPL_ENTRY_TIMER = 'X',   //
    IPL_ENTRY_FAILED_TIMER = 'F',
    IPL_ENTRY_STOP = 'Z', // It follows a synced snapshot, so that damage to that is noticed.
} IplJournalKind;

typedef struct {
    IplJournalKind kind;
    uint32_t client; // From 0, in the order of their entries.
    int64_t number;
    IplWord data;
} IplJournalEntry;

typedef struct {
    const char *store; // The folder, or NULL for a spool.
    int file;          // It is -1 until a spool needs one.
    uint64_t written;  // How many bytes the file has.
    IplWriter pending; // Those that follow.
    size_t sealed;     // How many of them are in whole records.
    IplWriter window;  // Some of the file, as it was last read.
    uint64_t window_start;
} IplJournal;

// `size` is that of the file. If that is 0, the journal starts with its version.
IplJournal ipl_journal_new(const char *store, int file, uint64_t size);
void ipl_journal_close(IplJournal *journal);

static inline uint64_t ipl_journal_size(const IplJournal *journal) {
    return journal->written + journal->pending.size;
}

// Adds an entry to the record in hand, and returns its place.
uint64_t ipl_journal_add(IplJournal *journal, IplJournalEntry entry);

// Ends the record in hand, if it has any entry.
void ipl_journal_seal(IplJournal *journal);

// Seals it too, and hands all that is pending to the system, where the end of the process cannot
// lose it. Stops the program if that fails.
void ipl_journal_commit(IplJournal *journal);

// Commits, and waits until the disk has it all.
void ipl_journal_sync(IplJournal *journal);

// The entry's data is good until the next call on the journal.
IplJournalEntry ipl_journal_fetch(IplJournal *journal, uint64_t place);

// A walk over the entries of a store's file. Zero all but `journal` to start at the first.
typedef struct {
    IplJournal *journal;
    uint64_t place;      // Of the entry in hand.
    uint64_t next;       // Of the one after it.
    uint64_t record_end; // After the last entry, this is where the whole records end.
    IplJournalEntry entry;
} IplJournalWalk;

// Returns false after the last whole record. Stops the program if the file is of another version,
// or is damaged before its last record.
bool ipl_journal_next(IplJournalWalk *walk);

// Drops what follows the whole records.
void ipl_journal_cut(IplJournal *journal, uint64_t size);

// Stops the program, with a message that starts "cannot use the store DIR: ".
__attribute__((format(printf, 2, 3))) _Noreturn void ipl_refuse_store(const char *store,
                                                                      const char *format, ...);
_Noreturn void ipl_journal_fail(const IplJournal *journal, int error);
_Noreturn void ipl_journal_damaged(const IplJournal *journal, uint64_t place);

// The CRC-32 of zlib and PNG. `crc` is 0, or that of the bytes before.
uint32_t ipl_crc32(uint32_t crc, const char *bytes, size_t size);

#endif
