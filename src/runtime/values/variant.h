// Variants: values of an enum whose cases may hold data. The data of a case is a word for each
// part, as in a record, and a case with no data is not allocated. No variant is the null word.
//
// Objects are aligned to 16 bytes. So if a type has at most 16 cases, the lowest four bits of the
// word are the case, and the rest is the address of the data. A match then reads no memory, and a
// case takes no more room than its data. In a wider type, a case with no data is an odd word, and
// any other points to an object that holds the case and then the data.
#ifndef IPL_RUNTIME_VALUES_VARIANT_H
#define IPL_RUNTIME_VALUES_VARIANT_H

#include "runtime/heap/heap.h"

enum {
    IPL_MAX_TAGGED_CASES = IPL_GRANULE_SIZE
};

// These four take the number of cases in the type, so that the compiler can share them.

static inline bool ipl_cases_are_tagged(size_t case_count) {
    return case_count <= IPL_MAX_TAGGED_CASES;
}

// The word for a case that has no data.
static inline int64_t ipl_bare_case(size_t case_count, size_t index) {
    return (int64_t)(ipl_cases_are_tagged(case_count) ? IPL_MAX_TAGGED_CASES + index
                                                      : 2 * index + 1);
}

// What is added to the address of a case's object.
static inline size_t ipl_case_tag(size_t case_count, size_t index) {
    return ipl_cases_are_tagged(case_count) ? index : 0;
}

// How many words of a case's object come before its data.
static inline size_t ipl_case_header_words(size_t case_count) {
    return !ipl_cases_are_tagged(case_count);
}

static inline size_t ipl_case_among(size_t case_count, IplValue variant) {
    if (ipl_cases_are_tagged(case_count))
        return (size_t)variant.integer % IPL_MAX_TAGGED_CASES;
    return (size_t)(variant.integer & 1 ? variant.integer >> 1 : variant.fields[0].integer);
}

// Only for a case that has data.
static inline IplValue *ipl_data_among(size_t case_count, IplValue variant) {
    size_t tag = (size_t)variant.integer % IPL_MAX_TAGGED_CASES;
    return (IplValue *)((char *)variant.words - tag) + ipl_case_header_words(case_count);
}

// Makes a variant from aligned memory that has room for the header and the data.
static inline IplValue ipl_case_at(size_t case_count, size_t index, IplValue *object) {
    if (!ipl_cases_are_tagged(case_count))
        object[0].integer = (int64_t)index;
    return (IplValue){.address = (char *)object + ipl_case_tag(case_count, index)};
}

// The index of the value's case. `type->members` has its name there, and `type->parts` the type of
// its data: a tuple, whose `count` may be 0.
static inline size_t ipl_case_of(const IplType *type, IplValue variant) {
    return ipl_case_among((size_t)type->count, variant);
}

// The data, as a value of that tuple type. It may point into the middle of an object, so it must
// not be stored on the heap. Only for a case that has data.
static inline IplValue ipl_case_data(const IplType *type, IplValue variant) {
    return (IplValue){.words = ipl_data_among((size_t)type->count, variant)};
}

// Makes a value of a case. Its data is cleared, for the caller to fill in through ipl_case_data.
static inline IplValue ipl_variant_new(const IplType *type, size_t index) {
    size_t case_count = (size_t)type->count;
    size_t words = (size_t)type->parts[index]->count;
    if (words == 0)
        return (IplValue){ipl_bare_case(case_count, index)};
    return ipl_case_at(case_count, index,
                       ipl_allocate_cleared(ipl_case_header_words(case_count) + words));
}

#endif
