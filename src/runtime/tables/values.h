// The runtime's functions for allocation, numbers, arrays and dynamic values.
#ifndef IPL_RUNTIME_TABLES_VALUES_H
#define IPL_RUNTIME_TABLES_VALUES_H

// clang-format off
#define IPL_FUNCTIONS_FOR_VALUES(X) \
    X(allocate,                 (SIZE),                    ADDRESS, IPL_EXHAUSTS) \
    X(allocate_scalars,         (SIZE),                    ADDRESS, IPL_EXHAUSTS) \
    X(heap_note_slot,           (ADDRESS, POINTEE),        NOTHING, IPL_EXHAUSTS) \
    X(heap_note_store,          (ADDRESS),                 NOTHING, IPL_EXHAUSTS) \
    X(array_new,                (INT, INT, DYNAMIC),       DYNAMIC, IPL_FAILS | IPL_SHARES) \
    X(object_new,               (INT, DYNAMIC),            DYNAMIC, IPL_DOES_IO) \
    X(shallow_copy,             (DYNAMIC),                 DYNAMIC, IPL_DOES_IO) \
    X(vector_new,               (TYPE),                    VECTOR,  IPL_EXHAUSTS) \
    X(vector_filled,            (TYPE, INT, ANY),          VECTOR,  IPL_FAILS | IPL_SHARES) \
    X(vector_from_list,         (TYPE, LIST),              VECTOR,  IPL_EXHAUSTS | IPL_SHARES) \
    X(vector_copy,              (ITEMS),                   VECTOR,  IPL_EXHAUSTS) \
    X(vector_grow,              (VECTOR),                  NOTHING, IPL_DOES_IO) \
    X(fail_pop,                 (NOTHING),                 NEVER,   IPL_FAILS) \
    X(float_remainder,          (INT, INT),                INT,     IPL_PURE) \
    X(fresh,                    (NOTHING),                 INT,     IPL_CHANGES) \
    X(decimal_multiply,         (DECIMAL, DECIMAL, INT),   DECIMAL, IPL_FAILS) \
    X(decimal_divide,           (DECIMAL, DECIMAL, INT),   DECIMAL, IPL_FAILS) \
    X(decimal_to_real,          (DECIMAL, INT),            FLOAT,   IPL_PURE) \
    X(decimal_of_real,          (FLOAT, INT),              DECIMAL, IPL_FAILS) \
    X(multiply_modulo,          (INT, INT, INT),           INT,     IPL_FAILS) \
    X(fail_real_to_int,         (FLOAT),                   NEVER,   IPL_FAILS) \
    X(fail_shift,               (INT),                     NEVER,   IPL_FAILS) \
    X(collect,                  (INT, INT, STRING, DYNAMIC), NOTHING, IPL_DOES_IO)
// clang-format on

#endif
