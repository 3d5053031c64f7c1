#include "runtime/hosts/venue/write_fix.h"

#include "runtime/error.h"
#include "runtime/hosts/venue/scanner.h"
#include "runtime/hosts/venue/values.h"
#include "runtime/list.h"
#include "runtime/strings.h"
#include "runtime/text/number.h"

static void write_parts(IplWriter *out, IplPart owner, const IplValue *record);

static void write_string(IplWriter *out, const IplString *string) {
    ipl_write(out, string->bytes, string->size);
}

static void write_count(IplWriter *out, size_t count) {
    char digits[IPL_NUMBER_MAX_SIZE];
    ipl_write(out, digits, ipl_format_integer((int64_t)count, digits));
}

static void start_field(IplWriter *out, const IplString *tag) {
    write_string(out, tag);
    ipl_write_text(out, "=");
}

static void end_field(IplWriter *out) {
    ipl_write(out, &(char){IPL_SOH}, 1);
}

static void write_count_field(IplWriter *out, const IplString *tag, size_t count) {
    start_field(out, tag);
    write_count(out, count);
    end_field(out);
}

// A reader could not tell an entry that has no field from no entry.
static void write_group(IplWriter *out, IplPart group, const IplCell *entries) {
    write_count_field(out, group.field->tag, ipl_list_length(entries));
    for (; entries; entries = entries->tail) {
        size_t start = out->size;
        write_parts(out, group, entries->head.fields);
        if (out->size == start)
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s has an empty entry, which FIX cannot carry",
                     group.field->label->bytes);
    }
}

static void write_field(IplWriter *out, IplPart part, IplValue value) {
    const IplField *field = part.field;
    if (field->length_tag->size > 0)
        write_count_field(out, field->length_tag, value.string->size);
    start_field(out, field->tag);
    size_t start = out->size;
    ipl_write_fix_value(out, part, value);
    for (const char *at = out->bytes + start; at < out->bytes + out->size; at++)
        if (*at == IPL_SOH || *at == '\n' || *at == '\r')
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s holds %s, which FIX cannot carry",
                     field->label->bytes, *at == IPL_SOH ? "SOH" : "a line break");
    end_field(out);
}

// FIX has no way to write a set with no case in it.
static bool is_left_out(IplPart part, IplValue value) {
    return part.field->is_derived ||
           (part.field->codes && part.type->kind != IPL_KIND_ENUM && !value.list);
}

static void write_parts(IplWriter *out, IplPart owner, const IplValue *record) {
    for (const IplCell *cell = owner.field->parts; cell; cell = cell->tail) {
        IplPart part = ipl_part_at(owner, cell);
        IplValue value = {0};
        if (!ipl_part_value(part, record, &value) || is_left_out(part, value))
            continue;
        if (part.field->role == IPL_ROLE_COMPONENT)
            write_parts(out, part, value.fields);
        else if (part.field->role == IPL_ROLE_GROUP)
            write_group(out, part, value.list);
        else
            write_field(out, part, value);
    }
}

static void write_trailer(IplWriter *out, size_t start) {
    unsigned char sum = 0;
    for (size_t i = start; i < out->size; i++)
        sum = (unsigned char)(sum + (unsigned char)out->bytes[i]);
    char digits[] = {(char)('0' + sum / 100), (char)('0' + sum / 10 % 10), (char)('0' + sum % 10)};
    ipl_write_text(out, "10=");
    ipl_write(out, digits, sizeof digits);
    end_field(out);
}

void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message) {
    scratch->size = 0;
    ipl_write_text(scratch, "35=");
    write_string(scratch, kind->event->code);
    end_field(scratch);
    write_parts(scratch, kind->content, message.fields);

    size_t start = out->size;
    ipl_write_text(out, "8=");
    write_string(out, kind->event->begin_string);
    end_field(out);
    ipl_write_text(out, "9=");
    write_count(out, scratch->size);
    end_field(out);
    ipl_write(out, scratch->bytes, scratch->size);
    write_trailer(out, start);
}
