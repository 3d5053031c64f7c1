// Writes the page: page.html, with each `{{NAME}}` replaced by that file, and `{{data}}` by the
// program as JSON. That is the only way in for the user's text, and program.js describes its form.
//
// A dump is stored as the edits that make it from the one before. All the edits are then
// compressed, since they are many times the size of the source, and very repetitive.
#include "tools/page/page.h"

#include <assert.h>
#include <limits.h>
#include <zlib.h>

#include "base/diff.h"
#include "base/map.h"
#include "support/json.h"
#include "tools/page/embedded.h"

typedef struct {
    Arena *arena;
    VEC(const Source *) files; // The program's own file, then the others that led to any code.
    Map file_numbers;          // From each of those to its index.
} Page;

static size_t file_number(Page *page, const Source *source) {
    size_t *number = map_get(&page->file_numbers, source);
    if (!number) {
        number = ARENA_NEW(page->arena, size_t);
        *number = page->files.count;
        map_put(page->arena, &page->file_numbers, source, number);
        VEC_PUSH(page->arena, &page->files, source);
    }
    return *number;
}

static void write_line(Page *page, IplJson *json, Edit edit) {
    ipl_json_begin_array(json);
    ipl_json_text(json, edit.kind == EDIT_ADD ? "+" : "~");
    ipl_json_text(json, edit.line->text);
    if (edit.line->source) {
        ipl_json_count(json, file_number(page, edit.line->source));
        ipl_json_count(json, edit.line->line);
    }
    ipl_json_end_array(json);
}

static void write_edits(Page *page, IplJson *json, Edits edits) {
    ipl_json_begin_array(json);
    for (size_t i = 0; i < edits.count;) {
        EditKind kind = edits.items[i].kind;
        if (kind == EDIT_ADD || kind == EDIT_RESTATE) {
            write_line(page, json, edits.items[i++]);
            continue;
        }
        int64_t run = 0;
        for (; i < edits.count && edits.items[i].kind == kind; i++)
            run++;
        ipl_json_integer(json, kind == EDIT_KEEP ? run : -run);
    }
    ipl_json_end_array(json);
}

static void write_steps(Page *page, IplJson *json, const Dumps *dumps, DumpKind kind) {
    Listing before = {0};
    ipl_json_begin_array(json);
    for (size_t i = 0; i < dumps->count; i++) {
        const Dump *dump = &dumps->items[i];
        if (dump->kind != kind)
            continue;
        // A diff needs several times the memory of its listing, but only for a moment.
        Arena scratch = {.on_exhausted = page->arena->on_exhausted};
        ipl_json_begin_object(json);
        ipl_json_text(ipl_json_key(json, "name"), dump->name);
        write_edits(page, ipl_json_key(json, "edits"),
                    diff_listings(&scratch, before, dump->listing));
        ipl_json_end_object(json);
        arena_free(&scratch);
        before = dump->listing;
    }
    ipl_json_end_array(json);
}

static Bytes deflated(Arena *arena, Bytes bytes) {
    uLongf size = compressBound(bytes.size);
    Bytef *packed = arena_allocate(arena, size);
    // With room for the worst case, it can fail only for want of memory.
    if (compress(packed, &size, (const Bytef *)bytes.bytes, bytes.size) != Z_OK)
        arena->on_exhausted();
    return (Bytes){(const char *)packed, size};
}

// It leaves out the padding, which browsers do not need.
static const char *in_base64(Arena *arena, Bytes bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t digit_count = (bytes.size * CHAR_BIT + 5) / 6;
    char *text = arena_allocate(arena, digit_count + 1);
    const unsigned char *data = (const unsigned char *)bytes.bytes;
    for (size_t i = 0; i < digit_count; i++) {
        size_t at = 6 * i / CHAR_BIT;
        unsigned pair = (unsigned)data[at] << CHAR_BIT | (at + 1 < bytes.size ? data[at + 1] : 0U);
        text[i] = digits[pair >> (10 - 6 * i % CHAR_BIT) & 63];
    }
    return text;
}

static const char *packed_dumps(Page *page, const Dumps *dumps) {
    Text text = {.arena = page->arena};
    IplJson json = ipl_json_new(text_writer(&text));
    ipl_json_begin_object(&json);
    write_steps(page, ipl_json_key(&json, "ir"), dumps, DUMP_IR);
    write_steps(page, ipl_json_key(&json, "llvm"), dumps, DUMP_LLVM);
    write_steps(page, ipl_json_key(&json, "assembly"), dumps, DUMP_ASSEMBLY);
    ipl_json_end_object(&json);
    return in_base64(page->arena, deflated(page->arena, (Bytes){text.bytes, text.size}));
}

static void write_file(IplJson *json, const Source *source) {
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "path"), source->path);
    ipl_json_bool(ipl_json_key(json, "isBundled"), source->is_bundled);
    ipl_json_bytes(ipl_json_key(json, "text"), source->text, source->size);
    ipl_json_end_object(json);
}

static Bytes program_as_json(Arena *arena, const Source *source, const char *settings,
                             const Dumps *dumps) {
    Page page = {.arena = arena};
    file_number(&page, source);
    const char *packed = packed_dumps(&page, dumps);
    Text text = {.arena = arena};
    IplJson json = ipl_json_new(text_writer(&text));
    ipl_json_begin_object(&json);
    ipl_json_text(ipl_json_key(&json, "settings"), settings);
    ipl_json_begin_array(ipl_json_key(&json, "files"));
    for (size_t i = 0; i < page.files.count; i++)
        write_file(&json, page.files.items[i]);
    ipl_json_end_array(&json);
    ipl_json_text(ipl_json_key(&json, "dumps"), packed);
    ipl_json_end_object(&json);
    return (Bytes){text.bytes, text.size};
}

// Within a script element only `<` can start markup, and JSON has that only in strings.
static void add_to_script(Text *html, Bytes json) {
    const char *at = json.bytes;
    const char *end = at + json.size;
    for (const char *sign; (sign = memchr(at, '<', (size_t)(end - at))); at = sign + 1) {
        text_add_bytes(html, at, (size_t)(sign - at));
        text_add(html, "\\u003c");
    }
    text_add_bytes(html, at, (size_t)(end - at));
}

Bytes page_write(Arena *arena, const Source *source, const char *settings, const Dumps *dumps) {
    Bytes skeleton = page_embedded_file("page.html");
    const char *at = arena_copy(arena, skeleton.bytes, skeleton.size);
    Text html = {.arena = arena};
    for (const char *hole; (hole = strstr(at, "{{"));) {
        text_add_bytes(&html, at, (size_t)(hole - at));
        const char *closer = strstr(hole, "}}");
        assert(closer);
        const char *name = arena_copy(arena, hole + 2, (size_t)(closer - hole - 2));
        if (strcmp(name, "data") == 0) {
            add_to_script(&html, program_as_json(arena, source, settings, dumps));
        } else {
            Bytes file = page_embedded_file(name);
            text_add_bytes(&html, file.bytes, file.size);
        }
        at = closer + 2;
    }
    text_add(&html, at);
    return (Bytes){html.bytes, html.size};
}
