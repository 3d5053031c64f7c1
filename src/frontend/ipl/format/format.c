// Formats a source, and then reads the result back. White space matters to the parser in a few
// places, so this is the last defence against a layout that would change a program.
#include "frontend/ipl/format/format.h"

#include "frontend/ipl/format/printer.h"

// Returns false after a syntax error.
static bool print_source(Printer *printer, const Source *source, Diagnostics *diagnostics) {
    Names names = {.arena = diagnostics->arena};
    SyntaxFile file = syntax_parse(source, &names, diagnostics);
    if (diagnostics->error_count > 0)
        return false;
    *printer = printer_new(diagnostics->arena, file.tokens);
    document_open_group(&printer->document);
    print_statements(printer, file.items, (Break){.when = BREAK_NEVER});
    print_end_of_file(printer);
    document_close_group(&printer->document);
    return true;
}

static bool is_same_program(const Printer *first, const Source *formatted, Arena *arena) {
    Printer second;
    return !first->is_out_of_step &&
           print_source(&second, formatted, &(Diagnostics){.arena = arena}) &&
           first->digest.size == second.digest.size &&
           memcmp(text_string(&first->digest), text_string(&second.digest), first->digest.size) ==
               0;
}

Bytes format_ipl(const Source *source, Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    Printer printer;
    if (diagnostics_check_encoding(diagnostics, source) ||
        !print_source(&printer, source, diagnostics))
        return (Bytes){0};
    Bytes text = document_render(&printer.document);
    if (text.size > SOURCE_MAX_SIZE) {
        diagnostics_error(diagnostics, (Span){.source = source},
                          "once formatted, this file would be larger than the limit of %d MiB",
                          SOURCE_MAX_SIZE >> 20);
        return (Bytes){0};
    }
    const Source *formatted = source_new(arena, source->path, text.bytes, text.size);
    return is_same_program(&printer, formatted, arena) ? text : (Bytes){0};
}
