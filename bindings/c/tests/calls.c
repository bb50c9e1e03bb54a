/* Every call, on formulas whose answers are plain. What it prints must be calls.expected. */

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "qdpll.h"

#define EXISTS QDPLL_QTYPE_EXISTS
#define FORALL QDPLL_QTYPE_FORALL
#define ADD(...) add(q, (int[]){__VA_ARGS__, 0})
#define SCOPE(quantifier, ...) (qdpll_new_scope(q, quantifier), ADD(__VA_ARGS__))
#define IS(array, ...) is((int *)(array), (int[]){__VA_ARGS__, 0})

static void add(QDPLL *q, const int *numbers) {
    do qdpll_add(q, *numbers);
    while (*numbers++);
}

/* Frees the array. */
static int is(int *array, const int *expected) {
    int i = 0;
    while (array[i] && array[i] == expected[i]) i++;
    int same = array[i] == expected[i];
    free(array);
    return same;
}

static void constants(QDPLL *q) {
    assert(QDPLL_RESULT_UNKNOWN == 0 && QDPLL_RESULT_SAT == 10 && QDPLL_RESULT_UNSAT == 20);
    assert(EXISTS == -1 && QDPLL_QTYPE_UNDEF == 0 && FORALL == 1);
    assert(QDPLL_ASSIGNMENT_FALSE == -1 && !QDPLL_ASSIGNMENT_UNDEF && QDPLL_ASSIGNMENT_TRUE == 1);
    assert(qdpll_sat(q) == 10 && IS(qdpll_get_assumption_candidates(q), 0));
    qdpll_add(q, 0);
    assert(qdpll_sat(q) == 20 && IS(qdpll_get_relevant_clause_groups(q), 0));
}

static void prefix(QDPLL *q) {
    qdpll_adjust_vars(q, UINT_MAX);
    assert(qdpll_get_max_declared_var_id(q) == 0 && qdpll_get_max_scope_nesting(q) == 0);
    assert(qdpll_new_scope(q, EXISTS) == 1);
    ADD(3);
    assert(qdpll_new_scope_at_nesting(q, FORALL, 1) == 1);
    ADD(2);
    qdpll_add_var_to_scope(q, INT_MAX, 2);
    ADD(1, 3);
    assert(qdpll_get_max_scope_nesting(q) == 2 && qdpll_get_max_declared_var_id(q) == INT_MAX);
    assert(qdpll_get_scope_type(q, 1) == FORALL && qdpll_get_scope_type(q, 2) == EXISTS);
    assert(!qdpll_get_scope_type(q, 0) && !qdpll_get_scope_type(q, 3));
    assert(qdpll_get_nesting_of_var(q, 1) == 0 && qdpll_get_nesting_of_var(q, 3) == 2);
    assert(qdpll_has_var_active_occs(q, 3) && !qdpll_has_var_active_occs(q, 2));
    assert(qdpll_is_var_declared(q, 2) && !qdpll_is_var_declared(q, UINT_MAX));
    qdpll_assume(q, 2);
    qdpll_gc(q);
    assert(qdpll_sat(q) == 10 && !qdpll_is_var_declared(q, 2));
    assert(qdpll_get_max_declared_var_id(q) == 3 && qdpll_get_nesting_of_var(q, 3) == 1);
}

static void frames_and_groups(QDPLL *q) {
    assert(qdpll_pop(q) == 0 && qdpll_push(q) == 1 && qdpll_push(q) == 2);
    ClauseGroupID groups[3];
    for (int i = 0; i < 3; i++) {
        groups[i] = qdpll_new_clause_group(q);
        qdpll_open_clause_group(q, groups[i]);
        assert(qdpll_get_open_clause_group(q) == groups[i]);
        ADD((int[]){1, 2, -1}[i]);
        qdpll_close_clause_group(q, groups[i]);
    }
    assert(!qdpll_get_open_clause_group(q) && qdpll_has_var_active_occs(q, 2));
    assert(qdpll_sat(q) == 20 && IS(qdpll_get_relevant_clause_groups(q), groups[0], groups[2]));
    qdpll_deactivate_clause_group(q, groups[0]);
    assert(qdpll_sat(q) == 10 && qdpll_get_value(q, 1) == -1 && qdpll_get_value(q, 2) == 1);
    ADD(-2);
    assert(qdpll_sat(q) == 20 && IS(qdpll_get_relevant_clause_groups(q), groups[1]));
    assert(qdpll_pop(q) == 2 && qdpll_sat(q) == 10);
    qdpll_activate_clause_group(q, groups[0]);
    qdpll_delete_clause_group(q, groups[1]);
    assert(qdpll_exists_clause_group(q, groups[0]) && !qdpll_exists_clause_group(q, groups[1]));
    assert(qdpll_sat(q) == 20 && !qdpll_has_var_active_occs(q, 2));
}

