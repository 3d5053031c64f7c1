// Reading a table of text, by RFC 4180 but with any separator and any kind of line end.
#ifndef IPL_RUNTIME_IO_CSV_H
#define IPL_RUNTIME_IO_CSV_H

#include "runtime/values/value.h"

// Returns a list of rows, each a list of strings. An empty line is a row of one empty field. A
// quote that is out of place is a run-time error.
const IplCell *ipl_parse_csv(const IplString *text, const IplString *separator);

#endif
