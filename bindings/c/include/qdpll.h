/* The C interface of qsplit, a solver for quantified Boolean formulas. MIT licence.
 *
 * Names, types and constants are those of DepQBF 6, so that its clients build unchanged.
 *
 * A call that breaks a rule below prints its name and the cause on standard error, and aborts.
 * Solvers share nothing: any thread may use one, but only one thread at a time.
 * A returned array ends with 0 and belongs to the caller, who gives it to free().
 */

#ifndef QDPLL_H_INCLUDED
#define QDPLL_H_INCLUDED

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct QDPLL QDPLL;

typedef unsigned int VarID;         /* from 1 to INT_MAX */
typedef int LitID;                  /* a variable, or minus a variable for its negation */
typedef unsigned int Nesting;       /* a scope's place in the prefix; the outermost is 1 */
typedef unsigned int ClauseGroupID; /* never 0 */
typedef unsigned int ConstraintID;  /* no call uses it */

typedef enum QDPLLResult {
    QDPLL_RESULT_UNKNOWN = 0,
    QDPLL_RESULT_SAT = 10,
    QDPLL_RESULT_UNSAT = 20
} QDPLLResult;

typedef enum QDPLLQuantifierType {
    QDPLL_QTYPE_EXISTS = -1,
    QDPLL_QTYPE_UNDEF = 0,
    QDPLL_QTYPE_FORALL = 1
} QDPLLQuantifierType;

typedef int QDPLLAssignment;
#define QDPLL_ASSIGNMENT_FALSE (-1)
#define QDPLL_ASSIGNMENT_UNDEF 0
#define QDPLL_ASSIGNMENT_TRUE 1

/* ---- Solvers ---- */

/* A solver for the empty formula. It keeps one core busy, or as many as the environment variable
 * QSPLIT_THREADS says at this moment. */
QDPLL *qdpll_create(void);

/* Frees the solver. NULL is allowed here, and nowhere else. */
void qdpll_delete(QDPLL *solver);

/* Takes one of DepQBF's options. "--max-secs=N" limits each qdpll_sat until the next qdpll_reset,
 * and "--max-space=MB" the memory of the whole process; 0 lifts either. Tuning has no effect.
 * The result is NULL, or a constant string that says why the option was not taken. */
char *qdpll_configure(QDPLL *solver, const char *option);

/* Has no effect: room for variables is made as they come. */
void qdpll_adjust_vars(QDPLL *solver, VarID count);

/* ---- Building the formula ---- */

/* Starts an innermost scope and returns its nesting. Give its variables to qdpll_add, and then 0.
 * No other scope and no clause may be unfinished. */
Nesting qdpll_new_scope(QDPLL *solver, QDPLLQuantifierType quantifier);

/* The same at any place from 1 to one past the innermost. Scopes from there on move inwards. */
Nesting qdpll_new_scope_at_nesting(QDPLL *solver, QDPLLQuantifierType quantifier, Nesting nesting);

/* Binds one more variable in an existing scope. No variable may be bound twice. */
void qdpll_add_var_to_scope(QDPLL *solver, VarID variable, Nesting nesting);

/* Gives the next variable of the unfinished scope, or else the next literal of a clause; 0 finishes
 * either. A clause joins the open group, else the newest frame, else it stays for good. Variables
 * of no scope are free: existential, and outside all scopes. */
void qdpll_add(QDPLL *solver, LitID number);

/* Undeclares the variables that no clause has, counting deactivated ones, and drops empty scopes.
 * Nestings may change, and what was learned is lost. No other call shrinks the prefix. */
void qdpll_gc(QDPLL *solver);

/* ---- Looking at the formula ---- */

/* The number of scopes. */
Nesting qdpll_get_max_scope_nesting(QDPLL *solver);

/* QDPLL_QTYPE_UNDEF if there is no such scope. */
QDPLLQuantifierType qdpll_get_scope_type(QDPLL *solver, Nesting nesting);

/* 0 if there are no variables. */
VarID qdpll_get_max_declared_var_id(QDPLL *solver);

/* Whether a scope or a clause has brought the variable in. Calls that ask about a variable, and
 * qdpll_assume, need a declared one. */
int qdpll_is_var_declared(QDPLL *solver, VarID variable);

/* 0 for a free variable. */
Nesting qdpll_get_nesting_of_var(QDPLL *solver, VarID variable);

