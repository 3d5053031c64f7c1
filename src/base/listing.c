// Writes a listing with its source in comments, and chooses the functions that go into one.
#include "base/listing.h"

#include <assert.h>
#include <string.h>

#include "base/map.h"
#include "support/utf8.h"

// In characters. A line is quoted again each time that the code comes back to it, so without this
// limit the text could grow with the square of the source.
enum {
    MAX_QUOTED_LENGTH = 200
};

ListingLine listing_origin(const Source *source, uint32_t line) {
    bool exists = source && line > source->lines_before &&
                  line - source->lines_before <= source->line_starts.count;
    return exists ? (ListingLine){NULL, source, line} : (ListingLine){0};
}

void listing_add_harmless(Text *text, Bytes bytes) {
    for (size_t i = 0; i < bytes.size; i++) {
        unsigned char byte = (unsigned char)bytes.bytes[i];
        bool is_control = (byte < ' ' && byte != '\t') || byte == 0x7F;
        text_add_bytes(text, is_control ? "?" : &bytes.bytes[i], 1);
    }
}

static bool is_blank(char byte) {
    return byte == ' ' || byte == '\t';
}

// The bar also keeps an assembler from reading `# 3 "text"` as a line marker.
static char *quote(Arena *arena, Span span, uint32_t line, const Source *own) {
    const char *start = span.source->text + span.start;
    const char *end = span.source->text + span.end;
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    const char *cut = ipl_utf8_skip(start, end, MAX_QUOTED_LENGTH);
    Text text = {.arena = arena};
    if (span.source != own && !span.source->is_typed) {
        listing_add_harmless(&text, text_bytes(span.source->path));
        text_add(&text, ":");
    }
    text_format(&text, "%u |%s", line, start < end ? " " : "");
    listing_add_harmless(&text, (Bytes){start, (size_t)(cut - start)});
    text_add(&text, cut < end ? "..." : "");
    return text.bytes;
}

// `quotes` has those that have been made, by where their lines start.
static const char *find_quote(Arena *arena, Map *quotes, ListingLine line, const Source *own) {
    Span span = source_line(line.source, line.line);
    const char *key = span.source->text + span.start;
    if (!map_get(quotes, key))
        map_put(arena, quotes, key, quote(arena, span, line.line, own));
    return map_get(quotes, key);
}

Bytes listing_text(Arena *arena, Listing listing, const Source *own, ListingSyntax syntax) {
    Text text = {.arena = arena};
    Map quotes = {0};
    const char *last = NULL;
    for (size_t i = 0; i < listing.count; i++) {
        ListingLine line = listing.items[i];
        const char *quoted = line.source ? find_quote(arena, &quotes, line, own) : last;
        if (quoted != last)
            text_format(&text, "%.*s%s %s\n", (int)strspn(line.text, " \t"), line.text,
                        syntax.comment_mark, quoted);
        text_add(&text, line.text);
        text_add(&text, "\n");
        bool ends = strncmp(line.text, syntax.function_end, strlen(syntax.function_end)) == 0;
        last = ends ? NULL : quoted;
    }
    return (Bytes){text_string(&text), text.size};
}

static bool starts_with_name(const char *function, const char *name) {
    size_t size = strlen(name);
    return strncmp(function, name, size) == 0 && strchr("./<", function[size]);
}

// The top level has a dot in its name, but is no part of a function called `top`.
bool selection_has(Selection selection, const char *function) {
    static const char top_level[] = "top.level";
    if (!selection.name)
        return true;
    assert(*selection.name);
    if (starts_with_name(function, top_level) && !starts_with_name(selection.name, top_level))
        return false;
    while (!starts_with_name(function, selection.name)) {
        function += strcspn(function, ".<");
        if (!selection.may_be_qualified || *function++ != '.')
            return false;
    }
    return true;
}
