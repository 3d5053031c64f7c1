// The built-in invariants, the constructors of a theory, and the phases of TSL's front end in
// order.
#include "frontend/tsl/tsl.h"

#include "frontend/tsl/theory.h"

#define WHOLE(name, least) {name, .type = IPL_INVARIANT_INT, IPL_NEVER_INFINITE, least}
#define WHOLE_OR_INFINITE(name, least) {name, .type = IPL_INVARIANT_INT, IPL_MAYBE_INFINITE, least}
#define TRUTH(name) {name, .type = IPL_INVARIANT_BOOL}

// The built-in invariants, in the order in which answers list them. The least values are those of a
// simple graph with no isolated vertex.
static const Invariant builtins[] = {
    WHOLE("nodes", 2),
    WHOLE("edges", 1),
    WHOLE("mindeg", 1),
    WHOLE("maxdeg", 1),
    WHOLE("numOfComponents", 1),
    WHOLE("nodeConnec", 0),
    WHOLE("edgeConnec", 0),
    WHOLE_OR_INFINITE("radius", 1),
    WHOLE_OR_INFINITE("diameter", 1),
    WHOLE_OR_INFINITE("girth", 3),
    WHOLE_OR_INFINITE("circumference", 3),
    WHOLE("maxClique", 2),
    WHOLE("chromaticNum", 2),
    WHOLE("edgeChromatic", 1),
    WHOLE("nodeInd", 1),
    WHOLE("edgeInd", 1),
    WHOLE("nodeCover", 1),
    WHOLE("edgeCover", 1),
    WHOLE("domination", 1),
    WHOLE("nodeCliqueCover", 1),
    WHOLE("edgeCliqueCover", 1),
    WHOLE("arboricity", 1),
    WHOLE("edgeArboricity", 1),
    WHOLE("genus", 0),
    WHOLE("crossing", 0),
    WHOLE("thickness", 1),
    WHOLE("bandwidth", 1),
    {"spectralRadius", .type = IPL_INVARIANT_REAL, .least = 1},
    TRUTH("connected"),
    TRUTH("complete"),
    TRUTH("regular"),
    TRUTH("bipartite"),
    TRUTH("forest"),
    TRUTH("tree"),
    TRUTH("cycle"),
    TRUTH("planar"),
    TRUTH("hamiltonian"),
};

Theory *tsl_theory_new(Arena *arena) {
    Theory *theory = ARENA_NEW(arena, Theory);
    theory->arena = theory->names.arena = arena;
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        tsl_add_invariant(theory, builtins[i]);
    return theory;
}

Invariant *tsl_add_invariant(Theory *theory, Invariant invariant) {
    Invariant *added = ARENA_NEW(theory->arena, Invariant);
    *added = invariant;
    added->name = names_intern(&theory->names, invariant.name);
    added->index = theory->invariants.count;
    VEC_PUSH(theory->arena, &theory->invariants, added);
    return added;
}

Local *tsl_add_local(Arena *arena, Theorem *theorem, Name name) {
    Local *local = ARENA_NEW(arena, Local);
    *local = (Local){.name = name, .index = theorem->locals.count};
    VEC_PUSH(arena, &theorem->locals, local);
    return local;
}

Statement *tsl_add_statement(Arena *arena, Block *block, Statement statement) {
    Statement *added = ARENA_NEW(arena, Statement);
    *added = statement;
    VEC_PUSH(arena, block, added);
    return added;
}

void tsl_compile(FrontendJob *job) {
    Theory *theory = tsl_parse(job);
    if (job->diagnostics->error_count > 0 || job->only_checks)
        return;
    tsl_rewrite(theory);
    if (job->wants_final_form)
        job->final_form = tsl_print_theory(theory);
    else
        tsl_lower(job, theory);
}
