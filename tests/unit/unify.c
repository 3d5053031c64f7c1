#include "frontend/unify.h"
#include "support/shell.h"

static IrTypes types = {.keys.arena = &scratch_arena};
static Unifier unifier;

static void start(void) {
    unifier = unifier_over_ir(&types, &ir_int_type);
}

TestSuite(unify, .init = start);

static Term *list_of(Term *element) {
    return term_compound(&unifier, TYPE_LIST, &element, 1);
}

static Term *nested_list(size_t depth) {
    Term *term = term_unknown(&unifier);
    for (size_t i = 0; i < depth; i++)
        term = list_of(term);
    return term;
}

Test(unify, an_unknown_takes_the_type_that_it_meets) {
    Term *element = term_unknown(&unifier);
    Term *strings = list_of(term_of_ir_type(&unifier, &ir_string_type));
    cr_assert_eq(term_unify(&unifier, list_of(element), list_of(strings)), UNIFY_OK);
    cr_assert_eq(term_to_type(&unifier, element), ir_list_type(&types, &ir_string_type));
}

Test(unify, what_stays_unknown_is_int) {
    cr_assert_eq(term_to_type(&unifier, nested_list(1)), ir_list_type(&types, &ir_int_type));
}

Test(unify, different_types_do_not_fit) {
    Term *ints = list_of(term_of_ir_type(&unifier, &ir_int_type));
    Term *bools = list_of(term_of_ir_type(&unifier, &ir_bool_type));
    cr_assert_eq(term_unify(&unifier, ints, bools), UNIFY_MISMATCH);
    cr_assert_eq(term_unify(&unifier, ints, list_of(ints)), UNIFY_MISMATCH);
}

Test(unify, a_type_cannot_hold_itself) {
    Term *unknown = term_unknown(&unifier);
    cr_assert_eq(term_unify(&unifier, unknown, list_of(list_of(unknown))), UNIFY_CYCLIC);
}

Test(unify, an_error_fits_anything_and_spreads) {
    Term *element = term_unknown(&unifier);
    cr_assert_eq(term_unify(&unifier, term_error(&unifier), list_of(element)), UNIFY_OK);
    cr_assert_eq(term_resolve(element)->state, TERM_ERROR);
}

Test(unify, depth_is_limited) {
    cr_assert_eq(term_unify(&unifier, term_unknown(&unifier), nested_list(TERM_MAX_DEPTH - 1)),
                 UNIFY_OK);
    cr_assert_eq(term_unify(&unifier, term_unknown(&unifier), nested_list(TERM_MAX_DEPTH + 1)),
                 UNIFY_TOO_DEEP);
}

Test(unify, depth_counts_what_is_above_an_unknown) {
    Term *bottom = term_unknown(&unifier);
    cr_assert_eq(term_unify(&unifier, term_unknown(&unifier), list_of(list_of(bottom))), UNIFY_OK);
    cr_assert_eq(term_unify(&unifier, bottom, nested_list(TERM_MAX_DEPTH - 1)), UNIFY_TOO_DEEP);
    cr_assert_eq(term_unify(&unifier, bottom, nested_list(TERM_MAX_DEPTH - 2)), UNIFY_OK);
}

Test(unify, depth_counts_a_shared_part_where_it_is_deepest) {
    Term *shared = nested_list(TERM_MAX_DEPTH - 1);
    Term *both = term_compound(&unifier, TYPE_MAP, (Term *[]){shared, list_of(shared)}, 2);
    cr_assert_eq(term_unify(&unifier, term_unknown(&unifier), both), UNIFY_TOO_DEEP);
}

// Each level holds the one below twice, so a walk that forgets what it has seen never ends.
Test(unify, shared_parts_are_visited_once, .timeout = 60) {
    Term *leaves[] = {term_unknown(&unifier), term_of_ir_type(&unifier, &ir_bool_type)};
    Term *sides[] = {leaves[0], leaves[1]};
    for (size_t i = 0; i < 200; i++)
        sides[i % 2] = term_compound(&unifier, TYPE_MAP, (Term *[]){sides[i % 2], sides[i % 2]}, 2);
    cr_assert_eq(term_unify(&unifier, sides[0], sides[1]), UNIFY_OK);
    cr_assert(term_is(leaves[0], TYPE_BOOL));
}

Test(unify, asking_whether_terms_could_unify_binds_nothing) {
    Term *number = term_of_ir_type(&unifier, &ir_int_type);
    Term *numbers = term_compound(&unifier, TYPE_LIST, &number, 1);
    Term *whole = term_compound(&unifier, TYPE_FUNCTION, (Term *[]){numbers, numbers}, 2);
    Term *open = term_unknown(&unifier);
    Term *opens = term_compound(&unifier, TYPE_LIST, &open, 1);
    cr_assert(term_could_be(
        &unifier, term_compound(&unifier, TYPE_FUNCTION, (Term *[]){open, open}, 2), whole));
    cr_assert_not(term_could_be(
        &unifier, term_compound(&unifier, TYPE_FUNCTION, (Term *[]){open, opens}, 2), whole));
    cr_assert_eq(term_resolve(open)->state, TERM_UNKNOWN);
}

// A checker looks at a function's result after it has checked the argument, whatever that did.
Test(unify, a_term_that_an_error_spreads_to_keeps_its_parts) {
    Term *number = term_of_ir_type(&unifier, &ir_int_type);
    Term *sound = term_compound(&unifier, TYPE_FUNCTION, (Term *[]){nested_list(1), number}, 2);
    Term *broken =
        term_compound(&unifier, TYPE_FUNCTION, (Term *[]){term_error(&unifier), number}, 2);
    cr_assert_eq(term_unify(&unifier, broken, sound), UNIFY_OK);
    cr_assert_eq(term_resolve(sound)->state, TERM_ERROR);
    cr_assert_eq(term_resolve(sound)->parts[1], number);
}
