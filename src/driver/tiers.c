// The policy of tiered execution: when a region is hot, and which regions go into the next unit.
// All of it runs on the program's thread, when the evaluator reports a region that keeps running.
#include "driver/tiers.h"

#include <assert.h>
#include <stdlib.h>

#include "driver/background.h"
#include "evaluator/evaluator.h"
#include "support/machine.h"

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
    FIRST_UNIT_LENGTH = 3000,
    UNIT_GROWTH = 3,
    WARM_NODES_PER_LENGTH = 10, // The room for its callees.
};

// After a switch, the program gets this long to show what it still runs in the evaluator.
static const double SETTLING_MILLISECONDS = 0.5;

typedef VEC(Region *) Regions;

struct Tiers {
    Arena arena; // For the program's thread.
    const IrModule *module;
    TierOptions options;
    Evaluator *evaluator;
    Background background;
    Regions hot; // Those that wait for a unit.
    UnitJob job;
    Map members;    // The regions of the job's plan, each by its loop or else by itself.
    Regions served; // The hot regions that it was made for.
    uint64_t patience;
    size_t unit_length;
    double settled_at;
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

// A region's runs are about what compiling it gains, over what that costs.
static int compare_runs(const void *left, const void *right) {
    uint64_t first = (*(Region *const *)left)->runs;
    uint64_t second = (*(Region *const *)right)->runs;
    return (first > second) - (first < second);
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
    tiers->members = (Map){0};
    tiers->served = (Regions){0};
}

static Region *region_of(const Tiers *tiers, size_t function_id) {
    return evaluator_region_of(tiers->evaluator, tiers->module->functions.items[function_id]);
}

static void plan_traps(Tiers *tiers, Region *region) {
    IrRegion source = region->source;
    bool is_forced = tiers->options.switch_at > 0 && region->edition == 0;
    Arena *arena = &tiers->job.arena;
    IrPruning *pruning = ARENA_NEW(arena, IrPruning);
    *pruning = evaluator_find_traps(tiers->evaluator, region, arena, is_forced);
    if (pruning->traps.count > 0)
        map_put(arena, &tiers->job.plan.prunings,
                source.loop ? (void *)source.loop : source.function, pruning);
}

// Returns the length that this adds to the unit. A region that an earlier unit has left without an
// entrance is evidently called from the evaluator too, and now gets one.
static size_t add_member(Tiers *tiers, Region *region, bool is_required) {
    IrUnitPlan *plan = &tiers->job.plan;
    const void *key = region->source.loop;
    if (map_get(&tiers->members, key ? key : region))
        return 0;
    map_put(&tiers->job.arena, &tiers->members, key ? key : region, region);
    VEC_PUSH(&tiers->job.arena, &plan->regions, region->source);
    if (is_required || region->has_been_planned || region->has_trapped) {
        VEC_LAST(&plan->regions) = plan->regions.items[plan->required_count];
        plan->regions.items[plan->required_count++] = region->source;
    }
    region->has_been_planned = true;
    region->edition += region->has_trapped;
    plan->is_renewal |= region->has_trapped;
    plan_traps(tiers, region);
    return region->length;
}

static void note_hot(Tiers *tiers, Region *region) {
    if (!region->is_hot)
        VEC_PUSH(&tiers->arena, &tiers->hot, region);
    region->is_hot = true;
    region_of(tiers, region->source.function->id)->has_been_hot = true;
    region->alarm = tiers->has_failed ? UINT64_MAX : region->runs + RUNS_BETWEEN_POLLS;
}

// With LLVM started, the bound on work has no more use. A closure's code that only calls a function
// would reach it late, and have that function compiled again.
static void find_hot_closures(Tiers *tiers) {
    for (size_t i = 0; i < tiers->module->functions.count; i++) {
        Region *region = region_of(tiers, i);
        if (region->source.function->closure_type && !region->has_been_planned &&
            region->runs >= HOT_RUNS * tiers->patience)
            note_hot(tiers, region);
    }
}

// What is compiled only as part of another region starts to heat up afresh. If the evaluator still
// runs it, it gets an entrance of its own. A long queue makes for large units, which use every
// core.
static void add_hottest(Tiers *tiers) {
    Regions *hot = &tiers->hot;
    find_hot_closures(tiers);
    qsort((void *)hot->items, hot->count, sizeof(Region *), compare_runs);
    size_t most = tiers->unit_length;
    for (size_t length = 0; hot->count > 0 && length < most;) {
        Region *region = VEC_POP(hot);
        if (!region->is_native || region->has_trapped)
            length += add_member(tiers, region->has_trapped ? region : widened(region), false);
        VEC_PUSH(&tiers->job.arena, &tiers->served, region);
    }
    tiers->job.plan.warm_budget = WARM_NODES_PER_LENGTH * most;
    tiers->unit_length = hot->count > 0 ? UNIT_GROWTH * most : FIRST_UNIT_LENGTH;
}

static const bool *find_warm_functions(Tiers *tiers, uint64_t warm_runs) {
    size_t count = tiers->module->functions.count;
    bool *is_warm = ARENA_ARRAY(&tiers->job.arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        Region *region = region_of(tiers, i);
        is_warm[i] = !region->is_native && (region->runs >= warm_runs || region->has_been_hot);
        if (is_warm[i] && !map_get(&tiers->members, region))
            plan_traps(tiers, region);
    }
    return is_warm;
}

static void begin_job(Tiers *tiers, uint64_t warm_runs) {
    if (tiers->options.switch_at % 2 == 0)
        tiers->job.plan.is_warm = find_warm_functions(tiers, warm_runs);
    evaluator_publish_divisors(tiers->evaluator);
    tiers->is_busy = tiers->has_begun = true;
    background_begin(&tiers->background, &tiers->job);
}

static const char *describe_members(Tiers *tiers) {
    Arena *arena = &tiers->job.arena;
    Text text = {.arena = arena};
    for (size_t i = 0; i < tiers->job.unit.entrances.count; i++) {
        IrRegion region = tiers->job.unit.entrances.items[i].region;
        text_format(&text, "%s%s%s", i > 0 ? ", " : "", region.loop ? "the loop at " : "",
                    region.loop ? span_site(arena, region.loop->span) : region.function->name);
    }
    return text_string(&text);
}

// A hot region may have been called only by what is now native, so each has to show itself again.
static void requeue(Tiers *tiers) {
    while (tiers->hot.count > 0) {
        Region *region = VEC_POP(&tiers->hot);
        region->is_hot = false;
        region->alarm = 0;
    }
    for (size_t i = 0; i < tiers->served.count; i++) {
        Region *region = tiers->served.items[i];
        region->is_hot = false;
        region->alarm = region->runs + runs_to_be_hot(tiers, region);
    }
    tiers->settled_at = ipl_milliseconds() + SETTLING_MILLISECONDS;
}

static void switch_members(Tiers *tiers) {
    const UnitJob *job = &tiers->job;
    requeue(tiers);
    for (size_t i = 0; i < job->unit.entrances.count; i++) {
        const IrEntrance *entrance = &job->unit.entrances.items[i];
        IrRegion source = entrance->region;
        Region *region = source.loop ? map_get(&tiers->members, source.loop)
                                     : region_of(tiers, source.function->id);
        evaluator_switch(tiers->evaluator, region, job->entrances[i], &entrance->outline);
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

// The program waits, so it takes along every callee that has run, and does not wait again for each.
static void switch_now(Tiers *tiers, Region *region) {
    if (!finish_job(tiers, true) || (region->is_native && !region->has_trapped))
        return;
    new_job(tiers);
    add_member(tiers, region, true);
    tiers->job.plan.warm_budget = SIZE_MAX;
    begin_job(tiers, 1);
    finish_job(tiers, true);
}

// The first job only gets LLVM ready. By its end, the program has shown more of what is hot.
static void poll(Tiers *tiers) {
    if (!finish_job(tiers, false) || tiers->hot.count == 0 ||
        ipl_milliseconds() < tiers->settled_at)
        return;
    new_job(tiers);
    if (tiers->has_begun)
        add_hottest(tiers);
    begin_job(tiers, WARM_RUNS);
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
                     .unit_length = FIRST_UNIT_LENGTH,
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
