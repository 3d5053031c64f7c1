// The runtime's functions for input and files.
#ifndef IPL_RUNTIME_TABLES_FILES_H
#define IPL_RUNTIME_TABLES_FILES_H

// clang-format off
#define IPL_FUNCTIONS_FOR_FILES(X) \
    X(input_lines,              (NOTHING),                 LIST,    IPL_DOES_IO)
// clang-format on

#endif
