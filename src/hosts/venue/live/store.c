// Writing the whole state for each event would cost in proportion to the state. So the journal has
// the events themselves, and a snapshot only once they are several times its size. A model gives
// the same answers to the same events, and a digest of each answer confirms that when it is run
// again. What an event has read from a file or the environment is kept with it, and is
// given to it again.
#include "hosts/venue/live/store.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hosts/venue/outbound.h"
#include "hosts/venue/read_fix.h"
#include "hosts/venue/read_json.h"
#include "runtime/io/files.h"
#include "runtime/io/input.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"

enum {
    SNAPSHOT_SPACING = 4,           // In sizes of the last snapshot.
    MIN_SNAPSHOT_SPACING = 4 << 20, // In bytes.
    WASTE_RATIO = 8,           // A journal this many times the size of what matters is rewritten,
    MIN_WASTE_SIZE = 16 << 20, // if it is at least this large.
    REWRITTEN_CHUNK_SIZE = 1 << 20,
};

static const char JOURNAL[] = "journal";
static const char NEW_JOURNAL[] = "journal.new";

static IplStore *watching;

static void digest_input(const IplString *text) {
    watching->inputs = ipl_crc32(watching->inputs, text ? "\n" : "\r", 1);
    if (text)
        watching->inputs = ipl_crc32(watching->inputs, text->bytes, text->size);
}

static void keep_input(const IplString *text) {
    watching->taken = ipl_list_with((IplValue){.string = text}, watching->taken);
}

// Until the event has run, `taken` is in the order of reading.
static const IplString *recall_input(void) {
    const IplCell *next = watching->taken;
    if (!next)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "it reads more than it did");
    watching->taken = next->tail;
    return next->head.string;
}

static void reverse_inputs(IplStore *store) {
    const IplCell *reversed = NULL;
    for (const IplCell *cell = store->taken; cell; cell = cell->tail)
        reversed = ipl_list_with(cell->head, reversed);
    store->taken = reversed;
}

static IplJournal *journal_of(const IplStore *store) {
    return &store->sessions->journal;
}

static const char *name_of(const IplStore *store) {
    return store->engine->options.store;
}

// A rejection's reply is left out, since it may quote the source, whose layout is free to change.
static int64_t digest_of(IplEngine *engine) {
    const IplStep *step = engine->step;
    uint32_t crc = 0;
    for (const IplCell *cell = step->sent; cell && step->verdict.integer == IPL_ACCEPTED;
         cell = cell->tail) {
        const IplSent *posted = cell->head.address;
        engine->scratch.size = 0;
        if (posted->due.string)
            ipl_write_string(&engine->scratch, posted->due.string);
        else
            ipl_write_unstamped(&engine->scratch, &engine->catalogue.kinds[posted->event],
                                posted->message);
        crc = ipl_crc32(crc, engine->scratch.bytes, engine->scratch.size);
    }
    return step->verdict.integer << 32 | crc;
}

// The same message means other text in another encoding, so that counts as one of the inputs.
static uint32_t digest_of_encoding(void) {
    const IplEncoding *encoding = ipl_input_encoding();
    return encoding->encoder ? ipl_crc32(0, encoding->name, strlen(encoding->name)) : 0;
}

// Opening.

static void lock_folder(IplStore *store) {
    const char *name = name_of(store);
    if (mkdir(name, 0700) != 0 && errno != EEXIST)
        ipl_refuse_store(name, "%s", strerror(errno));
    store->folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder < 0 || flock(store->folder, LOCK_EX | LOCK_NB) != 0)
        ipl_refuse_store(name, "%s",
                         errno == EWOULDBLOCK ? "it is in use by another venue" : strerror(errno));
}

static void require_owner(const IplStore *store, IplJournalEntry entry) {
    const IplEngine *engine = store->engine;
    if (entry.number != engine->catalogue.protocol->fingerprint)
        ipl_refuse_store(name_of(store),
                         "it belongs to another model, or to this one before a change to its code");
    if (!ipl_word_is(entry.data, engine->options.sender))
        ipl_refuse_store(name_of(store), "it belongs to the venue %s, and --sender is %s",
                         ipl_word_excerpt(entry.data), engine->options.sender);
}

