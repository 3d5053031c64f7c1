// Nothing in FIX closes a group or an entry. A group ends at a tag that belongs outside it, and an
// entry at a tag that it already has, or that opened the first entry.
#include "runtime/hosts/venue/read_fix.h"

#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/hosts/venue/scanner.h"
#include "runtime/hosts/venue/values.h"
#include "runtime/list.h"
#include "runtime/strings.h"

// The message, or a group that is being read.
typedef struct Level {
    IplDraft *draft;
    IplScanner *scanner;
    const IplPart *part;
    const struct Level *outer;
    const IplPart *opener;
} Level;

// Skips what the model ignores. Returns NULL unless the next field belongs to this level.
static const IplPart *seek(const Level *level) {
    for (IplScanner *scanner = level->scanner; scanner->tag.text.bytes;
         ipl_scanner_advance(scanner)) {
        for (const Level *owner = level; owner; owner = owner->outer) {
            const IplTagged *found = ipl_find_tag(scanner->schema, owner->part, scanner->tag);
            if (found && !found->is_stray)
                return owner == level ? found->part : NULL;
            if (found)
                ipl_draft_note_missing(level->draft, &found->part->field);
        }
    }
    return NULL;
}

static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots);

static const IplCell *read_group(const Level *outer, const IplPart *group) {
    int64_t promised = ipl_read_fix_integer(group, outer->scanner->value);
    ipl_scanner_advance(outer->scanner);
    Level level = {outer->draft, outer->scanner, group, outer, NULL};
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
    if (part->field.role == IPL_ROLE_GROUP) {
        slot->value.list = read_group(level, part);
        return;
    }
    if (part->type)
        slot->value = ipl_read_fix_value(level->draft, part, level->scanner->value);
    ipl_scanner_advance(level->scanner);
}

// Returns the field that starts another entry, or NULL.
static const IplPart *read_entry(Level *level, const IplPart *first, IplSlot *slots) {
    if (!level->opener)
        level->opener = first;
    const IplPart *part = first;
    do {
        read_field(level, part, &slots[part->field.slot]);
        part = seek(level);
    } while (part && part != level->opener && !slots[part->field.slot].is_given);
    return part;
}

// Two versions of FIX may give one code to two messages. The header then says which is meant.
static const IplEventKind *find_kind(const IplSchema *schema, IplWord code, IplWord version) {
    const IplEventKind *found = NULL;
    for (size_t i = 0; i < schema->kind_count && code.size > 0; i++) {
        const IplEvent *event = schema->kinds[i].event;
        if (!event->is_outbound && ipl_word_equals(code, event->code) &&
            (!found || ipl_word_equals(version, event->begin_string)))
            found = &schema->kinds[i];
    }
    return found;
}

static void identify(IplDraft *draft, IplScanner scanner) {
    IplWord version = ipl_word_is(scanner.tag.text, "8") ? scanner.value : (IplWord){0};
    while (scanner.tag.text.bytes && !ipl_word_is(scanner.tag.text, "35"))
        ipl_scanner_advance(&scanner);
    if (!scanner.tag.text.bytes || scanner.value.size == 0)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the message has no MsgType (35)");
    IplWord code = scanner.value;
    const IplEventKind *kind = find_kind(draft->schema, code, version);
    if (kind) {
        ipl_draft_start(draft, kind);
        return;
    }
    if (memchr(code.bytes, '=', code.size) || memchr(code.bytes, ' ', code.size))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the MsgType (35) is `%.*s`; a field ends in SOH or `|`",
                 ipl_excerpt_size(code.bytes, code.size), code.bytes);
    draft->name = code;
    ipl_scanner_skip_message(&scanner);
}

void ipl_read_fix_event(IplDraft *draft, const char *start, const char *end) {
    IplScanner scanner = ipl_scanner_new(draft->schema, start, end);
    identify(draft, scanner);
    if (!draft->kind)
        return;
    Level level = {draft, &scanner, draft->kind->content, NULL, NULL};
    const IplPart *first = seek(&level);
    const IplPart *again = first ? read_entry(&level, first, draft->slots) : NULL;
    if (again)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: it is given twice", again->field.label->bytes);
}
