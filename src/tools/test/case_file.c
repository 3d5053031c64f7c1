// A case is read with the runtime's strict JSON reader, which is the one that its events will meet.
// Members with other keys are passed over, so a person may add remarks.
#include "tools/test/case_file.h"

#include <ctype.h>

#include "support/number.h"

typedef enum {
    KEY_FLOW,
    KEY_CASE,
    KEY_WHEN,
    KEY_STEPS,
    CASE_KEYS
} CaseKey;

typedef enum {
    KEY_EVENT,
    KEY_ANSWER,
    STEP_KEYS
} StepKey;

static const char *const case_keys[] = {"flow", "case", "when", "steps", NULL};
static const char *const step_keys[] = {"event", "answer", NULL};

typedef struct {
    Arena *arena;
    TestCase *test;
    bool case_has[CASE_KEYS];
    bool step_has[STEP_KEYS];
} Reading;

// Returns the key's index, or that of the NULL.
static size_t find_key(const char *const *keys, IplWord key) {
    size_t index = 0;
    while (keys[index] && !ipl_word_is(key, keys[index]))
        index++;
    return index;
}

static bool note_key(IplReader *reader, const char *key, bool *is_seen) {
    if (*is_seen)
        return ipl_reader_fail(reader, "\"%s\" is given twice", key);
    *is_seen = true;
    return true;
}

// The error is placed at the start of the object that lacks the key.
static bool fail_for_lack(IplReader *reader, const char *start, const char *what, const char *key) {
    reader->at = start;
    return ipl_reader_fail(reader, "this %s has no \"%s\"", what, key);
}

static const char *next_token(IplReader *reader) {
    ipl_reader_skip_space(reader);
    return reader->at;
}

// It will be shown in the report, where a control character could pass for a line of that.
static bool read_label(IplReader *reader, Arena *arena, const char **label) {
    const IplString *string = NULL;
    if (!ipl_reader_string(reader, &string))
        return false;
    char *text = arena_copy(arena, string->bytes, string->size);
    for (size_t i = 0; i < string->size; i++)
        if (iscntrl((unsigned char)text[i]))
            text[i] = ' ';
    *label = text;
    return true;
}

static bool read_number(IplReader *reader, size_t *number) {
    IplWord word = ipl_reader_peek_scalar(reader);
    int64_t value = 0;
    if (ipl_parse_integer(word.bytes, word.bytes + word.size, &value) != IPL_NUMBER_OK || value < 0)
        return ipl_reader_expected(reader, "the case's number");
    reader->at += word.size;
    *number = (size_t)value;
    return true;
}

static bool read_object_text(IplReader *reader, Arena *arena, const char *what, const char **text) {
    const char *start = next_token(reader);
    if (*start != '{')
        return ipl_reader_expected(reader, what);
    if (!ipl_reader_skip_value(reader))
        return false;
    *text = arena_copy(arena, start, (size_t)(reader->at - start));
    return true;
}

static bool read_condition(IplReader *reader, IplWord no_key, void *context) {
    (void)no_key;
    Reading *reading = context;
    VEC_PUSH(reading->arena, &reading->test->when, NULL);
    return read_label(reader, reading->arena, &VEC_LAST(&reading->test->when));
}

static bool read_step_member(IplReader *reader, IplWord name, void *context) {
    Reading *reading = context;
    CaseStep *step = &VEC_LAST(&reading->test->steps);
    size_t key = find_key(step_keys, name);
    if (key == STEP_KEYS)
        return ipl_reader_skip_value(reader);
    if (!note_key(reader, step_keys[key], &reading->step_has[key]))
        return false;
    if (key == KEY_EVENT)
        return read_object_text(reader, reading->arena, "an event, as an object", &step->event);
    return ipl_reader_match(reader, "null") ||
           read_object_text(reader, reading->arena, "an answer, as an object", &step->answer);
}

static bool read_step(IplReader *reader, IplWord no_key, void *context) {
    (void)no_key;
    Reading *reading = context;
    const char *start = next_token(reader);
    memset(reading->step_has, 0, sizeof reading->step_has);
    VEC_PUSH(reading->arena, &reading->test->steps, (CaseStep){0});
    return ipl_reader_object(reader, read_step_member, reading) &&
           (reading->step_has[KEY_EVENT] || fail_for_lack(reader, start, "step", "event"));
}

static bool read_case_member(IplReader *reader, IplWord name, void *context) {
    Reading *reading = context;
    size_t key = find_key(case_keys, name);
    if (key == CASE_KEYS)
        return ipl_reader_skip_value(reader);
    if (!note_key(reader, case_keys[key], &reading->case_has[key]))
        return false;
    if (key == KEY_FLOW)
        return read_label(reader, reading->arena, &reading->test->flow);
    if (key == KEY_CASE)
        return read_number(reader, &reading->test->number);
    return ipl_reader_array(reader, key == KEY_WHEN ? read_condition : read_step, reading);
}

static bool read_case(IplReader *reader, Reading *reading) {
    const char *start = next_token(reader);
    if (*start != '{')
        return ipl_reader_expected(reader, "a whole case on this line, as a JSON object");
    if (!ipl_reader_object(reader, read_case_member, reading) || !ipl_reader_expect_end(reader))
        return false;
    for (size_t key = 0; key < CASE_KEYS; key++)
        if (!reading->case_has[key] && key != KEY_WHEN)
            return fail_for_lack(reader, start, "case", case_keys[key]);
    // Such a case could not fail.
    return reading->test->steps.count > 0 || fail_for_lack(reader, start, "case", "event");
}

const char *case_file_read(Arena *arena, IplLines *lines, TestCase *test) {
    *test = (TestCase){0};
    if (ipl_lines_require_whole(lines) &&
        read_case(&lines->reader, &(Reading){arena, .test = test}))
        return NULL;
    return arena_format(arena, "%s:%zu:%zu: %s", lines->name, lines->number,
                        ipl_reader_place(&lines->reader).column, lines->reader.problem);
}
