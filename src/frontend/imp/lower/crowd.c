// Lowers the uses of the crowd. Each roster's test and each proxy is one function, which chooses by
// the object's shape, so a use costs only a call however many classes it may see. The members that
// inherit one thing have neighbouring shapes, so the function need not name each of them.
#include <assert.h>
#include <stdlib.h>

#include "frontend/imp/lower/lowerer.h"

// A choice between more runs than this is a jump table, unless they are longer than this on
// average. Any other is a binary search.
enum {
    MAX_SEARCHED_RUNS = 3,
    MAX_TABLED_LENGTH = 16,
};

// A branch of a choice.
typedef struct {
    const void *key;
    size_t index;
} Branch;

// A division of all the members, by their places in the crowd. The keys of the runs are branches.
typedef struct {
    Runs runs;
    VEC(Branch *) branches; // One whose key is NULL is last.
} Choice;

// How many members come before those of the class with this number.
static size_t members_before(const Crowd *crowd, size_t number) {
    size_t low = 0;
    for (size_t high = crowd->members.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (crowd->members.items[middle]->id < imp_first_id(number))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Turns runs of classes into runs of members, and leaves out those with no key.
static Runs members_in(const Crowd *crowd, const Runs *classes) {
    Runs members = {0};
    for (size_t i = 0; i < classes->count; i++) {
        Run run = classes->items[i];
        if (run.key)
            imp_add_run(
                crowd->world->arena, &members,
                (Run){members_before(crowd, run.start), members_before(crowd, run.end), run.key});
    }
    return members;
}

static Branch *new_branch(Arena *arena, Choice *choice, const void *key) {
    Branch *branch = ARENA_NEW(arena, Branch);
    *branch = (Branch){key, choice->branches.count};
    VEC_PUSH(arena, &choice->branches, branch);
    return branch;
}

// There is a branch for each key, and one more if any member is in no run.
static Choice choice_among(const Crowd *crowd, Runs members) {
    Arena *arena = crowd->world->arena;
    Choice choice = {0};
    Map branches = {0};
    size_t covered = 0;
    for (size_t i = 0; i < members.count; i++) {
        const void *key = members.items[i].key;
        if (!map_get(&branches, key))
            map_put(arena, &branches, key, new_branch(arena, &choice, key));
        covered += members.items[i].end - members.items[i].start;
    }
    Branch *rest = covered < crowd->members.count ? new_branch(arena, &choice, NULL) : NULL;
    size_t end = 0;
    for (size_t i = 0; i < members.count; i++) {
        Run run = members.items[i];
        imp_add_run(arena, &choice.runs, (Run){end, run.start, rest});
        imp_add_run(arena, &choice.runs, (Run){run.start, run.end, map_get(&branches, run.key)});
        end = run.end;
    }
    imp_add_run(arena, &choice.runs, (Run){end, crowd->members.count, rest});
    return choice;
}

static IrNode *shape_of(IrBuilder b, IrVar *object) {
    return ir_node(b, IR_SHAPE, &ir_int_type, IR_OPERANDS(ir_get(b, object)));
}

static IrNode *index_of_branch(IrBuilder b, const Branch *branch) {
    return ir_int(b, (int64_t)branch->index);
}

static IrNode *search(IrBuilder b, const Crowd *crowd, IrVar *object, const Run *runs,
                      size_t count) {
    if (count == 1)
        return index_of_branch(b, runs->key);
    size_t half = count / 2;
    IrNode *border = ir_int(b, (int64_t)crowd->members.items[runs[half].start]->shape);
    IrNode *below = search(b, crowd, object, runs, half);
    IrNode *above = search(b, crowd, object, runs + half, count - half);
    return ir_if(b, ir_compare(b, IR_LESS, shape_of(b, object), border), below, above);
}

// Gives the index of the object's branch.
static IrNode *find_branch(IrBuilder b, const Crowd *crowd, IrVar *object, const Choice *choice) {
    const Runs *runs = &choice->runs;
    const Branch *last = VEC_LAST(&choice->branches);
    size_t length = 0;
    for (size_t i = 0; i < runs->count; i++)
        length += runs->items[i].key == last ? 0 : runs->items[i].end - runs->items[i].start;
    if (runs->count <= MAX_SEARCHED_RUNS || length > MAX_TABLED_LENGTH * runs->count)
        return search(b, crowd, object, runs->items, runs->count);
    int64_t *shapes = ARENA_ARRAY(b.module->arena, int64_t, length);
    IrNodes indices = {0};
    for (const Run *run = runs->items; run < runs->items + runs->count; run++)
        for (size_t i = run->start; i < run->end && run->key != last; i++) {
            shapes[indices.count] = (int64_t)crowd->members.items[i]->shape;
            ir_append(b, &indices, index_of_branch(b, run->key));
        }
    ir_append(b, &indices, index_of_branch(b, last));
    return ir_switch(b, shape_of(b, object), shapes, ir_operands_of(&indices));
}

// There is a result for each branch. A table with one shape for each can hold the results itself.
static IrNode *choose(IrBuilder b, const Crowd *crowd, IrVar *object, const Choice *choice,
                      const IrNodes *results) {
    assert(results->count == choice->branches.count);
    if (results->count == 1)
        return results->items[0];
    IrNode *index = find_branch(b, crowd, object, choice);
    if (index->op == IR_SWITCH && index->count == results->count + 1)
        return ir_switch(b, index->operands[0], index->keys, ir_operands_of(results));
    int64_t *indices = ARENA_ARRAY(b.module->arena, int64_t, results->count);
    for (size_t i = 0; i < results->count; i++)
        indices[i] = (int64_t)i;
    return ir_switch(b, index, indices, ir_operands_of(results));
}

// Tests.

struct Roster {
    Choice choice;
    IrFunction *test;
};

static Roster *add_roster(Crowd *crowd, const void *key, Runs members) {
    Roster *roster = ARENA_NEW(crowd->world->arena, Roster);
    for (size_t i = 0; i < members.count; i++)
        members.items[i].key = roster;
    roster->choice = choice_among(crowd, members);
    map_put(crowd->world->arena, &crowd->rosters, key, roster);
    return roster;
}

Roster *imp_roster_of(Crowd *crowd, const Runs *classes) {
    Roster *roster = map_get(&crowd->rosters, classes);
    return roster ? roster : add_roster(crowd, classes, members_in(crowd, classes));
}

Roster *imp_roster_of_bumps(Crowd *crowd) {
    Roster *roster = map_get(&crowd->rosters, crowd);
    if (roster)
        return roster;
    Runs bumps = {0};
    for (size_t i = 0; i < crowd->members.count; i++)
        if (crowd->members.items[i]->is_bump)
            imp_add_run(crowd->world->arena, &bumps, (Run){i, i + 1, crowd});
    return add_roster(crowd, crowd, bumps);
}

// The held value is a member.
static IrNode *is_listed(IrBuilder b, const Crowd *crowd, Value held, Roster *roster) {
    const Choice *choice = &roster->choice;
    if (choice->branches.count == 1)
        return ir_bool(b, choice->branches.items[0]->key != NULL);
    if (!roster->test) {
        IrVar *object = ir_var_new(b.module, "object", &ir_dynamic_type);
        roster->test =
            ir_function_new(b.module, "is_listed", b.span, IR_PARAMS(b, object), &ir_bool_type);
        roster->test->body =
            ir_return(b, imp_is_same(b, find_branch(b, crowd, object, choice), ir_int(b, 0)));
    }
    return ir_call(b, roster->test, IR_OPERANDS(ir_again(b, held.node)));
}

static const void *if_apart(Referent *referent, const void *context) {
    (void)context;
    return referent->crowd ? NULL : referent;
}

IrNode *imp_test_listed(const Lowerer *lowerer, IrBuilder b, Value held, Types wanted,
                        Roster *roster) {
    Crowd *crowd = lowerer->world->crowd;
    IrNode *passes = imp_has_crowd(wanted) ? is_listed(b, crowd, held, roster) : ir_bool(b, true);
    if (passes->op == IR_SCALAR && passes->scalar)
        return imp_test(b, held, wanted);
    Types others = imp_filter(b.module->arena, wanted, if_apart, NULL);
    others.basics = wanted.basics;
    IrNode *is_member = imp_test(b, held, imp_referent_types(b.module->arena, &crowd->referent));
    return imp_either(b, imp_test(b, held, others), imp_both(b, is_member, passes));
}

IrNode *imp_test_class(const Lowerer *lowerer, IrBuilder b, Value held, const Class *class,
                       Basics also) {
    Crowd *crowd = lowerer->world->crowd;
    Types wanted = imp_objects_of(b.module->arena, held.types, class);
    wanted.basics = also;
    return imp_test_listed(lowerer, b, held, wanted, imp_roster_of(crowd, &class->heirs));
}

// Calls.

IrNode *imp_dispatch_to_crowd(Lowerer *lowerer, const Instance *stand_in) {
    Crowd *crowd = lowerer->world->crowd;
    const Method *method = stand_in->method;
    Draft draft = imp_draft_at(lowerer, method->span);
    IrBuilder b = draft.b;
    Value *arguments = ARENA_ARRAY(b.module->arena, Value, method->parameter_count + 1);
    Types *types = ARENA_ARRAY(b.module->arena, Types, method->parameter_count);
    arguments[0] = (Value){ir_get(b, lowerer->self), stand_in->receiver.types};
    for (size_t i = 0; i < method->parameter_count; i++) {
        types[i] = stand_in->variables[i].types;
        arguments[i + 1] = (Value){ir_get(b, lowerer->variables[i]), types[i]};
    }
    Choice targets =
        choice_among(crowd, members_in(crowd, imp_responders(crowd, method->selector)));
    const IrType *type = stand_in->function->result;
    IrNodes calls = {0};
    for (size_t i = 0; i < targets.branches.count; i++) {
        const Method *target = targets.branches.items[i]->key;
        if (!target) { // Each use has checked that the receiver has the method.
            ir_append(b, &calls, imp_unreachable(b, type));
            continue;
        }
        Instance *callee = imp_instance(lowerer->world, target, INSTANCE_ORDINARY, types);
        IrNode *call = imp_call_instance(&draft, callee, ir_get(b, lowerer->depth), arguments);
        ir_append(b, &calls, imp_as(b, (Value){call, callee->result.types}, type));
    }
    bool has_one_target = calls.count == 2 && !VEC_LAST(&targets.branches)->key;
    return ir_return(b, has_one_target ? calls.items[0]
                                       : choose(b, crowd, lowerer->self, &targets, &calls));
}

// Fields.

// The fields of unrelated classes often have one place and one type, and can then share their code.
// `firsts` holds the first slot of each such kind.
static const Slot *first_alike(const World *world, Map *firsts, const Slot *slot) {
    if (slot->constant)
        return slot;
    uintptr_t traits[] = {imp_place_of(slot), (uintptr_t)imp_ir_type(slot->cell.types),
                          slot->has_ownership, slot->cell.types.basics & BASIC_ABSENT};
    Name key = names_intern_bytes(world->program->names, (const char *)traits, sizeof traits);
    const Slot **first = (const Slot **)map_get(firsts, key);
    if (!first) {
        first = ARENA_NEW(world->arena, const Slot *);
        *first = slot;
        map_put(world->arena, firsts, key, (void *)first);
    }
    return *first;
}

static int compare_runs(const void *left, const void *right) {
    return imp_compare(((const Run *)left)->start, ((const Run *)right)->start);
}

static Choice choice_of_slot(Crowd *crowd, Name field) {
    World *world = crowd->world;
    Runs slots = members_in(crowd, imp_holders(crowd, field));
    const Referents *adopters = imp_adopters(crowd, field);
    for (size_t i = 0; i < adopters->count; i++) {
        Referent *member = adopters->items[i];
        size_t place = members_before(crowd, member->layout->class->number);
        place += crowd->members.items[place] != member;
        VEC_PUSH(world->arena, &slots,
                 ((Run){place, place + 1, imp_added_slot(world, member->layout, field)}));
    }
    if (adopters->count > 0)
        qsort(slots.items, slots.count, sizeof *slots.items, compare_runs);
    Map firsts = {0};
    for (size_t i = 0; i < slots.count; i++)
        slots.items[i].key = first_alike(world, &firsts, slots.items[i].key);
    return choice_among(crowd, slots);
}

// A use checks for itself that what it assigns is no constant, so that the error cites it.
static IrNode *access_slot(Draft *draft, const Proxy *proxy, const Slot *slot, IrVar *object,
                           bool is_borrowed) {
    IrBuilder b = draft->b;
    const IrFunction *accessor = proxy->accessors[is_borrowed];
    if (proxy->kind == PROXY_READ)
        return imp_read_slot(draft->lowerer, b.span, slot, imp_object_in(b, object),
                             accessor->result, is_borrowed);
    Value stored = {ir_get(b, accessor->params.items[1]), proxy->cell.types};
    return slot->constant ? ir_nothing(b)
                          : imp_write_slot(b, slot, imp_object_in(b, object), stored, false);
}

// For a member that has no slot for the field. The first write gives it its annex.
static IrNode *access_annex(Lowerer *lowerer, IrBuilder b, const Proxy *proxy, IrVar *object,
                            bool is_borrowed) {
    const Crowd *crowd = lowerer->world->crowd;
    const Slot *slot = map_get(&crowd->annex.slots_by_name, proxy->name);
    IrNode *null = imp_default_value(b, BASIC_NULL, &ir_dynamic_type);
    assert(slot || proxy->kind == PROXY_READ);
    if (!slot)
        return null;
    Draft draft = imp_draft_at(lowerer, b.span);
    Value member = imp_object_in(b, object);
    IrVar *annex = ir_bind_mutable(
        b, &draft.statements, "annex",
        imp_read_slot(lowerer, b.span, &crowd->link, member, &ir_dynamic_type, false));
    IrNode *lacks_annex = imp_is_same(b, ir_get(b, annex), null);
    IrNode *access = access_slot(&draft, proxy, slot, annex, is_borrowed);
    if (proxy->kind == PROXY_READ)
        return imp_complete(&draft, ir_if(b, lacks_annex, ir_again(b, null), access));
    IrNode *make = ir_set(b, annex, imp_filled_object(b, crowd->annex_shape, BASIC_ABSENT));
    IrNode *attach = imp_write_slot(b, &crowd->link, member, imp_object_in(b, annex), false);
    imp_emit(&draft, ir_when(b, lacks_annex, ir_block(b, NULL, IR_OPERANDS(make, attach))));
    return imp_complete(&draft, access);
}

static IrNode *accessor_body(Lowerer *lowerer, IrBuilder b, const Proxy *proxy, bool is_borrowed) {
    Crowd *crowd = lowerer->world->crowd;
    Draft draft = imp_draft_at(lowerer, b.span);
    IrVar *object = proxy->accessors[is_borrowed]->params.items[0];
    Choice slots = choice_of_slot(crowd, proxy->name);
    IrNodes accesses = {0};
    for (size_t i = 0; i < slots.branches.count; i++) {
        const Slot *slot = slots.branches.items[i]->key;
        ir_append(b, &accesses,
                  slot ? access_slot(&draft, proxy, slot, object, is_borrowed)
                       : access_annex(lowerer, b, proxy, object, is_borrowed));
    }
    return ir_return(b, choose(b, crowd, object, &slots, &accesses));
}

static IrFunction *accessor_of(Lowerer *lowerer, IrBuilder b, Proxy *proxy, bool is_borrowed) {
    IrFunction **accessor = &proxy->accessors[is_borrowed];
    if (*accessor)
        return *accessor;
    bool reads = proxy->kind == PROXY_READ;
    const IrType *type = imp_ir_type(imp_as_read(proxy->cell.types));
    IrVar *object = ir_var_new(b.module, "object", &ir_dynamic_type);
    const char *name =
        arena_format(b.module->arena, "%s.%s", reads ? "read" : "write", proxy->name);
    *accessor = ir_function_new(b.module, name, b.span,
                                reads ? IR_PARAMS(b, object)
                                      : IR_PARAMS(b, object, ir_var_new(b.module, "value", type)),
                                reads ? type : &ir_unit_type);
    (*accessor)->body = accessor_body(lowerer, b, proxy, is_borrowed);
    return *accessor;
}

IrNode *imp_read_from_crowd(Lowerer *lowerer, const Node *node, Value object) {
    IrBuilder b = {lowerer->module, node->span};
    Proxy *proxy = imp_field_proxy(lowerer->world->crowd, node->name, false);
    IrNode *call = ir_call(b, accessor_of(lowerer, b, proxy, node->is_borrowed),
                           IR_OPERANDS(ir_again(b, object.node)));
    return imp_as(b, (Value){call, imp_as_read(proxy->cell.types)},
                  imp_ir_type(imp_types_of(lowerer, node)));
}

static const void *constant_of(const Class *class, Name name, void *context) {
    (void)context;
    const Member *member = imp_find_member(class, name);
    return member ? member->constant : NULL;
}

IrNode *imp_write_to_crowd(Lowerer *lowerer, const Node *node, Value object, Value held) {
    Crowd *crowd = lowerer->world->crowd;
    IrBuilder b = {lowerer->module, node->span};
    IrFunction *accessor = accessor_of(lowerer, b, imp_field_proxy(crowd, node->name, true), false);
    IrNode *value = imp_use(b, held, accessor->params.items[1]->type);
    Roster *constants = imp_roster_of(crowd, imp_runs_by(lowerer->world->program, &crowd->constants,
                                                         node->name, constant_of, NULL));
    Cases cases = {0};
    imp_add_case(b, &cases, imp_test_listed(lowerer, b, object, object.types, constants),
                 imp_fail_for_constant(b, node->name));
    return imp_end_cases(b, &cases,
                         ir_call(b, accessor, IR_OPERANDS(ir_again(b, object.node), value)));
}
