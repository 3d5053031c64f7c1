// Keeps a row for each assignment, with a count, a range and up to 16 distinct values. The rows lie
// outside the heap, so that they can be reported after running out of memory.
#include "runtime/dynamic/collect.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/io/print.h"
#include "runtime/values/floats.h"
#include "runtime/values/strings.h"

enum {
    MAX_VALUES = 16,
    MAX_SNAPSHOT_SIZE = 1000, // In bytes. Taking one must not cost as much as the data is large.
};

// The order of the report.
typedef enum {
    RANK_NULL,
    RANK_BOOL,
    RANK_NUMBER,
    RANK_NAN,
    RANK_STRING,
    RANK_SNAPSHOT, // An array or object, as it would have printed when it was assigned.
} Rank;

typedef struct {
    Rank rank;
    IplValue scalar; // Dynamic. A string or a snapshot has text instead.
    IplWriter text;  // In a row, it is from `malloc`.
} Sample;

typedef struct {
    const IplString *name;
    int64_t line;
    int64_t count;
    IplValue least; // Both are null until there is a number.
    IplValue most;
    bool has_too_many;
    size_t sample_count;
    Sample samples[MAX_VALUES];
} Row;

static Row **rows;
static size_t row_count;

static void *or_fail(void *memory) {
    if (!memory)
        ipl_fail_memory();
    return memory;
}

static Row *row_at(size_t index) {
    if (index >= row_count) {
        size_t count = 2 * index + 1;
        rows = (Row **)or_fail(realloc((void *)rows, count * sizeof *rows));
        while (row_count < count)
            rows[row_count++] = NULL;
    }
    if (!rows[index])
        rows[index] = or_fail(calloc(1, sizeof(Row)));
    return rows[index];
}

static double number_of(IplValue scalar) {
    int64_t payload = ipl_payload_of(scalar);
    return ipl_tag_of(scalar) == IPL_TAG_FLOAT32 ? ipl_float_of_word(payload) : (double)payload;
}

static Rank rank_of(IplValue value) {
    if (ipl_tag_of(value) == IPL_TAG_BOOL)
        return RANK_BOOL;
    if (ipl_tag_of(value) != IPL_TAG_POINTER)
        return isnan(number_of(value)) ? RANK_NAN : RANK_NUMBER;
    if (!value.address)
        return RANK_NULL;
    return ipl_is_string(value) ? RANK_STRING : RANK_SNAPSHOT;
}

static bool has_text(Rank rank) {
    return rank == RANK_STRING || rank == RANK_SNAPSHOT;
}

#define ORDER(left, right) (((left) > (right)) - ((left) < (right)))

// Equal numbers that print differently, such as 1 and 1.0, are told apart.
static int compare(const Sample *left, const Sample *right) {
    if (left->rank != right->rank || left->rank == RANK_NAN)
        return ORDER(left->rank, right->rank);
    if (has_text(left->rank)) {
        size_t shared = left->text.size < right->text.size ? left->text.size : right->text.size;
        int order = memcmp(left->text.bytes, right->text.bytes, shared);
        return order != 0 ? order : ORDER(left->text.size, right->text.size);
    }
    int order = ORDER(number_of(left->scalar), number_of(right->scalar));
    order = order != 0 ? order : ORDER(ipl_tag_of(left->scalar), ipl_tag_of(right->scalar));
    return order != 0 ? order : ORDER(left->scalar.integer, right->scalar.integer);
}

static void insert(Row *row, Sample sample) {
    size_t place = 0;
    while (place < row->sample_count && compare(&row->samples[place], &sample) < 0)
        place++;
    if (place < row->sample_count && compare(&row->samples[place], &sample) == 0)
        return;
    row->has_too_many = row->sample_count == MAX_VALUES;
    if (row->has_too_many)
        return;
    if (has_text(sample.rank)) {
        IplWriter copy = {.backing = &ipl_malloc_backing};
        ipl_write(&copy, sample.text.bytes, sample.text.size);
        ipl_writer_text(&copy); // An empty string must have bytes too.
        sample.text = copy;
    }
    memmove(row->samples + place + 1, row->samples + place,
            (row->sample_count++ - place) * sizeof sample);
    row->samples[place] = sample;
}

