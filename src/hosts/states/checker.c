// Loads a system, turns the values of its properties into findings, and watches for interrupts.
#include "hosts/states/checker.h"

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "hosts/host.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/values/list.h"
#include "support/machine.h"

IplChecker *ipl_checker_active;

static void index_system(IplChecker *checker, const IplSystem *system) {
    checker->system = system;
    checker->width = (size_t)system->width;
    checker->domains =
        (const IplDomain **)ipl_list_addresses(system->domains, &checker->domain_count);
    checker->symbols =
        (const IplSymbol **)ipl_list_addresses(system->symbols, &checker->symbol_count);
    checker->properties =
        (const IplProperty **)ipl_list_addresses(system->properties, &checker->property_count);
    checker->actions =
        (const IplAction **)ipl_list_addresses(system->actions, &checker->action_count);
}

static void index_names(IplChecker *checker) {
    checker->symbol_names = ipl_allocate_cleared(sizeof(IplNames) / sizeof(IplValue));
    for (size_t i = 0; i < checker->symbol_count; i++) {
        ipl_names_add(checker->symbol_names, checker->symbols[i]->name, i);
        ipl_names_add(checker->symbol_names, checker->symbols[i]->full_name, i);
    }
    checker->spellings =
        ipl_allocate_cleared(checker->domain_count * sizeof(IplNames) / sizeof(IplValue));
    for (size_t i = 0; i < checker->domain_count; i++) {
        size_t place = 0;
        for (const IplCell *at = checker->domains[i]->spellings; at; at = at->tail)
            ipl_names_add(&checker->spellings[i], at->head.string, place++);
    }
}

static void allocate_memory(IplChecker *checker) {
    const IplSystem *system = checker->system;
    int64_t length = ipl_states_area_start(IPL_AREA_SCRATCH, system->width, system->slot_count) +
                     system->scratch_size;
    checker->memory = ipl_allocate_zeros(sizeof(IplArray) + (size_t)length * sizeof(uint64_t));
    checker->memory->length = length;
    checker->registers = (void *)checker->memory->items;
    for (IplArea area = IPL_AREA_CURRENT; area < IPL_AREA_COUNT; area++)
        checker->areas[area] =
            checker->registers + ipl_states_area_start(area, system->width, system->slot_count);
}

void ipl_checker_start(IplChecker *checker, const IplProgram *program) {
    ipl_checker_active = checker;
    *checker = (IplChecker){.program = program};
    index_system(checker, ipl_call(program->entry->function, NULL).address);
    index_names(checker);
    allocate_memory(checker);
    checker->findings = ipl_allocate_zeros(checker->property_count * sizeof(IplFinding));
    checker->witnesses = ipl_allocate_zeros(checker->property_count *
                                            (size_t)checker->system->slot_count * sizeof(int64_t));
    ipl_host_start(program);
}

void ipl_checker_halt(IplEnding ending) {
    assert(ending != IPL_ENDING_FINISHED);
    ipl_checker_active->ending = ending;
    ipl_rethrow((IplOutcome){.stopped = true, .status = IPL_STATUS_OK});
}

IplValue ipl_states_memory(void) {
    return (IplValue){.array = ipl_checker_active->memory};
}

void ipl_states_overrun(int64_t domain) {
    ipl_checker_active->registers[IPL_OVERRUN_COUNT]++;
    if (!ipl_checker_active->overrun)
        ipl_checker_active->overrun = ipl_checker_active->domains[domain];
}

uint64_t *ipl_checker_new_states(const IplChecker *checker, size_t count) {
    return ipl_allocate_zeros(count * checker->width * sizeof(uint64_t));
}

// The least witness is found one variable at a time, by binary search on the top of its range. Once
// no smaller value makes the property false, a trim holds the variable there.

static struct {
    const IplCell *variables; // The variable that is being narrowed, and those after it.
    size_t place;
    int64_t low; // Its least value that makes the property false is between these.
    int64_t high;
} seek;

static const IplDomain *seek_domain(const IplChecker *checker) {
    const IplBinding *variable = seek.variables->head.address;
    return checker->domains[variable->domain];
}

static int64_t middle(void) {
    return seek.low + (seek.high - seek.low) / 2;
}

