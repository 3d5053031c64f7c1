// The runtime's functions for input and files.
#ifndef IPL_RUNTIME_TABLES_FILES_H
#define IPL_RUNTIME_TABLES_FILES_H

// clang-format off
#define IPL_FUNCTIONS_FOR_FILES(X) \
    X(input_lines,              (NOTHING),                 ADDRESS, IPL_DOES_IO) \
    X(file_lines,               (STRING),                  ADDRESS, IPL_DOES_IO) \
    X(handle_next,              (ADDRESS),                 OPTION,  IPL_DOES_IO) \
    X(handle_close,             (ADDRESS),                 NOTHING, IPL_CHANGES) \
    X(fail_line_index,          (INT, INT),                NEVER,   IPL_FAILS) \
    X(input_next,               (NOTHING),                 OPTION,  IPL_DOES_IO) \
    X(file_read,                (STRING),                  STRING,  IPL_DOES_IO) \
    X(file_write,               (STRING, STRING),          NOTHING, IPL_DOES_IO) \
    X(file_exists,              (STRING),                  BOOL,    IPL_DOES_IO) \
    X(environment_get,          (STRING),                  OPTION,  IPL_FAILS) \
    X(print_part,               (TYPE, ANY),               NOTHING, IPL_DOES_IO) \
    X(print_error,              (TYPE, ANY),               NOTHING, IPL_DOES_IO)
// clang-format on

#endif
