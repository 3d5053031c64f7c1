// The policy of tiered execution: when a region is hot, and which regions go into the next unit.
// All of it runs on the program's thread, when the evaluator reports a region that keeps running.
#include "driver/tiers.h"

#include <assert.h>
#include <stdlib.h>

#include "driver/background.h"
#include "evaluator/evaluator.h"

// Lengths and work are in the evaluator's instructions.
enum {
    // Compiling an instruction costs as much as evaluating it some thousands of times, but is done
    // on another core. The bound on work keeps a brief script from starting LLVM at all.
    HOT_RUNS = 500,
    HOT_WORK = 100000,
    ONE_CORE_PATIENCE = 16, // With no other core the program waits, so compiling must pay at once.
    WARM_RUNS = 16,
    RUNS_BETWEEN_POLLS = 128,
    // A loop that has been entered a few times is compiled as part of what is around it, which
    // would soon be hot too, unless that is long.
    REPEATED_RUNS = 3,
    MAX_WIDENED_LENGTH = 1500,
    // A unit takes the hottest regions up to this length, so that those do not wait for the rest.
    MAX_UNIT_LENGTH = 3000,
};

typedef VEC(Region *) Regions;

struct Tiers {
    Arena arena; // For the program's thread.
    const IrModule *module;
    TierOptions options;
    Evaluator *evaluator;
    Background background;
    Regions hot; // Those that wait for a unit.
    UnitJob job;
    Regions members; // Of the job's unit.
    Regions served;  // The hot regions that it was made for.
    uint64_t patience;
    bool is_busy;
    bool has_begun;
    bool has_failed; // Nothing more can be compiled, so the evaluator does the rest.
};

static uint64_t runs_to_be_hot(const Tiers *tiers, const Region *region) {
    if (tiers->options.switch_at > 0)
        return tiers->options.switch_at;
    uint64_t runs = HOT_WORK / region->own_length;
    return (runs > HOT_RUNS ? runs : HOT_RUNS) * tiers->patience;
}

static int compare_work(const void *left, const void *right) {
    const Region *first = *(Region *const *)left;
    const Region *second = *(Region *const *)right;
    uint64_t works[] = {first->runs * first->own_length, second->runs * second->own_length};
    return (works[0] > works[1]) - (works[0] < works[1]);
}

static Region *widened(Region *region) {
    while (region->parent && !region->parent->is_native && region->parent->runs >= REPEATED_RUNS &&
           region->parent->length <= MAX_WIDENED_LENGTH)
        region = region->parent;
    return region;
}

static void new_job(Tiers *tiers) {
    assert(!tiers->is_busy);
    arena_free(&tiers->job.arena);
    tiers->job =
        (UnitJob){.arena.on_exhausted = tiers->arena.on_exhausted, .plan.program = tiers->module};
    tiers->members = tiers->served = (Regions){0};
}

// Returns the length that this adds to the unit.
static size_t add_member(Tiers *tiers, Region *region) {
    for (size_t i = 0; i < tiers->members.count; i++)
        if (tiers->members.items[i] == region)
            return 0;
    VEC_PUSH(&tiers->job.arena, &tiers->members, region);
    VEC_PUSH(&tiers->job.arena, &tiers->job.plan.regions, region->source);
    return region->length;
}

// A loop that is compiled within another region starts to heat up afresh. If the evaluator is still
// in it then, it gets a unit of its own.
static void add_hottest(Tiers *tiers) {
    Regions *hot = &tiers->hot;
    qsort((void *)hot->items, hot->count, sizeof(Region *), compare_work);
    for (size_t length = 0; hot->count > 0 && length < MAX_UNIT_LENGTH;) {
        Region *region = VEC_POP(hot);
        if (!region->is_native)
            length += add_member(tiers, widened(region));
        VEC_PUSH(&tiers->job.arena, &tiers->served, region);
    }
}

static const bool *find_warm_functions(Tiers *tiers) {
    size_t count = tiers->module->functions.count;
    bool *is_warm = ARENA_ARRAY(&tiers->job.arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        const Region *region =
            evaluator_region_of(tiers->evaluator, tiers->module->functions.items[i]);
        is_warm[i] = !region->is_native && (region->runs >= WARM_RUNS || region->has_been_hot);
    }
    return is_warm;
}

