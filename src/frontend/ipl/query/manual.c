// Reads the tables of docs/builtins.md. The first cell of a row has calls in backquotes, and the
// second says what they do:
//
//     | `hd(xs)`, `tl(xs)` | The first item; the others. Both fail on `[]` |
//
// A name without brackets takes the parameters of the call before it.
#include "frontend/ipl/query/manual.h"

#include <assert.h>
#include <string.h>

#include "base/embed.h"

// The build gives IPL_BUILTINS_PAGE.
EMBED_FILE(builtins_page, IPL_BUILTINS_PAGE);

#define EXTENSION_MARK " ⁺"

// A link keeps only its text.
static void add_prose(Text *text, const char *at, const char *end) {
    for (bool is_code = false; at < end;) {
        is_code ^= *at == '`';
        if (strncmp(at, EXTENSION_MARK, strlen(EXTENSION_MARK)) == 0)
            at += strlen(EXTENSION_MARK);
        else if (!is_code && *at == '[')
            at++;
        else if (!is_code && *at == ']')
            at = strchr(at, ')') + 1;
        else
            text_add_bytes(text, at++, 1);
    }
}

// `at` is at the bracket. Returns where the call ends.
static const char *read_parameters(Index *index, const char *at, ManualEntry *entry) {
    entry->parameters.items = NULL;
    entry->parameters.count = entry->parameters.capacity = 0;
    for (at++; *at != ')'; at += strspn(at, ", ")) {
        size_t size = strcspn(at, ",)");
        VEC_PUSH(index->arena, &entry->parameters, arena_copy(index->arena, at, size));
        at += size;
    }
    return at + 1;
}

static void read_row(Index *index, Span line) {
    const char *page = line.source->text;
    const char *middle = strstr(page + line.start, " | ");
    Text text = {.arena = index->arena};
    add_prose(&text, page + line.start + strlen("| "), middle);
    text_add(&text, ": ");
    add_prose(&text, middle + strlen(" | "), page + line.end - strlen(" |"));
    text_add(&text, ".");
    ManualEntry entry = {.text = text_string(&text)};
    for (const char *at = page + line.start; (at = strchr(at, '`')) && at < middle; at++) {
        const char *start = at + 1;
        at = start + strcspn(start, "(`");
        entry.span = (Span){line.source, (uint32_t)(start - page), (uint32_t)(at - page)};
        Name name = names_intern_bytes(index->program->names, start, (size_t)(at - start));
        at = *at == '(' ? read_parameters(index, at, &entry) : at;
        ManualEntry *kept = ARENA_NEW(index->arena, ManualEntry);
        *kept = entry;
        map_put(index->arena, &index->manual, name, kept);
    }
}

static void read_page(Index *index) {
    Source *page = source_new(index->arena, "<lib>/builtins.md", builtins_page_start,
                              (uintptr_t)builtins_page_end - (uintptr_t)builtins_page_start);
    page->is_bundled = true;
    for (uint32_t line = 1; line <= page->line_starts.count; line++)
        if (strncmp(page->text + source_line(page, line).start, "| `", strlen("| `")) == 0)
            read_row(index, source_line(page, line));
}

const ManualEntry *manual_entry(Index *index, Name builtin) {
    if (index->manual.count == 0)
        read_page(index);
    const ManualEntry *entry = map_get(&index->manual, builtin);
    assert(entry);
    return entry;
}
