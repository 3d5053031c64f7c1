// Numbers the classes in preorder, so that the heirs of a class are one *run* of numbers. All the
// classes that inherit a method or a field are then a few runs, which can be handled without
// visiting each class.
#include <assert.h>
#include <stdlib.h>

#include "frontend/imp/program.h"

void imp_add_run(Arena *arena, Runs *runs, Run run) {
    Run *last = runs->count > 0 ? &VEC_LAST(runs) : NULL;
    assert(run.start <= run.end && (!last || last->end <= run.start));
    if (last && last->end == run.start && last->key == run.key)
        last->end = run.end;
    else if (run.start < run.end)
        VEC_PUSH(arena, runs, run);
}

const Run *imp_run_from(const Runs *runs, size_t number) {
    size_t low = 0;
    for (size_t high = runs->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (runs->items[middle].end <= number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < runs->count ? &runs->items[low] : NULL;
}

bool imp_inherits(const Class *heir, const Class *ancestor) {
    const Run *run = imp_run_from(&ancestor->heirs, heir->number);
    return run && run->start <= heir->number;
}

typedef VEC(Class *) Classes;

// Returns the index of the largest interface that a class lists, plus one, or 0 if it lists none.
static size_t main_interface(const Class *class) {
    size_t chosen = 0;
    size_t most = 0;
    for (size_t i = 0; i < class->parents.count; i++) {
        const Class *parent = class->parents.items[i].class;
        if (parent && parent->is_interface &&
            parent->methods.count + parent->members.count >= most) {
            most = parent->methods.count + parent->members.count;
            chosen = parent->index + 1;
        }
    }
    return chosen;
}

static int compare_siblings(const void *left, const void *right) {
    const Class *first = *(Class *const *)left;
    const Class *second = *(Class *const *)right;
    int order = imp_compare(main_interface(first), main_interface(second));
    return order != 0 ? order : imp_compare(first->index, second->index);
}

static void number_family(Program *program, const Classes *children, Class *class) {
    class->number = program->preorder.count;
    VEC_PUSH(program->arena, &program->preorder, class);
    for (size_t i = 0; i < class->lineage.count; i++) {
        Class *ancestor = program->classes.items[class->lineage.items[i]->index];
        imp_add_run(program->arena, &ancestor->heirs,
                    (Run){class->number, class->number + 1, ancestor});
    }
    Classes own = children[class->index];
    if (own.count > 1)
        qsort((void *)own.items, own.count, sizeof(Class *), compare_siblings);
    for (size_t i = 0; i < own.count; i++)
        number_family(program, children, own.items[i]);
}

// A class with no superclass goes under an interface, and siblings are grouped by theirs, so that
// most interfaces have few runs too.
void imp_number_classes(Program *program) {
    Classes *children = ARENA_ARRAY(program->arena, Classes, program->classes.count);
    for (size_t i = 0; i < program->classes.count; i++) {
        Class *class = program->classes.items[i];
        if (class->lineage.count > 1)
            VEC_PUSH(program->arena, &children[class->lineage.items[1]->index], class);
    }
    for (size_t i = 0; i < program->classes.count; i++)
        if (program->classes.items[i]->lineage.count == 1)
            number_family(program, children, program->classes.items[i]);
}

void imp_note_declarer(Program *program, const Class *class, Name name) {
    Classes *declarers = map_get(&program->declarers, name);
    if (!declarers) {
        declarers = ARENA_NEW(program->arena, Classes);
        map_put(program->arena, &program->declarers, name, declarers);
    }
    VEC_PUSH(program->arena, declarers, program->classes.items[class->index]);
}

typedef VEC(size_t) Borders;

static int compare_borders(const void *left, const void *right) {
    return imp_compare(*(const size_t *)left, *(const size_t *)right);
}

// Returns, in order, the numbers at which the set of inherited declarers may change. A declarer is
// set apart from its heirs, since those of an interface lack the fields that its methods assign.
static Borders borders_of(const Program *program, const Classes *declarers) {
    Borders borders = {0};
    VEC_PUSH(program->arena, &borders, program->preorder.count);
    for (size_t i = 0; i < declarers->count; i++) {
        const Class *class = declarers->items[i];
        VEC_PUSH(program->arena, &borders, class->number);
        VEC_PUSH(program->arena, &borders, class->number + 1);
        for (size_t j = 0; j < class->heirs.count; j++) {
            VEC_PUSH(program->arena, &borders, class->heirs.items[j].start);
            VEC_PUSH(program->arena, &borders, class->heirs.items[j].end);
        }
    }
    qsort(borders.items, borders.count, sizeof *borders.items, compare_borders);
    return borders;
}

// If several interfaces supply the name, a class's choice depends on the order in which it lists
// them, and not only on which it inherits. Each class must then be asked.
static Runs divide(const Program *program, Name name, LookUp *look_up, void *context) {
    const Classes *declarers = map_get(&program->declarers, name);
    Classes suppliers = {0};
    size_t interface_count = 0;
    for (size_t i = 0; declarers && i < declarers->count; i++) {
        Class *class = declarers->items[i];
        if (class->is_interface && !look_up(class, name, context))
            continue;
        VEC_PUSH(program->arena, &suppliers, class);
        interface_count += class->is_interface;
    }
    Borders borders = borders_of(program, &suppliers);
    Runs runs = {0};
    for (size_t i = 0, start = 0; i < borders.count; i++)
        while (start < borders.items[i]) {
            const void *key = look_up(program->preorder.items[start], name, context);
            Run run = {start, key && interface_count > 1 ? start + 1 : borders.items[i], key};
            imp_add_run(program->arena, &runs, run);
            start = run.end;
        }
    return runs;
}

const Runs *imp_runs_by(const Program *program, Map *known, Name name, LookUp *look_up,
                        void *context) {
    Runs *runs = map_get(known, name);
    if (!runs) {
        runs = ARENA_NEW(program->arena, Runs);
        *runs = divide(program, name, look_up, context);
        map_put(program->arena, known, name, runs);
    }
    return runs;
}

static const void *method_of(const Class *class, Name selector, void *context) {
    (void)context;
    return imp_find_method(class, selector, 0);
}

const Runs *imp_runs_by_method(Program *program, Name selector) {
    return imp_runs_by(program, &program->method_runs, selector, method_of, NULL);
}
