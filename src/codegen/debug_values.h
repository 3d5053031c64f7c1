// How a debugger sees values: the DWARF for each type, and the variables that have died.
#ifndef IPL_CODEGEN_DEBUG_VALUES_H
#define IPL_CODEGEN_DEBUG_VALUES_H

#include "base/text.h"
#include "codegen/emitter.h"

enum {
    DEBUG_MAX_COPIED_FIELDS = 16
};

// Whether the view of such a variable holds its fields, and not a pointer to them.
static inline bool debug_copies_fields(const IrType *type) {
    return type->kind == TYPE_RECORD && type->part_count <= DEBUG_MAX_COPIED_FIELDS;
}

// The words that a value takes in a view, if its fields are not copied. A decimal is there as a
// decimal128, and a string as the address of its text and then its size.
static inline size_t debug_view_words(const IrType *type) {
    return type->kind == TYPE_DECIMAL || type->kind == TYPE_STRING ? 2 : 1;
}

// debug_types.c
// Describes a value as the program holds it. The type must be boxed.
LLVMMetadataRef debug_type(Emitter *emitter, const IrType *type);
// Describes the view of a variable: see debug_values.c.
LLVMMetadataRef debug_view_type(Emitter *emitter, const IrType *type);

// debug_deaths.c
typedef VEC(const IrVar *) DebugDeaths;
// Finds where each source variable that can hold a pointer is last needed.
void debug_find_deaths(Emitter *emitter, const IrFunction *function);
// The variables that die as the node begins, or NULL.
const DebugDeaths *debug_deaths_at(const Emitter *emitter, const IrNode *node);

// debug_values.c
// Precedes the code for each node.
void emit_debug_release(Emitter *emitter, const IrNode *node);

// embedded.c
// The contents of a `.debug_gdb_scripts` section that holds printers.py.
Bytes debug_gdb_scripts(void);

#endif
