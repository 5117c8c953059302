/* A monomial becomes a candidate when the last of its parents (its quotients by one variable) joins
 * the staircase. So the multiples of a candidate that was passed over never come up. */
#include "core/poly/heap.h"
#include "core/poly/staircase.h"

struct rg_frontier {
    rg_monoset *staircase, *candidates;
    rg_heap waiting;
};

rg_frontier *rg_frontier_new(rg_pool *pool, const rg_ordering *order) {
    rg_frontier *frontier = RG_NEW(pool, rg_frontier, 1);
    frontier->staircase = rg_monoset_new(pool, order->dimension);
    frontier->candidates = rg_monoset_new(pool, order->dimension);
    frontier->waiting = (rg_heap){.set = frontier->candidates, .order = order};
    rg_monomial one;
    rg_monomial_one(one, order->dimension);
    rg_heap_push(&frontier->waiting, rg_monoset_add(frontier->candidates, one));
    return frontier;
}

bool rg_frontier_pop(rg_frontier *frontier, rg_exponent *candidate) {
    if (frontier->waiting.count == 0) {
        return false;
    }
    size_t position = rg_heap_pop(&frontier->waiting);
    rg_monomial_set(candidate, rg_monoset_at(frontier->candidates, position),
                    frontier->candidates->dimension);
    return true;
}

void rg_frontier_accept(rg_frontier *frontier, const rg_exponent *candidate) {
    rg_monomial child;
    rg_monomial_set(child, candidate, frontier->staircase->dimension);
    rg_monoset_add(frontier->staircase, child);
    for (int k = 0; k < frontier->staircase->dimension; k++) {
        child[k]++;
        if (rg_monoset_has_parents(frontier->staircase, child)) {
            rg_heap_push(&frontier->waiting, rg_monoset_add(frontier->candidates, child));
        }
        child[k]--;
    }
}

const rg_monoset *rg_frontier_staircase(const rg_frontier *frontier) {
    return frontier->staircase;
}
