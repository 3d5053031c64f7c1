// Numbers the lines of an input, caps their size, and sets a JSON reader to each in turn.
#include "hosts/lines.h"

#include "runtime/heap/collector.h"

enum {
    HEAP_SHARE = 8 // A line is read through the heap, in a buffer that doubles.
};

IplLines ipl_lines_open(const char *path) {
    size_t share = ipl_collector_cap() / HEAP_SHARE;
    return (IplLines){ipl_input_open(path), share < IPL_MAX_LINE_SIZE ? share : IPL_MAX_LINE_SIZE,
                      .reader.notation = IPL_NOTATION_JSON};
}

bool ipl_lines_take(IplLines *lines) {
    ipl_input_begin_line();
    size_t number = ipl_input_line_number();
    lines->text = ipl_input_line(lines->max_size, &lines->fault);
    if (!lines->text)
        return false;
    lines->number = number;
    ipl_reader_restart(&lines->reader, lines->text);
    return true;
}

bool ipl_lines_is_blank(IplLines *lines) {
    return lines->fault == IPL_LINE_IS_WHOLE && ipl_reader_at_end(&lines->reader);
}

bool ipl_lines_advance(IplLines *lines) {
    while (ipl_lines_take(lines))
        if (!ipl_lines_is_blank(lines))
            return true;
    return false;
}

bool ipl_lines_require_whole(IplLines *lines) {
    if (lines->fault == IPL_LINE_IS_TOO_LONG)
        return ipl_reader_fail(&lines->reader, "the line is longer than the limit of %.4g MiB",
                               (double)lines->max_size / (1 << 20));
    if (lines->fault == IPL_LINE_IS_WHOLE)
        return true;
    lines->reader.at = lines->reader.end;
    return ipl_reader_fail(&lines->reader, "%s", ipl_input_misfit());
}

bool ipl_lines_next(IplLines *lines) {
    bool has_line = ipl_lines_advance(lines);
    if (has_line && !ipl_lines_require_whole(lines))
        ipl_lines_reject(lines);
    return has_line;
}

void ipl_lines_reject(const IplLines *lines) {
    ipl_reader_reject(&lines->reader, lines->name, lines->number);
}
