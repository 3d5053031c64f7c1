#include "hosts/venue/write_fix.h"

#include "hosts/venue/outbound.h"
#include "hosts/venue/scanner.h"
#include "hosts/venue/values.h"
#include "runtime/values/list.h"
#include "support/number.h"

static void write_parts(IplWriter *out, const IplPart *owner, const IplValue *record);

static inline void start_field(IplWriter *out, const IplString *tag) {
    ipl_write_string(out, tag);
    ipl_write_byte(out, '=');
}

static inline void end_field(IplWriter *out) {
    ipl_write_byte(out, IPL_SOH);
}

static void write_count_field(IplWriter *out, const IplString *tag, size_t count) {
    start_field(out, tag);
    ipl_write_integer(out, (int64_t)count);
    end_field(out);
}

static void write_group(IplWriter *out, const IplPart *group, const IplCell *entries) {
    write_count_field(out, group->field.tag, ipl_list_length(entries));
    for (; entries; entries = entries->tail)
        write_parts(out, group, entries->head.fields);
}

static void write_field(IplWriter *out, const IplPart *part, IplValue value) {
    const IplField *field = &part->field;
    if (field->length_tag->size > 0)
        write_count_field(out, field->length_tag, value.string->length);
    start_field(out, field->tag);
    ipl_write_fix_value(out, part, value);
    end_field(out);
}

static void write_parts(IplWriter *out, const IplPart *owner, const IplValue *record) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        IplValue value = {0};
        if (!ipl_value_to_write(part, record, &value))
            continue;
        if (part->field.role == IPL_ROLE_COMPONENT)
            write_parts(out, part, value.fields);
        else if (part->field.role == IPL_ROLE_GROUP)
            write_group(out, part, value.list);
        else
            write_field(out, part, value);
    }
}

static void write_trailer(IplWriter *out, size_t start) {
    unsigned sum = ipl_checksum(out->bytes + start, out->size - start);
    char digits[] = {(char)('0' + sum / 100), (char)('0' + sum / 10 % 10), (char)('0' + sum % 10)};
    ipl_write_text(out, "10=");
    ipl_write(out, digits, sizeof digits);
    end_field(out);
}

void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message) {
    scratch->size = 0;
    ipl_write_text(scratch, "35=");
    ipl_write_string(scratch, kind->event->code);
    end_field(scratch);
    write_parts(scratch, kind->content, message.fields);

    size_t start = out->size;
    ipl_write_text(out, "8=");
    ipl_write_string(out, kind->event->begin_string);
    end_field(out);
    ipl_write_text(out, "9=");
    ipl_write_integer(out, (int64_t)scratch->size);
    end_field(out);
    ipl_write(out, scratch->bytes, scratch->size);
    write_trailer(out, start);
}
