// The witness is found a variable at a time, by halving the values that the variable may take. Once
// no smaller value can make the property false, a trim pins the variable down.
#include "hosts/states/judge.h"

#include <string.h>

static struct {
    const IplCell *variables; // From the one in hand.
    size_t place;
    int64_t low; // Its least value that makes the property false is between these.
    int64_t high;
} seek;

static const IplDomain *domain_in_hand(const IplChecker *checker) {
    const IplBinding *variable = seek.variables->head.address;
    return checker->domains[variable->domain];
}

static int64_t middle(void) {
    return seek.low + (seek.high - seek.low) / 2;
}

static void turn_to(const IplChecker *checker, const IplCell *variables, size_t place) {
    seek.variables = variables;
    seek.place = place;
    if (!variables)
        return;
    seek.low = domain_in_hand(checker)->first;
    seek.high = domain_in_hand(checker)->last;
}

// Returns false if there is nothing left to try.
static bool set_trims(const IplChecker *checker, int64_t *witness) {
    for (; seek.variables; turn_to(checker, seek.variables->tail, seek.place + 1)) {
        checker->areas[IPL_TRIMS][seek.place] =
            (uint64_t)(domain_in_hand(checker)->last - middle());
        if (seek.low < seek.high)
            return true;
        witness[seek.place] = seek.low;
    }
    memset(checker->areas[IPL_TRIMS], 0, seek.place * sizeof(uint64_t));
    return false;
}

bool ipl_judge(int64_t property, int64_t truth) {
    const IplChecker *checker = ipl_checker;
    uint64_t *is_seeking = &checker->registers[IPL_IS_SEEKING];
    if (!*is_seeking && truth != IPL_FALSE) {
        checker->findings[property].truth = (IplTruth)truth;
        checker->findings[property].has_been_unknown |= truth == IPL_UNKNOWN;
        return false;
    }
    if (!*is_seeking)
        turn_to(checker, checker->properties[property]->variables, 0);
    else if (truth == IPL_FALSE)
        seek.high = middle();
    else
        seek.low = middle() + 1;
    *is_seeking = set_trims(checker, ipl_witness_of(checker, (size_t)property));
    if (*is_seeking)
        return true;
    checker->findings[property].truth = IPL_FALSE;
    if (checker->properties[property]->roles & IPL_IN_ACTION)
        ipl_halt(IPL_BROKEN);
    return false;
}
