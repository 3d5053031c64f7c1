// What a C program that drives ipl, or a binary that ipl built, may rely on.
#ifndef IPL_H
#define IPL_H

#define IPL_VERSION "0.1.0"

// The exit status of the compiler and of every compiled program.
typedef enum {
    IPL_STATUS_OK = 0,
    IPL_STATUS_SOURCE_ERROR = 1,
    // A wrong command line or argument, a file that cannot be read or written, or a failed link.
    IPL_STATUS_USAGE_ERROR = 2,
    IPL_STATUS_RUNTIME_ERROR = 3,
    // The program ran, and its verdict is negative: a counterexample, a conflict or a refuted
    // theorem.
    IPL_STATUS_NEGATIVE = 4,
    // Nothing failed, but the check is incomplete: something is undecided, untested or cut off.
    IPL_STATUS_INCOMPLETE = 5,
    // A search was ended by SIGINT or by SIGTERM, and has reported what it covered.
    IPL_STATUS_INTERRUPTED = 130,
    IPL_STATUS_TERMINATED = 143,
} IplStatus;

#endif