// Returns false if the entry makes no sense.
static bool restore_session(IplSessions *sessions, const IplJournalWalk *walk) {
    IplJournalEntry entry = walk->entry;
    if (entry.kind == IPL_ENTRY_CLIENT)
        return entry.client == sessions->count && ipl_is_comp_id(entry.data) &&
               ipl_session_add(sessions, entry.data);
    if (entry.client >= sessions->count)
        return false;
    IplSession *session = sessions->items[entry.client];
    if (entry.kind == IPL_ENTRY_RESET) {
        ipl_session_clear(session);
        return true;
    }
    if (entry.kind == IPL_ENTRY_KNOWN) {
        ipl_session_know(sessions, session, (size_t)entry.number);
        return entry.number >= 0;
    }
    if (entry.kind == IPL_ENTRY_EXPECTED) {
        session->expected = entry.number;
        return entry.number >= 1;
    }
    ipl_session_keep(session, walk->place, entry.data.size);
    return entry.number == ipl_session_sent_count(session) &&
           (entry.kind == IPL_ENTRY_SENT || entry.kind == IPL_ENTRY_SENT_ONCE);
}

static bool restore_entry(IplStore *store, const IplJournalWalk *walk) {
    IplWord data = walk->entry.data;
    switch (walk->entry.kind) {
    case IPL_ENTRY_MODEL:
        require_owner(store, walk->entry);
        return store->has_resumed = true;
    case IPL_ENTRY_ORIGIN:
        return (store->origin = ipl_time_parse(IPL_TIMESTAMP, data.bytes, data.size));
    case IPL_ENTRY_SNAPSHOT:
        store->snapshot = *walk;
        store->snapshot_size = data.size;
        return true;
    case IPL_ENTRY_TIME:
    case IPL_ENTRY_TAKEN:
    case IPL_ENTRY_MESSAGE:
    case IPL_ENTRY_ACTION:
    case IPL_ENTRY_TIMER:
    case IPL_ENTRY_FAILED_TIMER:
    case IPL_ENTRY_STOP:
        return true;
    default:
        return restore_session(store->sessions, walk);
    }
}

// A journal gets its name only once it has a snapshot, so one without is damaged.
static void read_journal(IplStore *store, int file) {
    struct stat status;
    *journal_of(store) = (IplJournal){name_of(store), .file = file};
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        ipl_journal_damaged(journal_of(store), 0);
    *journal_of(store) = ipl_journal_new(name_of(store), file, (uint64_t)status.st_size);
    IplJournalWalk walk = {.journal = journal_of(store)};
    while (ipl_journal_next(&walk))
        if (!restore_entry(store, &walk) || !store->has_resumed)
            ipl_journal_damaged(journal_of(store), walk.place);
    store->whole_size = walk.record_end;
    if (!store->snapshot.journal)
        ipl_journal_damaged(journal_of(store), walk.record_end);
}

void ipl_store_open(IplStore *store) {
    store->origin = store->engine->time;
    if (!name_of(store)) {
        *journal_of(store) = ipl_journal_new(NULL, -1, 0);
        return;
    }
    lock_folder(store);
    int file = openat(store->folder, JOURNAL, O_RDWR | O_APPEND | O_CLOEXEC);
    if (file < 0 && errno != ENOENT)
        ipl_refuse_store(name_of(store), "%s", strerror(errno));
    if (file >= 0)
        read_journal(store, file);
    if (ipl_is_the_log(&store->engine->options, file))
        ipl_refuse_store(name_of(store), "--log names its journal");
    store->engine->time = store->origin;
    store->inputs = digest_of_encoding();
    watching = store;
    ipl_outside_watcher = digest_input;
}

// Resuming.

