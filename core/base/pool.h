/* Memory is owned by a tree of pools: freeing a pool frees its blocks and its children, which is
 * what lets a failure unwind without leaks. A function with scratch space makes a child pool and
 * frees it before it returns. A pool, with its list of children, serves one thread at a time.
 * Allocation never returns NULL: it fails with RG_MEMORY_LIMIT. */
#ifndef RG_BASE_POOL_H
#define RG_BASE_POOL_H

#include "core/base/error.h"

typedef struct rg_pool rg_pool;

/* A root whose tree may hold `limit` bytes. The one function here that returns NULL on failure. */
rg_pool *rg_pool_new_root(size_t limit);
rg_pool *rg_pool_new(rg_pool *parent);
void rg_pool_free(rg_pool *pool);
/* Calls cleanup(argument) when the pool is freed, the latest first and before its blocks go. */
void rg_pool_defer(rg_pool *pool, void (*cleanup)(void *argument), void *argument);

/* Zeroed. Blocks of 256 bytes or more start on a cache line, smaller ones on 16 bytes. */
void *rg_alloc(rg_pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
/* The same, but not zeroed. */
void *rg_alloc_raw(rg_pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
void *rg_duplicate(rg_pool *pool, const void *from, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Returns `memory` (which may be NULL) with room for at least `count` items. It grows by doubling,
 * so calling it before each append is cheap. New room is zeroed. */
void *rg_reserve(rg_pool *pool, void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Frees one block ahead of its pool. NULL is allowed. */
void rg_release(void *memory);

#define RG_NEW(pool, type, count) ((type *)rg_alloc(pool, count, sizeof(type)))

/* Numbers at zero that are cleared with the pool. They cannot be released or grown. */
fmpz *rg_integers_new(rg_pool *pool, size_t count) __attribute__((returns_nonnull));
fmpq *rg_rationals_new(rg_pool *pool, size_t count) __attribute__((returns_nonnull));
char *rg_format(rg_pool *pool, const char *format, ...) RG_FORMAT(2, 3);

/* Refuses at once, with RG_LIMIT_EXCEEDED, work whose `what` would take more `bytes` than the
 * limit. A double, so that a size can be worked out without overflow. */
void rg_require_room(const rg_pool *pool, double bytes, const char *pointer, const char *what);

static inline size_t rg_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t rg_max(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
