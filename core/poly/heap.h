/* A priority queue of the positions of monomials in a set. */
#ifndef RG_POLY_HEAP_H
#define RG_POLY_HEAP_H

#include "core/poly/monoset.h"

typedef struct {
    const rg_monoset *set;
    const rg_ordering *order;
    bool is_largest_first;
    size_t count;
    uint32_t *positions; /* The first is the top. They live in the set's pool. */
} rg_heap;

void rg_heap_push(rg_heap *heap, size_t position);
/* The heap is not empty. */
size_t rg_heap_pop(rg_heap *heap);

#endif
