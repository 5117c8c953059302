#include "core/guess/support/walk.h"

static void push_candidate(rg_walk *walk, rg_heap *heap, const rg_exponent *t) {
    size_t position = rg_monoset_add(walk->met, t);
    walk->fetched = rg_reserve(walk->run->pool, walk->fetched, position + 1, sizeof(size_t));
    rg_heap_push(heap, position);
}

rg_walk rg_walk_new(rg_guess_run *run) {
    if (run->options->has_staircase_size) {
        double size = (double)run->options->staircase_size;
        rg_require_room(run->pool, size * size / 2 * (double)run->field->size,
                        "/options/staircase_size", "a staircase of that size");
    }
    rg_walk walk = {.run = run,
                    .staircase = rg_monoset_new(run->pool, run->dimension),
                    .met = rg_monoset_new(run->pool, run->dimension)};
    walk.candidates = (rg_heap){.set = walk.met, .order = run->order};
    push_candidate(&walk, &walk.candidates, (rg_monomial){0});
    return walk;
}

bool rg_walk_peek(const rg_walk *walk, rg_exponent *t) {
    if (walk->candidates.count == 0) {
        return false;
    }
    rg_monomial_set(t, rg_monoset_at(walk->met, walk->candidates.positions[0]),
                    walk->run->dimension);
    return true;
}

bool rg_walk_is_full(const rg_walk *walk) {
    const rg_guess_options *options = walk->run->options;
    return options->has_staircase_size && walk->staircase->list.count >= options->staircase_size;
}

bool rg_walk_reads_square(const rg_walk *walk) {
    return !rg_walk_is_full(walk) || walk->run->options->check_early;
}

/* Every candidate will have its turn, against a staircase that holds this one. Its square is
 * certain too, unless an early stop may come first. */
static void fetch_for_candidates(rg_walk *walk) {
    const rg_guess_run *run = walk->run;
    int n = run->dimension;
    bool reads_all_squares = !run->options->has_staircase_size || run->options->check_early;
    rg_monomials wanted = {0};
    rg_monomial product;
    for (size_t i = 0; i < walk->candidates.count; i++) {
        size_t position = walk->candidates.positions[i], *fetched = &walk->fetched[position];
        const rg_exponent *t = rg_monoset_at(walk->met, position);
        for (; *fetched < walk->staircase->list.count; ++*fetched) {
            rg_monomial_mul(product, t, rg_monoset_at(walk->staircase, *fetched), n);
            rg_monomials_push(run->pool, &wanted, product, n);
        }
        if (reads_all_squares || (i == 0 && rg_walk_reads_square(walk))) {
            rg_monomial_mul(product, t, t, n);
            rg_monomials_push(run->pool, &wanted, product, n);
        }
    }
    rg_source_fetch(run->source, &wanted);
    rg_release(wanted.exponents);
}

_Noreturn static void fail_for_table(const rg_walk *walk, const rg_exponent *t) {
    const rg_guess_run *run = walk->run;
    int n = run->dimension;
    size_t size = walk->staircase->list.count;
    if (size == 0) {
        rg_source_fail_for(run->source, t);
    }
    rg_monomial missing;
    for (size_t i = 0; i <= size; i++) {
        rg_monomial_mul(missing, t, i < size ? rg_monoset_at(walk->staircase, i) : t, n);
        if (!rg_source_has(run->source, missing)) {
            break;
        }
    }
    rg_fail(RG_NOT_ENOUGH_TERMS, NULL,
            "the table ends with %zu monomials in the staircase: trying %s takes the term at %s, "
            "counted from the first; give more terms, stop earlier with options.staircase_size, "
            "or use auto",
            size, rg_monomial_text(run->pool, t, n), rg_monomial_text(run->pool, missing, n));
}

static bool read_at_hand(const rg_walk *walk, rg_elt *row, const rg_exponent *t) {
    const rg_guess_run *run = walk->run;
    const rg_monomials *staircase = &walk->staircase->list;
    return rg_sequence_gather_known(run->sequence, row, t, staircase->exponents,
                                    staircase->count) &&
           (!rg_walk_reads_square(walk) ||
            rg_sequence_gather_known(run->sequence, rg_at(run->field, row, staircase->count), t, t,
                                     1));
}