static void seek_variable(const IplChecker *checker, const IplCell *variables, size_t place) {
    seek.variables = variables;
    seek.place = place;
    if (!variables)
        return;
    seek.low = seek_domain(checker)->first;
    seek.high = seek_domain(checker)->last;
}

// Returns false if there is nothing left to try.
static bool set_trims(const IplChecker *checker, int64_t *witness) {
    for (; seek.variables; seek_variable(checker, seek.variables->tail, seek.place + 1)) {
        checker->areas[IPL_AREA_TRIMS][seek.place] =
            (uint64_t)(seek_domain(checker)->last - middle());
        if (seek.low < seek.high)
            return true;
        witness[seek.place] = seek.low;
    }
    memset(checker->areas[IPL_AREA_TRIMS], 0, seek.place * sizeof(uint64_t));
    return false;
}

bool ipl_states_judge(int64_t property, int64_t truth) {
    const IplChecker *checker = ipl_checker_active;
    uint64_t *is_seeking = &checker->registers[IPL_IS_SEEKING];
    if (!*is_seeking && truth != IPL_TRUTH_FALSE) {
        checker->findings[property].truth = (IplTruth)truth;
        checker->findings[property].has_been_unknown |= truth == IPL_TRUTH_UNKNOWN;
        return false;
    }
    if (!*is_seeking)
        seek_variable(checker, checker->properties[property]->variables, 0);
    else if (truth == IPL_TRUTH_FALSE)
        seek.high = middle();
    else
        seek.low = middle() + 1;
    *is_seeking = set_trims(checker, ipl_checker_witness(checker, (size_t)property));
    if (*is_seeking)
        return true;
    checker->findings[property].truth = IPL_TRUTH_FALSE;
    if (checker->properties[property]->flags & IPL_PROPERTY_IN_ACTION)
        ipl_checker_halt(IPL_ENDING_ASSERTION_FAILS);
    return false;
}

// Progress and interrupts.

enum {
    POLLS_PER_LOOK = 64, // Polls between two readings of the clock.
    FIRST_LINE_MS = 500,
    NEXT_LINE_MS = 200,
    LINE_SIZE = 80,
};

static const int interrupts[] = {SIGINT, SIGTERM};

enum {
    INTERRUPT_COUNT = sizeof interrupts / sizeof *interrupts
};

static volatile sig_atomic_t interrupt; // The signal that has come, or 0.

static struct {
    IplProgress *progress; // NULL if it is not to be shown.
    unsigned polls;
    double due;
    bool has_shown;
    struct sigaction before[INTERRUPT_COUNT];
} watch;

static void note_interrupt(int signal_number) {
    interrupt = signal_number;
}

void ipl_checker_watch_begin(IplProgress *progress) {
    watch.progress = isatty(STDERR_FILENO) ? progress : NULL;
    watch.due = ipl_milliseconds() + (double)FIRST_LINE_MS;
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < INTERRUPT_COUNT; i++)
        sigaction(interrupts[i], &action, &watch.before[i]);
}

// Padding with spaces erases the last line without an escape sequence.
static void show(const char *line) {
    fprintf(stderr, "\r%-*s\r", LINE_SIZE - 1, line);
}

// After one interrupt the handler stays, since `timeout` and others send two.
void ipl_checker_watch_end(void) {
    if (watch.has_shown)
        show("");
    for (size_t i = 0; i < INTERRUPT_COUNT && !interrupt; i++)
        sigaction(interrupts[i], &watch.before[i], NULL);
    watch.progress = NULL;
    watch.has_shown = false;
    interrupt = 0;
}

static void show_if_due(void) {
    double now = ipl_milliseconds();
    if (now < watch.due)
        return;
    char line[LINE_SIZE];
    watch.progress(line, sizeof line);
    show(line);
    watch.has_shown = true;
    watch.due = now + (double)NEXT_LINE_MS;
}

void ipl_states_poll(void) {
    if (interrupt)
        ipl_checker_halt(interrupt == SIGINT ? IPL_ENDING_INTERRUPTED : IPL_ENDING_TERMINATED);
    if (watch.progress && ++watch.polls % POLLS_PER_LOOK == 0)
        show_if_due();
}
