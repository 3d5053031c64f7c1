#include "frontend/ipl/dictionary/xml.h"

#include <expat.h>
#include <string.h>

#include "frontend/frontend.h"

enum {
    MAX_DECLARATION_SIZE = 1024 // In bytes, of `<?xml ... ?>`.
};

typedef struct {
    XML_Parser expat;
    const Source *source;
    Diagnostics *diagnostics;
    Element *open;     // The innermost that is kept.
    Element *previous; // Its last child so far.
    int depth;
    int skipped_depth;   // How far inside an annotation the parser is.
    bool has_other_file; // Its DOCTYPE names one.
    bool has_failed;
} Reading;

static Span current_span(const Reading *reading) {
    XML_Index start = XML_GetCurrentByteIndex(reading->expat);
    uint32_t size = reading->source->size;
    Span span = {reading->source, start < 0 || start > size ? size : (uint32_t)start, 0};
    span.end = span.start + (uint32_t)XML_GetCurrentByteCount(reading->expat);
    span.end = span.end > size ? size : span.end;
    return span;
}

static void refuse(Reading *reading, const char *message, const char *help) {
    if (!reading->has_failed)
        diagnostics_error(reading->diagnostics, current_span(reading), "%s", message)->help = help;
    reading->has_failed = true;
    XML_StopParser(reading->expat, XML_FALSE);
}

static const char **copy_attributes(Arena *arena, const char **attributes) {
    size_t count = 0;
    while (attributes[count])
        count++;
    const char **copies = ARENA_ARRAY(arena, const char *, count + 1);
    for (size_t i = 0; i < count; i++)
        copies[i] = arena_copy(arena, attributes[i], strlen(attributes[i]));
    return copies;
}

static void add_element(Reading *reading, const char *name, const char **attributes) {
    Arena *arena = reading->diagnostics->arena;
    Element *element = ARENA_NEW(arena, Element);
    *element = (Element){arena_copy(arena, name, strlen(name)), copy_attributes(arena, attributes),
                         current_span(reading), .parent = reading->open};
    *(reading->previous ? &reading->previous->next : &reading->open->first_child) = element;
    reading->open = element;
    reading->previous = NULL;
}

// Expat would pass over such an entity, and a part of the dictionary would be lost unnoticed.
static void skip_entity(void *context, const char *name, int is_parameter) {
    (void)name;
    if (!is_parameter)
        refuse(context, "this entity is defined in another file, which is never read",
               "put its text here");
}

static int note_other_file(void *context) {
    ((Reading *)context)->has_other_file = true;
    return XML_STATUS_OK;
}

// Within an attribute, Expat passes over one without a word.
static bool tag_has_entity(const Reading *reading) {
    static const char *const known[] = {"&#", "&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    Span tag = current_span(reading);
    for (const char *at = tag.source->text + tag.start; at < tag.source->text + tag.end; at++) {
        bool is_known = *at != '&';
        for (size_t i = 0; i < COUNT_OF(known) && !is_known; i++)
            is_known = strncmp(at, known[i], strlen(known[i])) == 0;
        if (!is_known)
            return true;
    }
    return false;
}

static void start_element(void *context, const char *name, const char **attributes) {
    Reading *reading = context;
    const char *colon = strchr(name, ':');
    name = colon ? colon + 1 : name;
    if (++reading->depth > FRONTEND_MAX_NESTING)
        refuse(reading,
               arena_format(reading->diagnostics->arena, "this is nested more than %d levels deep",
                            FRONTEND_MAX_NESTING),
               NULL);
    if (reading->skipped_depth > 0 || (reading->depth > 1 && strcmp(name, "annotation") == 0))
        reading->skipped_depth++;
    else if (colon && strcmp(name, "include") == 0)
        refuse(reading, "a dictionary cannot include another file", "put the two in one file");
    else if (reading->has_other_file && tag_has_entity(reading))
        refuse(reading, "an entity here may be defined in another file, which is never read",
               "put its text here");
    else
        add_element(reading, name, attributes);
}

static void end_element(void *context, const char *name) {
    (void)name;
    Reading *reading = context;
    reading->depth--;
    if (reading->skipped_depth > 0) {
        reading->skipped_depth--;
    } else if (!reading->has_failed) {
        reading->previous = reading->open;
        reading->open = reading->open->parent;
    }
}

static int open_entity(XML_Parser expat, const char *context, const char *base,
                       const char *system_id, const char *public_id) {
    (void)context, (void)base, (void)public_id;
    skip_entity(XML_GetUserData(expat), system_id, false);
    return XML_STATUS_ERROR;
}

typedef struct {
    Arena *arena;
    const char *encoding;
} Prolog;

static void note_encoding(void *context, const char *version, const char *encoding, int alone) {
    (void)version, (void)alone;
    Prolog *prolog = context;
    prolog->encoding = encoding ? arena_copy(prolog->arena, encoding, strlen(encoding)) : NULL;
}

// Some writers declare UTF-16 and then save 8-bit text, which the declaration's own bytes show.
const char *xml_declared_encoding(Arena *arena, Bytes content) {
    Prolog prolog = {arena, NULL};
    XML_Parser expat = XML_ParserCreate(NULL);
    if (!expat)
        arena->on_exhausted();
    XML_SetUserData(expat, &prolog);
    XML_SetXmlDeclHandler(expat, note_encoding);
    size_t size = content.size < MAX_DECLARATION_SIZE ? content.size : MAX_DECLARATION_SIZE;
    XML_Parse(expat, content.bytes, (int)size, XML_FALSE);
    bool is_untrue = XML_GetErrorCode(expat) == XML_ERROR_INCORRECT_ENCODING;
    XML_ParserFree(expat);
    return is_untrue ? NULL : prolog.encoding;
}

// The source is UTF-8 by now, whatever its first line says.
const Element *xml_parse(const Source *source, Diagnostics *diagnostics) {
    Element document = {0};
    Reading reading = {XML_ParserCreate("UTF-8"), source, diagnostics, .open = &document};
    if (!reading.expat) {
        diagnostics->arena->on_exhausted();
        return NULL;
    }
    XML_SetUserData(reading.expat, &reading);
    XML_SetElementHandler(reading.expat, start_element, end_element);
    XML_SetExternalEntityRefHandler(reading.expat, open_entity);
    XML_SetNotStandaloneHandler(reading.expat, note_other_file);
    XML_SetSkippedEntityHandler(reading.expat, skip_entity);
    if (XML_Parse(reading.expat, source->text, (int)source->size, XML_TRUE) != XML_STATUS_OK)
        refuse(&reading,
               arena_format(diagnostics->arena, "this is not well-formed XML: %s",
                            XML_ErrorString(XML_GetErrorCode(reading.expat))),
               NULL);
    XML_ParserFree(reading.expat);
    if (reading.has_failed)
        return NULL;
    document.first_child->parent = NULL;
    return document.first_child;
}

bool xml_is(const Element *element, const char *name) {
    return strcmp(element->name, name) == 0;
}

const char *xml_attribute(const Element *element, const char *name) {
    for (const char **attribute = element->attributes; *attribute; attribute += 2)
        if (strcmp(*attribute, name) == 0)
            return attribute[1];
    return NULL;
}

const Element *xml_child(const Element *element, const char *name) {
    const Element *inner = element->first_child;
    while (inner && !xml_is(inner, name))
        inner = inner->next;
    return inner;
}

const Element *xml_section(const Element *element, const char *name) {
    const Element *section = xml_child(element, name);
    return section ? section->first_child : NULL;
}
