/* The options that only steer DepQBF's search are taken, each with the value that it needs. */

#include <assert.h>
#include <string.h>

#include "qdpll.h"

static int refuses(QDPLL *q, char *option, const char *why) {
    const char *refusal = qdpll_configure(q, option);
    return refusal && strstr(refusal, why);
}

int main(void) {
    QDPLL *q = qdpll_create();
    char *taken[] = {"--no-cdcl", "--dec-heur=sdcl", "--seed=7", "--var-act-inc=0.5", "--qdo",
                     /* Only releases 6.0 and 6.01 have these. */
                     "--no-dynamic-bloqqer", "--bloqqer-option=--keep=1", NULL};
    for (char **option = taken; *option; option++) assert(!qdpll_configure(q, *option));
    assert(refuses(q, "--seed", "missing or bad") && refuses(q, "--seed=many", "missing or bad"));
    assert(refuses(q, "--dep-man", "missing or bad"));
    assert(refuses(q, "--no-cdcl=1", "unknown") && refuses(q, "--no-", "unknown"));
    assert(refuses(q, "", "unknown") && refuses(q, "--trace=other", "unknown"));
    assert(refuses(q, "--trace=bqrp", "unsupported") && refuses(q, "--deps-only", "unsupported"));
    qdpll_delete(q);
}