static void begin_job(Tiers *tiers) {
    if (tiers->options.switch_at % 2 == 0)
        tiers->job.plan.is_warm = find_warm_functions(tiers);
    tiers->is_busy = tiers->has_begun = true;
    background_begin(&tiers->background, &tiers->job);
}

static const char *describe_members(Tiers *tiers) {
    Arena *arena = &tiers->job.arena;
    Text text = {.arena = arena};
    for (size_t i = 0; i < tiers->members.count; i++) {
        IrRegion region = tiers->members.items[i]->source;
        text_format(&text, "%s%s%s", i > 0 ? ", " : "", region.loop ? "the loop at " : "",
                    region.loop ? span_site(arena, region.loop->span) : region.function->name);
    }
    return text_string(&text);
}

static void switch_members(Tiers *tiers) {
    const UnitJob *job = &tiers->job;
    for (size_t i = 0; i < tiers->members.count; i++)
        evaluator_switch(tiers->evaluator, tiers->members.items[i], job->entrances[i],
                         &job->unit.entrances[i].outline);
    for (size_t i = 0; i < tiers->served.count; i++) {
        Region *region = tiers->served.items[i];
        region->is_hot = false;
        region->alarm = region->runs + runs_to_be_hot(tiers, region);
    }
    if (tiers->options.on_unit)
        tiers->options.on_unit(describe_members(tiers), job->milliseconds);
}

// Returns whether another job can begin.
static bool finish_job(Tiers *tiers, bool waits) {
    if (!tiers->is_busy || !background_take(&tiers->background, waits))
        return !tiers->is_busy && !tiers->has_failed;
    tiers->is_busy = false;
    if (tiers->job.mistake)
        tiers->options.on_mistake(tiers->job.mistake);
    if (tiers->job.entrances)
        switch_members(tiers);
    else
        tiers->has_failed = tiers->members.count > 0 || tiers->background.is_broken;
    return !tiers->has_failed;
}

static void switch_now(Tiers *tiers, Region *region) {
    if (!finish_job(tiers, true) || region->is_native)
        return;
    new_job(tiers);
    add_member(tiers, region);
    begin_job(tiers);
    finish_job(tiers, true);
}

// The first job only gets LLVM ready. By its end, the program has shown more of what is hot.
static void poll(Tiers *tiers) {
    if (!finish_job(tiers, false) || tiers->hot.count == 0)
        return;
    new_job(tiers);
    if (tiers->has_begun)
        add_hottest(tiers);
    begin_job(tiers);
}

static void note_hot(Tiers *tiers, Region *region) {
    if (!region->is_hot)
        VEC_PUSH(&tiers->arena, &tiers->hot, region);
    region->is_hot = true;
    evaluator_region_of(tiers->evaluator, region->source.function)->has_been_hot = true;
    region->alarm = tiers->has_failed ? UINT64_MAX : region->runs + RUNS_BETWEEN_POLLS;
}

static void observe(void *context, Region *region, bool is_too_deep) {
    Tiers *tiers = context;
    uint64_t hot_runs = runs_to_be_hot(tiers, region);
    if (region->runs < hot_runs && !is_too_deep) {
        region->alarm = hot_runs;
    } else if (is_too_deep || tiers->options.switch_at > 0) {
        switch_now(tiers, region);
    } else {
        note_hot(tiers, region);
        poll(tiers);
    }
}

Tiers *tiers_new(const IrModule *module, TierOptions options) {
    assert(module->is_tiered && options.codegen.output == OUTPUT_JIT);
    Tiers *tiers = ARENA_NEW(module->arena, Tiers);
    *tiers = (Tiers){{.on_exhausted = module->arena->on_exhausted},
                     module,
                     options,
                     .background = background_new(options.codegen, module->host),
                     .patience = workers_usable_cores() > 1 ? 1 : ONE_CORE_PATIENCE};
    tiers->evaluator = evaluator_new(&tiers->arena);
    evaluator_load(tiers->evaluator, &tiers->arena, module);
    evaluator_observe(tiers->evaluator, observe, tiers);
    return tiers;
}

int tiers_run(Tiers *tiers, int argc, char **argv) {
    ipl_stack_meter();
    return tiers->module->host->run(evaluator_program(tiers->evaluator), argc, argv);
}

bool tiers_free(Tiers *tiers) {
    if (!background_free(&tiers->background))
        return false;
    evaluator_free(tiers->evaluator);
    arena_free(&tiers->job.arena);
    arena_free(&tiers->arena);
    return true;
}
