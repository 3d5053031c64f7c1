// Nothing in FIX closes a group or an entry. A group ends at a tag that belongs outside it, and an
// entry at a tag that it already has, or that opened the first entry.
#include "hosts/venue/read_fix.h"

#include <assert.h>
#include <inttypes.h>

#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"

typedef struct {
    const IplMessage *message;
    size_t next; // Among its fields.
} Cursor;

static IplWord take_value(Cursor *cursor) {
    return ipl_value_in(cursor->message, cursor->message->fields.items[cursor->next++]);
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

// Skips what the model ignores. Returns NULL unless the next field belongs to this level.
static const IplPart *seek(const Level *level) {
    const IplMessage *message = level->cursor->message;
    for (size_t *next = &level->cursor->next; *next < message->fields.count; ++*next) {
        IplFixTag tag = ipl_tag_in(message, message->fields.items[*next]);
        for (const Level *owner = level; owner; owner = owner->outer) {
            const IplTagEntry *found = ipl_find_tag(level->draft->catalogue, owner->part, tag);
            if (found && !found->is_stray)
                return owner == level ? found->part : NULL;
            if (found)
                note_stray(owner, found->part, tag);
        }
    }
    return NULL;
}

static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots);

static const IplCell *read_group(const Level *outer, const IplPart *group) {
    assert(group->field.role == IPL_ROLE_GROUP);
    int64_t promised = ipl_read_fix_integer(group, take_value(outer->cursor));
    Level level = {outer->draft, outer->cursor, group, .outer = outer};
    IplListBuilder entries = {0};
    int64_t found = 0;
    for (const IplPart *first = seek(&level); first; found++) {
        IplSlot *slots = ipl_slots_new(&group->field);
        first = read_entry(&level, first, slots);
        ipl_list_append(&entries, (IplValue){.address = slots});
    }
    if (found != promised)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%s: its count is %" PRId64 ", but it has %" PRId64 " %s",
                 group->field.label->bytes, promised, found, found == 1 ? "entry" : "entries");
    return entries.first;
}

static void read_field(const Level *level, const IplPart *part, IplSlot *slot) {
    slot->is_given = true;
    level->draft->in_hand = &part->field;
    if (part->field.role == IPL_ROLE_GROUP) {
        slot->value.list = read_group(level, part);
        return;
    }
    IplWord value = take_value(level->cursor);
    if (part->type)
        slot->value = ipl_read_fix_value(level->draft, part, value);
}

// Returns the field that starts another entry, or NULL.
static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots) {
    if (!level->opener)
        level->opener = first;
    level->slots = slots;
    const IplPart *part = first;
    do {
        read_field(level, part, &slots[part->field.slot]);
        part = seek(level);
    } while (part && part != level->opener && !slots[part->field.slot].is_given);
    return part;
}

// Two versions of FIX may give one code to two messages. The header then says which is meant.
const IplEventKind *ipl_find_message(const IplCatalogue *catalogue, const IplMessage *message,
                                     bool is_outbound) {
    IplWord code = ipl_value_in(message, message->type);
    IplWord version = ipl_value_in(message, message->begin_string);
    const IplEventKind *found = NULL;
    for (size_t i = 0; i < catalogue->kind_count && code.size > 0; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (event->is_outbound == is_outbound && ipl_word_equals(code, event->code) &&
            (!found || ipl_word_equals(version, event->begin_string)))
            found = &catalogue->kinds[i];
    }
    return found;
}

// A message that the model does not take may have the version of any that it reads or sends.
static void require_version(const IplDraft *draft, IplWord version) {
    const IplString *wanted = NULL;
    for (size_t i = 0; i < draft->catalogue->kind_count; i++) {
        const IplEventKind *kind = &draft->catalogue->kinds[i];
        if (draft->kind ? kind != draft->kind : kind->event->code->size == 0)
            continue;
        if (ipl_word_equals(version, kind->event->begin_string))
            return;
        wanted = kind->event->begin_string;
    }
    if (wanted)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "the BeginString (8) is %.*s, but the model's is %s" IPL_UNCHECKED_HINT,
                 ipl_excerpt_size(version.bytes, version.size), version.bytes, wanted->bytes);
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
    if (checks_version && message->begin_string.tag_size > 0)
        require_version(draft, ipl_value_in(message, message->begin_string));
    if (!draft->kind)
        return;
    Level level = {draft, &(Cursor){message, 0}, .part = draft->kind->content};
    const IplPart *first = seek(&level);
    const IplPart *again = first ? read_entry(&level, first, draft->slots) : NULL;
    if (again)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: it is given twice", again->field.label->bytes);
    draft->in_hand = NULL;
}
