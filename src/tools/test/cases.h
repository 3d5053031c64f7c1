// `ipl test MODEL --cases FILE`, which plays recorded cases on a model.
#ifndef IPL_TOOLS_TEST_CASES_H
#define IPL_TOOLS_TEST_CASES_H

#include "tools/options.h"
#include "tools/test/log.h"

// Adds a test to the log for each case. Returns what has kept the model from being tested, if
// anything. A line that is no case is reported and counted, and the others are still played.
IplStatus cases_play(const Options *options, TestLog *log, const Source *model);

#endif
