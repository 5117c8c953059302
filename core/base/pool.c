#include "core/base/pool.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/arena.h"

enum { CACHE_LINE = 64, ALIGNED_FROM = 256 };
#define MEBIBYTE (1024.0 * 1024.0)

/* Stands just before the bytes that the caller gets. */
typedef struct block {
    _Alignas(16) struct block *next;
    struct block **link; /* The pointer to this block. */
    rg_pool *root;
    void *start; /* What malloc returned, or NULL if the block is a cache line into the arena's. */
    size_t bytes;
} block;

typedef struct deferred {
    struct deferred *next;
    void (*cleanup)(void *argument);
    void *argument;
} deferred;

struct rg_pool {
    rg_pool *root, *children, *next, **link;
    block *blocks;
    deferred *cleanups;
    size_t limit;       /* In the root. */
    atomic_size_t used; /* In the root. */
    rg_arena arena;     /* In the root. */
};

_Noreturn static void fail_for_memory(const rg_pool *root) {
    rg_fail(RG_MEMORY_LIMIT, NULL,
            "the job needs more than its %.0f MiB of memory; send a smaller one or raise the limit",
            (double)root->limit / MEBIBYTE);
}

rg_pool *rg_pool_new_root(size_t limit) {
    rg_pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        pool->root = pool;
        pool->limit = rg_min(limit, SIZE_MAX / 4);
        rg_arena_init(&pool->arena);
    }
    return pool;
}

rg_pool *rg_pool_new(rg_pool *parent) {
    rg_pool *pool = calloc(1, sizeof *pool);
    if (!pool) {
        fail_for_memory(parent->root);
    }
    pool->root = parent->root;
    pool->next = parent->children;
    pool->link = &parent->children;
    if (pool->next) {
        pool->next->link = &pool->next;
    }
    parent->children = pool;
    return pool;
}

static void free_block(block *header) {
    atomic_fetch_sub_explicit(&header->root->used, header->bytes, memory_order_relaxed);
    if (header->start) {
        free(header->start);
    } else {
        rg_arena_give_back(&header->root->arena, (char *)(header + 1) - CACHE_LINE,
                           CACHE_LINE + header->bytes);
    }
}

static void free_tree(rg_pool *pool) {
    for (rg_pool *child = pool->children, *next; child; child = next) {
        next = child->next;
        free_tree(child);
    }
    for (const deferred *step = pool->cleanups; step; step = step->next) {
        step->cleanup(step->argument);
    }
    for (block *header = pool->blocks, *next; header; header = next) {
        next = header->next;
        free_block(header);
    }
    if (pool == pool->root) {
        rg_arena_clear(&pool->arena);
    }
    free(pool);
}

void rg_pool_free(rg_pool *pool) {
    if (!pool) {
        return;
    }
    if (pool->link) {
        *pool->link = pool->next;
    }
    if (pool->next) {
        pool->next->link = pool->link;
    }
    free_tree(pool);
}

static bool charge(rg_pool *root, size_t bytes) {
    if (bytes > root->limit) {
        return false;
    }
    if (atomic_fetch_add_explicit(&root->used, bytes, memory_order_relaxed) + bytes > root->limit) {
        atomic_fetch_sub_explicit(&root->used, bytes, memory_order_relaxed);
        return false;
    }
    return true;
}

/* Aligns by hand, since calloc gets large blocks already zeroed and has no aligned form. */
static block *place_block(rg_pool *root, void **start, size_t bytes, bool zeroed) {
    char *taken = rg_arena_take(&root->arena, CACHE_LINE + bytes, zeroed);
    if (taken) {
        return (block *)(taken + CACHE_LINE) - 1;
    }
    size_t slack = bytes >= ALIGNED_FROM ? CACHE_LINE - 1 : 0;
    size_t total = sizeof(block) + slack + bytes;
    taken = *start = zeroed ? calloc(1, total) : malloc(total);
    return taken ? (block *)(taken + (-(uintptr_t)(taken + sizeof(block)) & slack)) : NULL;
}

static void *try_allocate(rg_pool *pool, size_t count, size_t size, bool zeroed) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || !charge(pool->root, bytes)) {
        return NULL;
    }
    void *start = NULL;
    block *header = place_block(pool->root, &start, bytes, zeroed);
    if (!header) {
        atomic_fetch_sub_explicit(&pool->root->used, bytes, memory_order_relaxed);
        return NULL;
    }
    *header = (block){pool->blocks, &pool->blocks, pool->root, start, bytes};
    if (header->next) {
        header->next->link = &header->next;
    }
    pool->blocks = header;
    return header + 1;
}

static void *allocate(rg_pool *pool, size_t count, size_t size, bool zeroed) {
    void *memory = try_allocate(pool, count, size, zeroed);
    if (!memory) {
        fail_for_memory(pool->root);
    }
    return memory;
}

void *rg_alloc(rg_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, true);
}

void *rg_alloc_raw(rg_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, false);
}

void *rg_duplicate(rg_pool *pool, const void *from, size_t count, size_t size) {
    void *copy = rg_alloc_raw(pool, count, size);
    return count > 0 && size > 0 ? memcpy(copy, from, count * size) : copy;
}

void *rg_reserve(rg_pool *pool, void *memory, size_t count, size_t size) {
    if (!memory) {
        return rg_alloc(pool, count, size);
    }
    size_t held = ((block *)memory - 1)->bytes, wanted;
    if (!__builtin_mul_overflow(count, size, &wanted) && wanted <= held) {
        return memory;
    }
    void *grown = rg_alloc(pool, rg_max(count, 2 * (held / size)), size);
    memcpy(grown, memory, held);
    rg_release(memory);
    return grown;
}

void rg_release(void *memory) {
    if (!memory) {
        return;
    }
    block *header = (block *)memory - 1;
    *header->link = header->next;
    if (header->next) {
        header->next->link = header->link;
    }
    free_block(header);
}

void rg_pool_defer(rg_pool *pool, void (*cleanup)(void *argument), void *argument) {
    deferred *step = try_allocate(pool, 1, sizeof *step, false);
    if (!step) {
        cleanup(argument);
        fail_for_memory(pool->root);
    }
    *step = (deferred){pool->cleanups, cleanup, argument};
    pool->cleanups = step;
}

static void clear_integers(void *integers) {
    size_t count = ((block *)integers - 1)->bytes / sizeof(fmpz);
    for (size_t i = 0; i < count; i++) {
        fmpz_clear((fmpz *)integers + i);
    }
}

fmpz *rg_integers_new(rg_pool *pool, size_t count) {
    fmpz *integers = RG_NEW(pool, fmpz, count);
    rg_pool_defer(pool, clear_integers, integers);
    return integers;
}

fmpq *rg_rationals_new(rg_pool *pool, size_t count) {
    fmpq *rationals = rg_alloc_raw(pool, count, sizeof *rationals);
    for (size_t i = 0; i < count; i++) {
        fmpq_init(rationals + i);
    }
    rg_pool_defer(pool, clear_integers, rationals); /* A rational is two integers. */
    return rationals;
}

char *rg_format(rg_pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = rg_alloc_raw(pool, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void rg_require_room(const rg_pool *pool, double bytes, const char *pointer, const char *what) {
    double limit = (double)pool->root->limit;
    if (!(bytes <= limit)) {
        rg_fail(RG_LIMIT_EXCEEDED, pointer,
                "%s would take %.3g MiB, and a job may use %.0f MiB; ask for less", what,
                bytes / MEBIBYTE, limit / MEBIBYTE);
    }
}
