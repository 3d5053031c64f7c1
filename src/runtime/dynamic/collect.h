// `--collect`: the values that each variable is given, line by line.
#ifndef IPL_RUNTIME_DYNAMIC_COLLECT_H
#define IPL_RUNTIME_DYNAMIC_COLLECT_H

#include "runtime/values/value.h"

// `row` counts from 0 in the order of the report. The value is dynamic, and the name is not on the
// heap.
void ipl_collect(int64_t row, int64_t line, const IplString *name, IplValue value);

// Writes a line for each row that has had a value, and forgets them. It allocates nothing.
void ipl_collect_report(void);

#endif
