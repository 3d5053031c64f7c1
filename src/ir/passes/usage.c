// Keeps the events that lead to a point in a function, and checks each use against them.
#include "ir/passes/usage.h"

#include <assert.h>

#include "ir/links.h"

// Beyond this many, the oldest event is taken back, so that the time stays linear.
enum {
    MAX_EVENTS = 64
};

typedef VEC(UsageEvent *) Events;

const UsagePath *usage_new_root(Usage *usage, SharingPlace *place, const IrVar *var) {
    UsageRoot *root = ARENA_NEW(usage->arena, UsageRoot);
    *root = (UsageRoot){place, var->is_mutable, .bound_at = ++usage->time};
    UsagePath *path = ARENA_NEW(usage->arena, UsagePath);
    *path = (UsagePath){root, .type = var->type};
    return path;
}

const UsagePath *usage_part(Usage *usage, const UsagePath *whole, const IrNode *read) {
    UsagePath *path = ARENA_NEW(usage->arena, UsagePath);
    size_t index = ir_reads_field(read) ? read->index : 0;
    *path =
        (UsagePath){whole->root, whole, whole->depth + 1, ir_case_index(read), index, read->type};
    return path;
}

// Whether `part` is `whole`, or lies within it.
static bool is_within(const UsagePath *part, const UsagePath *whole) {
    if (part->root != whole->root || part->depth < whole->depth)
        return false;
    while (part->depth > whole->depth)
        part = part->parent;
    for (; part != whole; part = part->parent, whole = whole->parent)
        if (part->case_index != whole->case_index || part->index != whole->index)
            return false;
    return true;
}

static void share(const Usage *usage, const UsagePath *path, Kinds kinds) {
    sharing_add(path->root->place, sharing_reach(usage->sharing, path->type) & kinds);
}

static void take_back(const Usage *usage, UsageEvent *event) {
    event->is_taken_back = true;
    if (event->action == USAGE_REUSED)
        return;
    share(usage, event->path, event->kept);
    sharing_add(event->borrower, sharing_reach(usage->sharing, event->path->type));
}

static UsageState state_of(const Usage *usage, Events events) {
    size_t excess = events.count > MAX_EVENTS ? events.count - MAX_EVENTS : 0;
    for (size_t i = 0; i < excess; i++)
        take_back(usage, events.items[i]);
    return (UsageState){excess > 0 ? events.items + excess : events.items, events.count - excess,
                        true};
}

static Events events_of(const Usage *usage, UsageState state) {
    Events events = {0};
    for (size_t i = 0; i < state.count; i++)
        VEC_PUSH(usage->arena, &events, state.events[i]);
    return events;
}

static const UsageEvent *record(Usage *usage, Events earlier, UsageEvent what) {
    UsageEvent *event = ARENA_NEW(usage->arena, UsageEvent);
    *event = what;
    event->time = usage->time;
    VEC_PUSH(usage->arena, &earlier, event);
    if (usage->state.is_reached)
        usage->state = state_of(usage, earlier);
    return event;
}

// Whether the variable may have been assigned since the view was taken.
static bool is_stale(const Usage *usage, UsageView view) {
    const UsageRoot *root = view.path->root;
    if (!root->is_mutable)
        return false;
    for (size_t i = 0; i < usage->state.count; i++) {
        const UsageEvent *event = usage->state.events[i];
        if (event->action == USAGE_ASSIGNED && event->path->root == root &&
            event->time > view.read_at)
            return true;
    }
    return view.read_at < usage->loop_start || view.read_at < root->looped_at;
}

// A reused node no longer leads to its old parts, so those can still be used.
static bool meets(const UsageEvent *event, const UsagePath *path, bool is_whole) {
    if (event->action == USAGE_ASSIGNED)
        return false;
    if (is_within(event->path, path) && (is_whole || event->path->depth == path->depth))
        return true;
    return event->action == USAGE_GIVEN && is_within(path, event->path);
}

void usage_read(Usage *usage, UsageView view, bool is_whole) {
    assert(view.path);
    if (is_stale(usage, view))
        sharing_add(view.path->root->place, ALL_KINDS);
    for (size_t i = 0; i < usage->state.count; i++) {
        UsageEvent *event = usage->state.events[i];
        if (!meets(event, view.path, is_whole))
            continue;
        take_back(usage, event);
        // Two arguments of one call are in use together, so neither can be a mere loan.
        if (event->action == USAGE_GIVEN && event->time == usage->time && is_whole)
            share(usage, event->path, ALL_KINDS);
    }
}

void usage_give(Usage *usage, UsageView view, SharingPlace *to, Kinds kept) {
    usage_read(usage, view, true);
    sharing_flow(usage->sharing, view.path->root->place, to, view.path->type);
    record(usage, events_of(usage, usage->state),
           (UsageEvent){USAGE_GIVEN, view.path, .borrower = kept == ALL_KINDS ? NULL : to,
                        .kept = kept});
}

// A loan is over by a later time, and the reuse then takes it back.
bool usage_is_free(const Usage *usage, UsageView view, Kinds kind) {
    for (size_t i = 0; i < usage->state.count; i++) {
        const UsageEvent *event = usage->state.events[i];
        bool blocks =
            event->action == USAGE_REUSED || event->kept & kind || event->time == usage->time;
        if (blocks && meets(event, view.path, false))
            return false;
    }
    return !is_stale(usage, view);
}

const UsageEvent *usage_reuse(Usage *usage, UsageView view) {
    usage_read(usage, view, false);
    return record(usage, events_of(usage, usage->state),
                  (UsageEvent){USAGE_REUSED, view.path, .kept = 0});
}

void usage_assign(Usage *usage, const UsagePath *root) {
    assert(root->depth == 0 && root->root->is_mutable);
    Events others = {0};
    for (size_t i = 0; i < usage->state.count; i++)
        if (usage->state.events[i]->path->root != root->root)
            VEC_PUSH(usage->arena, &others, usage->state.events[i]);
    usage->time++;
    record(usage, others, (UsageEvent){USAGE_ASSIGNED, root, .kept = ALL_KINDS});
}

void usage_end_scope(Usage *usage, size_t start) {
    Events lasting = {0};
    for (size_t i = 0; i < usage->state.count; i++)
        if (usage->state.events[i]->path->root->bound_at < start)
            VEC_PUSH(usage->arena, &lasting, usage->state.events[i]);
    if (lasting.count < usage->state.count)
        usage->state = state_of(usage, lasting);
}

// The next round could use anything that this one has given away or reused, and not replaced.
void usage_repeat(Usage *usage) {
    usage_end_scope(usage, usage->loop_start);
    for (size_t i = 0; i < usage->state.count; i++) {
        UsageEvent *event = usage->state.events[i];
        if (event->time < usage->loop_start)
            continue;
        if (event->action == USAGE_ASSIGNED)
            event->path->root->looped_at = ++usage->time;
        else
            take_back(usage, event);
    }
    usage->state = (UsageState){0};
}

static bool has_event(UsageState state, const UsageEvent *event) {
    for (size_t i = 0; i < state.count; i++)
        if (state.events[i] == event)
            return true;
    return false;
}

UsageState usage_join(Usage *usage, UsageState first, UsageState second) {
    if (!first.is_reached || !second.is_reached)
        return first.is_reached ? first : second;
    if (first.events == second.events && first.count == second.count)
        return first;
    Events events = events_of(usage, first);
    for (size_t i = 0; i < second.count; i++)
        if (!has_event(first, second.events[i]))
            VEC_PUSH(usage->arena, &events, second.events[i]);
    return state_of(usage, events);
}
