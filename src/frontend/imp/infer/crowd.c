// Keeps track of the crowd's members as they join it, and carries types between them and the
// proxies.
#include "frontend/imp/infer/crowd.h"

#include <assert.h>

#include "frontend/imp/program.h"

// Up to this many classes, each use tests for its own, which is more precise and a little faster.
enum {
    MAX_OBJECTS_APART = 16
};

// This many fields are spread over the members, and as many more as this many slots allow.
enum {
    MIN_SPREAD_FIELDS = 4,
    SPREAD_SLOTS = 512,
};

// Its id puts it among the objects in a set.
Crowd *imp_crowd_new(World *world) {
    Crowd *crowd = ARENA_NEW(world->arena, Crowd);
    crowd->world = world;
    crowd->referent = (Referent){.id = 1, .layout = &crowd->layout, .crowd = crowd};
    crowd->stand_in.name = "dispatch";
    crowd->census = ARENA_ARRAY(world->arena, Cell, 2 * world->program->classes.count);
    return crowd;
}

static const void *body_of(const Class *class, Name selector, void *context) {
    (void)context;
    const Method *method = imp_find_method(class, selector, 0);
    return method && method->body ? method : NULL;
}

const Runs *imp_responders(Crowd *crowd, Name selector) {
    return imp_runs_by(crowd->world->program, &crowd->responders, selector, body_of, NULL);
}

static const void *slot_of(const Class *class, Name field, void *world) {
    return imp_held_slot(world, class, field);
}

const Runs *imp_holders(Crowd *crowd, Name field) {
    return imp_runs_by(crowd->world->program, &crowd->holders, field, slot_of, crowd->world);
}

Referents *imp_adopters(Crowd *crowd, Name field) {
    Referents *adopters = map_get(&crowd->adopters, field);
    if (!adopters) {
        adopters = ARENA_NEW(crowd->world->arena, Referents);
        map_put(crowd->world->arena, &crowd->adopters, field, adopters);
    }
    return adopters;
}

static void add_task(World *world, Task contents) {
    Task *task = ARENA_NEW(world->arena, Task);
    *task = contents;
    imp_schedule(world, task);
}

static Proxy *add_proxy(World *world, const Runs *runs, Proxy contents) {
    Proxy *proxy = ARENA_NEW(world->arena, Proxy);
    *proxy = contents;
    for (size_t i = 0; i < runs->count; i++)
        if (runs->items[i].key || proxy->kind != PROXY_CALL)
            add_task(world, (Task){.proxy = proxy, .run = &runs->items[i]});
    return proxy;
}

static void adopt(Crowd *crowd, Referent *member, Slot *slot) {
    VEC_PUSH(crowd->world->arena, imp_adopters(crowd, slot->name), member);
    for (size_t kind = PROXY_READ; kind <= PROXY_WRITE; kind++) {
        Proxy *proxy = map_get(&crowd->proxies[kind], slot->name);
        if (proxy)
            add_task(crowd->world, (Task){.proxy = proxy, .slot = slot});
    }
}

void imp_note_added_slot(Crowd *crowd, const Layout *layout, Slot *slot) {
    for (size_t i = 0; i < COUNT_OF(layout->referents); i++)
        if (layout->referents[i] && layout->referents[i]->is_in_crowd)
            adopt(crowd, layout->referents[i], slot);
}

static void join(Crowd *crowd, Referent *member) {
    if (member->is_in_crowd || member->crowd)
        return;
    World *world = crowd->world;
    Layout *layout = member->layout;
    member->is_in_crowd = true;
    VEC_PUSH(world->arena, &crowd->members, member);
    crowd->referent.is_bump |= member->is_bump;
    for (size_t i = layout->shared_count; i < layout->slots.count; i++)
        adopt(crowd, member, layout->slots.items[i]);
    for (size_t i = 0; i < crowd->spread_fields.count; i++)
        imp_slot(world, layout, crowd->spread_fields.items[i]);
    Types alone = imp_referent_types(world->arena, member);
    for (size_t i = world->program->classes.count + layout->class->number; i > 0; i /= 2)
        imp_widen(world, &crowd->census[i], alone);
}

// The members of the run's classes, for the running task.
static Types read_members(Crowd *crowd, const Run *run) {
    World *world = crowd->world;
    size_t low = world->program->classes.count + run->start;
    size_t high = world->program->classes.count + run->end;
    Types members = {0};
    for (; low < high; low /= 2, high /= 2) {
        if (low % 2 == 1)
            members = imp_union(world, members, imp_read(world, &crowd->census[low++]));
        if (high % 2 == 1)
            members = imp_union(world, members, imp_read(world, &crowd->census[--high]));
    }
    return members;
}

// A set's objects are next to each other, since it is in the order of ids.
Types imp_gather(World *world, Types types) {
    size_t first = 0;
    while (first < types.count && !types.referents[first]->layout)
        first++;
    size_t end = first;
    bool has_crowd = false;
    for (; end < types.count && types.referents[end]->layout; end++)
        has_crowd |= types.referents[end]->crowd != NULL;
    if (end - first <= (has_crowd ? 1 : MAX_OBJECTS_APART))
        return types;
    Referent **gathered = ARENA_ARRAY(world->arena, Referent *, types.count - (end - first) + 1);
    size_t count = 0;
    for (size_t i = 0; i < types.count; i++) {
        if (i < first || i >= end)
            gathered[count++] = types.referents[i];
        else
            join(world->crowd, types.referents[i]);
        if (i == first)
            gathered[count++] = &world->crowd->referent;
    }
    return (Types){types.basics, count, gathered};
}