/* Whether the variable is in a clause that is not deactivated. */
int qdpll_has_var_active_occs(QDPLL *solver, VarID variable);

/* ---- Frames: clauses that go in the reverse order of their coming ---- */

/* Starts a frame, and returns how many there are now. */
unsigned int qdpll_push(QDPLL *solver);

/* Removes the newest frame with its clauses, if there is one. Returns how many there were. */
unsigned int qdpll_pop(QDPLL *solver);

/* ---- Groups: clauses that come and go in any order ---- */

/* A group that is empty, active and closed. */
ClauseGroupID qdpll_new_clause_group(QDPLL *solver);

/* Removes a closed group with its clauses. Its number is not given out again. */
void qdpll_delete_clause_group(QDPLL *solver, ClauseGroupID group);

/* Whether the group was made and not deleted. The other calls need such a group. */
int qdpll_exists_clause_group(QDPLL *solver, ClauseGroupID group);

/* Between these two calls, new clauses join the group. At most one group is open. */
void qdpll_open_clause_group(QDPLL *solver, ClauseGroupID group);
void qdpll_close_clause_group(QDPLL *solver, ClauseGroupID group);

/* 0 if all are closed. */
ClauseGroupID qdpll_get_open_clause_group(QDPLL *solver);

/* The clauses of a deactivated group are kept, but are no part of the formula. */
void qdpll_activate_clause_group(QDPLL *solver, ClauseGroupID group);
void qdpll_deactivate_clause_group(QDPLL *solver, ClauseGroupID group);

/* ---- Solving ---- */

/* Makes the literal true for the next qdpll_sat only: a constant replaces its variable, whatever
 * the scope. A literal and its negation may not both be assumed. */
void qdpll_assume(QDPLL *solver, LitID literal);

/* An array of the variables that occur and depend on no other, with the universal ones negated. */
LitID *qdpll_get_assumption_candidates(QDPLL *solver);

/* Decides the formula; QDPLL_RESULT_UNKNOWN at a limit. No scope or clause may be unfinished.
 * The next three calls tell about the answer, until qdpll_reset or another qdpll_sat. */
QDPLLResult qdpll_sat(QDPLL *solver);

/* The value of an assumed variable, or of one in a winning first move if the winner is the first to
 * move after the assumptions. Else QDPLL_ASSIGNMENT_UNDEF. */
QDPLLAssignment qdpll_get_value(QDPLL *solver, VarID variable);

/* An array of assumptions that suffice for the answer, not always the fewest. Needs an answer. */
LitID *qdpll_get_relevant_assumptions(QDPLL *solver);

/* An array of groups that suffice for the answer, not always the fewest. The answer must be
 * QDPLL_RESULT_UNSAT. */
ClauseGroupID *qdpll_get_relevant_clause_groups(QDPLL *solver);

/* Drops the answer, the assumptions and the time limit. No other call requires it. */
void qdpll_reset(QDPLL *solver);

/* Drops what earlier calls have learned. */
void qdpll_reset_learned_constraints(QDPLL *solver);

/* ---- Dependencies ----
 *
 * A variable depends on each of the other quantifier that is bound further out, if both occur. */

/* These have no effect: dependencies are always up to date. */
void qdpll_init_deps(QDPLL *solver);
void qdpll_reset_deps(QDPLL *solver);

/* Whether inner depends on outer. */
int qdpll_var_depends(QDPLL *solver, VarID outer, VarID inner);

/* Prints the variables that depend on this one, and 0, as a line on standard output. */
void qdpll_print_deps(QDPLL *solver, VarID variable);

/* Prints a Graphviz graph on standard output, with edges from each quantifier block to the next. */
void qdpll_dump_dep_graph(QDPLL *solver);

/* ---- Printing ---- */

/* Writes the formula as QDIMACS, without the assumptions. */
void qdpll_print(QDPLL *solver, FILE *file);

/* Prints the "s cnf" line on standard output, and "V" lines if the outermost block's player won. */
void qdpll_print_qdimacs_output(QDPLL *solver);

/* Prints the counters of the last qdpll_sat on standard error; sets them to zero. */
void qdpll_print_stats(QDPLL *solver);
void qdpll_reset_stats(QDPLL *solver);

#ifdef __cplusplus
}
#endif

#endif