static void read_event(IplStore *store, IplJournalEntry entry) {
    IplEngine *engine = store->engine;
    IplSessions *sessions = store->sessions;
    if (entry.kind == IPL_ENTRY_ACTION) {
        IplReader line = ipl_reader_new(ipl_string_repaired(entry.data.bytes, entry.data.size),
                                        IPL_NOTATION_JSON);
        ipl_read_json_event(&engine->draft, &line);
    } else if (entry.kind != IPL_ENTRY_MESSAGE) {
        ipl_engine_advance(engine, NULL);
    } else if (ipl_find_frame(entry.data, 0, entry.data.size).kind == IPL_FRAME_IS_WHOLE &&
               !ipl_split_frame(&engine->catalogue, sessions->rules, entry.data,
                                &sessions->message)) {
        ipl_read_fix_event(&engine->draft, &sessions->message, true);
    }
    if (!engine->draft.kind)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the model has no such event");
}

static void repeat_event(IplStore *store, IplJournalEntry entry) {
    IplEngine *engine = store->engine;
    engine->instant_timers = 0; // The event was within the limit when it first ran.
    reverse_inputs(store);
    read_event(store, entry);
    if (entry.kind != IPL_ENTRY_FAILED_TIMER) {
        ipl_engine_repeat(engine);
        if (digest_of(engine) != entry.number || store->taken)
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "its answer is not the same");
    }
    ipl_engine_forget(engine);
}

static bool is_event(IplJournalKind kind) {
    return kind == IPL_ENTRY_MESSAGE || kind == IPL_ENTRY_ACTION || kind == IPL_ENTRY_TIMER ||
           kind == IPL_ENTRY_FAILED_TIMER;
}

static void repeat_events(void *context) {
    IplStore *store = context;
    bool has_same_inputs = store->snapshot.entry.number == store->inputs;
    for (IplJournalWalk *walk = &store->snapshot; ipl_journal_next(walk);) {
        IplJournalEntry entry = walk->entry;
        if (is_event(entry.kind) && !has_same_inputs)
            ipl_refuse_store(
                name_of(store),
                "the venue was not stopped cleanly, and the encoding or what the model's top level "
                "reads has changed; put that back for one run");
        if (entry.kind == IPL_ENTRY_TIME)
            store->engine->time = ipl_time_parse(IPL_TIMESTAMP, entry.data.bytes, entry.data.size);
        else if (entry.kind == IPL_ENTRY_TAKEN)
            keep_input(entry.number ? ipl_string_repaired(entry.data.bytes, entry.data.size)
                                    : NULL);
        else if (is_event(entry.kind))
            repeat_event(store, entry);
        if (!store->engine->time)
            ipl_journal_damaged(journal_of(store), walk->place);
    }
}

// What the events print or write has been printed or written once already.
static IplOutcome repeat_quietly(IplStore *store) {
    IplWriter *writers[] = {ipl_output(), ipl_error_output()};
    const IplBacking *backings[2];
    for (size_t i = 0; i < 2; i++) {
        ipl_writer_flush(writers[i]);
        backings[i] = writers[i]->backing;
        writers[i]->backing = &ipl_discarding_backing;
    }
    ipl_outside_memory = recall_input;
    IplOutcome outcome = ipl_protect(repeat_events, store);
    ipl_outside_memory = NULL;
    for (size_t i = 0; i < 2; i++) {
        writers[i]->size = 0;
        writers[i]->backing = backings[i];
    }
    ipl_output_release();
    return outcome;
}

