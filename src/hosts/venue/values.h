// One field's value, as FIX writes it. A type that FIX has no notation for goes as JSON.
#ifndef IPL_HOSTS_VENUE_VALUES_H
#define IPL_HOSTS_VENUE_VALUES_H

#include "hosts/venue/draft.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/values/strings.h"
#include "support/number.h"

// FIX allows a minus sign, digits and in a float one point, but no plus sign and no exponent.
static inline bool ipl_is_fix_number(IplWord text, size_t most_points) {
    size_t signs = text.size > 0 && *text.bytes == '-';
    size_t points = 0;
    for (size_t i = signs; i < text.size; i++)
        if (!ipl_is_digit(text.bytes[i]) && (text.bytes[i] != '.' || ++points > most_points))
            return false;
    return signs + points < text.size;
}

// Whether a field of an enum takes this as one of its other values. `type` is its union type.
bool ipl_fits_union(const char *type, IplWord text);

// Whether a field of an enum has a number in a form that FIX forbids, such as `+1` or `1e3`. That
// is an error, where any other text is only an unknown code.
bool ipl_is_misspelt_number(const char *type, bool has_int_codes, IplWord text);

// Takes the next of a field's several codes from `rest`. Returns false if none is left.
bool ipl_take_code(IplWord *rest, IplWord separator, IplWord *code);

// The slow path of ipl_read_fix_value.
IplValue ipl_read_any_value(IplDraft *draft, const IplPart *part, IplWord text);

// An unknown code and a number with too many places are noted in the draft. Any other fault is a
// run-time error. A field that the record has no place for gives zero.
static inline IplValue ipl_read_fix_value(IplDraft *draft, const IplPart *part, IplWord text) {
    if (part->form == IPL_FORM_CODE && text.size == 1 && draft->is_ascii &&
        part->case_of_byte[(uint8_t)*text.bytes] != IPL_UNLISTED)
        return (IplValue){.integer = part->case_of_byte[(uint8_t)*text.bytes]};
    if (part->form != IPL_FORM_TEXT || text.size <= 1 || !draft->is_ascii)
        return ipl_read_any_value(draft, part, text);
    IplFlatString *flat = ipl_allocate_bytes(sizeof *flat + ipl_padded_size(text.size));
    flat->string = (IplString){text.size, text.size, flat->text};
    ipl_copy_padded(flat->text, text.bytes, text.size);
    return (IplValue){.string = &flat->string};
}

int64_t ipl_read_fix_integer(const IplPart *part, IplWord text);

// For a value that is none of an enum's cases: keeps it if the field's union type allows it, and
// otherwise notes it in the draft.
IplValue ipl_read_other_case(IplDraft *draft, const IplPart *part, IplWord text);

// Returns a character from U+0000 to U+00FF for each byte.
const IplString *ipl_read_data(IplWord bytes);

// Whether each character can stand for a byte of data.
bool ipl_holds_only_bytes(const IplString *string);

// Text is written in the input's encoding.
void ipl_write_fix_value(IplWriter *out, const IplPart *part, IplValue value);

#endif
