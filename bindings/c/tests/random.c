/* Random call sequences against brute force: `random FIRST_SEED COUNT [portable]`.
 *
 * It prints the truth values of each seed. With `portable` it keeps to what DepQBF allows, and
 * checks only truth values and the prefix, so that the output of two libraries can be compared. */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "qdpll.h"

enum { VARS = 10, STEPS = 120, UNDECLARED = -1, EXISTS = -1, FORALL = 1 };
typedef enum { GONE, ON, OFF } State;

/* A set of literals, with one bit for each variable. */
typedef struct {
    unsigned positive, negative;
} Literals;

/* Set 0 is the clauses that stay. The others are frames or groups, as the seed has it. */
static struct Model {
    int nesting[VARS + 1], quantifier[STEPS + 1], scopes;
    Literals clause[STEPS];
    int set_of[STEPS], clauses;
    State state[STEPS + 1];
    ClauseGroupID id[STEPS + 1];
    int sets, has_groups;
} m;

static QDPLL *q;
static int seed, is_portable;
static uint64_t entropy;

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))
#define EACH_VAR(v) for (int v = 1; v <= VARS; v++)

static void fail(const char *condition, int line) {
    fprintf(stderr, "seed %d, line %d: %s\n", seed, line, condition);
    exit(1);
}

static int below(int bound) {
    entropy = entropy * 6364136223846793005u + 1442695040888963407u;
    return (int)(entropy >> 33) % bound;
}

static int sign_in(Literals set, int v) {
    return (int)(set.positive >> v & 1) - (int)(set.negative >> v & 1);
}

static Literals with(Literals set, int literal) {
    *(literal > 0 ? &set.positive : &set.negative) |= 1u << abs(literal);
    return set;
}

static int player(int v) { return m.quantifier[m.nesting[v]]; }

/* The outermost declared variable without a value, or 0. */
static int next_open(Literals fixed) {
    int next = 0;
    EACH_VAR(v)
    if (m.nesting[v] != UNDECLARED && !sign_in(fixed, v))
        if (!next || m.nesting[v] < m.nesting[next]) next = v;
    return next;
}

static int is_true(Literals fixed) {
    int v = next_open(fixed);
    if (v && player(v) == EXISTS) return is_true(with(fixed, v)) || is_true(with(fixed, -v));
    if (v) return is_true(with(fixed, v)) && is_true(with(fixed, -v));
    for (int c = 0; c < m.clauses; c++) {
        unsigned met = (m.clause[c].positive & fixed.positive) |
                       (m.clause[c].negative & fixed.negative);
        if (m.state[m.set_of[c]] == ON && !met) return 0;
    }
    return 1;
}

/* ---- Changes, each made to the solver and to the model ---- */

static void add_scope(void) {
    int quantifier = below(5) < 3 ? EXISTS : FORALL, at = 1 + below(m.scopes + 1);
    if (at > m.scopes) CHECK((int)qdpll_new_scope(q, quantifier) == at);
    else CHECK((int)qdpll_new_scope_at_nesting(q, quantifier, at) == at);
    for (int s = ++m.scopes; s > at; s--) m.quantifier[s] = m.quantifier[s - 1];
    m.quantifier[at] = quantifier;
    EACH_VAR(v) {
        m.nesting[v] += m.nesting[v] >= at;
        if (m.nesting[v] == UNDECLARED && !below(3)) qdpll_add(q, v), m.nesting[v] = at;
    }
    qdpll_add(q, 0);
}

static void add_variable(void) {
    int v = 1 + below(VARS);
    if (m.scopes && m.nesting[v] <= (is_portable ? UNDECLARED : 0))
        qdpll_add_var_to_scope(q, v, m.nesting[v] = 1 + below(m.scopes));
}

static int newest_frame(void) {
    int set = m.sets;
    while (m.state[set] == GONE) set--;
    return set;
}

