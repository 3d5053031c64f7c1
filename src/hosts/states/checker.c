#include "hosts/states/checker.h"

#include "hosts/host.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/values/list.h"

IplChecker *ipl_checker;

static void index_system(IplChecker *checker, const IplSystem *system) {
    checker->system = system;
    checker->width = (size_t)system->width;
    checker->domains =
        (const IplDomain **)ipl_list_addresses(system->domains, &checker->domain_count);
    checker->symbols =
        (const IplSymbol **)ipl_list_addresses(system->symbols, &checker->symbol_count);
    checker->properties =
        (const IplProperty **)ipl_list_addresses(system->properties, &checker->property_count);
    checker->moves = (const IplMove **)ipl_list_addresses(system->moves, &checker->move_count);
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
    int64_t length =
        ipl_area_start(IPL_SCRATCH, system->width, system->slot_count) + system->scratch_size;
    checker->memory = ipl_allocate_zeros(sizeof(IplArray) + (size_t)length * sizeof(uint64_t));
    checker->memory->length = length;
    checker->registers = (void *)checker->memory->items;
    for (IplArea area = IPL_CURRENT; area <= IPL_SCRATCH; area++)
        checker->areas[area] =
            checker->registers + ipl_area_start(area, system->width, system->slot_count);
}

void ipl_checker_start(IplChecker *checker, const IplProgram *program) {
    ipl_checker = checker;
    *checker = (IplChecker){.program = program};
    index_system(checker, ipl_call(program->entry->function, NULL).address);
    index_names(checker);
    allocate_memory(checker);
    checker->findings = ipl_allocate_zeros(checker->property_count * sizeof(IplFinding));
    checker->witnesses = ipl_allocate_zeros(checker->property_count *
                                            (size_t)checker->system->slot_count * sizeof(int64_t));
    ipl_host_start(program);
}

void ipl_halt(IplEnding ending) {
    ipl_checker->ending = ending;
    ipl_rethrow((IplOutcome){.stopped = true, .status = IPL_STATUS_OK});
}

IplValue ipl_checker_memory(void) {
    return (IplValue){.array = ipl_checker->memory};
}

void ipl_overrun(int64_t domain) {
    ipl_checker->registers[IPL_OVERRUN_COUNT]++;
    if (!ipl_checker->overrun)
        ipl_checker->overrun = ipl_checker->domains[domain];
}

uint64_t *ipl_new_states(const IplChecker *checker, size_t count) {
    return ipl_allocate_zeros(count * checker->width * sizeof(uint64_t));
}
