// What is recorded lies outside the heap, so that it can be reported after running out of memory.
#include "runtime/dynamic/collect.h"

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
    IplValue scalar; // Dynamic. From RANK_STRING on there is text instead.
    IplWriter text;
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

static double size_of(IplValue scalar) {
    int64_t payload = ipl_payload_of(scalar);
    return ipl_tag_of(scalar) == IPL_TAG_FLOAT32 ? ipl_float_of_word(payload) : (double)payload;
}

static Rank rank_of(IplValue value) {
    if (ipl_tag_of(value) == IPL_TAG_BOOL)
        return RANK_BOOL;
    if (ipl_tag_of(value) != IPL_TAG_POINTER)
        return isnan(size_of(value)) ? RANK_NAN : RANK_NUMBER;
    if (!value.address)
        return RANK_NULL;
    return ipl_is_string(value) ? RANK_STRING : RANK_SNAPSHOT;
}

#define ORDER(left, right) (((left) > (right)) - ((left) < (right)))

// Numbers of one size that print differently, such as 1 and 1.0, are told apart.
static int compare(const Sample *left, const Sample *right) {
    if (left->rank != right->rank || left->rank == RANK_NAN)
        return ORDER(left->rank, right->rank);
    if (left->rank >= RANK_STRING) {
        size_t shared = left->text.size < right->text.size ? left->text.size : right->text.size;
        int order = memcmp(left->text.bytes, right->text.bytes, shared);
        return order != 0 ? order : ORDER(left->text.size, right->text.size);
    }
    int order = ORDER(size_of(left->scalar), size_of(right->scalar));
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
    if (sample.rank >= RANK_STRING)
        sample.text.bytes =
            memcpy(or_fail(malloc(sample.text.size + 1)), sample.text.bytes, sample.text.size);
    memmove(row->samples + place + 1, row->samples + place,
            (row->sample_count++ - place) * sizeof sample);
    row->samples[place] = sample;
}

static void take_sample(Row *row, Rank rank, IplValue value) {
    Sample sample = {rank, value, {0}};
    if (rank == RANK_STRING)
        sample.text =
            (IplWriter){(char *)value.words + offsetof(IplString, bytes), value.string->size, 0};
    if (rank == RANK_SNAPSHOT) {
        ipl_write_start(&sample.text, ipl_result_notation, value, MAX_SNAPSHOT_SIZE);
        row->has_too_many = sample.text.size > MAX_SNAPSHOT_SIZE;
    }
    if (!row->has_too_many)
        insert(row, sample);
}

void ipl_collect(int64_t row, int64_t line, const IplString *name, IplValue value) {
    Row *own = row_at((size_t)row);
    own->name = name;
    own->line = line;
    own->count++;
    Rank rank = rank_of(value);
    if (rank == RANK_NUMBER && (!own->least.integer || size_of(value) < size_of(own->least)))
        own->least = value;
    if (rank == RANK_NUMBER && (!own->most.integer || size_of(value) > size_of(own->most)))
        own->most = value;
    if (!own->has_too_many)
        take_sample(own, rank, value);
}

static void put_either(const char *plain, const char *json) {
    ipl_write_text(ipl_output(), ipl_result_notation == IPL_NOTATION_JSON ? json : plain);
}

static void put_int(int64_t number) {
    ipl_write_value(ipl_output(), ipl_result_notation, &(IplType){.kind = IPL_KIND_INT},
                    (IplValue){number});
}

static void put_scalar(IplValue scalar) {
    ipl_write_value(ipl_output(), ipl_result_notation, &ipl_dynamic_type, scalar);
}

static void put_samples(const Row *row) {
    put_either(", values [", ", \"values\": [");
    for (const Sample *sample = row->samples; sample < row->samples + row->sample_count; sample++) {
        ipl_write_text(ipl_output(), sample > row->samples ? ", " : "");
        if (sample->rank == RANK_STRING)
            ipl_write_quoted(ipl_output(), ipl_result_notation, sample->text.bytes,
                             sample->text.size);
        else if (sample->rank == RANK_SNAPSHOT)
            ipl_write(ipl_output(), sample->text.bytes, sample->text.size);
        else
            put_scalar(sample->scalar);
    }
    ipl_write_text(ipl_output(), "]");
}

static void put_row(const Row *row) {
    put_either("line ", "{\"line\": ");
    put_int(row->line);
    put_either(", ", ", \"variable\": \"");
    ipl_write_text(ipl_output(), row->name->bytes);
    put_either(": count ", "\", \"count\": ");
    put_int(row->count);
    if (row->least.integer) {
        put_either(", min ", ", \"min\": ");
        put_scalar(row->least);
        put_either(", max ", ", \"max\": ");
        put_scalar(row->most);
    }
    if (!row->has_too_many)
        put_samples(row);
    put_either("", "}");
    ipl_output_end_line();
}

void ipl_collect_report(void) {
    for (size_t i = 0; i < row_count; i++) {
        if (!rows[i])
            continue;
        put_row(rows[i]);
        for (size_t j = 0; j < rows[i]->sample_count; j++)
            free(rows[i]->samples[j].text.bytes);
        free(rows[i]);
        rows[i] = NULL;
    }
}
