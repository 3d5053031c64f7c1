// Tests a program against the comments in it, which open as its language has them.
//
//     // prints: TEXT           a line of its output; a failed --batch line means status 3
//     // 12: error: MESSAGE     an error, warning or runtime error at this line and column
//     // options: WORDS         for the compiler
//     // arguments: WORDS       for the program, as a shell would read them
//     // input: TEXT            a line of its standard input
//     // only: TEXT             no line of output is compared unless it starts with this
//     // status: N              its exit status, where nothing else says
//
// It runs under the JIT and as a binary, at -O0 and -O2, with and without forced collection, and
// in the evaluator.
#ifndef IPL_TESTS_SUPPORT_PROGRAM_H
#define IPL_TESTS_SUPPORT_PROGRAM_H

// `origin` names the program in a failure, and `language` is its extension.
void test_program(const char *origin, const char *language, const char *source);

// For a script that drives ipl. It runs once.
void test_python(const char *origin, const char *source);

#endif
