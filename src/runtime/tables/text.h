// The runtime's functions for strings and times, and for comparing and printing any value.
#ifndef IPL_RUNTIME_TABLES_TEXT_H
#define IPL_RUNTIME_TABLES_TEXT_H

// clang-format off
#define IPL_FUNCTIONS_FOR_TEXT(X) \
    X(time_new,                 (INT, LIST, ANY),          STRING,  IPL_FAILS) \
    X(time_part,                (INT, STRING),             STRING,  IPL_EXHAUSTS) \
    X(time_add,                 (STRING, STRING),          STRING,  IPL_FAILS) \
    X(time_subtract,            (STRING, STRING),          STRING,  IPL_FAILS) \
    X(duration_new,             (INT, INT),                STRING,  IPL_EXHAUSTS) \
    X(duration_count,           (STRING, INT),             INT,     IPL_FAILS) \
    X(duration_negate,          (STRING),                  STRING,  IPL_FAILS) \
    X(now,                      (NOTHING),                 STRING,  IPL_DOES_IO) \
    X(compare,                  (TYPE, ANY, ANY),          INT,     IPL_EXHAUSTS) \
    X(equal,                    (TYPE, ANY, ANY),          BOOL,    IPL_EXHAUSTS) \
    X(string_length,            (STRING),                  INT,     IPL_PURE) \
    X(string_equal,             (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_compare,           (STRING, STRING),          INT,     IPL_PURE) \
    X(string_concat,            (STRING, STRING, OWNERSHIP), STRING, IPL_EXHAUSTS | IPL_SHARES) \
    X(string_prepend,           (STRING, STRING, OWNERSHIP), STRING, IPL_EXHAUSTS | IPL_SHARES) \
    X(string_slice,             (STRING, INT, INT, OWNERSHIP), STRING,  IPL_FAILS) \
    X(string_index,             (STRING, STRING),          INT,     IPL_PURE) \
    X(string_contains,          (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_starts,            (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_ends,              (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_replace,           (STRING, STRING, STRING),  STRING,  IPL_EXHAUSTS) \
    X(string_size,              (STRING),                  INT,     IPL_PURE) \
    X(string_next_char,         (STRING, INT, FLAG),       STRING,  IPL_EXHAUSTS) \
    X(string_chars,             (STRING),                  LIST,    IPL_EXHAUSTS) \
    X(string_split,             (STRING, STRING),          LIST,    IPL_EXHAUSTS) \
    X(string_join,              (LIST, STRING),            STRING,  IPL_EXHAUSTS) \
    X(string_trim,              (STRING, OWNERSHIP),       STRING,  IPL_EXHAUSTS) \
    X(string_words,             (STRING),                  LIST,    IPL_EXHAUSTS) \
    X(string_upper,             (STRING),                  STRING,  IPL_EXHAUSTS) \
    X(string_lower,             (STRING),                  STRING,  IPL_EXHAUSTS) \
    X(string_repeat,            (STRING, INT),             STRING,  IPL_FAILS) \
    X(string_of_code,           (INT),                     STRING,  IPL_FAILS) \
    X(string_to_code,           (STRING),                  INT,     IPL_FAILS) \
    X(string_of_int,            (INT),                     STRING,  IPL_EXHAUSTS) \
    X(string_to_int,            (STRING),                  INT,     IPL_FAILS) \
    X(string_of_number,         (TYPE, ANY, INT),          STRING,  IPL_FAILS) \
    X(string_to_number,         (TYPE, STRING),            OPTION,  IPL_EXHAUSTS) \
    X(parse_csv,                (STRING, STRING),          LIST,    IPL_FAILS) \
    X(from_json,                (TYPE, STRING),            ANY,     IPL_FAILS) \
    X(to_string,                (TYPE, ANY),               STRING,  IPL_EXHAUSTS | IPL_SHARES) \
    X(to_json,                  (TYPE, ANY),               STRING,  IPL_FAILS) \
    X(print,                    (TYPE, ANY),               NOTHING, IPL_DOES_IO) \
    X(print_result,             (TYPE, ANY),               NOTHING, IPL_DOES_IO)
// clang-format on

#endif
