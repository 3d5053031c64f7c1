// The routines that handle several bytes or digits at once, against plain ones that do not.
#include <criterion/criterion.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "hosts/venue/message.h"
#include "support/bytes.h"
#include "support/escape.h"
#include "support/number.h"

enum {
    LONGEST = 70,
    ROOM = 512,
};

static void check_number(int64_t value, int places) {
    char wanted[ROOM];
    char digits[IPL_NUMBER_MAX_SIZE + 1];
    digits[ipl_format_integer(value, digits)] = '\0';
    snprintf(wanted, sizeof wanted, "%" PRId64, value);
    cr_assert_str_eq(digits, wanted);

    uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    uint64_t scale = (uint64_t)ipl_decimal_scale(places);
    int size = snprintf(wanted, sizeof wanted, "%s%" PRIu64 ".%0*" PRIu64, value < 0 ? "-" : "",
                        magnitude / scale, places, magnitude % scale);
    while (wanted[size - 1] == '0' && wanted[size - 2] != '.')
        wanted[--size] = '\0';
    digits[ipl_format_decimal(value, places, digits)] = '\0';
    cr_assert_str_eq(digits, wanted);

    wanted[magnitude % scale == 0 ? size - 2 : size] = '\0';
    digits[ipl_format_shortest(value, places, digits)] = '\0';
    cr_assert_str_eq(digits, wanted);
}

Test(spelling, numbers_of_every_length_are_written_as_printf_writes_them) {
    for (int places = 0; places <= IPL_MAX_DECIMAL_PLACES; places++) {
        check_number(INT64_MIN, places);
        check_number(INT64_MAX, places);
        for (int power = 0; power <= 18; power++)
            for (int64_t near = -1; near <= 1; near++) {
                check_number(ipl_decimal_scale(power) + near, places);
                check_number(INT64_C(-1234567890123456789) / ipl_decimal_scale(power), places);
            }
    }
    for (int64_t value = 0; value < 2000; value++)
        check_number(value, 3);
}

// The text has just its own room, so that a sanitizer sees any read beyond it.
static char *letters(size_t size) {
    char *text = malloc(size > 0 ? size : 1);
    for (size_t i = 0; i < size; i++)
        text[i] = (char)('a' + i % 26);
    return text;
}

Test(spelling, texts_of_every_size_are_copied_and_summed_whole) {
    for (size_t size = 0; size <= LONGEST; size++) {
        char *text = letters(size);
        char wanted[ROOM] = {0};
        char copy[ROOM] = {0};
        memcpy(wanted, text, size);
        ipl_copy_bytes(copy, text, size);
        cr_assert_arr_eq(copy, wanted, sizeof copy);
        memset(copy, '?', sizeof copy);
        ipl_copy_padded(copy, text, size);
        cr_assert_arr_eq(copy, wanted, ipl_padded_size(size));
        cr_assert_eq(copy[ipl_padded_size(size)], '?');
        unsigned sum = 0;
        for (size_t i = 0; i < size; i++)
            sum += (unsigned char)text[i];
        cr_assert_eq(ipl_checksum(text, size), sum % 256);
        free(text);
    }
}

static size_t quoted_size(const char *text, size_t size) {
    char room[ROOM];
    IplWriter out = {room, .capacity = sizeof room, &ipl_discarding_backing};
    ipl_write_quoted(&out, IPL_NOTATION_JSON, text, size);
    return out.size;
}

Test(spelling, an_odd_byte_is_noticed_at_every_place) {
    for (size_t size = 1; size <= LONGEST; size++) {
        char *text = letters(size);
        char *plain = letters(size);
        cr_assert(ipl_are_ascii(text, size) && ipl_are_same_bytes(text, plain, size));
        cr_assert_eq(quoted_size(text, size), size + 2);
        for (size_t at = 0; at < size; at++) {
            for (const char *odd = "\"\\\x1f\x7f\x80\xff"; *odd; odd++) {
                text[at] = *odd;
                cr_assert_gt(quoted_size(text, size), size + 2);
                cr_assert_not(ipl_are_same_bytes(text, plain, size));
                cr_assert_eq(ipl_are_ascii(text, size), (unsigned char)*odd < 0x80);
            }
            text[at] = plain[at];
        }
        free(text);
        free(plain);
    }
}
