// Where a boxed variant keeps its case and its data, for both back ends. The layout is that of
// runtime/values/variant.h, unless the type has a `stowage`. Then the case takes only as many of
// the word's lowest four bits as it needs, and bools and small enums among the data take the
// others. So the colour of a red-black tree's node is in the pointer to it, and can be tested with
// no load.
#ifndef IPL_IR_CASES_H
#define IPL_IR_CASES_H

#include "ir/type.h"

typedef struct IrFieldLayout {
    size_t word;   // Its index in the object, if it is there.
    unsigned bits; // How many bits of the variant's own word it takes, or 0 if it is in the object.
    unsigned shift; // Where those bits begin.
} IrFieldLayout;

// Gives the type a `stowage`, if its cases are tagged.
void ir_stow_fields(Arena *arena, IrType *type);

// The rest take a variant type or its unboxed twin, which is treated as boxed.

// The bits of the word that hold the case, in a type whose cases are tagged.
uint64_t ir_case_mask(const IrType *type);

IrFieldLayout ir_field_layout(const IrType *type, size_t case_index, size_t index);

// The size of the case's object, or 0 if it needs none.
size_t ir_case_words(const IrType *type, size_t case_index);

// Whether any of the case's data is in the variant's own word.
bool ir_case_stows(const IrType *type, size_t case_index);

// Makes a value, in aligned memory that has room for ir_case_words.
IplValue ir_case_make(const IrType *type, size_t case_index, const IplValue *data,
                      IplValue *object);

size_t ir_case_held(const IrType *type, IplValue variant);

// The address of a field that is in the object.
IplValue *ir_case_slot(const IrType *type, size_t case_index, size_t index, IplValue variant);
IplValue ir_case_read(const IrType *type, size_t case_index, size_t index, IplValue variant);

#endif