static int frame_count(void) {
    int count = 0;
    for (int set = 1; set <= m.sets; set++) count += m.state[set] == ON;
    return count;
}

/* DepQBF drops tautologies and trailing universal literals at once, and qdpll_gc would show it. */
static int is_reduced(Literals clause) {
    int innermost = 0;
    EACH_VAR(v)
    if (sign_in(clause, v) && (!innermost || m.nesting[v] > m.nesting[innermost])) innermost = v;
    if (clause.positive & clause.negative) return 0;
    return m.nesting[innermost] == UNDECLARED || player(innermost) == EXISTS;
}

static void add_clause(void) {
    Literals clause = {0, 0};
    for (int size = 2 + below(3); size--;) {
        int v = 1 + below(VARS);
        clause = with(clause, below(2) ? v : -v);
    }
    if (!is_reduced(clause) && (is_portable || below(3))) return;
    int set = m.has_groups ? below(m.sets + 1) : newest_frame();
    if (m.state[set] != ON || (!set && below(2))) return;
    if (m.id[set]) qdpll_open_clause_group(q, m.id[set]);
    EACH_VAR(v) {
        if (clause.positive >> v & 1) qdpll_add(q, v);
        if (clause.negative >> v & 1) qdpll_add(q, -v);
        if ((clause.positive | clause.negative) >> v & 1 && m.nesting[v] < 0) m.nesting[v] = 0;
    }
    qdpll_add(q, 0);
    if (m.id[set]) qdpll_close_clause_group(q, m.id[set]);
    m.clause[m.clauses] = clause, m.set_of[m.clauses++] = set;
}

static void change_frames(void) {
    if (below(5) < 3) {
        m.state[++m.sets] = ON;
        CHECK((int)qdpll_push(q) == frame_count());
    } else {
        CHECK((int)qdpll_pop(q) == frame_count());
        if (newest_frame()) m.state[newest_frame()] = GONE;
    }
}

static void change_groups(void) {
    int set = below(m.sets + 1);
    if (!set || m.state[set] == GONE) {
        m.state[++m.sets] = ON, m.id[m.sets] = qdpll_new_clause_group(q);
    } else if (m.state[set] == OFF) {
        m.state[set] = ON, qdpll_activate_clause_group(q, m.id[set]);
    } else if (below(3)) {
        m.state[set] = OFF, qdpll_deactivate_clause_group(q, m.id[set]);
    } else {
        m.state[set] = GONE, qdpll_delete_clause_group(q, m.id[set]);
    }
}

static int occurs(int v) {
    unsigned used = 0;
    for (int c = 0; c < m.clauses; c++)
        if (m.state[m.set_of[c]] != GONE) used |= m.clause[c].positive | m.clause[c].negative;
    return used >> v & 1;
}

/* DepQBF undeclares a free variable at some time after its last clause has gone. */
static int may_be_lost(int v) { return is_portable && !m.nesting[v] && !occurs(v); }

static void collect(void) {
    EACH_VAR(v) if (!occurs(v)) m.nesting[v] = UNDECLARED;
    int kept = 0;
    for (int s = 1; s <= m.scopes; s++) {
        int size = 0;
        EACH_VAR(v) if (m.nesting[v] == s) m.nesting[v] = kept + 1, size++;
        if (size) m.quantifier[++kept] = m.quantifier[s];
    }
    m.scopes = kept;
    qdpll_gc(q);
}

/* ---- Checks ---- */

static void check_prefix(void) {
    int largest = 0;
    CHECK((int)qdpll_get_max_scope_nesting(q) == m.scopes);
    for (int s = 1; s <= m.scopes; s++) CHECK(qdpll_get_scope_type(q, s) == m.quantifier[s]);
    EACH_VAR(v) {
        if (may_be_lost(v)) return;
        CHECK(!qdpll_is_var_declared(q, v) == (m.nesting[v] == UNDECLARED));
        if (m.nesting[v] == UNDECLARED) continue;
        CHECK((int)qdpll_get_nesting_of_var(q, v) == m.nesting[v]);
        largest = v;
    }
    CHECK((int)qdpll_get_max_declared_var_id(q) == largest);
}

