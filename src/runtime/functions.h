// The functions and variables of the runtime that compiled code may use. signature.h explains the
// rows. A function that only one host needs is in that host's schema.
#ifndef IPL_RUNTIME_FUNCTIONS_H
#define IPL_RUNTIME_FUNCTIONS_H

#include "runtime/signature.h"

// clang-format off
#define IPL_RUNTIME_FUNCTIONS(X) \
    X(allocate,                 (SIZE),                    ADDRESS, IPL_EXHAUSTS) \
    X(heap_note_slot,           (ADDRESS, POINTEE),        NOTHING, IPL_EXHAUSTS) \
    X(fail,                     (STRING),                  NEVER,   IPL_FAILS) \
    X(fail_overflow,            (NOTHING),                 NEVER,   IPL_FAILS) \
    X(fail_overflow32,          (NOTHING),                 NEVER,   IPL_FAILS) \
    X(fail_division,            (NOTHING),                 NEVER,   IPL_FAILS) \
    X(fail_stack,               (NOTHING),                 NEVER,   IPL_FAILS) \
    X(fail_steps,               (NOTHING),                 NEVER,   IPL_FAILS) \
    X(fail_index,               (INT, INT),                NEVER,   IPL_FAILS) \
    X(fail_about,               (STRING, DYNAMIC, DYNAMIC), NEVER,  IPL_FAILS) \
    X(fail_thrown,              (THROW),                   NEVER,   IPL_FAILS) \
    X(throw_new,                (DYNAMIC, STRING, INT),    THROW,   IPL_DOES_IO | IPL_SHARES) \
    X(throw_value,              (THROW),                   DYNAMIC, IPL_PURE) \
    X(call_chain_enter,              (INT, STRING),             NOTHING, IPL_DOES_IO) \
    X(call_chain_leave,              (INT),                     NOTHING, IPL_DOES_IO) \
    X(array_new,                (INT, INT, DYNAMIC),       DYNAMIC, IPL_FAILS | IPL_SHARES) \
    X(shallow_copy,             (DYNAMIC),                 DYNAMIC, IPL_DOES_IO) \
    X(float_remainder,          (INT, INT),                INT,     IPL_PURE) \
    X(fresh,                    (NOTHING),                 INT,     IPL_CHANGES) \
    X(time_new,                 (INT, LIST, ANY),          STRING,  IPL_FAILS) \
    X(time_part,                (INT, STRING),             STRING,  IPL_EXHAUSTS) \
    X(compare,                  (TYPE, ANY, ANY),          INT,     IPL_EXHAUSTS) \
    X(decimal_multiply,         (DECIMAL, DECIMAL, INT),   DECIMAL, IPL_FAILS) \
    X(decimal_divide,           (DECIMAL, DECIMAL, INT),   DECIMAL, IPL_FAILS) \
    X(list_drop,                (INT, LIST),               LIST,    IPL_PURE) \
    X(list_nth,                 (INT, LIST),               ANY,     IPL_FAILS) \
    X(list_item,                (INT, LIST),               ANY,     IPL_FAILS) \
    X(list_require_same_length, (INT, LIST, LIST),         NOTHING, IPL_FAILS) \
    X(list_sort,                (TYPE, LIST, LIST),        LIST,    IPL_EXHAUSTS) \
    X(list_group,               (TYPE, LIST, LIST),        LIST,    IPL_EXHAUSTS) \
    X(series_length,            (INT, INT, INT),           INT,     IPL_FAILS) \
    X(set_of_list,              (TYPE, LIST),              SET,     IPL_EXHAUSTS) \
    X(set_insert,               (TYPE, SET, ANY, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(set_remove,               (TYPE, SET, ANY, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(set_contains,             (TYPE, ANY, SET),          BOOL,    IPL_EXHAUSTS) \
    X(set_is_subset,            (TYPE, SET, SET),          BOOL,    IPL_EXHAUSTS) \
    X(set_size,                 (SET),                     INT,     IPL_PURE) \
    X(set_to_list,              (SET),                     LIST,    IPL_EXHAUSTS) \
    X(map_of_list,              (TYPE, LIST, ANY),         MAP,     IPL_EXHAUSTS | IPL_SHARES) \
    X(map_insert,               (TYPE, MAP, ANY, ANY, OWNERSHIP), MAP, IPL_EXHAUSTS | IPL_SHARES) \
    X(map_remove,               (TYPE, MAP, ANY, OWNERSHIP), MAP, IPL_EXHAUSTS | IPL_SHARES) \
    X(map_get,                  (TYPE, MAP, ANY),          ANY,     IPL_EXHAUSTS) \
    X(map_fallback,             (MAP),                     ANY,     IPL_PURE) \
    X(map_keys,                 (MAP),                     LIST,    IPL_EXHAUSTS) \
    X(string_length,            (STRING),                  INT,     IPL_PURE) \
    X(string_equal,             (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_compare,           (STRING, STRING),          INT,     IPL_PURE) \
    X(string_concat,            (STRING, STRING, OWNERSHIP), STRING, IPL_EXHAUSTS) \
    X(string_slice,             (STRING, INT, INT),        STRING,  IPL_FAILS) \
    X(string_index,             (STRING, STRING),          INT,     IPL_PURE) \
    X(string_contains,          (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_starts,            (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_ends,              (STRING, STRING),          BOOL,    IPL_PURE) \
    X(string_replace,           (STRING, STRING, STRING),  STRING,  IPL_EXHAUSTS) \
    X(string_chars,             (STRING),                  LIST,    IPL_EXHAUSTS) \
    X(string_split,             (STRING, STRING),          LIST,    IPL_EXHAUSTS) \
    X(string_join,              (LIST, STRING),            STRING,  IPL_EXHAUSTS) \
    X(string_of_int,            (INT),                     STRING,  IPL_EXHAUSTS) \
    X(string_to_int,            (STRING),                  INT,     IPL_FAILS) \
    X(to_string,                (TYPE, ANY),               STRING,  IPL_EXHAUSTS | IPL_SHARES) \
    X(print,                    (TYPE, ANY),               NOTHING, IPL_DOES_IO) \
    X(print_result,             (TYPE, ANY),               NOTHING, IPL_DOES_IO) \
    X(collect,                  (INT, INT, STRING, DYNAMIC), NOTHING, IPL_DOES_IO) \
    X(input_lines,              (NOTHING),                 LIST,    IPL_DOES_IO)

// The runtime's variables that compiled code reads and writes in place.
#define IPL_RUNTIME_VARIABLES(X) \
    X(ASCII,       ipl_ascii_strings) \
    X(REGIONS,     ipl_regions) \
    X(SITE,        ipl_site) \
    X(STACK_LIMIT, ipl_stack_limit) \
    X(STEPS_LEFT,  ipl_steps_left) \
    X(CALL_CHAIN,  ipl_call_chain)
// clang-format on

IPL_RUNTIME_FUNCTIONS(IPL_DECLARE_FUNCTION)

extern const IplFunction *const ipl_functions[]; // NULL ends them.

#define IPL_VARIABLE_ID(id, symbol) RT_##id,
typedef enum {
    IPL_RUNTIME_VARIABLES(IPL_VARIABLE_ID) RT_VARIABLE_COUNT
} IplVariableId;

typedef struct {
    const char *name;
    void *address;
} IplVariable;

extern const IplVariable ipl_variables[RT_VARIABLE_COUNT];

#endif
