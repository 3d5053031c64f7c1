// Nothing in FIX closes a group or an entry. A group ends at a tag that belongs outside it, and an
// entry at a tag that it already has, or that opened the first entry.
#include "hosts/venue/read_fix.h"

#include <assert.h>
#include <inttypes.h>

#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"

// The fields that are still to be read.
typedef struct {
    const IplMessage *message;
    const IplScanned *next;
    const IplScanned *end;
} Cursor;

static inline IplWord take_value(Cursor *cursor) {
    return ipl_value_in(cursor->message, *cursor->next++);
}

// The message, or a group that is being read.
typedef struct Level {
    IplDraft *draft;
    Cursor *cursor;
    const IplPart *part;
    const struct Level *outer;
    const IplPart *opener;
    const IplSlot *slots; // Of the entry that is being read, if there is one yet.
} Level;

// A group's field has come where no entry of that group is open.
static void note_stray(const Level *owner, const IplPart *group, IplFixTag tag) {
    if (owner->slots && owner->slots[group->field.slot].is_given)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: its field %.*s comes after the group has ended",
                 group->field.label->bytes, (int)tag.text.size, tag.text.bytes);
    ipl_draft_note_missing(owner->draft, &group->field);
}

// Whether a tag that is none of a level's own belongs to one around it, and so ends that level.
static bool belongs_outside(const Level *level, IplFixTag tag) {
    for (const Level *owner = level; owner; owner = owner->outer) {
        const IplTagEntry *found = ipl_find_tag(level->draft->catalogue, owner->part, tag);
        if (found && !found->is_stray)
            return true;
        if (found)
            note_stray(owner, found->part, tag);
    }
    return false;
}

// Skips what the model ignores. Returns NULL unless the next field belongs to this level.
__attribute__((noinline)) static const IplPart *search(const Level *level) {
    for (Cursor *cursor = level->cursor; cursor->next < cursor->end; cursor->next++) {
        IplFixTag tag = ipl_tag_in(cursor->message, *cursor->next);
        const IplTagEntry *found = ipl_find_tag(level->draft->catalogue, level->part, tag);
        if (found && !found->is_stray)
            return found->part;
        if ((found || level->outer) && belongs_outside(level, tag))
            break;
    }
    return NULL;
}

static inline bool is_part(const IplScanned *field, const IplPart *part) {
    return field->key == part->short_key && field->tag_size < sizeof field->key;
}

// A catalogue's guesses are all of it that ever changes.
static IplPart *changeable(const Level *level, const IplPart *part) {
    IplPart *parts = level->draft->catalogue->parts;
    return &parts[part - parts];
}

// A search that first tries a guess, and then improves it. A group mostly ends at the field that
// ended it before, which is its own follower.
static inline const IplPart *seek(const Level *level, const IplPart **guess) {
    const IplScanned *field = level->cursor->next;
    if (field == level->cursor->end || (level->outer && is_part(field, level->part->follower)))
        return NULL;
    if (is_part(field, *guess))
        return *guess;
    if (is_part(field, (*guess)->follower)) // An optional field has been left out.
        return (*guess)->follower;
    const IplPart *found = search(level);
    *guess = found ? found : *guess;
    return found;
}

static inline const IplPart *seek_first(const Level *level) {
    return seek(level, &changeable(level, level->part)->leader);
}

static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots);

__attribute__((noinline)) static void read_group(const Level *outer, const IplPart *group,
                                                 IplSlot *slot) {
    assert(group->field.role == IPL_ROLE_GROUP);
    slot->is_given = true;
    outer->draft->in_hand = &group->field;
    int64_t promised = ipl_read_fix_integer(group, take_value(outer->cursor));
    Level level = {outer->draft, outer->cursor, group, .outer = outer};
    IplListBuilder entries = {0};
    int64_t found = 0;
    for (const IplPart *first = seek_first(&level); first; found++) {
        IplSlot *slots = ipl_slots_new(outer->draft, &group->field);
        first = read_entry(&level, first, slots);
        ipl_list_append(&entries, (IplValue){.address = slots});
    }
    if (found != promised)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%s: its count is %" PRId64 ", but it has %" PRId64 " %s",
                 group->field.label->bytes, promised, found, found == 1 ? "entry" : "entries");
    slot->value.list = entries.first;
}

