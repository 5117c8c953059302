/* Memory for the large blocks of one tree of pools. malloc hands those back to the system and
 * takes them again page by page, which in a virtual machine costs more than the arithmetic done in
 * them. An arena asks for huge pages, and reuses them until it is cleared. Any thread may call. */
#ifndef RG_BASE_ARENA_H
#define RG_BASE_ARENA_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    pthread_mutex_t lock;
    struct rg_region *regions;
} rg_arena;

void rg_arena_init(rg_arena *arena);
void rg_arena_clear(rg_arena *arena);
/* Aligned to a cache line; or NULL if the block is better left to malloc, or there is no memory. */
void *rg_arena_take(rg_arena *arena, size_t bytes, bool zeroed);
void rg_arena_give_back(rg_arena *arena, void *memory, size_t bytes);

#endif
