// Keeps the crowd's rosters as members join it, and carries types between them and the proxies.
#include "frontend/imp/infer/crowd.h"

#include <assert.h>

#include "frontend/imp/program.h"

// Up to this many classes, each use tests for its own, which is more precise and a little faster.
enum {
    MAX_OBJECTS_APART = 16
};

// Its id puts it among the objects in a set.
Crowd *imp_crowd_new(World *world) {
    Crowd *crowd = ARENA_NEW(world->arena, Crowd);
    crowd->world = world;
    crowd->referent = (Referent){.id = 1, .layout = &crowd->layout, .crowd = crowd};
    crowd->stand_in.name = "dispatch";
    return crowd;
}

Roster *imp_roster(Crowd *crowd, Map *rosters, const void *key) {
    Roster *roster = map_get(rosters, key);
    if (!roster) {
        roster = ARENA_NEW(crowd->world->arena, Roster);
        map_put(crowd->world->arena, rosters, key, roster);
    }
    return roster;
}

static void add_task(World *world, Proxy *proxy, Referent *member) {
    Task *task = ARENA_NEW(world->arena, Task);
    *task = (Task){.proxy = proxy, .member = member};
    imp_schedule(world, task);
}

// A member that overrides what it inherits is enrolled twice in a row.
static void enrol(World *world, Roster *roster, Referent *member) {
    if (roster->members.count > 0 && VEC_LAST(&roster->members) == member)
        return;
    VEC_PUSH(world->arena, &roster->members, member);
    for (size_t i = 0; i < roster->proxies.count; i++)
        add_task(world, roster->proxies.items[i], member);
}

static Proxy *add_proxy(World *world, Roster *roster, Proxy contents) {
    Proxy *proxy = ARENA_NEW(world->arena, Proxy);
    *proxy = contents;
    VEC_PUSH(world->arena, &roster->proxies, proxy);
    for (size_t i = 0; i < roster->members.count; i++)
        add_task(world, proxy, roster->members.items[i]);
    return proxy;
}

static void enrol_as_heir(Crowd *crowd, Referent *member, const Class *ancestor) {
    World *world = crowd->world;
    enrol(world, imp_roster(crowd, &crowd->heirs, ancestor), member);
    for (size_t i = 0; i < ancestor->methods.count; i++) {
        const Method *method = ancestor->methods.items[i];
        if (method->body)
            enrol(world, imp_roster(crowd, &crowd->responders, method->selector), member);
    }
    for (size_t i = 0; i < ancestor->members.count; i++) {
        const Member *declared = ancestor->members.items[i];
        if (!declared->constant ||
            imp_find_member(member->layout->class, declared->name) != declared)
            continue;
        enrol(world, imp_roster(crowd, &crowd->holders, declared->name), member);
        enrol(world, imp_roster(crowd, &crowd->constants, declared->name), member);
    }
}

static void join(Crowd *crowd, Referent *member) {
    if (member->is_in_crowd || member->crowd)
        return;
    World *world = crowd->world;
    const Layout *layout = member->layout;
    member->is_in_crowd = true;
    enrol(world, &crowd->everyone, member);
    if (member->is_bump)
        enrol(world, &crowd->bumps, member);
    crowd->referent.is_bump |= member->is_bump;
    for (size_t i = 0; i < layout->slots.count; i++)
        enrol(world, imp_roster(crowd, &crowd->holders, layout->slots.items[i]->name), member);
    for (size_t i = 0; i < layout->class->lineage.count; i++)
        enrol_as_heir(crowd, member, layout->class->lineage.items[i]);
    imp_wake_readers(world, &crowd->joins);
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

void imp_note_new_slot(World *world, const Layout *layout, Name name) {
    Crowd *crowd = world->crowd;
    for (size_t i = 0; i < COUNT_OF(layout->referents); i++)
        if (layout->referents[i] && layout->referents[i]->is_in_crowd)
            enrol(world, imp_roster(crowd, &crowd->holders, name), layout->referents[i]);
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
    Name selector = instance->method->selector;
    add_proxy(crowd->world, imp_roster(crowd, &crowd->responders, selector),
              (Proxy){PROXY_CALL, selector, .instance = instance});
}

// Assigning a field adds it to any class that lacks it, but reading one does not.
Proxy *imp_field_proxy(Crowd *crowd, Name field, bool is_assigned) {
    ProxyKind kind = is_assigned ? PROXY_WRITE : PROXY_READ;
    Proxy *proxy = map_get(&crowd->proxies[kind], field);
    if (proxy)
        return proxy;
    Roster *roster = is_assigned ? &crowd->everyone : imp_roster(crowd, &crowd->holders, field);
    proxy = add_proxy(crowd->world, roster, (Proxy){kind, .name = field});
    map_put(crowd->world->arena, &crowd->proxies[kind], field, proxy);
    if (!is_assigned)
        add_task(crowd->world, proxy, NULL);
    return proxy;
}

Types imp_read_heirs(Crowd *crowd, const Class *class) {
    Proxy *proxy = map_get(&crowd->proxies[PROXY_CAST], class);
    if (!proxy) {
        proxy = add_proxy(crowd->world, imp_roster(crowd, &crowd->heirs, class),
                          (Proxy){.kind = PROXY_CAST});
        map_put(crowd->world->arena, &crowd->proxies[PROXY_CAST], class, proxy);
    }
    return imp_read(crowd->world, &proxy->cell);
}

static void call_member(World *world, const Proxy *proxy, Referent *member) {
    Instance *stand_in = proxy->instance;
    size_t count = stand_in->method->parameter_count;
    Types *arguments = ARENA_ARRAY(world->arena, Types, count);
    for (size_t i = 0; i < count; i++)
        arguments[i] = imp_read(world, &stand_in->variables[i]);
    const Method *method = imp_find_method(member->layout->class, proxy->name, 0);
    Instance *callee = imp_instance(world, method, INSTANCE_ORDINARY, arguments);
    imp_widen(world, &callee->receiver, imp_referent_types(world->arena, member));
    imp_widen(world, &stand_in->thrown, imp_read(world, &callee->thrown));
    imp_widen(world, &stand_in->result, imp_read(world, &callee->result));
}

// A member that lacks a field reads it as null.
static void watch_for_lack(Crowd *crowd, Proxy *proxy) {
    if (imp_roster(crowd, &crowd->holders, proxy->name)->members.count <
        crowd->everyone.members.count)
        imp_widen(crowd->world, &proxy->cell, imp_basic_types(BASIC_NULL));
    else
        imp_read(crowd->world, &crowd->joins);
}

static void access_member(World *world, Proxy *proxy, const Referent *member) {
    Slot *slot = imp_slot(world, member->layout, proxy->name);
    if (proxy->kind == PROXY_READ)
        imp_widen(world, &proxy->cell, imp_read(world, &slot->cell));
    else if (!slot->constant)
        imp_widen(world, &slot->cell, imp_read(world, &proxy->cell));
}

void imp_infer_for_proxy(World *world, const Task *task) {
    Proxy *proxy = task->proxy;
    assert(task->member || proxy->kind == PROXY_READ);
    if (!task->member)
        watch_for_lack(world->crowd, proxy);
    else if (proxy->kind == PROXY_CALL)
        call_member(world, proxy, task->member);
    else if (proxy->kind == PROXY_CAST)
        imp_widen(world, &proxy->cell, imp_referent_types(world->arena, task->member));
    else
        access_member(world, proxy, task->member);
}