static void assumptions(QDPLL *q) {
    SCOPE(FORALL, 1, 2);
    SCOPE(EXISTS, 3);
    ADD(1, 3), ADD(1, -3), ADD(2, 3);
    assert(IS(qdpll_get_assumption_candidates(q), -1, -2));
    qdpll_assume(q, 1), qdpll_assume(q, 2);
    assert(qdpll_sat(q) == 10 && qdpll_get_value(q, 1) == 1);
    LitID *relevant = qdpll_get_relevant_assumptions(q);
    assert(relevant[0] == 1);
    free(relevant);
    assert(qdpll_sat(q) == 20 && qdpll_get_value(q, 1) == -1 && !qdpll_get_value(q, 3));
    qdpll_assume(q, 1);
    qdpll_reset(q);
    qdpll_reset_learned_constraints(q);
    assert(!qdpll_get_value(q, 1) && qdpll_sat(q) == 20);
}

static void printing(QDPLL *q) {
    SCOPE(EXISTS, 2);
    SCOPE(FORALL, 3, 6);
    SCOPE(EXISTS, 4);
    ADD(1, 3), ADD(-2, 3), ADD(-3, 4);
    puts("formula");
    qdpll_print(q, stdout);
    qdpll_reset_deps(q), qdpll_init_deps(q);
    assert(qdpll_var_depends(q, 1, 3) && qdpll_var_depends(q, 3, 4));
    assert(!qdpll_var_depends(q, 3, 1) && !qdpll_var_depends(q, 2, 4));
    assert(!qdpll_var_depends(q, 6, 4) && IS(qdpll_get_assumption_candidates(q), 1, 2));
    puts("dependencies");
    qdpll_print_deps(q, 1), qdpll_print_deps(q, 4), qdpll_dump_dep_graph(q);
    puts("unknown, true, false");
    qdpll_print_qdimacs_output(q);
    qdpll_sat(q), qdpll_print_qdimacs_output(q);
    qdpll_assume(q, 2), qdpll_sat(q), qdpll_print_qdimacs_output(q);
    fflush(stdout);
    qdpll_reset_stats(q), qdpll_print_stats(q);
}

static void options(QDPLL *q) {
    assert(!qdpll_configure(q, "--dep-man=simple") && !qdpll_configure(q, "--incremental-use"));
    assert(!qdpll_configure(q, "--max-dec=1") && !qdpll_configure(q, "--max-dec=2"));
    assert(!strcmp(qdpll_configure(q, "--fast"), "unknown option"));
    assert(qdpll_configure(q, "--max-secs") && qdpll_configure(q, "--max-secs=-1"));
    assert(qdpll_configure(q, "--max-space=0.5") && qdpll_configure(q, "--trace"));
}

/* Random clauses at the threshold, far too many to decide. */
static void add_hard_clauses(QDPLL *q) {
    for (int i = 0; i < 4300; i++) {
        for (int k = 0; k < 3; k++) qdpll_add(q, (1 + rand() % 1000) * (rand() % 2 ? 1 : -1));
        qdpll_add(q, 0);
    }
}

static void limits(QDPLL *q) {
    qdpll_push(q), add_hard_clauses(q);
    assert(!qdpll_configure(q, "--max-secs=1") && qdpll_sat(q) == 0 && !qdpll_get_value(q, 1));
    assert(!qdpll_configure(q, "--max-secs=0") && !qdpll_configure(q, "--max-space=1"));
    assert(qdpll_sat(q) == 0);
    assert(!qdpll_configure(q, "--max-space=0") && !qdpll_configure(q, "--max-secs=1e-9"));
    qdpll_pop(q), qdpll_reset(q);
    for (int i = 1; i < 20000; i++) ADD(-i, i + 1);
    assert(qdpll_sat(q) == 10);
}

int main(void) {
    void (*tests[])(QDPLL *) = {constants, prefix, frames_and_groups, assumptions,
                                printing,  options, limits};
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        QDPLL *q = qdpll_create();
        tests[i](q);
        qdpll_delete(q);
    }
    qdpll_delete(NULL);
}
