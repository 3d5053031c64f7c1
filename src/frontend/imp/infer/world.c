// Sets of types, the cells and the worklist, and the specialisation of methods into instances.
#include "frontend/imp/infer/world.h"

#include <assert.h>

#include "frontend/imp/infer/crowd.h"
#include "frontend/imp/program.h"

Types imp_referent_types(Arena *arena, Referent *referent) {
    Referent **referents = ARENA_NEW(arena, Referent *);
    *referents = referent;
    return (Types){0, 1, referents};
}

// Returns the size of the union of the referents, and stores them if `merged` is not NULL.
static size_t merge(Types left, Types right, Referent **merged) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left.count || j < right.count; count++) {
        bool takes_left =
            j == right.count || (i < left.count && left.referents[i]->id <= right.referents[j]->id);
        Referent *least = takes_left ? left.referents[i++] : right.referents[j];
        j += j < right.count && right.referents[j] == least;
        if (merged)
            merged[count] = least;
    }
    return count;
}

// Only the arguments' arrays come before objects.
bool imp_has_crowd(Types types) {
    return (types.count > 0 && types.referents[0]->crowd) ||
           (types.count > 1 && types.referents[1]->crowd);
}

Types imp_union(World *world, Types left, Types right) {
    Types all = left.count >= right.count ? left : right;
    all.basics = left.basics | right.basics;
    size_t count = left.referents == right.referents ? all.count : merge(left, right, NULL);
    if (count == all.count)
        return all;
    Referent **referents = ARENA_ARRAY(world->arena, Referent *, count);
    return imp_gather(world, (Types){all.basics, merge(left, right, referents), referents});
}

Groups imp_group(Arena *arena, Types types, GroupKey *key_of, const void *context) {
    Groups groups = {0};
    Map members = {0};
    for (size_t i = 0; i < types.count; i++) {
        const void *key = key_of(types.referents[i], context);
        Referents *list = key ? map_get(&members, key) : NULL;
        if (key && !list) {
            list = ARENA_NEW(arena, Referents);
            map_put(arena, &members, key, list);
            VEC_PUSH(arena, &groups, (Group){.key = key});
        }
        if (list)
            VEC_PUSH(arena, list, types.referents[i]);
    }
    for (size_t i = 0; i < groups.count; i++) {
        const Referents *list = map_get(&members, groups.items[i].key);
        groups.items[i].types = (Types){0, list->count, list->items};
    }
    return groups;
}

Types imp_filter(Arena *arena, Types types, GroupKey *key_of, const void *context) {
    Referents kept = {0};
    for (size_t i = 0; i < types.count; i++)
        if (key_of(types.referents[i], context))
            VEC_PUSH(arena, &kept, types.referents[i]);
    return (Types){0, kept.count, kept.items};
}

static const void *if_it_inherits(Referent *referent, const void *class) {
    bool may_inherit =
        referent->crowd || (referent->layout && imp_inherits(referent->layout->class, class));
    return may_inherit ? class : NULL;
}

Types imp_objects_of(Arena *arena, Types types, const Class *class) {
    return imp_filter(arena, types, if_it_inherits, class);
}

Basics imp_operator_result(TokenKind operation, Types left, Types right) {
    if (imp_is_never(left) || imp_is_never(right))
        return 0;
    if (token_compares(operation))
        return BASIC_BOOL;
    Basics either = left.basics | right.basics;
    bool has_numbers = left.basics & BASIC_NUMBER && right.basics & BASIC_NUMBER;
    return (left.basics & right.basics & BASIC_INT) | (has_numbers ? either & BASIC_FLOAT : 0) |
           (operation == TOKEN_PLUS ? either & BASIC_STRING : 0);
}

// The most specialised instances of one method. Calls with any other argument types share one more.
enum {
    MAX_INSTANCES = 8
};

World *imp_world_new(const Program *program) {
    World *world = ARENA_NEW(program->arena, World);
    *world = (World){.program = program, .arena = program->arena};
    world->crowd = imp_crowd_new(world);
    return world;
}

void imp_schedule(World *world, Task *task) {
    if (!task->is_waiting)
        VEC_PUSH(world->arena, &world->waiting, task);
    task->is_waiting = true;
}

Types imp_read(World *world, Cell *cell) {
    if (world->running && (cell->readers.count == 0 || VEC_LAST(&cell->readers) != world->running))
        VEC_PUSH(world->arena, &cell->readers, world->running);
    return cell->types;
}

