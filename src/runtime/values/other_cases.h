// Values of an enum that are none of its cases. A FIX field with a union type can hold one, such as
// the `5000` of an IOIQty. Each spelling gets a word of its own, which no declared case can have.
#ifndef IPL_RUNTIME_VALUES_OTHER_CASES_H
#define IPL_RUNTIME_VALUES_OTHER_CASES_H

#include "runtime/values/value.h"

static inline bool ipl_is_other_case(int64_t value) {
    return value > UINT32_MAX;
}

int64_t ipl_other_case(const char *bytes, size_t size);
const char *ipl_other_case_text(int64_t value);

#endif
