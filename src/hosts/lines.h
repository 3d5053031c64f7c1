// An input that has one item on each line, such as JSON Lines.
#ifndef IPL_HOSTS_LINES_H
#define IPL_HOSTS_LINES_H

#include "runtime/io/input.h"

// In bytes.
enum {
    IPL_MAX_LINE_SIZE = 64 << 20
};

typedef struct {
    const char *name; // What errors call the file.
    size_t max_size;
    size_t number; // Of the line in hand, from 1.
    const IplString *text;
    IplReader reader;
    IplLineFault fault;
} IplLines;

// The path `-` is standard input.
IplLines ipl_lines_open(const char *path);

// Takes the next line, and returns false after the last. The caller must look at `fault`.
bool ipl_lines_take(IplLines *lines);
bool ipl_lines_is_blank(IplLines *lines);

// The same, but it passes over blank lines.
bool ipl_lines_advance(IplLines *lines);

// If the line has a fault, this sets the reader's problem and returns false.
bool ipl_lines_require_whole(IplLines *lines);

// Calls both of those, for a file in which any mistake ends the program.
bool ipl_lines_next(IplLines *lines);

// Stops the program with the reader's problem, and its place in the file.
_Noreturn void ipl_lines_reject(const IplLines *lines);

#endif