// The readers are forgotten, since each will read the cell again.
void imp_wake_readers(World *world, Cell *cell) {
    for (size_t i = 0; i < cell->readers.count; i++)
        imp_schedule(world, cell->readers.items[i]);
    cell->readers.count = 0;
}

void imp_widen(World *world, Cell *cell, Types types) {
    Types wider = imp_union(world, cell->types, types);
    if (wider.basics == cell->types.basics && wider.count == cell->types.count &&
        imp_has_crowd(wider) == imp_has_crowd(cell->types))
        return;
    cell->types = wider;
    imp_wake_readers(world, cell);
}

// Returns the part of an argument's type that a method is specialised on, or 0: a single basic
// type, or a single spelling of array. Classes do not count, since all objects have one
// representation.
static uintptr_t distinction(Types types) {
    if (types.count == 0)
        return (types.basics & (types.basics - 1)) == 0 && types.basics != BASIC_NULL ? types.basics
                                                                                      : 0;
    Name spelling = types.referents[0]->spelling;
    for (size_t i = 1; i < types.count; i++)
        if (types.referents[i]->spelling != spelling)
            return 0;
    return (uintptr_t)spelling;
}

// If `arguments` is NULL, returns the key of the unspecialised instance.
static Name instance_key(const World *world, const Method *method, InstanceKind kind,
                         const Types *arguments) {
    size_t count = method->parameter_count;
    uintptr_t *words = ARENA_ARRAY(world->arena, uintptr_t, count + 2);
    words[count] = (uintptr_t)method;
    words[count + 1] = kind;
    for (size_t i = 0; i < count && arguments; i++)
        words[i] = distinction(arguments[i]);
    return names_intern_bytes(world->program->names, (const char *)words,
                              (count + 2) * sizeof *words);
}

static Instance *new_instance(World *world, const Method *method, InstanceKind kind) {
    Instance *instance = ARENA_NEW(world->arena, Instance);
    *instance = (Instance){
        .method = method,
        .kind = kind,
        .variables = ARENA_ARRAY(world->arena, Cell, method->variables.count),
        .node_types = ARENA_ARRAY(world->arena, Types, method->node_count),
    };
    if (method->can_run_off_end)
        instance->result.types.basics = imp_nothing_for(instance);
    for (size_t i = 0; i < method->variables.count; i++)
        if (method->variables.items[i]->may_be_unset)
            instance->variables[i].types.basics = BASIC_NULL;
    Task *tasks = ARENA_ARRAY(world->arena, Task, method->roots.count);
    for (size_t i = 0; i < method->roots.count; i++) {
        tasks[i] = (Task){.instance = instance, .root = method->roots.items[i]};
        imp_schedule(world, &tasks[i]);
    }
    if (method->is_stand_in)
        imp_serve_stand_in(world->crowd, instance);
    return instance;
}

static size_t *instance_count(World *world, const Method *method) {
    size_t *count = map_get(&world->instance_counts, method);
    if (!count) {
        count = ARENA_NEW(world->arena, size_t);
        map_put(world->arena, &world->instance_counts, method, count);
    }
    return count;
}

Instance *imp_instance(World *world, const Method *method, InstanceKind kind,
                       const Types *arguments) {
    assert(method->body && (arguments || method->parameter_count == 0));
    Name key = instance_key(world, method, kind, arguments);
    if (!map_get(&world->instances, key) && *instance_count(world, method) >= MAX_INSTANCES)
        key = instance_key(world, method, kind, NULL);
    Instance *instance = map_get(&world->instances, key);
    if (!instance) {
        instance = new_instance(world, method, kind);
        map_put(world->arena, &world->instances, key, instance);
        ++*instance_count(world, method);
    }
    for (size_t i = 0; i < method->parameter_count; i++)
        imp_widen(world, &instance->variables[i], arguments[i]);
    return instance;
}

InstanceKind imp_kind_of_call(const Instance *caller, const Node *call) {
    bool chains =
        call->method && imp_is_constructor(call->method) && caller->kind == INSTANCE_CONSTRUCTING;
    return chains ? INSTANCE_CONSTRUCTING : INSTANCE_ORDINARY;
}

const void *imp_target_of_call(Referent *receiver, const void *call) {
    const Node *node = call;
    const Method *method = node->method;
    if (!method && receiver->crowd)
        return imp_stand_in(receiver->crowd, node);
    if (!method && receiver->layout)
        method = imp_find_method(receiver->layout->class, node->selector, 0);
    return method && method->body ? method : NULL;
}
