#include "runtime/hosts/lines.h"

#include "runtime/input.h"

IplLines ipl_lines_open(const char *path) {
    return (IplLines){ipl_input_open(path), .reader.notation = IPL_NOTATION_JSON};
}

bool ipl_lines_advance(IplLines *lines) {
    while ((lines->text = ipl_input_line(IPL_MAX_LINE_SIZE, &lines->is_cut))) {
        lines->number++;
        ipl_reader_restart(&lines->reader, lines->text);
        if (lines->is_cut || !ipl_reader_at_end(&lines->reader))
            return true;
    }
    return false;
}

bool ipl_lines_require_whole(IplLines *lines) {
    return !lines->is_cut ||
           ipl_reader_fail(&lines->reader, "the line is longer than the limit of %d MiB",
                           IPL_MAX_LINE_SIZE >> 20);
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
