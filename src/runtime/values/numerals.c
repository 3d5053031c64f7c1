// Numbers as strings. The digits themselves are the business of support/number.h and float.h.
#include "runtime/values/numerals.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/floats.h"
#include "runtime/values/strings.h"
#include "support/number.h"

const IplString *ipl_string_of_int(int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    if (value >= 0 && value <= 9)
        return &ipl_ascii_strings['0' + value].string;
    return ipl_string_of_ascii(digits, ipl_format_integer(value, digits));
}

int64_t ipl_string_to_int(const IplString *string) {
    int64_t value = 0;
    IplNumberResult result = ipl_parse_integer(string->bytes, ipl_string_end(string), &value);
    if (result != IPL_NUMBER_OK)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "\"%.*s\" is not an integer%s",
                 ipl_excerpt_size(string->bytes, string->size), string->bytes,
                 result == IPL_NUMBER_TOO_LARGE ? " of 64 bits: overflow" : "");
    return value;
}

IplValue ipl_string_to_number(const IplType *type, const IplString *string) {
    assert(ipl_option_has_box(type->kind));
    int64_t number = 0;
    if (ipl_parse_number(type, (IplWord){ipl_string_text(string), string->size}, &number) !=
        IPL_NUMBER_OK)
        return (IplValue){.fields = NULL};
    IplValue *box = ipl_allocate_inline(1);
    box->integer = number;
    return (IplValue){.fields = box};
}

static void write_rounded_decimal(IplWriter *out, int64_t units, int own_places, int places) {
    int kept = places < own_places ? places : own_places;
    uint64_t dropped = (uint64_t)ipl_decimal_scale(own_places - kept);
    uint64_t scale = (uint64_t)ipl_decimal_scale(kept);
    uint64_t rounded =
        ((units < 0 ? 0 - (uint64_t)units : (uint64_t)units) + dropped / 2) / dropped;
    // With a precision of 0, `printf` writes no digit for a zero.
    ipl_write_format(out, "%s%" PRIu64 "%s%.*" PRIu64 "%.*d", units < 0 && rounded > 0 ? "-" : "",
                     rounded / scale, places > 0 ? "." : "", kept, rounded % scale, places - kept,
                     0);
}

const IplString *ipl_string_of_number(const IplType *type, IplValue number, int64_t places) {
    assert(type->kind == IPL_KIND_DECIMAL || type->kind == IPL_KIND_FLOAT64);
    if (places < 0 || places > IPL_MAX_FORMATTED_PLACES)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "a number can be written with 0 to %d places, but not with %" PRId64,
                 IPL_MAX_FORMATTED_PLACES, places);
    IplWriter text = {0};
    if (type->kind == IPL_KIND_DECIMAL)
        write_rounded_decimal(&text, number.integer, (int)type->count, (int)places);
    else if (isfinite(ipl_real_of_word(number.integer)))
        ipl_write_format(&text, "%.*f", (int)places, ipl_real_of_word(number.integer));
    else
        ipl_write_value(&text, IPL_NOTATION_LITERAL, type, number);
    return ipl_writer_string(&text);
}
