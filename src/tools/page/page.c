// Writes the page: the source, and the last listing of each kind beside it.
#include "tools/page/page.h"

static void add_as_text(Text *page, const char *text) {
    for (; *text; text++)
        if (*text == '<' || *text == '&')
            text_format(page, "&#%d;", *text);
        else
            text_add_bytes(page, text, 1);
}

Bytes page_write(Arena *arena, const Source *source, const char *settings, const Dumps *dumps) {
    Text page = {.arena = arena};
    text_add(&page, "<!doctype html>\n<meta charset=utf-8>\n<title>");
    add_as_text(&page, arena_format(arena, "%s %s", source->path, settings));
    text_add(&page, "</title>\n<body style='display: flex; gap: 2em'>\n<pre>");
    add_as_text(&page, source->text);
    for (size_t i = 0; i < dumps->count; i++) {
        const Dump *dump = &dumps->items[i];
        if (i + 1 < dumps->count && dump[1].kind == dump->kind)
            continue;
        text_add(&page, "</pre>\n<pre>");
        for (size_t j = 0; j < dump->listing.count; j++) {
            add_as_text(&page, dump->listing.items[j].text);
            text_add(&page, "\n");
        }
    }
    text_add(&page, "</pre>\n");
    return (Bytes){page.bytes, page.size};
}
