// A diff that sees through renumbering. When LLVM removes `%3`, every later value in the function
// gets a new number, and a plain diff would show them all. So lines are paired by their shape,
// which is their text without the serial numbers. A pair then counts as unchanged only if its
// numbers are renamed as they are everywhere else: `add %1, %2` to `add %1, %1` is still a change.
#include "base/diff.h"

#include <ctype.h>

#include "base/align.h"
#include "base/map.h"
#include "base/names.h"
#include "support/escape.h"

// A name with a serial number: `%3`, `!3` or `#3` in LLVM's IR, or `total.3` in either IR.
typedef struct {
    Name name;
    bool is_defined; // The line defines it.
} Serial;

// A listing, taken apart.
typedef struct {
    LineKey *keys;
    VEC(Serial) serials;
    size_t *first_serials; // For each line, and for the end.
    size_t function_count; // So far. LLVM numbers each function's values from 0.
} Side;

typedef struct {
    Arena *arena;
    Names names;
    Text shape;   // Of the line that is being read.
    Text scratch; // For a name that is being put together.
    Side before, after;
    Map new_names, taken_names; // The renaming that is known so far, and the set of its results.
} Differ;

// Interns some text together with the bytes of a value that qualifies it.
static Name qualified(Differ *differ, const void *qualifier, size_t size, Bytes text) {
    differ->scratch.size = 0;
    text_add_bytes(&differ->scratch, qualifier, size);
    text_add_bytes(&differ->scratch, text.bytes, text.size);
    return names_intern_bytes(&differ->names, differ->scratch.bytes, differ->scratch.size);
}

static bool is_in_word(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || byte == '.' || byte == '%' ||
           byte == '!' || byte == '#';
}

// Returns where the word, the string or the sign at `at` ends.
static const char *token_end(const char *at, const char *end) {
    if (*at == '"') {
        const char *closer = ipl_find_closing_quote(at, end);
        return closer ? closer + 1 : end;
    }
    if (!is_in_word(*at))
        return at + 1;
    while (at < end && is_in_word(*at))
        at++;
    return at;
}

// Adds a token to the shape of `line`, but for any serial number at its end.
static void read_token(Differ *differ, Side *side, const char *line, const char *start,
                       const char *end) {
    const char *digits = end;
    while (digits > start && isdigit((unsigned char)digits[-1]))
        digits--;
    bool is_label = digits == line && *end == ':';
    bool is_local = is_label || (digits == start + 1 && *start == '%');
    bool is_serial = is_local || (digits > start && strchr(".!#", digits[-1]) &&
                                  !isdigit((unsigned char)*start));
    if (digits == end || !is_serial) {
        text_add_bytes(&differ->shape, start, (size_t)(end - start));
        return;
    }
    text_add_bytes(&differ->shape, start, (size_t)(digits - start));
    size_t scope = is_local ? side->function_count : 0;
    const char *from = is_local ? digits : start;
    Name name = qualified(differ, &scope, sizeof scope, (Bytes){from, (size_t)(end - from)});
    bool is_defined = *end == ':' || strncmp(end, " =", 2) == 0 || (*end == '(' && *line != ' ');
    VEC_PUSH(differ->arena, &side->serials, ((Serial){name, is_defined}));
}

// The line without its indentation, or the list of predecessors that LLVM puts after a label.
static Bytes essence(const char *line) {
    const char *start = line + strspn(line, " \t");
    const char *comment = start == line ? strstr(line, " ; preds = ") : NULL;
    const char *end = comment ? comment : start + strlen(start);
    while (end > start && end[-1] == ' ')
        end--;
    return (Bytes){start, (size_t)(end - start)};
}

static LineKey read_line(Differ *differ, Side *side, const ListingLine *line) {
    side->function_count += strncmp(line->text, "define ", strlen("define ")) == 0;
    differ->shape.size = 0;
    Bytes code = essence(line->text);
    for (const char *at = code.bytes, *end = at + code.size; at < end;) {
        const char *next = token_end(at, end);
        read_token(differ, side, line->text, at, next);
        at = next;
    }
    Name shape =
        names_intern_bytes(&differ->names, text_string(&differ->shape), differ->shape.size);
    uintptr_t place[] = {(uintptr_t)shape, (uintptr_t)line->source, line->line};
    return (LineKey){shape, names_intern_bytes(&differ->names, (const char *)place, sizeof place),
                     qualified(differ, place, sizeof place, text_bytes(line->text))};
}

