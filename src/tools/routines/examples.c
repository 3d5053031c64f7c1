// Reads the examples through the runtime's value reader, and copies each list from the heap to the
// arena.
#include "tools/routines/examples.h"

#include <string.h>

#include "frontend/frontend.h"
#include "runtime/io/read.h"
#include "runtime/values/list.h"

static const IplType item_type = {.kind = IPL_KIND_INT_OR_NAN};
const IplType examples_list_type = {.kind = IPL_KIND_LIST,
                                    .parts = (const IplType *const[]){&item_type}};

typedef struct {
    IplValue sides[2]; // The input and the output.
    bool is_given[2];
} PartialExample;

static const char *const side_keys[] = {"i", "o"};

static IplValue keep_list(Examples *examples, const IplCell *list) {
    IplValue kept = {0};
    size_t length = ipl_list_length(list);
    examples->longest = length > examples->longest ? length : examples->longest;
    for (const IplCell **place = &kept.list; list; list = list->tail) {
        IplCell *cell = ARENA_NEW(examples->arena, IplCell);
        cell->head = list->head;
        int64_t item = cell->head.integer;
        examples->hold_nan |= item == IPL_NAN;
        examples->hold_large_int |= item != IPL_NAN && (item < 0 || item > MAX_INT_USUAL);
        *place = cell;
        place = &cell->tail;
    }
    return kept;
}

static void add_example(Examples *examples, const PartialExample *parts) {
    Example example = {keep_list(examples, parts->sides[0].list),
                       keep_list(examples, parts->sides[1].list)};
    VEC_PUSH(examples->arena, &examples->all, example);
}

static bool read_program(IplReader *reader, Examples *examples) {
    const IplString *program = NULL;
    if (!ipl_reader_string(reader, &program))
        return false;
    examples->program = arena_copy(examples->arena, program->bytes, program->size);
    examples->program_size = program->size;
    return true;
}

static bool reject_repeat(IplReader *reader, const char *what) {
    ipl_reader_skip_space(reader);
    return ipl_reader_fail(reader, "%s has been given already", what);
}

static bool read_example_member(IplReader *reader, IplWord key, void *context) {
    PartialExample *example = context;
    for (size_t i = 0; i < COUNT_OF(side_keys); i++) {
        if (!ipl_word_is(key, side_keys[i]))
            continue;
        if (example->is_given[i])
            return reject_repeat(reader, i == 0 ? "the input" : "the output");
        example->is_given[i] = true;
        return ipl_read_value(reader, &examples_list_type, &example->sides[i]);
    }
    return ipl_reader_skip_value(reader);
}

static bool read_example(IplReader *reader, IplWord no_key, void *examples) {
    (void)no_key;
    PartialExample example = {0};
    ipl_reader_skip_space(reader);
    const char *start = reader->at;
    if (!ipl_reader_object(reader, read_example_member, &example))
        return false;
    for (size_t i = 0; i < COUNT_OF(side_keys); i++) {
        if (!example.is_given[i]) {
            reader->at = start;
            return ipl_reader_fail(reader, "this example has no \"%s\"", side_keys[i]);
        }
    }
    add_example(examples, &example);
    return true;
}

static bool read_file_member(IplReader *reader, IplWord key, void *context) {
    Examples *examples = context;
    if (ipl_word_is(key, "examples") || ipl_word_is(key, "data"))
        return examples->all.count > 0 ? reject_repeat(reader, "a list of examples")
                                       : ipl_reader_array(reader, read_example, examples);
    bool names_program =
        ipl_word_is(key, "program") || (ipl_word_is(key, "concept") && !examples->program);
    return names_program && ipl_reader_at_quote(reader) ? read_program(reader, examples)
                                                        : ipl_reader_skip_value(reader);
}

static bool read_json(IplReader *reader, Examples *examples) {
    return (*reader->at == '{' ? ipl_reader_object(reader, read_file_member, examples)
                               : ipl_reader_array(reader, read_example, examples)) &&
           ipl_reader_expect_end(reader);
}

static bool read_side(IplReader *reader, IplValue *side) {
    IplListBuilder items = {0};
    if (ipl_reader_at_end(reader) || *reader->at == ';')
        return true;
    do {
        IplValue item = {0};
        if (!ipl_read_value(reader, &item_type, &item))
            return false;
        ipl_list_append(&items, item);
    } while (ipl_reader_match(reader, ","));
    side->list = items.first;
    return true;
}

static bool read_line(IplReader *reader, Examples *examples) {
    const char *comment = memchr(reader->at, '#', (size_t)(reader->end - reader->at));
    reader->end = comment ? comment : reader->end;
    if (ipl_reader_at_end(reader))
        return true;
    PartialExample example = {0};
    bool is_read = read_side(reader, &example.sides[0]) &&
                   (ipl_reader_match(reader, ";") || ipl_reader_expected(reader, "`,` or `;`")) &&
                   read_side(reader, &example.sides[1]) && ipl_reader_expect_end(reader);
    if (is_read)
        add_example(examples, &example);
    return is_read;
}

static IplReader reader_of(Span span, IplNotation notation) {
    const char *text = span.source->text;
    return (IplReader){text, text + span.start, text + span.end, .notation = notation};
}

static void report(const Source *source, Diagnostics *diagnostics, const IplReader *reader,
                   const char *help) {
    uint32_t offset = (uint32_t)(reader->at - source->text);
    diagnostics_error(diagnostics, (Span){source, offset, offset}, "%s", reader->problem)->help =
        help;
}

// A line such as `[1, 2];[2]` is a mistake in the text form, and is best reported as one.
static bool is_json(IplReader reader) {
    if (ipl_reader_match(&reader, "[") && ipl_reader_match(&reader, "]"))
        return ipl_reader_at_end(&reader);
    return ipl_reader_match(&reader, "{");
}

void examples_read(Examples *examples, const Source *source, Diagnostics *diagnostics) {
    static const char json_help[] = "the form is {\"examples\": [{\"i\": [1, 2], \"o\": [2]}]}";
    static const char text_help[] = "a line holds an input and an output, as in `1,2;2`";
    IplReader whole = reader_of((Span){source, 0, source->size}, IPL_NOTATION_JSON);
    bool reads_json = !ipl_reader_at_end(&whole) && is_json(whole);
    if (reads_json && !read_json(&whole, examples))
        report(source, diagnostics, &whole, json_help);
    for (uint32_t line = 1; !reads_json && line <= source->line_starts.count; line++) {
        IplReader reader = reader_of(source_line(source, line), IPL_NOTATION_LITERAL);
        if (!read_line(&reader, examples))
            report(source, diagnostics, &reader, text_help);
    }
    if (examples->all.count == 0 && diagnostics->error_count == 0)
        diagnostics_error(diagnostics, (Span){source, 0, 0}, "there are no examples in this file")
            ->help = reads_json ? json_help : text_help;
}
