#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "runtime/values/floats.h"
#include "support/encoding.h"
#include "support/escape.h"
#include "support/float.h"
#include "support/json.h"
#include "support/options.h"
#include "support/shell.h"
#include "support/utf8.h"

Test(text, decimals_are_parsed_exactly_or_not_at_all) {
    static const struct {
        const char *text;
        IplNumberResult result;
        int64_t value;
    } cases[] = {
        {"0.1", IPL_NUMBER_OK, 100000},
        {"-2", IPL_NUMBER_OK, -2000000},
        {"1.50000000", IPL_NUMBER_OK, 1500000},
        {"25e-6", IPL_NUMBER_OK, 25},
        {"0e999999999", IPL_NUMBER_OK, 0},
        {"-9223372036854.775808", IPL_NUMBER_OK, INT64_MIN},
        {"9223372036854.775808", IPL_NUMBER_TOO_LARGE, 0},
        {"1e999999999999999999999", IPL_NUMBER_TOO_LARGE, 0},
        {"0.0000001", IPL_NUMBER_TOO_PRECISE, 0},
        {"", IPL_NUMBER_MALFORMED, 0},
        {"1.", IPL_NUMBER_MALFORMED, 0},
        {"1e", IPL_NUMBER_MALFORMED, 0},
        {"1,5", IPL_NUMBER_MALFORMED, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = cases[i].text;
        int64_t value = 0;
        IplNumberResult result = ipl_parse_decimal(text, text + strlen(text), 6, &value);
        cr_expect(result == cases[i].result && (result != IPL_NUMBER_OK || value == cases[i].value),
                  "%s", text);
    }
}

Test(text, numbers_read_back_as_they_were_written) {
    static const int64_t values[] = {0, 1, -1, 999999, -1000000, 1230000, INT64_MAX, INT64_MIN};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        char text[IPL_NUMBER_MAX_SIZE];
        int64_t integer = 0;
        int64_t decimal = 0;
        ipl_parse_integer(text, text + ipl_format_integer(values[i], text), &integer);
        ipl_parse_decimal(text, text + ipl_format_decimal(values[i], 6, text), 6, &decimal);
        cr_expect(integer == values[i] && decimal == values[i]);
    }
}

Test(text, every_character_survives_utf8) {
    size_t wrong = 0;
    for (uint32_t character = 0; character <= 0x10FFFF; character++) {
        char bytes[IPL_UTF8_MAX_SIZE];
        uint32_t decoded = 0;
        size_t size = ipl_is_surrogate(character) ? 0 : ipl_utf8_encode(character, bytes);
        wrong += size > 0 &&
                 (ipl_utf8_decode(bytes, bytes + size, &decoded) != size || decoded != character);
    }
    cr_assert_eq(wrong, 0);
}

Test(text, malformed_utf8_is_refused) {
    static const char *const cases[] = {
        "\x80", "\xC3", "\xC3(", "\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t character = 0;
        cr_expect_eq(ipl_utf8_decode(cases[i], cases[i] + strlen(cases[i]), &character), 0);
    }
}

Test(text, every_ascii_byte_survives_its_escape) {
    for (int i = 0; i < 2 * 0x80; i++) {
        IplNotation notation = i % 2 ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
        char byte = (char)(i / 2);
        Text quoted = {.arena = &scratch_arena};
        text_add_quoted(&quoted, notation, &byte, 1);
        const char *closing = quoted.bytes + quoted.size - 1;
        cr_assert_eq(ipl_find_closing_quote(quoted.bytes, closing + 1), closing);
        char decoded[sizeof "\\u0000"];
        size_t size = 0;
        cr_assert(ipl_unescape(quoted.bytes + 1, closing, notation, decoded, &size));
        cr_assert(size == 1 && decoded[0] == byte);
    }
}

// A stride that shares no factor with a power of two reaches every exponent and all sorts of
// digits.
Test(floats, read_back_as_themselves_in_the_fewest_digits) {
    for (uint32_t bits = 1; bits < 0x7F800000; bits += 40009) {
        float value = ipl_float_of_word(bits);
        char text[IPL_NUMBER_MAX_SIZE];
        size_t size = ipl_format_float(value, text);
        float again = 0;
        bool reads_back =
            ipl_parse_float(text, text + size, &again) == IPL_NUMBER_OK && again == value;
        char nearest[IPL_NUMBER_MAX_SIZE];
        for (int decimals = 0; snprintf(nearest, sizeof nearest, "%.*e", decimals, value) &&
                               strtof(nearest, NULL) != value;)
            decimals++;
        if (!reads_back || strtod(nearest, NULL) != strtod(text, NULL))
            cr_assert_fail("%s is written as %s", nearest, text);
    }
}

// The nearest number of eight digits, 1.2621774e-29, is another float.
Test(floats, use_the_wider_gap_above_a_power_of_two) {
    char text[IPL_NUMBER_MAX_SIZE];
    ipl_format_float(0x1p-96F, text);
    cr_assert_str_eq(text, "1.2621775e-29");
}

// The texts are Python's. They have the least and greatest doubles, both ends of the plain layout,
// and a power of two for which the nearest 16 digits are another double.
Test(floats, a_double_is_written_in_the_fewest_digits) {
    static const char *const texts[] = {"0.0",
                                        "-0.0",
                                        "3.0",
                                        "0.1",
                                        "0.30000000000000004",
                                        "1e+16",
                                        "9999999999999998.0",
                                        "0.0001",
                                        "9.999e-05",
                                        "2e-08",
                                        "5e-324",
                                        "2.2250738585072014e-308",
                                        "-1.7976931348623157e+308",
                                        "1e+23",
                                        "5.684341886080802e-14",
                                        "9007199254740992.0",
                                        "nan",
                                        "inf",
                                        "-inf"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char text[IPL_NUMBER_MAX_SIZE];
        cr_expect_eq(ipl_format_double(strtod(texts[i], NULL), text), strlen(texts[i]));
        cr_expect_str_eq(text, texts[i]);
    }
}

