/* Each mistake is made in a child process, which must name the call and the cause, and abort. */

#include <assert.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "qdpll.h"

static int failures;

static void expect(FILE *log, const char *message) {
    int status;
    char text[500] = "";
    wait(&status);
    rewind(log);
    fread(text, 1, sizeof text - 1, log);
    fclose(log);
    if (!WIFSIGNALED(status) || WTERMSIG(status) != SIGABRT || !strstr(text, message)) {
        fprintf(stderr, "expected `%s`, got status %d and `%s`\n", message, status, text);
        failures++;
    }
}

#define FAILS(message, ...)                   \
    do {                                      \
        FILE *log = tmpfile();                \
        assert(log);                          \
        if (!fork()) {                        \
            dup2(fileno(log), STDERR_FILENO); \
            __VA_ARGS__;                      \
            _exit(0);                         \
        }                                     \
        expect(log, message);                 \
    } while (0)

static void building(QDPLL *q) {
    FAILS("qdpll_sat: the solver is null", qdpll_sat(NULL));
    FAILS("qdpll_configure: the option is null", qdpll_configure(q, NULL));
    FAILS("qdpll_print: the file is null", qdpll_print(q, NULL));
    FAILS("qdpll_new_scope: 0 is neither", qdpll_new_scope(q, QDPLL_QTYPE_UNDEF));
    FAILS("qdpll_new_scope: a scope is open", qdpll_new_scope(q, 1), qdpll_new_scope(q, 1));
    FAILS("qdpll_new_scope: a clause is open", qdpll_add(q, 1), qdpll_new_scope(q, 1));
    FAILS("qdpll_new_scope_at_nesting: a new block", qdpll_new_scope_at_nesting(q, 1, 0));
    FAILS("from 1 to 2, not 3", qdpll_new_scope_at_nesting(q, 1, 3));
    FAILS("qdpll_add_var_to_scope: there is no scope 0", qdpll_add_var_to_scope(q, 2, 0));
    FAILS("qdpll_add_var_to_scope: there is no scope 2", qdpll_add_var_to_scope(q, 2, 2));
    FAILS("qdpll_add_var_to_scope: 0 is no variable", qdpll_add_var_to_scope(q, 0, 1));
    FAILS("variable 4294967295 is too large", qdpll_add_var_to_scope(q, UINT_MAX, 1));
    FAILS("variable 1 is quantified twice", qdpll_add_var_to_scope(q, 1, 1));
    FAILS("qdpll_add: -2 is no variable", qdpll_new_scope(q, 1), qdpll_add(q, -2), qdpll_add(q, 0));
    FAILS("qdpll_add: -2147483648 is no literal", qdpll_add(q, INT_MIN), qdpll_add(q, 0));
    FAILS("qdpll_gc: a scope is open", qdpll_new_scope(q, 1), qdpll_gc(q));
}

static void undeclared(QDPLL *q) {
    FAILS("qdpll_assume: variable 2 is not declared", qdpll_assume(q, -2));
    FAILS("qdpll_assume: variable 0", qdpll_assume(q, 0));
    FAILS("qdpll_get_value: variable 2", qdpll_get_value(q, 2));
    FAILS("qdpll_get_nesting_of_var: variable 2", qdpll_get_nesting_of_var(q, 2));
    FAILS("qdpll_has_var_active_occs: variable 2", qdpll_has_var_active_occs(q, 2));
    FAILS("qdpll_var_depends: variable 2", qdpll_var_depends(q, 1, 2));
    FAILS("qdpll_print_deps: variable 2", qdpll_print_deps(q, 2));
}

static void solving(QDPLL *q) {
    FAILS("qdpll_sat: a clause is open", qdpll_add(q, 1), qdpll_sat(q));
    FAILS("qdpll_sat: a scope is open", qdpll_new_scope(q, 1), qdpll_sat(q));
    FAILS("qdpll_sat: both 1 and -1", qdpll_assume(q, 1), qdpll_assume(q, -1), qdpll_sat(q));
    FAILS("qdpll_get_relevant_assumptions: there is no answer", qdpll_sat(q), qdpll_reset(q),
          qdpll_get_relevant_assumptions(q));
    FAILS("qdpll_get_relevant_clause_groups: the formula is true", qdpll_sat(q),
          qdpll_get_relevant_clause_groups(q));
}

static void groups(QDPLL *q) {
    ClauseGroupID gone = qdpll_new_clause_group(q), group = qdpll_new_clause_group(q);
    qdpll_delete_clause_group(q, gone);
    FAILS("qdpll_delete_clause_group: there is no group 1", qdpll_delete_clause_group(q, gone));
    FAILS("qdpll_open_clause_group: there is no group 0", qdpll_open_clause_group(q, 0));
    FAILS("qdpll_activate_clause_group: there is no", qdpll_activate_clause_group(q, gone));
    FAILS("qdpll_deactivate_clause_group: there is no", qdpll_deactivate_clause_group(q, 9));
    FAILS("qdpll_close_clause_group: the group is not open", qdpll_close_clause_group(q, group));
    qdpll_open_clause_group(q, group);
    FAILS("qdpll_open_clause_group: a group is open", qdpll_open_clause_group(q, group));
    FAILS("qdpll_delete_clause_group: the group is open", qdpll_delete_clause_group(q, group));
}

int main(void) {
    QDPLL *q = qdpll_create();
    qdpll_new_scope(q, QDPLL_QTYPE_EXISTS), qdpll_add(q, 1), qdpll_add(q, 0);
    building(q), undeclared(q), solving(q), groups(q);
    qdpll_delete(q);
    return failures > 0;
}
