#include "core/poly/heap.h"

static bool precedes(const rg_heap *heap, size_t a, size_t b) {
    int sign = rg_compare(heap->order, rg_monoset_at(heap->set, a), rg_monoset_at(heap->set, b));
    return heap->is_largest_first ? sign > 0 : sign < 0;
}

void rg_heap_push(rg_heap *heap, size_t position) {
    heap->positions =
        rg_reserve(heap->set->pool, heap->positions, heap->count + 1, sizeof *heap->positions);
    size_t hole = heap->count++;
    while (hole > 0 && precedes(heap, position, heap->positions[(hole - 1) / 2])) {
        heap->positions[hole] = heap->positions[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    heap->positions[hole] = (uint32_t)position;
}

size_t rg_heap_pop(rg_heap *heap) {
    uint32_t *positions = heap->positions;
    uint32_t top = positions[0], last = positions[--heap->count];
    size_t hole = 0;
    for (size_t child; (child = 2 * hole + 1) < heap->count; hole = child) {
        if (child + 1 < heap->count && precedes(heap, positions[child + 1], positions[child])) {
            child++;
        }
        if (!precedes(heap, positions[child], last)) {
            break;
        }
        positions[hole] = positions[child];
    }
    positions[hole] = last;
    return top;
}