const Method *imp_stand_in(Crowd *crowd, const Node *call) {
    Arena *arena = crowd->world->arena;
    Method *method = map_get(&crowd->stand_ins, call->selector);
    if (method)
        return method;
    method = ARENA_NEW(arena, Method);
    *method = (Method){&crowd->stand_in,
                       call->name,
                       call->span,
                       call->selector,
                       call->children.count - 1,
                       .body = ARENA_NEW(arena, Node),
                       .is_stand_in = true};
    for (size_t i = 0; i < method->parameter_count; i++) {
        Variable *parameter = ARENA_NEW(arena, Variable);
        *parameter = (Variable){.name = "argument", .span = call->span, .index = i};
        VEC_PUSH(arena, &method->variables, parameter);
    }
    map_put(arena, &crowd->stand_ins, call->selector, method);
    return method;
}

void imp_serve_stand_in(Crowd *crowd, Instance *instance) {
    add_proxy(crowd->world, imp_responders(crowd, instance->method->selector),
              (Proxy){PROXY_CALL, .instance = instance});
}

Proxy *imp_field_proxy(Crowd *crowd, Name field, bool is_assigned) {
    World *world = crowd->world;
    ProxyKind kind = is_assigned ? PROXY_WRITE : PROXY_READ;
    Proxy *proxy = map_get(&crowd->proxies[kind], field);
    if (proxy)
        return proxy;
    proxy = add_proxy(world, imp_holders(crowd, field), (Proxy){kind, .name = field});
    map_put(world->arena, &crowd->proxies[kind], field, proxy);
    const Referents *adopters = imp_adopters(crowd, field);
    for (size_t i = 0; i < adopters->count; i++)
        add_task(world, (Task){.proxy = proxy,
                               .slot = imp_added_slot(world, adopters->items[i]->layout, field)});
    return proxy;
}

Types imp_read_heirs(Crowd *crowd, const Class *class) {
    Proxy *proxy = map_get(&crowd->proxies[PROXY_CAST], class);
    if (!proxy) {
        proxy = add_proxy(crowd->world, &class->heirs, (Proxy){.kind = PROXY_CAST});
        map_put(crowd->world->arena, &crowd->proxies[PROXY_CAST], class, proxy);
    }
    return imp_read(crowd->world, &proxy->cell);
}

static void call_members(World *world, Instance *stand_in, const Method *method, Types members) {
    size_t count = stand_in->method->parameter_count;
    Types *arguments = ARENA_ARRAY(world->arena, Types, count);
    for (size_t i = 0; i < count; i++)
        arguments[i] = imp_read(world, &stand_in->variables[i]);
    Instance *callee = imp_instance(world, method, INSTANCE_ORDINARY, arguments);
    imp_widen(world, &callee->receiver, members);
    imp_widen(world, &stand_in->thrown, imp_read(world, &callee->thrown));
    imp_widen(world, &stand_in->result, imp_read(world, &callee->result));
}

static void access_slot(World *world, Proxy *proxy, Slot *slot) {
    if (proxy->kind == PROXY_READ)
        imp_widen(world, &proxy->cell, imp_read(world, &slot->cell));
    else if (!slot->constant)
        imp_widen(world, &slot->cell, imp_read(world, &proxy->cell));
}

// A field that some class holds is seldom really added to another, so those are counted apart, and
// leave room for the rest.
static void place_field(Crowd *crowd, Name field) {
    World *world = crowd->world;
    size_t *count = &crowd->spread_counts[set_has(&world->program->declarers, field)];
    if (*count >= MIN_SPREAD_FIELDS + SPREAD_SLOTS / world->program->classes.count) {
        imp_added_slot(world, &crowd->annex, field);
        return;
    }
    ++*count;
    VEC_PUSH(world->arena, &crowd->spread_fields, field);
    for (size_t i = 0; i < crowd->members.count; i++)
        imp_slot(world, crowd->members.items[i]->layout, field);
}

// For members whose classes lack the field. They read it as null until it is assigned.
static void access_lacked_field(Crowd *crowd, Proxy *proxy) {
    World *world = crowd->world;
    if (proxy->kind == PROXY_READ) {
        imp_widen(world, &proxy->cell, imp_basic_types(BASIC_NULL));
        return;
    }
    if (!proxy->is_placed)
        place_field(crowd, proxy->name);
    proxy->is_placed = true;
    Slot *annexed = map_get(&crowd->annex.slots_by_name, proxy->name);
    if (annexed) {
        access_slot(world, proxy, annexed);
        access_slot(world, imp_field_proxy(crowd, proxy->name, false), annexed);
    }
}

void imp_infer_for_proxy(World *world, const Task *task) {
    Proxy *proxy = task->proxy;
    assert(!task->slot != !task->run);
    if (task->slot) {
        access_slot(world, proxy, task->slot);
        return;
    }
    Types members = read_members(world->crowd, task->run);
    if (imp_is_never(members))
        return;
    if (proxy->kind == PROXY_CALL)
        call_members(world, proxy->instance, task->run->key, members);
    else if (proxy->kind == PROXY_CAST)
        imp_widen(world, &proxy->cell, members);
    else if (task->run->key)
        access_slot(
            world, proxy,
            imp_held_slot(world, world->program->preorder.items[task->run->start], proxy->name));
    else
        access_lacked_field(world->crowd, proxy);
}
