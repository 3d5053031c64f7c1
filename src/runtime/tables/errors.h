// The runtime's functions for errors, and for the calls that they list.
#ifndef IPL_RUNTIME_TABLES_ERRORS_H
#define IPL_RUNTIME_TABLES_ERRORS_H

// clang-format off
#define IPL_FUNCTIONS_FOR_ERRORS(X) \
    X(fail,                     (STRING),                  NEVER,   IPL_FAILS) \
    X(exit,                     (INT),                     NEVER,   IPL_FAILS | IPL_DOES_IO) \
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
    X(call_chain_push,          (STRING),                  ANY,     IPL_CHANGES) \
    X(call_chain_pop,           (ANY),                     NOTHING, IPL_CHANGES) \
    X(call_chain_enter,         (INT, STRING),             NOTHING, IPL_DOES_IO) \
    X(call_chain_leave,         (INT),                     NOTHING, IPL_DOES_IO)
// clang-format on

#endif
