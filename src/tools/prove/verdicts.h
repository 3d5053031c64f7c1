// The report of `ipl prove`, for people and for tools.
#ifndef IPL_TOOLS_PROVE_VERDICTS_H
#define IPL_TOOLS_PROVE_VERDICTS_H

#include "tools/options.h"

typedef struct {
    const Options *options;
    const Source *source;
    const ClaimResult *results;
    size_t count;
} Verdicts;

size_t verdicts_count(const Verdicts *verdicts, Verdict wanted);

// Each returns the whole report, with its last line end.
const char *verdicts_as_text(const Verdicts *verdicts);
const char *verdicts_as_json(const Verdicts *verdicts);

#endif
