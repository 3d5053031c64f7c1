// A host for guest.ipl, which is built twice: as libguest.so, and as twin.o. The argument names a
// trial, and tests/cli/embedding.txt has what each must print.
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "libguest.h"
#include "twin.h"

enum {
    THREADS = 8,
    ROUNDS = 60,
    SMALL_STACK = 64 << 10,
};

static char *error;
static char *text;

// Returns whether the call went well, and prints its error if not.
static bool went_well(int status) {
    if (status != GUEST_OK)
        printf("%d %s\n", status, error);
    free(error);
    return status == GUEST_OK;
}

static void show_text(int status) {
    if (went_well(status))
        puts(text);
    free(text);
}

static void show_float(double given) {
    double number = 0;
    if (went_well(guest_same(given, &number, &error)))
        printf("%.6f %s\n", number, number == given ? "same" : "rounded");
}

static void try_values(void) {
    int64_t number = 0;
    bool truth = false;
    guest_Tint tint = guest_Tint_Red;
    if (went_well(guest_twice(INT64_MIN / 2, &number, &error)) &&
        went_well(guest_both(true, true, &truth, &error)) &&
        went_well(guest_after(guest_Tint_Green, &tint, &error)))
        printf("%" PRId64 " %d %d\n", number, truth, tint == guest_Tint_Blue);
    const double floats[] = {0.1, -19.99, 2.0 / 3, -2.0 / 3, 9007199254.740993, 9e12};
    for (size_t i = 0; i < sizeof floats / sizeof *floats; i++)
        show_float(floats[i]);
    show_text(guest_shout("h\u00e9", &text, &error));
    show_text(guest_sameDay("20240229", &text, &error));
    show_text(guest_shift("[{\"x\": 1}, {\"x\": 2, \"y\": 0.5}]", 10, &text, &error));
    show_text(guest_many(1, 2.5, 3, 4, false, 6, 7, guest_Tint_Blue, 9, &text, &error));
    show_text(guest_call_json("withZero", "[]", &text, &error));
    printf("from C, ");
    show_text(guest_call_json("say", "[\"then from IPL\"]", &text, &error));
    printf("%d\n", guest_shout("unwanted", NULL, NULL));
}

static void try_mistakes(void) {
    show_float(NAN);
    show_float(1e13);
    went_well(guest_after((guest_Tint)-1, NULL, &error)); // NOLINT(*EnumCastOutOfRange)
    show_text(guest_shout(NULL, &text, &error));
    show_text(guest_shout("\xe9", &text, &error));
    show_text(guest_withZero(&text, &error));
    show_text(guest_sameDay("20230229", &text, &error));
    show_text(guest_shift("[{\"x\": 1}] 2", 10, &text, &error));
    show_text(guest_call_json("twise", "[1]", &text, &error));
    show_text(guest_call_json(NULL, "[1]", &text, &error));
    show_text(guest_call_json("twice", NULL, &text, &error));
    show_text(guest_call_json("twice", "[1, 2]", &text, &error));
    show_text(guest_call_json("twice", "1", &text, &error));
}

static long resident_mebibytes(void) {
    char line[256] = "";
    FILE *sizes = fopen("/proc/self/statm", "r");
    if (!sizes)
        return LONG_MAX;
    const char *resident = fgets(line, sizeof line, sizes) ? strchr(line, ' ') : NULL;
    fclose(sizes);
    return resident ? strtol(resident, NULL, 10) * sysconf(_SC_PAGESIZE) >> 20 : LONG_MAX;
}

static void try_errors(void) {
    int64_t number = 7;
    bool is_whole = false;
    went_well(guest_twice(INT64_MAX, &number, &error));
    went_well(guest_depth(-1, &number, &error));
    puts(resident_mebibytes() < 100 ? "the stack was given back" : "the stack was kept");
    went_well(guest_hoard(&number, &error));
    if (went_well(guest_churn(1000, &is_whole, &error)))
        printf("%" PRId64 " %d\n", number, is_whole);
}

// Each error must go to the thread that caused it.
static void *call_often(void *failures) {
    for (int round = 0; round < ROUNDS; round++) {
        bool is_whole = false;
        bool twin_is_whole = false;
        int64_t depth = 0;
        char *own_error = NULL;
        guest_churn(1000 - round, &is_whole, NULL);
        twin_churn(1000 - round, &twin_is_whole, NULL);
        guest_depth(100000, &depth, NULL);
        int status = guest_twice(round % 2 ? INT64_MAX : 1, NULL, &own_error);
        *(int *)failures += !is_whole || !twin_is_whole || depth != 100000 ||
                            (round % 2 ? !strstr(own_error, "overflow") : status || own_error);
        free(own_error);
    }
    return NULL;
}

static void start_threads(pthread_t *threads, int *failures) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SMALL_STACK);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], &attributes, call_often, &failures[i]);
    pthread_attr_destroy(&attributes);
}

static int child_failures(void) {
    int failures = 0;
    pid_t child = fork();
    if (child == 0) {
        call_often(&failures);
        _exit(failures);
    }
    return waitpid(child, &failures, 0) == child ? failures : 1;
}

// The first call is on a thread that then ends, and the fork comes while others are calling.
static void try_threads(void) {
    pthread_t threads[THREADS];
    int failures[THREADS] = {0};
    start_threads(threads, failures);
    int total = child_failures();
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        total += failures[i];
    }
    call_often(&total);
    printf("%d failures\n", total);
}

static void *say_for_ever(void *unused) {
    while (guest_say("more", NULL) == GUEST_OK)
        pthread_testcancel();
    return unused;
}

// Neither a held stream nor a cancelled thread may leave the library locked.
static void try_cancelling(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, say_for_ever, NULL);
    for (int round = 0; round < 1000; round++) {
        flockfile(stdout);
        guest_churn(10, NULL, NULL);
        funlockfile(stdout);
    }
    pthread_cancel(thread);
    pthread_join(thread, NULL);
    guest_say("still answering", NULL);
}

static int count_signals_in_use(void) {
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    int count = 0;
    for (int number = 1; number < SIGRTMAX; number++) {
        struct sigaction action = {0};
        sigaction(number, NULL, &action);
        count += action.sa_handler != SIG_DFL || sigismember(&blocked, number) == 1;
    }
    return count;
}

static void try_signals(void) {
    signal(SIGPIPE, SIG_DFL);
    int before = count_signals_in_use();
    int output = dup(STDOUT_FILENO);
    int ends[2];
    if (output < 0 || pipe(ends) != 0 || close(ends[0]) != 0 || dup2(ends[1], STDOUT_FILENO) < 0)
        return;
    guest_churn(1000, NULL, NULL);
    int status = guest_say("to no one", &error);
    dup2(output, STDOUT_FILENO);
    went_well(status);
    printf("%d more signals in use\n", count_signals_in_use() - before);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } trials[] = {{"values", try_values},         {"mistakes", try_mistakes},
                  {"errors", try_errors},         {"threads", try_threads},
                  {"cancelling", try_cancelling}, {"signals", try_signals}};
    for (size_t i = 0; i < sizeof trials / sizeof *trials && argc > 1; i++)
        if (strcmp(argv[1], trials[i].name) == 0)
            trials[i].run();
    return 0;
}