/* If the winner is to move, the values must be a whole move that wins. */
static void check_values(Literals assumed, int value) {
    Literals played = assumed;
    for (int v; (v = next_open(played)) && player(v) == (value ? EXISTS : FORALL);) {
        CHECK(qdpll_get_value(q, v));
        played = with(played, v * qdpll_get_value(q, v));
    }
    CHECK(is_true(played) == value);
    EACH_VAR(v) CHECK(m.nesting[v] == UNDECLARED || qdpll_get_value(q, v) == sign_in(played, v));
}

static void check_relevant_assumptions(Literals assumed, int value) {
    Literals needed = {0, 0};
    LitID *literals = qdpll_get_relevant_assumptions(q);
    for (LitID *each = literals; *each; each++) needed = with(needed, *each);
    free(literals);
    CHECK(!(needed.positive & ~assumed.positive) && !(needed.negative & ~assumed.negative));
    CHECK(is_true(needed) == value);
}

static void check_relevant_groups(Literals assumed) {
    struct Model before = m;
    ClauseGroupID *ids = qdpll_get_relevant_clause_groups(q);
    for (int set = 1; set <= m.sets; set++) {
        ClauseGroupID *each = ids;
        while (*each && *each != m.id[set]) each++;
        if (*each) CHECK(m.state[set] == ON);
        else m.state[set] = OFF;
    }
    free(ids);
    CHECK(!is_true(assumed));
    m = before;
}

/* Assumes the first few variables of the prefix, or any. */
static Literals assume(void) {
    Literals assumed = {0, 0};
    int is_in_turn = is_portable || below(2);
    for (int count = below(2) * below(6); count--;) {
        int v = is_in_turn ? next_open(assumed) : 1 + below(VARS);
        if (!v || m.nesting[v] == UNDECLARED || sign_in(assumed, v) || may_be_lost(v)) continue;
        int literal = below(2) ? v : -v;
        qdpll_assume(q, literal), assumed = with(assumed, literal);
    }
    return assumed;
}

static void solve(void) {
    Literals assumed = assume();
    int value = is_true(assumed);
    CHECK(qdpll_sat(q) == (value ? QDPLL_RESULT_SAT : QDPLL_RESULT_UNSAT));
    putchar(value ? 'T' : 'F');
    if (!is_portable) {
        check_values(assumed, value);
        check_relevant_assumptions(assumed, value);
        if (m.has_groups && !value) check_relevant_groups(assumed);
    }
    if (is_portable || below(2)) qdpll_reset(q);
}

static void run(void) {
    entropy = seed * 0x9e3779b97f4a7c15u;
    m = (struct Model){.quantifier = {EXISTS}, .state = {ON}, .has_groups = seed % 2};
    EACH_VAR(v) m.nesting[v] = UNDECLARED;
    q = qdpll_create();
    CHECK(!qdpll_configure(q, "--dep-man=simple") && !qdpll_configure(q, "--incremental-use"));
    printf("%d ", seed);
    for (int step = 0; step < STEPS; step++) {
        int choice = step < seed % 7 ? 0 : below(100);
        if (choice < 4) add_scope();
        else if (choice < 10) add_variable();
        else if (choice < 62) add_clause();
        else if (choice < 76) m.has_groups ? change_groups() : change_frames();
        else if (choice < 78) collect();
        else if (choice < 79) qdpll_reset_learned_constraints(q);
        else if (choice < 82) check_prefix();
        else solve();
    }
    putchar('\n');
    qdpll_delete(q);
}

int main(int argc, char **argv) {
    CHECK(argc >= 3);
    is_portable = argc > 3 && !strcmp(argv[3], "portable");
    for (seed = atoi(argv[1]); seed < atoi(argv[1]) + atoi(argv[2]); seed++) run();
}
