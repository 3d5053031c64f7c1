#include "frontend/stray.h"

void stray_report(Diagnostics *diagnostics, Span span, uint32_t character, const char *help) {
    Diagnostic *error =
        diagnostics_error(diagnostics, span, "unexpected character U+%04X", character);
    error->help = help;
    if (ipl_describe_slip(character)) {
        error->message = ipl_describe_slip(character);
        error->help = ipl_is_long_dash(character)
                          ? "type a plain minus sign"
                          : "a word processor puts these in; type a straight quote instead";
    } else if (character == 0) {
        error->message = "this is not a text file: it holds a zero byte";
        error->help = "save it as UTF-8, or as UTF-16 with a byte-order mark";
    } else if (character > ' ' && character < 0x7F) {
        error->message =
            arena_format(diagnostics->arena, "unexpected character `%c`", (int)character);
    }
}
