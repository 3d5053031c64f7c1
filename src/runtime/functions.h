// The runtime functions that compiled code may call, declared once. This table gives the IR its
// signatures and effects, code generation its declarations, and the JIT its addresses.
//
// A signature has a letter for each parameter, a colon, and a letter for the result:
//     i int    b bool    d decimal    s string    l list    e set    m map    y dynamic
//     v any value, passed as one word             f a float64, passed as one word
//     t the description of a type
//     c the address of an IplClaim, or null. It comes last, and the IR may leave it out
//     - nothing                                   ! the call never returns
#ifndef IPL_RUNTIME_FUNCTIONS_H
#define IPL_RUNTIME_FUNCTIONS_H

#include "runtime/program.h"

typedef enum {
    IPL_PURE = 0,
    // It can run out of memory or stack, and so needs a position. That is no effect of the
    // program's own: an optimisation may do away with it.
    IPL_EXHAUSTS = 1 << 0,
    IPL_FAILS = 1 << 1,
    IPL_DOES_IO = 1 << 2, // Or it reads or changes anything else that is mutable.
    // Its result may be, or hold on to, a string, set or map that it was given.
    IPL_SHARES = 1 << 3,
    IPL_CHANGES = 1 << 4, // Like IPL_DOES_IO, but it needs no position.
} IplTraits;

