// Interns the spellings. They live outside the heap and are never freed, since an enum's value is a
// number, which the collector cannot trace.
#include "runtime/values/other_cases.h"

#include <assert.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"

static const int64_t FIRST_VALUE = (int64_t)UINT32_MAX + 1;

typedef struct {
    int64_t value;
    char text[];
} OtherCase;

static void *by_text; // A tree of `tsearch`.
static const OtherCase **by_value;
static size_t count;
static size_t capacity;

static int compare_texts(const void *left, const void *right) {
    return strcmp(((const OtherCase *)left)->text, ((const OtherCase *)right)->text);
}

static void make_room(void) {
    if (count < capacity)
        return;
    void *larger = realloc((void *)by_value, 2 * (count + 1) * sizeof(OtherCase *));
    if (!larger)
        ipl_fail_memory();
    by_value = (const OtherCase **)larger;
    capacity = 2 * (count + 1);
}

int64_t ipl_other_case(const char *bytes, size_t size) {
    make_room();
    OtherCase *wanted = calloc(1, sizeof *wanted + size + 1);
    if (!wanted)
        ipl_fail_memory();
    wanted->value = FIRST_VALUE + (int64_t)count;
    memcpy(wanted->text, bytes, size);
    OtherCase *const *found = (OtherCase *const *)tsearch(wanted, &by_text, compare_texts);
    if (found && *found == wanted)
        by_value[count++] = wanted;
    else
        free(wanted);
    if (!found)
        ipl_fail_memory();
    return (*found)->value;
}

const char *ipl_other_case_text(int64_t value) {
    assert(value >= FIRST_VALUE && (size_t)(value - FIRST_VALUE) < count);
    return by_value[value - FIRST_VALUE]->text;
}