void ipl_store_resume(IplStore *store) {
    if (name_of(store))
        ipl_outside_watcher = keep_input;
    if (!store->has_resumed)
        return;
    IplWord text = ipl_journal_fetch(journal_of(store), store->snapshot.place).data;
    IplReader reader =
        ipl_reader_new(ipl_string_repaired(text.bytes, text.size), IPL_NOTATION_JSON);
    if (!ipl_read_snapshot(&reader, store->engine))
        ipl_refuse_store(name_of(store), "it belongs to another model, whose state differs: %s",
                         reader.problem);
    IplOutcome outcome = repeat_quietly(store);
    if (outcome.stopped && outcome.status == IPL_STATUS_USAGE_ERROR)
        ipl_rethrow(outcome);
    if (outcome.stopped)
        ipl_refuse_store(name_of(store),
                         "the event at byte %" PRIu64
                         " of its journal does not run as it did: %.*s",
                         store->snapshot.place, (int)outcome.message_size, outcome.message);
}

// Writing.

static void add_snapshot(IplStore *store, IplJournal *journal) {
    IplWriter text = {0};
    IplJson json = ipl_json_new(&text);
    ipl_write_snapshot(&json, store->engine);
    ipl_journal_add(journal, (IplJournalEntry){IPL_ENTRY_SNAPSHOT, .number = store->inputs,
                                               .data = {text.bytes, text.size}});
    store->time = store->engine->time;
    store->snapshot_size = text.size;
    store->snapshot_end = ipl_journal_size(journal);
}

// A last record that is damaged is dropped, so another follows a snapshot that is on the disk.
static void end_with_snapshot(IplStore *store, IplJournal *journal) {
    add_snapshot(store, journal);
    ipl_journal_seal(journal);
    ipl_journal_add(journal, (IplJournalEntry){.kind = IPL_ENTRY_STOP});
    ipl_journal_sync(journal);
}

// A journal, and the one that is taking its place.
typedef struct {
    IplStore *store;
    IplJournal fresh;
} Rewrite;

static void copy_session(IplJournal *old, IplJournal *fresh, const IplSession *session) {
    ipl_journal_add(fresh, (IplJournalEntry){IPL_ENTRY_CLIENT, session->index,
                                             .data = ipl_word_of(session->name)});
    ipl_journal_add(
        fresh, (IplJournalEntry){IPL_ENTRY_EXPECTED, session->index, .number = session->expected});
    if (session->is_known)
        ipl_journal_add(fresh, (IplJournalEntry){IPL_ENTRY_KNOWN, session->index,
                                                 .number = (int64_t)session->unseen});
    for (int64_t number = 1; number <= ipl_session_sent_count(session); number++) {
        uint64_t *place = ipl_session_place(session, number);
        *place = ipl_journal_add(fresh, ipl_journal_fetch(old, *place));
        if (fresh->pending.size >= REWRITTEN_CHUNK_SIZE)
            ipl_journal_commit(fresh);
    }
}

static void fill_fresh_journal(void *context) {
    IplStore *store = ((Rewrite *)context)->store;
    IplJournal *fresh = &((Rewrite *)context)->fresh;
    const IplEngine *engine = store->engine;
    ipl_journal_add(fresh, (IplJournalEntry){IPL_ENTRY_MODEL,
                                             .number = engine->catalogue.protocol->fingerprint,
                                             .data = ipl_word_of(engine->options.sender)});
    ipl_journal_add(fresh, (IplJournalEntry){IPL_ENTRY_ORIGIN, .data = ipl_word_in(store->origin)});
    for (size_t i = 0; i < store->sessions->count; i++)
        copy_session(journal_of(store), fresh, store->sessions->items[i]);
    if (!fresh->store)
        return;
    end_with_snapshot(store, fresh);
    // Some file systems cannot sync a folder.
    if (renameat(store->folder, NEW_JOURNAL, store->folder, JOURNAL) != 0 ||
        (fsync(store->folder) != 0 && errno != EINVAL))
        ipl_journal_fail(fresh, errno);
}