// clang-format off
#define IPL_RUNTIME_FUNCTIONS(X) \
    X(ALLOCATE,          ipl_allocate,                 "i:l",     IPL_EXHAUSTS) \
    X(NOTE_SLOT,         ipl_heap_note_slot,           "yy:-",    IPL_EXHAUSTS) \
    X(FAIL,              ipl_fail,                     "s:!",     IPL_FAILS) \
    X(FAIL_OVERFLOW,     ipl_fail_overflow,            ":!",      IPL_FAILS) \
    X(FAIL_OVERFLOW32,   ipl_fail_overflow32,          ":!",      IPL_FAILS) \
    X(FAIL_DIVISION,     ipl_fail_division,            ":!",      IPL_FAILS) \
    X(FAIL_STACK,        ipl_fail_stack,               ":!",      IPL_FAILS) \
    X(FAIL_STEPS,        ipl_fail_steps,               ":!",      IPL_FAILS) \
    X(FAIL_INDEX,        ipl_fail_index,               "ii:!",    IPL_FAILS) \
    X(FAIL_ABOUT,        ipl_fail_about,               "syy:!",   IPL_FAILS) \
    X(FAIL_THROWN,       ipl_fail_thrown,              "y:!",     IPL_FAILS) \
    X(THROW_NEW,         ipl_throw_new,                "ysi:y",   IPL_DOES_IO | IPL_SHARES) \
    X(THROW_VALUE,       ipl_throw_value,              "y:y",     IPL_PURE) \
    X(TRAIL_ENTER,       ipl_trail_enter,              "is:-",    IPL_DOES_IO) \
    X(TRAIL_LEAVE,       ipl_trail_leave,              "i:-",     IPL_DOES_IO) \
    X(ARRAY_NEW,         ipl_array_new,                "iiy:y",   IPL_FAILS | IPL_SHARES) \
    X(SHALLOW_COPY,      ipl_shallow_copy,             "y:y",     IPL_DOES_IO) \
    X(FLOAT_REMAINDER,   ipl_float_remainder,          "ii:i",    IPL_PURE) \
    X(REAL_ADD,          ipl_real_add,                 "ff:f",    IPL_CHANGES) \
    X(REAL_SUBTRACT,     ipl_real_subtract,            "ff:f",    IPL_CHANGES) \
    X(REAL_DIVIDE,       ipl_real_divide,              "ff:f",    IPL_PURE) \
    X(REAL_POWER,        ipl_real_power,               "ff:f",    IPL_PURE) \
    X(REAL_MINIMUM,      ipl_real_minimum,             "ff:f",    IPL_PURE) \
    X(REAL_MAXIMUM,      ipl_real_maximum,             "ff:f",    IPL_PURE) \
    X(REAL_FLOOR,        ipl_real_floor,               "f:f",     IPL_PURE) \
    X(REAL_CEILING,      ipl_real_ceiling,             "f:f",     IPL_PURE) \
    X(REAL_SQRT,         ipl_real_sqrt,                "f:f",     IPL_PURE) \
    X(REAL_LN,           ipl_real_ln,                  "f:f",     IPL_PURE) \
    X(REAL_EXP,          ipl_real_exp,                 "f:f",     IPL_PURE) \
    X(REAL_SIN,          ipl_real_sin,                 "f:f",     IPL_PURE) \
    X(REAL_COS,          ipl_real_cos,                 "f:f",     IPL_PURE) \
    X(REAL_TAN,          ipl_real_tan,                 "f:f",     IPL_PURE) \
    X(REAL_LESS,         ipl_real_less,                "ff:b",    IPL_PURE) \
    X(REAL_AT_MOST,      ipl_real_at_most,             "ff:b",    IPL_PURE) \
    X(REAL_EQUAL,        ipl_real_equal,               "ff:b",    IPL_PURE) \
    X(REAL_DIVIDES,      ipl_real_divides,             "ff:b",    IPL_PURE) \
    X(BOUNDS,            ipl_bounds,                   ":v",      IPL_CHANGES) \
    X(BOUNDS_NARROW,     ipl_bounds_narrow,            "iif:-",   IPL_CHANGES) \
    X(BOUNDS_EXCLUDE,    ipl_bounds_exclude,           "iif:-",   IPL_CHANGES) \
    X(BOUNDS_INFINITE,   ipl_bounds_infinite,          "ii:-",    IPL_CHANGES) \
    X(SEARCH_BEGIN,      ipl_search_begin,             "ii:-",    IPL_CHANGES) \
    X(SEARCH_NEXT,       ipl_search_next,              "b:b",     IPL_CHANGES) \
    X(CHECKER_MEMORY,    ipl_checker_memory,           ":v",      IPL_CHANGES) \
    X(OVERRUN,           ipl_overrun,                  "i:-",     IPL_CHANGES) \
    X(POLL,              ipl_poll,                     ":-",      IPL_CHANGES) \
    X(JUDGE,             ipl_judge,                    "ii:b",    IPL_CHANGES) \
    X(CHOOSE,            ipl_choose,                   "i:i",     IPL_CHANGES) \
    X(SETTLE,            ipl_settle,                   "ii:-",    IPL_CHANGES) \
    X(RETRY,             ipl_retry,                    ":b",      IPL_CHANGES) \
    X(LOOP_ENTER,        ipl_loop_enter,               ":i",      IPL_CHANGES) \
    X(LOOP_ROUND,        ipl_loop_round,               "ii:b",    IPL_DOES_IO) \
    X(OFFER,             ipl_offer,                    ":-",      IPL_CHANGES) \
    X(OFFER_ALL,         ipl_offer_all,                ":-",      IPL_CHANGES) \
    X(RUN_VISIT,         ipl_run_visit,                "i:-",     IPL_CHANGES) \
    X(FUTURE_BEGIN,      ipl_future_begin,             "i:i",     IPL_CHANGES) \
    X(FUTURE_NOTE,       ipl_future_note,              "iii:i",   IPL_CHANGES) \
    X(FUTURE_TRUTH,      ipl_future_truth,             "ii:i",    IPL_CHANGES) \
    X(SEND,              ipl_venue_send,               "iv:-",    IPL_DOES_IO | IPL_FAILS) \
    X(FRESH,             ipl_fresh,                    ":i",      IPL_CHANGES) \
    X(TIME_NEW,          ipl_time_new,                 "ilv:s",   IPL_FAILS) \
    X(TIME_PART,         ipl_time_part,                "is:s",    IPL_EXHAUSTS) \
    X(COMPARE,           ipl_compare,                  "tvv:i",   IPL_EXHAUSTS) \
    X(DECIMAL_MULTIPLY,  ipl_decimal_multiply,         "ddi:d",   IPL_FAILS) \
    X(DECIMAL_DIVIDE,    ipl_decimal_divide,           "ddi:d",   IPL_FAILS) \
    X(LIST_DROP,         ipl_list_drop,                "il:l",    IPL_PURE) \
    X(LIST_NTH,          ipl_list_nth,                 "il:v",    IPL_FAILS) \
    X(LIST_ITEM,         ipl_list_item,                "il:v",    IPL_FAILS) \
    X(LIST_SAME_LENGTH,  ipl_list_require_same_length, "ill:-",   IPL_FAILS) \
    X(LIST_SORT,         ipl_list_sort,                "tll:l",   IPL_EXHAUSTS) \
    X(LIST_GROUP,        ipl_list_group,               "tll:l",   IPL_EXHAUSTS) \
    X(SERIES_LENGTH,     ipl_series_length,            "iii:i",   IPL_FAILS) \
    X(SET_OF_LIST,       ipl_set_of_list,              "tl:e",    IPL_EXHAUSTS) \
    X(SET_INSERT,        ipl_set_insert,               "tevc:e",  IPL_EXHAUSTS | IPL_SHARES) \
    X(SET_REMOVE,        ipl_set_remove,               "tevc:e",  IPL_EXHAUSTS | IPL_SHARES) \
    X(SET_CONTAINS,      ipl_set_contains,             "tve:b",   IPL_EXHAUSTS) \
    X(SET_IS_SUBSET,     ipl_set_is_subset,            "tee:b",   IPL_EXHAUSTS) \
    X(SET_SIZE,          ipl_set_size,                 "e:i",     IPL_PURE) \
    X(SET_TO_LIST,       ipl_set_to_list,              "e:l",     IPL_EXHAUSTS) \
    X(MAP_OF_LIST,       ipl_map_of_list,              "tlv:m",   IPL_EXHAUSTS | IPL_SHARES) \
    X(MAP_INSERT,        ipl_map_insert,               "tmvvc:m", IPL_EXHAUSTS | IPL_SHARES) \
    X(MAP_REMOVE,        ipl_map_remove,               "tmvc:m",  IPL_EXHAUSTS | IPL_SHARES) \
    X(MAP_GET,           ipl_map_get,                  "tmv:v",   IPL_EXHAUSTS) \
    X(MAP_FALLBACK,      ipl_map_fallback,             "m:v",     IPL_PURE) \
    X(MAP_KEYS,          ipl_map_keys,                 "m:l",     IPL_EXHAUSTS) \
    X(STRING_LENGTH,     ipl_string_length,            "s:i",     IPL_PURE) \
    X(STRING_EQUAL,      ipl_string_equal,             "ss:b",    IPL_PURE) \
    X(STRING_COMPARE,    ipl_string_compare,           "ss:i",    IPL_PURE) \
    X(STRING_CONCAT,     ipl_string_concat,            "ssc:s",   IPL_EXHAUSTS) \
    X(STRING_SLICE,      ipl_string_slice,             "sii:s",   IPL_FAILS) \
    X(STRING_INDEX,      ipl_string_index,             "ss:i",    IPL_PURE) \
    X(STRING_CONTAINS,   ipl_string_contains,          "ss:b",    IPL_PURE) \
    X(STRING_STARTS,     ipl_string_starts,            "ss:b",    IPL_PURE) \
    X(STRING_ENDS,       ipl_string_ends,              "ss:b",    IPL_PURE) \
    X(STRING_REPLACE,    ipl_string_replace,           "sss:s",   IPL_EXHAUSTS) \
    X(STRING_CHARS,      ipl_string_chars,             "s:l",     IPL_EXHAUSTS) \
    X(STRING_SPLIT,      ipl_string_split,             "ss:l",    IPL_EXHAUSTS) \
    X(STRING_JOIN,       ipl_string_join,              "ls:s",    IPL_EXHAUSTS) \
    X(STRING_OF_INT,     ipl_string_of_int,            "i:s",     IPL_EXHAUSTS) \
    X(STRING_TO_INT,     ipl_string_to_int,            "s:i",     IPL_FAILS) \
    X(TO_STRING,         ipl_to_string,                "tv:s",    IPL_EXHAUSTS | IPL_SHARES) \
    X(PRINT,             ipl_print,                    "tv:-",    IPL_DOES_IO) \
    X(PRINT_RESULT,      ipl_print_result,             "tv:-",    IPL_DOES_IO) \
    X(COLLECT,           ipl_collect,                  "iisy:-",  IPL_DOES_IO) \
    X(INPUT_LINES,       ipl_input_lines,              ":l",      IPL_DOES_IO)