// Reads fields from this one on, for as long as each is the one that was guessed, and is no group
// and new to the entry. Returns the last.
static inline const IplPart *read_values(const Level *level, const IplPart *part, IplSlot *slots) {
    IplDraft *draft = level->draft;
    const IplMessage *message = level->cursor->message;
    const IplScanned *field = level->cursor->next;
    for (const IplScanned *end = level->cursor->end;; part = part->follower) {
        IplSlot *slot = &slots[part->slot];
        slot->is_given = true;
        draft->in_hand = &part->field;
        slot->value = ipl_read_fix_value(draft, part, ipl_value_in(message, *field));
        const IplPart *next = part->follower;
        field++;
        if (field == end || !is_part(field, next) || next->form == IPL_FORM_GROUP ||
            next == level->opener || slots[next->slot].is_given)
            break;
    }
    level->cursor->next = field;
    return part;
}

// Returns the field that starts another entry, or NULL.
static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots) {
    if (!level->opener)
        level->opener = first;
    level->slots = slots;
    const IplPart *part = first;
    do {
        if (part->form == IPL_FORM_GROUP)
            read_group(level, part, &slots[part->slot]);
        else
            part = read_values(level, part, slots);
        part = seek(level, &changeable(level, part)->follower);
    } while (part && part != level->opener && !slots[part->slot].is_given);
    return part;
}

// Two versions of FIX may give one code to two messages. The header then says which is meant.
const IplEventKind *ipl_find_message(const IplCatalogue *catalogue, const IplMessage *message,
                                     bool is_outbound) {
    IplWord code = ipl_value_in(message, message->type);
    const IplEventKind *found = NULL;
    const IplEventKind *kind = code.size > 0 ? catalogue->buckets[ipl_bucket_of(code)] : NULL;
    for (; kind; kind = kind->next_in_bucket)
        if (kind->event->is_outbound == is_outbound && ipl_word_equals(code, kind->event->code) &&
            (!found || ipl_word_equals(ipl_value_in(message, message->begin_string),
                                       kind->event->begin_string)))
            found = kind;
    return found;
}

// A message that the model does not take may have the version of any that it reads or sends.
static void require_version(const IplDraft *draft, const IplMessage *message) {
    IplWord version = ipl_value_in(message, message->begin_string);
    const IplCatalogue *catalogue = draft->catalogue;
    const IplEventKind *kind = draft->kind ? draft->kind : catalogue->kinds;
    const IplEventKind *end = kind + (draft->kind ? 1 : catalogue->kind_count);
    const IplString *wanted = NULL;
    for (; kind < end; kind++) {
        if (kind->event->code->size == 0)
            continue;
        if (ipl_word_equals(version, kind->event->begin_string))
            return;
        wanted = kind->event->begin_string;
    }
    if (wanted)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the BeginString (8) is %.*s, but the model's is %s%s",
                 ipl_excerpt_size(version.bytes, version.size), version.bytes, wanted->bytes,
                 message->is_framed ? "" : IPL_UNCHECKED_HINT);
}

static void identify(IplDraft *draft, const IplMessage *message) {
    IplWord code = ipl_value_in(message, message->type);
    const IplEventKind *kind = ipl_find_message(draft->catalogue, message, draft->is_outbound);
    if (kind)
        ipl_draft_start(draft, kind);
    else if (memchr(code.bytes, '=', code.size) || memchr(code.bytes, ' ', code.size))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "the MsgType (35) is `%.*s`; a field ends in SOH, `|` or `^A`",
                 ipl_excerpt_size(code.bytes, code.size), code.bytes);
    else
        draft->name = code;
}

void ipl_read_fix_event(IplDraft *draft, const IplMessage *message, bool checks_version) {
    if (message->type.value_size > 0)
        identify(draft, message);
    if (message->problem || !draft->name.bytes)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s",
                 message->problem ? message->problem : "the message has no MsgType (35)");
    // A session sends every message in its own version.
    if (checks_version && message->begin_string.tag_size > 0 &&
        !(message->is_framed && draft->is_outbound))
        require_version(draft, message);
    if (!draft->kind)
        return;
    draft->is_ascii = !ipl_input_encoding()->decoder &&
                      (message->is_ascii || ipl_are_ascii(message->text.bytes, message->text.size));
    Cursor cursor = {message, message->fields.items, message->fields.items};
    if (message->fields.count > 0)
        cursor.end += message->fields.count;
    Level level = {draft, &cursor, .part = draft->kind->content};
    const IplPart *first = seek_first(&level);
    const IplPart *again = first ? read_entry(&level, first, draft->slots) : NULL;
    if (again)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: it is given twice", again->field.label->bytes);
    draft->in_hand = NULL;
}