// Writes a journal with only what still matters. It takes the old one's name once it is whole.
static void rewrite(IplStore *store) {
    const char *name = name_of(store);
    int file = name ? openat(store->folder, NEW_JOURNAL,
                             O_RDWR | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0600)
                    : -1;
    if (name && file < 0)
        ipl_journal_fail(&(IplJournal){.store = name}, errno);
    Rewrite work = {store, ipl_journal_new(name, file, 0)};
    IplOutcome outcome = ipl_protect(fill_fresh_journal, &work);
    ipl_journal_close(journal_of(store));
    *journal_of(store) = work.fresh;
    if (outcome.stopped && name)
        unlinkat(store->folder, NEW_JOURNAL, 0);
    if (outcome.stopped)
        ipl_rethrow(outcome);
}

static bool is_wasteful(const IplStore *store) {
    uint64_t needed = store->snapshot_size;
    for (size_t i = 0; i < store->sessions->count; i++)
        needed += store->sessions->items[i]->kept_size;
    uint64_t size = ipl_journal_size(journal_of(store));
    return size >= MIN_WASTE_SIZE && size / WASTE_RATIO > needed;
}

// Clears away what a kill has left half written.
static void tidy(IplStore *store) {
    IplJournal *journal = journal_of(store);
    if (store->whole_size < journal->written)
        fprintf(stderr,
                "%s: warning: the store %s ends in %" PRIu64
                " bytes that are no whole record, and they are dropped\n",
                store->engine->program_name, name_of(store), journal->written - store->whole_size);
    ipl_journal_cut(journal, store->whole_size);
    unlinkat(store->folder, NEW_JOURNAL, 0);
}

// Runs that are each too short for a snapshot to fall due would never shrink the journal, so this
// may do so too.
void ipl_store_begin(IplStore *store) {
    if (!name_of(store))
        return;
    if (store->has_resumed)
        tidy(store);
    if (!store->has_resumed || is_wasteful(store))
        rewrite(store);
    else
        add_snapshot(store, journal_of(store));
    ipl_journal_commit(journal_of(store));
}

static IplJournalKind kind_of_event(const IplEngine *engine) {
    if (engine->timer)
        return engine->step ? IPL_ENTRY_TIMER : IPL_ENTRY_FAILED_TIMER;
    return engine->message ? IPL_ENTRY_MESSAGE : IPL_ENTRY_ACTION;
}

static void add_inputs(IplStore *store) {
    for (reverse_inputs(store); store->taken; store->taken = store->taken->tail) {
        const IplString *text = store->taken->head.string;
        ipl_journal_add(journal_of(store),
                        (IplJournalEntry){IPL_ENTRY_TAKEN, .number = text != NULL,
                                          .data = text ? ipl_word_in(text) : (IplWord){0}});
    }
}

// An event that has failed has changed nothing, but a timer is gone all the same.
void ipl_store_event(IplStore *store, IplWord text) {
    IplEngine *engine = store->engine;
    if (!engine->step)
        store->taken = NULL;
    if (!name_of(store) || (!engine->step && !engine->timer))
        return;
    add_inputs(store);
    if (store->time != engine->time)
        ipl_journal_add(journal_of(store),
                        (IplJournalEntry){IPL_ENTRY_TIME, .data = ipl_word_in(engine->time)});
    store->time = engine->time;
    ipl_journal_add(journal_of(store),
                    (IplJournalEntry){kind_of_event(engine),
                                      .number = engine->step ? digest_of(engine) : 0,
                                      .data = text});
}

void ipl_store_seal(IplStore *store) {
    IplJournal *journal = journal_of(store);
    uint64_t since = ipl_journal_size(journal) - store->snapshot_end;
    if (since >= MIN_SNAPSHOT_SPACING && since / SNAPSHOT_SPACING >= store->snapshot_size) {
        if (is_wasteful(store))
            rewrite(store);
        else if (name_of(store))
            add_snapshot(store, journal);
        store->snapshot_end = ipl_journal_size(journal);
    }
    ipl_journal_seal(journal);
}

void ipl_store_finish(IplStore *store) {
    if (name_of(store))
        end_with_snapshot(store, journal_of(store));
}

void ipl_store_close(IplStore *store) {
    ipl_outside_watcher = NULL;
    watching = NULL;
    if (store->folder >= 0)
        close(store->folder);
}