static void take_sample(Row *row, Rank rank, IplValue value) {
    Sample sample = {rank, value, {0}};
    if (rank == RANK_STRING)
        sample.text =
            (IplWriter){(char *)(uintptr_t)value.string->bytes, // NOLINT(performance-no-int-to-ptr)
                        .size = value.string->size};
    if (rank == RANK_SNAPSHOT) {
        ipl_write_limited(&sample.text, ipl_result_notation, value, MAX_SNAPSHOT_SIZE);
        row->has_too_many = sample.text.size > MAX_SNAPSHOT_SIZE;
    }
    if (!row->has_too_many)
        insert(row, sample);
}

void ipl_collect(int64_t row, int64_t line, const IplString *name, IplValue value) {
    assert(row >= 0);
    Row *own = row_at((size_t)row);
    own->name = name;
    own->line = line;
    own->count++;
    Rank rank = rank_of(value);
    if (rank == RANK_NUMBER && (!own->least.integer || number_of(value) < number_of(own->least)))
        own->least = value;
    if (rank == RANK_NUMBER && (!own->most.integer || number_of(value) > number_of(own->most)))
        own->most = value;
    if (!own->has_too_many)
        take_sample(own, rank, value);
}

static void write_sample(IplWriter *out, const Sample *sample) {
    if (sample->rank == RANK_STRING)
        ipl_write_quoted(out, ipl_result_notation, sample->text.bytes, sample->text.size);
    else if (sample->rank == RANK_SNAPSHOT)
        ipl_write(out, sample->text.bytes, sample->text.size);
    else
        ipl_write_value(out, ipl_result_notation, &ipl_dynamic_type, sample->scalar);
}

static void write_plain_row(IplWriter *out, const Row *row) {
    ipl_write_format(out, "line %" PRId64 ", ", row->line);
    ipl_write_string(out, row->name);
    ipl_write_format(out, ": count %" PRId64, row->count);
    if (row->least.integer) {
        ipl_write_text(out, ", min ");
        ipl_write_value(out, IPL_NOTATION_LITERAL, &ipl_dynamic_type, row->least);
        ipl_write_text(out, ", max ");
        ipl_write_value(out, IPL_NOTATION_LITERAL, &ipl_dynamic_type, row->most);
    }
    if (row->has_too_many)
        return;
    ipl_write_text(out, ", values [");
    for (size_t i = 0; i < row->sample_count; i++) {
        ipl_write_text(out, i > 0 ? ", " : "");
        write_sample(out, &row->samples[i]);
    }
    ipl_write_text(out, "]");
}

static void write_json_row(IplWriter *out, const Row *row) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_integer(ipl_json_key(&json, "line"), row->line);
    ipl_json_string(ipl_json_key(&json, "variable"), row->name);
    ipl_json_integer(ipl_json_key(&json, "count"), row->count);
    if (row->least.integer) {
        ipl_json_value(ipl_json_key(&json, "min"), &ipl_dynamic_type, row->least);
        ipl_json_value(ipl_json_key(&json, "max"), &ipl_dynamic_type, row->most);
    }
    if (!row->has_too_many) {
        ipl_json_begin_array(ipl_json_key(&json, "values"));
        for (size_t i = 0; i < row->sample_count; i++)
            write_sample(ipl_json_raw(&json), &row->samples[i]);
        ipl_json_end_array(&json);
    }
    ipl_json_end_object(&json);
}

void ipl_collect_report(void) {
    for (size_t i = 0; i < row_count; i++) {
        if (!rows[i])
            continue;
        bool is_json = ipl_result_notation == IPL_NOTATION_JSON;
        (is_json ? write_json_row : write_plain_row)(ipl_output(), rows[i]);
        ipl_output_end_line();
        for (size_t j = 0; j < rows[i]->sample_count; j++)
            free(rows[i]->samples[j].text.bytes);
        free(rows[i]);
        rows[i] = NULL;
    }
}
