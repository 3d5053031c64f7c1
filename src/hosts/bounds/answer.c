#include "hosts/bounds/answer.h"

#include <math.h>

#include "hosts/bounds/explain.h"
#include "runtime/error.h"

// Both ends of a truth are 0 or 1.
static const char *truth_of(const IplSolver *solver, size_t invariant, const char *unknown) {
    if (ipl_known(solver, invariant, IPL_MIN) > 0)
        return "true";
    return ipl_known(solver, invariant, IPL_MAX) > 0 ? unknown : "false";
}

static void write_range_json(IplWriter *out, const IplSolver *solver, size_t invariant) {
    ipl_write_text(out, "[");
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++) {
        double end = ipl_known(solver, invariant, side);
        if (isinf(end))
            ipl_write_text(out, end > 0 && side == IPL_MIN ? "\"inf\"" : "null");
        else
            ipl_write_amount(out, solver->invariants[invariant], end);
        ipl_write_text(out, side == IPL_MIN ? ", " : "]");
    }
}

static void write_bounds_json(IplWriter *out, const IplSolver *solver) {
    for (size_t i = 0; i < solver->invariant_count; i++) {
        const IplInvariant *invariant = solver->invariants[i];
        ipl_write_text(out, i > 0 ? ", \"" : "{\"");
        ipl_write(out, invariant->name->bytes, invariant->name->size);
        ipl_write_text(out, "\": ");
        if (invariant->sort == IPL_TRUTH)
            ipl_write_text(out, truth_of(solver, i, "null"));
        else
            write_range_json(out, solver, i);
    }
    ipl_write_text(out, "}");
}

static void write_json(IplWriter *out, IplSolver *solver, IplRequest *request) {
    bool is_settled = solver->is_settled;
    ipl_write_text(out, "{\"bounds\": ");
    if (solver->has_conflict)
        ipl_write_text(out, "null");
    else
        write_bounds_json(out, solver);
    IplProof proof = {0};
    if (solver->has_conflict || request->explains)
        proof = ipl_prove(solver, &request->facts, request->chosen, request->explained);
    ipl_write_text(out, ", \"conflict\": ");
    if (solver->has_conflict)
        ipl_write_conflict_json(out, solver, proof);
    else
        ipl_write_text(out, "null");
    if (request->explains) {
        ipl_write_text(out, ", \"why\": ");
        ipl_explain_in_json(out, solver, &request->facts, proof);
    }
    ipl_write_text(out, is_settled ? "}" : ", \"settled\": false}");
}

static void write_range(IplWriter *out, const IplSolver *solver, size_t index) {
    const IplInvariant *invariant = solver->invariants[index];
    double low = ipl_known(solver, index, IPL_MIN);
    double high = ipl_known(solver, index, IPL_MAX);
    if (isinf(low) && isinf(high)) {
        ipl_write_text(out, low > 0 ? "infinite" : "unknown");
        return;
    }
    if (isinf(low) || isinf(high))
        ipl_write_text(out, isinf(high) ? "at least " : "at most ");
    ipl_write_amount(out, invariant, isinf(low) ? high : low);
    if (isfinite(high - low) && high > low) {
        ipl_write_text(out, " to ");
        ipl_write_amount(out, invariant, high);
    }
    if (low < high && ipl_known(solver, index, IPL_EVEN) > 0)
        ipl_write_text(out, ", even");
    if (low < high && ipl_known(solver, index, IPL_ODD) > 0)
        ipl_write_text(out, ", odd");
}

static void write_value(IplWriter *out, const IplSolver *solver, size_t invariant) {
    if (solver->invariants[invariant]->sort == IPL_TRUTH)
        ipl_write_text(out, truth_of(solver, invariant, "unknown"));
    else
        write_range(out, solver, invariant);
}

static bool has_moved(const IplSolver *solver, size_t invariant) {
    for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
        if (solver->latest[ipl_slot(invariant, side)] != ipl_slot(invariant, side))
            return true;
    return false;
}

static void write_table(IplWriter *out, const IplSolver *solver) {
    size_t width = 0;
    for (size_t i = 0; i < solver->invariant_count; i++)
        if (solver->invariants[i]->name->size > width)
            width = solver->invariants[i]->name->size;
    for (size_t i = 0; i < solver->invariant_count; i++) {
        ipl_write_format(out, "%c %-*s  ", has_moved(solver, i) ? '*' : ' ', (int)width,
                         solver->invariants[i]->name->bytes);
        write_value(out, solver, i);
        ipl_write_text(out, "\n");
    }
}

static void write_proof(IplWriter *out, IplSolver *solver, IplRequest *request) {
    if (solver->has_conflict) {
        ipl_write_text(out, "Conflict: no graph fits the facts and the theorems.\n");
    } else {
        ipl_write_format(out, "%s is ", solver->invariants[request->explained]->name->bytes);
        write_value(out, solver, request->explained);
        ipl_write_text(out, has_moved(solver, request->explained)
                                ? ":\n"
                                : ". No fact or theorem narrows it.\n");
    }
    IplProof proof = ipl_prove(solver, &request->facts, request->chosen, request->explained);
    ipl_explain(out, solver, &request->facts, proof);
}

static void write_text(IplWriter *out, IplSolver *solver, IplRequest *request) {
    bool is_settled = solver->is_settled;
    if (solver->has_conflict || request->explains)
        write_proof(out, solver, request);
    else
        write_table(out, solver);
    if (!is_settled)
        ipl_write_text(out, "The bounds were still moving when the budget of rounds ran out. They "
                            "are sound, but not final.\n");
}

bool ipl_answer(IplWriter *out, IplSolver *solver, IplRequest *request) {
    ipl_steps_left = request->max_steps;
    ipl_tell_facts(solver, &request->facts);
    ipl_solver_run(solver, request->chosen);
    bool is_consistent = !solver->has_conflict;
    (request->json || request->batch ? write_json : write_text)(out, solver, request);
    return is_consistent;
}
