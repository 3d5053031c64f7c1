#include "runtime/hosts/lines.h"

#include "runtime/heap/collector.h"
#include "runtime/input.h"

enum {
    HEAP_SHARE = 8 // A line is read through the heap, in a buffer that doubles.
};

IplLines ipl_lines_open(const char *path) {
    size_t share = ipl_collector_cap() / HEAP_SHARE;
    return (IplLines){ipl_input_open(path), share < IPL_MAX_LINE_SIZE ? share : IPL_MAX_LINE_SIZE,
                      .reader.notation = IPL_NOTATION_JSON};
}

bool ipl_lines_advance(IplLines *lines) {
    while ((lines->text = ipl_input_line(lines->max_size, &lines->is_cut))) {
        lines->number++;
        ipl_reader_restart(&lines->reader, lines->text);
        if (lines->is_cut || !ipl_reader_at_end(&lines->reader))
            return true;
    }
    return false;
}

bool ipl_lines_require_whole(IplLines *lines) {
    return !lines->is_cut ||
           ipl_reader_fail(&lines->reader, "the line is longer than the limit of %.4g MiB",
                           (double)lines->max_size / (1 << 20));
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
