// Cells, tasks and instances.
#include "frontend/imp/infer/world.h"

#include "frontend/imp/classes.h"

// Of one method. Calls with any other types of arguments share one more.
enum {
    MAX_INSTANCES = 8
};

World *imp_world_new(const Program *program) {
    World *world = ARENA_NEW(program->arena, World);
    *world = (World){.program = program, .arena = program->arena};
    return world;
}

static void schedule(World *world, Task *task) {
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
void imp_widen(World *world, Cell *cell, Types types) {
    Types wider = imp_union(world->arena, cell->types, types);
    if (wider.basics == cell->types.basics && wider.count == cell->types.count)
        return;
    cell->types = wider;
    for (size_t i = 0; i < cell->readers.count; i++)
        schedule(world, cell->readers.items[i]);
    cell->readers.count = 0;
}

// What is worth a copy of a method: a single basic type, or a single sort of array. Objects are
// not, since they all look alike until they are used.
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

// With no arguments, the key of the instance that takes any.
static Name instance_key(const World *world, const Method *method, Role role,
                         const Types *arguments) {
    size_t count = method->parameter_count;
    uintptr_t *words = ARENA_ARRAY(world->arena, uintptr_t, count + 2);
    words[count] = (uintptr_t)method;
    words[count + 1] = role;
    for (size_t i = 0; i < count && arguments; i++)
        words[i] = distinction(arguments[i]);
    return names_intern_bytes(world->program->names, (const char *)words,
                              (count + 2) * sizeof *words);
}

static Instance *new_instance(World *world, const Method *method, Role role) {
    Instance *instance = ARENA_NEW(world->arena, Instance);
    *instance = (Instance){
        .method = method,
        .role = role,
        .variables = ARENA_ARRAY(world->arena, Cell, method->variables.count),
        .node_types = ARENA_ARRAY(world->arena, Types, method->node_count),
    };
    if (method->can_run_off_end)
        instance->result.types.basics = nothing_for(instance);
    for (size_t i = 0; i < method->variables.count; i++)
        if (method->variables.items[i]->may_be_unset)
            instance->variables[i].types.basics = BASIC_NULL;
    Task *tasks = ARENA_ARRAY(world->arena, Task, method->roots.count);
    for (size_t i = 0; i < method->roots.count; i++) {
        tasks[i] = (Task){instance, method->roots.items[i], false};
        schedule(world, &tasks[i]);
    }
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

Instance *imp_instance(World *world, const Method *method, Role role, const Types *arguments) {
    Name key = instance_key(world, method, role, arguments);
    if (!map_get(&world->instances, key) && *instance_count(world, method) >= MAX_INSTANCES)
        key = instance_key(world, method, role, NULL);
    Instance *instance = map_get(&world->instances, key);
    if (!instance) {
        instance = new_instance(world, method, role);
        map_put(world->arena, &world->instances, key, instance);
        ++*instance_count(world, method);
    }
    for (size_t i = 0; i < method->parameter_count; i++)
        imp_widen(world, &instance->variables[i], arguments[i]);
    return instance;
}

Role imp_role_of_call(const Instance *caller, const Node *call) {
    bool chains = call->method && is_constructor(call->method) && caller->role == ROLE_CONSTRUCTING;
    return chains ? ROLE_CONSTRUCTING : ROLE_ORDINARY;
}

const void *imp_target_of_call(Referent *receiver, const void *call) {
    const Node *node = call;
    const Method *method = node->method;
    if (!method && receiver->layout)
        method = imp_find_method(receiver->layout->class, node->selector, 0);
    return method && method->body ? method : NULL;
}
