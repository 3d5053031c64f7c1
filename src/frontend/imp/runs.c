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

static void number_family(Program *program, const Classes *children, Class *class) {
    class->number = program->preorder.count;
    VEC_PUSH(program->arena, &program->preorder, class);
    for (size_t i = 0; i < class->lineage.count; i++) {
        Class *ancestor = program->classes.items[class->lineage.items[i]->index];
        imp_add_run(program->arena, &ancestor->heirs,
                    (Run){class->number, class->number + 1, ancestor});
    }
    for (size_t i = 0; i < children[class->index].count; i++)
        number_family(program, children, children[class->index].items[i]);
}

// A class with no superclass goes under an interface, so that most interfaces have few runs too.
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

// Whether several interfaces supply the name. A class's choice then depends on the order in which
// it lists them, and not only on which it inherits.
static bool is_contested(const Classes *declarers, Name name) {
    size_t count = 0;
    for (size_t i = 0; i < declarers->count; i++) {
        const Class *class = declarers->items[i];
        const Method *method = map_get(&class->methods_by_selector, name);
        count += class->is_interface && (!method || method->body);
    }
    return count > 1;
}

typedef VEC(size_t) Borders;

static int compare_borders(const void *left, const void *right) {
    size_t first = *(const size_t *)left;
    size_t second = *(const size_t *)right;
    return (first > second) - (first < second);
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

const Runs *imp_runs_by(const Program *program, Map *known, Name name, LookUp *look_up,
                        void *context) {
    Runs *runs = map_get(known, name);
    if (runs)
        return runs;
    runs = ARENA_NEW(program->arena, Runs);
    const Classes *declarers = map_get(&program->declarers, name);
    const Classes none = {0};
    Borders borders = borders_of(program, declarers ? declarers : &none);
    bool goes_singly = declarers && is_contested(declarers, name);
    for (size_t i = 0, start = 0; i < borders.count; i++)
        while (start < borders.items[i]) {
            const void *key = look_up(program->preorder.items[start], name, context);
            Run run = {start, key && goes_singly ? start + 1 : borders.items[i], key};
            imp_add_run(program->arena, runs, run);
            start = run.end;
        }
    map_put(program->arena, known, name, runs);
    return runs;
}