static LineKeys read_side(Differ *differ, Side *side, Listing listing) {
    side->keys = ARENA_ARRAY(differ->arena, LineKey, listing.count);
    side->first_serials = ARENA_ARRAY(differ->arena, size_t, listing.count + 1);
    for (size_t i = 0; i < listing.count; i++) {
        side->keys[i] = read_line(differ, side, &listing.items[i]);
        side->first_serials[i + 1] = side->serials.count;
    }
    return (LineKeys){side->keys, listing.count};
}

// Records that `old` is now called `new`. Returns false if that goes against what is known.
static bool try_rename(Differ *differ, const Serial *old, Serial *new) {
    const Serial *known = map_get(&differ->new_names, old->name);
    if (known)
        return known->name == new->name;
    if (!set_add(differ->arena, &differ->taken_names, new->name))
        return false;
    map_put(differ->arena, &differ->new_names, old->name, new);
    return true;
}

// Whether the serial numbers of two lines with one shape fit the renaming, which this extends.
static bool try_rename_all(Differ *differ, size_t old, size_t new, bool only_definitions) {
    size_t old_first = differ->before.first_serials[old];
    size_t new_first = differ->after.first_serials[new];
    size_t count = differ->before.first_serials[old + 1] - old_first;
    if (count != differ->after.first_serials[new + 1] - new_first)
        return false;
    bool fits = true;
    for (size_t i = 0; i < count; i++) {
        const Serial *serial = &differ->before.serials.items[old_first + i];
        if (serial->is_defined || !only_definitions)
            fits &= try_rename(differ, serial, &differ->after.serials.items[new_first + i]);
    }
    return fits;
}

static bool is_same_line(const ListingLine *a, const ListingLine *b) {
    return a->source == b->source && a->line == b->line && strcmp(a->text, b->text) == 0;
}

static bool is_same_listing(Listing a, Listing b) {
    size_t same = 0;
    while (same < a.count && same < b.count && is_same_line(&a.items[same], &b.items[same]))
        same++;
    return same == a.count && same == b.count;
}

static void add_edits(Arena *arena, Edits *edits, EditKind kind, Listing listing, size_t start,
                      size_t end) {
    for (size_t i = start; i < end; i++)
        VEC_PUSH(arena, edits, ((Edit){kind, &listing.items[i]}));
}

Edits diff_listings(Arena *arena, Listing before, Listing after) {
    Edits edits = {0};
    if (before.count == 0 || is_same_listing(before, after)) {
        add_edits(arena, &edits, before.count == 0 ? EDIT_ADD : EDIT_KEEP, after, 0, after.count);
        return edits;
    }
    Differ differ = {arena, .names.arena = arena, .shape.arena = arena, .scratch.arena = arena};
    LineKeys old_keys = read_side(&differ, &differ.before, before);
    const size_t *partners = align_lines(arena, old_keys, read_side(&differ, &differ.after, after));
    // A use may come before its definition, which is the better witness of the new name.
    for (size_t j = 0; j < after.count; j++)
        if (partners[j] != NO_PARTNER)
            try_rename_all(&differ, partners[j], j, true);
    size_t old_done = 0;
    size_t new_done = 0;
    for (size_t j = 0; j < after.count; j++) {
        if (partners[j] == NO_PARTNER)
            continue;
        const ListingLine *old = &before.items[partners[j]];
        const ListingLine *new = &after.items[j];
        if (!try_rename_all(&differ, partners[j], j, false) && strcmp(old->text, new->text) != 0)
            continue;
        add_edits(arena, &edits, EDIT_REMOVE, before, old_done, partners[j]);
        add_edits(arena, &edits, EDIT_ADD, after, new_done, j);
        VEC_PUSH(arena, &edits, ((Edit){is_same_line(old, new) ? EDIT_KEEP : EDIT_RESTATE, new}));
        old_done = partners[j] + 1;
        new_done = j + 1;
    }
    add_edits(arena, &edits, EDIT_REMOVE, before, old_done, before.count);
    add_edits(arena, &edits, EDIT_ADD, after, new_done, after.count);
    return edits;
}
