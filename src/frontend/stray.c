// A long dash or a pair of curly quotes gets a fix, since only a word processor would put one in.
#include "frontend/stray.h"

#include "support/utf8.h"

// Straightens both ends of the string that starts here. Every language with strings takes double
// quotes, so those are used. There is no fix if the text holds one, or if its line does not end it.
static Fix straighten(Arena *arena, Span opener, char closer) {
    const Source *source = opener.source;
    const char *text = source->text + opener.end;
    const char *end = source->text + source->size;
    for (const char *at = text; at < end && *at != '\n';) {
        uint32_t character = 0;
        size_t size = ipl_utf8_decode(at, end, &character);
        if (ipl_is_curly_quote(character) || *at == closer)
            return (Fix){{source, opener.start, (uint32_t)(at + size - source->text)},
                         arena_format(arena, "\"%.*s\"", (int)(at - text), text)};
        if (*at == '"' || size == 0)
            break;
        at += size;
    }
    return (Fix){0};
}

Diagnostic *stray_report(Diagnostics *diagnostics, Span span, uint32_t character,
                         const char *help) {
    Diagnostic *error =
        diagnostics_error(diagnostics, span, "unexpected character U+%04X", character);
    error->help = help;
    if (ipl_is_long_dash(character)) {
        error->message = ipl_describe_slip(character);
        diagnostic_advise(error, (Advice){"type a plain minus sign", {span, "-"}});
    } else if (ipl_is_curly_quote(character)) {
        error->message = ipl_describe_slip(character);
        error->help = "a word processor puts these in; type a straight quote instead";
        error->fix = straighten(diagnostics->arena, span, *ipl_straight_quote(character));
    } else if (character == 0) {
        error->message = "this is not a text file: it holds a zero byte";
        error->help = "save it as UTF-8, or as UTF-16 with a byte-order mark";
    } else if (character > ' ' && character < 0x7F) {
        error->message =
            arena_format(diagnostics->arena, "unexpected character `%c`", (int)character);
        // Only a language that has strings, in the other kind of quotes, has help for this one.
        if (character == '\'' && help)
            error->fix = straighten(diagnostics->arena, span, '\'');
    }
    return error;
}