Test(floats, a_real_reads_back_from_its_text) {
    static const char *const texts[] = {
        "0", "-3", "0.1", "0.3333333333333333", "1e+26", "1e-300", "9007199254740992"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        double value = 0;
        char text[IPL_NUMBER_MAX_SIZE];
        cr_assert_eq(ipl_parse_real(texts[i], strchr(texts[i], '\0'), &value), IPL_NUMBER_OK);
        ipl_format_real(value, text);
        cr_expect_str_eq(text, texts[i]);
    }
}

Test(floats, a_real_is_only_ever_a_finite_decimal) {
    static const char *const texts[] = {"", "-", ".", "1e", "0x10", "inf", "nan", "1.5f", "1e999"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_neq(ipl_parse_real(texts[i], strchr(texts[i], '\0'), &(double){0}), IPL_NUMBER_OK,
                      "`%s` is taken for a number", texts[i]);
}

static void decode_in_two(const char *name, const char *bytes, size_t size, size_t split,
                          Text *out) {
    IplEncoding encoding;
    cr_assert(ipl_encoding_open(&encoding, name));
    size_t read = ipl_decode(&encoding, bytes, split, false, text_writer(out));
    ipl_decode(&encoding, bytes + read, size - read, true, text_writer(out));
    ipl_encoding_close(&encoding);
}

Test(text, decoding_gives_the_same_wherever_a_read_ends) {
#define BYTES(literal) literal, sizeof(literal) - 1
    static const struct {
        const char *encoding;
        const char *bytes;
        size_t size;
        const char *text;
    } cases[] = {
        {"ISO-8859-2", BYTES("\xB3\xF3\x64\xBC"), "łódź"},
        {"SHIFT_JIS", BYTES("\x95\x5C!"), "表!"},
        {"UTF-16LE", BYTES("\x3D\xD8\x00\xDE\n\0"), "😀\n"},
        {"UTF-32BE", BYTES("\0\0\0z"), "z"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (size_t split = 0; split <= cases[i].size; split++) {
            Text out = {.arena = &scratch_arena};
            decode_in_two(cases[i].encoding, cases[i].bytes, cases[i].size, split, &out);
            cr_assert_str_eq(text_string(&out), cases[i].text, "case %zu, split at %zu", i, split);
        }
    }
}

static Text drained = {.arena = &scratch_arena};

static void keep_drained(const char *bytes, size_t size) {
    text_add_bytes(&drained, bytes, size);
}

Test(text, a_writer_that_drains_keeps_the_order_of_pieces_of_any_size) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyz";
    char buffer[8];
    IplWriter out = {buffer, 0, sizeof buffer, &(IplBacking){.drain = keep_drained}};
    Text expected = {.arena = &scratch_arena};
    for (size_t size = 0; size < sizeof letters; size++) {
        ipl_write(&out, letters, size);
        ipl_write_quoted(&out, IPL_NOTATION_JSON, letters, size);
        text_format(&expected, "%.*s\"%.*s\"", (int)size, letters, (int)size, letters);
    }
    ipl_writer_flush(&out);
    cr_assert_str_eq(text_string(&drained), text_string(&expected));
}

Test(text, formatting_is_whole_at_every_length) {
    for (int width = 1; width < 600; width++) {
        Text text = {.arena = &scratch_arena};
        text_add(&text, "<");
        text_format(&text, "%*d", width, 7);
        cr_assert_str_eq(text_string(&text), arena_format(&scratch_arena, "<%*d", width, 7));
    }
}

Test(text, json_gets_its_commas_and_escapes_at_every_depth) {
    Text items = {.arena = &scratch_arena};
    for (int64_t i = -1; i <= 0; i++) {
        IplJson item = ipl_json_items(text_writer(&items));
        ipl_json_integer(&item, i);
    }
    Text text = {.arena = &scratch_arena};
    IplJson json = ipl_json_new(text_writer(&text));
    ipl_json_begin_object(&json);
    ipl_json_begin_array(ipl_json_key(&json, "a\"b"));
    ipl_json_begin_object(&json);
    ipl_json_end_object(&json);
    ipl_json_array_of(&json, &items.writer);
    ipl_json_text(&json, NULL);
    ipl_json_end_array(&json);
    ipl_json_text(ipl_json_key(&json, ""), "é\x01\n\xFF");
    ipl_json_bool(ipl_json_key(&json, "c"), false);
    ipl_json_end_object(&json);
    cr_assert_str_eq(
        text_string(&text),
        "{\"a\\\"b\": [{}, [-1, 0], null], \"\": \"é\\u0001\\n\uFFFD\", \"c\": false}");
}

Test(text, options_are_told_from_other_words) {
    static const IplOption rows[] = {{"--size", "N", NULL}, {"--time", NULL, NULL}, {0}};
    char *words[] = {"--time", "--size", "--", "--size=a=b", "--siz", "--", "--time", "--", NULL};
    IplOptionParser parser = {IPL_OPTION_TABLE(rows), .next = words};
    Text seen = {.arena = &scratch_arena};
    for (IplOptionWord word; ipl_options_next(&parser, &word);) {
        if (word.option && ipl_options_take_value(&parser, &word))
            text_format(&seen, "%zu(%s) ", word.row, word.value ? word.value : "");
        else
            text_format(&seen, "%s ", word.ends_options ? "end" : word.text);
    }
    cr_assert_str_eq(text_string(&seen), "1() 0(--) 0(a=b) --siz end --time -- ");
}
