// What the two walks that write a value share: literal.c, and json.c. Others use print.h.
#ifndef IPL_RUNTIME_IO_PRINTER_H
#define IPL_RUNTIME_IO_PRINTER_H

#include "runtime/io/print.h"
#include "runtime/values/trail.h"

// A function whose frame is large is kept out of line, so that a deep value takes little stack.
#define IPL_PRINTER_LARGE_FRAME __attribute__((noinline))

typedef struct {
    IplWriter *writer;
    IplJson *json;     // On that writer, or NULL for a literal.
    bool skips_absent; // See ipl_json_present.
    size_t limit;      // Arrays and objects are cut short once the writer holds more than this.
    bool is_exact;     // See ipl_json_exact.
    IplTrail trail;
} IplPrinter;

void ipl_printer_literal(const IplPrinter *out, const IplType *type, IplValue value);
void ipl_printer_json(const IplPrinter *out, const IplType *type, IplValue value);

// Writes any number but a plain int.
void ipl_printer_number(const IplPrinter *printer, const IplType *type, IplValue value);

// Returns the printer for a vector's items. Stops the program if the vector is within itself.
IplPrinter ipl_printer_enter(const IplPrinter *outer, const IplVector *vector);

// The rest is for dynamic values, in which a cycle is shown and is no error.

static inline bool ipl_printer_has_room(const IplPrinter *out) {
    return out->writer->size <= out->limit;
}

IplValue ipl_printer_item(const IplType *item_type, const IplArray *array, size_t index);

// Call this before and after writing the parts of an array or an object.
void ipl_printer_toggle_open(IplValue mutable);

// If a dynamic value is an array or object that is already being written, returns its type.
const IplType *ipl_printer_find_cycle(IplValue value);

// Writes what stands for an array or object inside itself.
void ipl_printer_cycle(IplWriter *out, const IplType *type);

#endif