// The runtime's variables that compiled code reads and writes in place.
#define IPL_RUNTIME_VARIABLES(X) \
    X(ASCII,       ipl_ascii_strings) \
    X(REGIONS,     ipl_regions) \
    X(SITE,        ipl_site) \
    X(STACK_LIMIT, ipl_stack_limit) \
    X(STEPS_LEFT,  ipl_steps_left) \
    X(TRAIL,       ipl_trail)

// The hosts that a program's `main` may hand it to. The first is the usual one. The last column
// says whether the program needs the maths part of the C library, which takes time to load.
#define IPL_HOSTS(X) \
    X(CALL,   ipl_call_host,   false) \
    X(BOUNDS, ipl_bounds_host, true) \
    X(STATES, ipl_states_host, false) \
    X(VENUE,  ipl_venue_host,  false) \
    X(PROMPT, ipl_prompt_host, false)
// clang-format on

#define IPL_FUNCTION_ID(id, symbol, signature, traits) RT_##id,
typedef enum {
    IPL_RUNTIME_FUNCTIONS(IPL_FUNCTION_ID) RT_FUNCTION_COUNT
} IplFunctionId;

#define IPL_VARIABLE_ID(id, symbol) RT_##id,
typedef enum {
    IPL_RUNTIME_VARIABLES(IPL_VARIABLE_ID) RT_VARIABLE_COUNT
} IplVariableId;

#define IPL_HOST_ID(id, symbol, needs_maths) HOST_##id,
typedef enum {
    IPL_HOSTS(IPL_HOST_ID) HOST_COUNT
} IplHostId;

typedef struct {
    const char *name;
    const char *signature;
    IplTraits traits;
    void (*address)(void);
} IplFunction;

typedef struct {
    const char *name;
    void *address;
} IplVariable;

typedef struct {
    const char *name;
    int (*run)(const IplProgram *program, int argc, char **argv); // Returns the exit status.
    bool needs_maths;
} IplHostRow;

extern const IplFunction ipl_functions[RT_FUNCTION_COUNT];
extern const IplVariable ipl_variables[RT_VARIABLE_COUNT];
extern const IplHostRow ipl_hosts[HOST_COUNT];

#endif