void rg_walk_read(rg_walk *walk, rg_elt *row) {
    rg_monomial t;
    if (!rg_walk_peek(walk, t) || read_at_hand(walk, row, t)) {
        return;
    }
    fetch_for_candidates(walk);
    if (!read_at_hand(walk, row, t)) {
        fail_for_table(walk, t);
    }
}

/* `more` is NULL, or holds further monomials that count as in the staircase. */
static bool has_parents(const rg_walk *walk, const rg_monoset *more, rg_exponent *a) {
    bool has_all = true;
    for (int k = 0; k < walk->run->dimension && has_all; k++) {
        if (a[k] > 0) {
            a[k]--;
            has_all = rg_monoset_has(walk->staircase, a) || (more && rg_monoset_has(more, a));
            a[k]++;
        }
    }
    return has_all;
}

/* Moves the least of `heap` to `more`, or to the staircase, and pushes the candidates it opens. */
static void advance(rg_walk *walk, rg_heap *heap, rg_monoset *more) {
    rg_monomial t;
    rg_monomial_set(t, rg_monoset_at(walk->met, rg_heap_pop(heap)), walk->run->dimension);
    rg_monoset_add(more ? more : walk->staircase, t);
    for (int k = 0; k < walk->run->dimension; k++) {
        t[k]++;
        if (has_parents(walk, more, t)) {
            push_candidate(walk, heap, t);
        }
        t[k]--;
    }
}

rg_monomials rg_walk_ahead(rg_pool *pool, rg_walk *walk, size_t most) {
    rg_monoset *ahead = rg_monoset_new(pool, walk->run->dimension);
    rg_heap heap = walk->candidates;
    heap.positions = rg_duplicate(walk->met->pool, heap.positions, heap.count, sizeof(uint32_t));
    while (heap.count > 0 && ahead->list.count < most) {
        advance(walk, &heap, ahead);
    }
    rg_release(heap.positions);
    return ahead->list;
}

/* The corners of the staircase, with t added to it unless t is NULL. */
static rg_monomials corners_with(const rg_walk *walk, const rg_exponent *t) {
    int n = walk->run->dimension;
    rg_monomials corners = {0};
    for (size_t i = 0; i < walk->corners.count; i++) {
        const rg_exponent *corner = rg_monomial_at(walk->corners.exponents, i, n);
        if (!t || !rg_monomial_divides(corner, t, n)) {
            rg_monomials_push(walk->run->pool, &corners, corner, n);
        }
    }
    if (t) {
        rg_monomials_push(walk->run->pool, &corners, t, n);
    }
    return corners;
}

void rg_walk_accept(rg_walk *walk) {
    advance(walk, &walk->candidates, NULL);
    size_t size = walk->staircase->list.count;
    const rg_exponent *t = rg_monoset_at(walk->staircase, size - 1);
    rg_monomials corners = corners_with(walk, t);
    rg_release(walk->corners.exponents);
    walk->corners = corners;
    rg_trace_event(walk->run,
                   (rg_event){.kind = "staircase", .monomial = t, .staircase = &corners});
    rg_guess_report(walk->run, size, walk->run->basis.count);
}

rg_shift rg_walk_pass(rg_walk *walk) {
    const rg_exponent *t = rg_monoset_at(walk->met, rg_heap_pop(&walk->candidates));
    bool has_t = rg_walk_reads_square(walk);
    rg_guess_report(walk->run, walk->staircase->list.count, walk->run->basis.count);
    return (rg_shift){walk->staircase->list.count + has_t, corners_with(walk, has_t ? t : NULL)};
}

void rg_walk_finish(rg_walk *walk) {
    const rg_guess_options *options = walk->run->options;
    if (options->has_staircase_size && !rg_walk_is_full(walk)) {
        rg_fail(RG_STAIRCASE_NOT_REACHED, "/options/staircase_size",
                "the candidates ran out with %zu of the %zu monomials in the staircase: it is "
                "smaller, or a leading minor of the Hankel matrix is singular; lower "
                "staircase_size, or use scalar-fglm or auto",
                walk->staircase->list.count, options->staircase_size);
    }
    walk->run->staircase = walk->staircase->list;
}
