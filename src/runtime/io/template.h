// Templates, for a host that writes very many values of a few types as JSON. A template has its
// type's keys and cases already quoted.
#ifndef IPL_RUNTIME_IO_TEMPLATE_H
#define IPL_RUNTIME_IO_TEMPLATE_H

#include "runtime/io/print.h"

typedef struct IplTemplatePiece IplTemplatePiece;

// A set of templates, which starts as zeros. It points into the heap.
typedef struct {
    IplTemplatePiece *items;
    size_t count;
    size_t capacity;
} IplTemplates;

// Adds a template for `{"KEY": RECORD}`, and returns its number. The key must outlast it.
size_t ipl_template_add(IplTemplates *templates, const char *key, const IplType *record);

// Writes that object, with the record as ipl_json_present has it. The writer must be one that
// grows.
void ipl_template_fill(IplJson *json, const IplTemplates *templates, size_t number,
                       IplValue record);

#endif
