/* Each region hands out the first gap that fits, so that the same pages are used over and over. */
#include "core/base/arena.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    /* A new region has room to spare, as much as is mapped already but within these bounds. It
     * costs no memory until it is used, but counts against a limit on the address space. */
    LEAST_SPARE = 4 << 20,
    MOST_SPARE = 128 << 20,
    FIRST_BLOCK_FROM = 96 << 10, /* A job with no such block is too small for a huge page. */
    LATER_BLOCKS_FROM = 16 << 10,
};

/* Lies in the free space that it describes. */
typedef struct gap {
    struct gap *next; /* By address. */
    size_t bytes;
} gap;

/* Lies at the start of its mapping. All from `top` to `end` is free, and still zero from `fresh`.
 */
typedef struct rg_region {
    struct rg_region *next;
    char *start, *top, *fresh, *end;
    gap *gaps;
} region;

_Static_assert(sizeof(region) <= CACHE_LINE, "a region's blocks start one cache line in");

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

static size_t spare_room(const rg_arena *arena) {
    size_t mapped = LEAST_SPARE;
    for (const region *at = arena->regions; at; at = at->next) {
        mapped += (size_t)(at->end - at->start);
    }
    return mapped < MOST_SPARE ? mapped : MOST_SPARE;
}

static region *map_region(size_t bytes) {
    size_t size = round_up(bytes, HUGE_PAGE);
    char *mapped =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) {
        return NULL;
    }
    size_t skipped = -(uintptr_t)mapped % HUGE_PAGE;
    char *base = mapped + skipped;
    if (skipped > 0) {
        munmap(mapped, skipped);
    }
    munmap(base + size, HUGE_PAGE - skipped);
#ifdef MADV_HUGEPAGE
    madvise(base, size, MADV_HUGEPAGE);
#endif
    char *start = base + CACHE_LINE;
    region *made = (region *)base;
    *made = (region){.start = start, .top = start, .fresh = start, .end = base + size};
    return made;
}

static void unmap_first(region **link) {
    region *first = *link;
    *link = first->next;
    munmap(first, (size_t)(first->end - (char *)first));
}

static char *end_of(const gap *space) {
    return (char *)space + space->bytes;
}

static void drop_pages(char *from, char *to) {
    from += -(uintptr_t)from % HUGE_PAGE;
    to -= (uintptr_t)to % HUGE_PAGE;
    if (from < to) {
        madvise(from, (size_t)(to - from), MADV_DONTNEED);
    }
}

/* Returns what is free to the system, so that growing does not add it to the peak. The result is
 * the link at the end of the list. */
static region **shrink(rg_arena *arena) {
    region **link = &arena->regions;
    for (region *at; (at = *link) != NULL;) {
        if (at->top == at->start) {
            unmap_first(link);
            continue;
        }
        for (gap *space = at->gaps; space; space = space->next) {
            drop_pages((char *)(space + 1), end_of(space));
        }
        drop_pages(at->top, at->end);
        link = &at->next;
    }
    return link;
}

void rg_arena_init(rg_arena *arena) {
    arena->regions = NULL;
    pthread_mutex_init(&arena->lock, NULL);
}

void rg_arena_clear(rg_arena *arena) {
    while (arena->regions) {
        unmap_first(&arena->regions);
    }
    pthread_mutex_destroy(&arena->lock);
}

/* Sets `used` to the number of leading bytes that may not be zero. */
static char *take_from(region *from, size_t bytes, size_t *used) {
    *used = bytes;
    for (gap **link = &from->gaps, *at; (at = *link) != NULL; link = &at->next) {
        if (at->bytes >= bytes) {
            at->bytes -= bytes;
            *link = at->bytes > 0 ? at : at->next;
            return (char *)at + at->bytes;
        }
    }
    char *memory = from->top;
    if (bytes > (size_t)(from->end - memory)) {
        return NULL;
    }
    from->top += bytes;
    if (from->top > from->fresh) {
        *used = (size_t)(from->fresh - memory);
        from->fresh = from->top;
    }
    return memory;
}

static bool is_enabled(void) {
#ifdef __SANITIZE_ADDRESS__
    return false; /* The sanitizer sees the bounds of a block only if it came from malloc. */
#else
    return true;
#endif
}

void *rg_arena_take(rg_arena *arena, size_t bytes, bool zeroed) {
    if (bytes < LATER_BLOCKS_FROM || !is_enabled()) {
        return NULL;
    }
    bytes = round_up(bytes, CACHE_LINE);
    char *memory = NULL;
    size_t used = 0;
    pthread_mutex_lock(&arena->lock);
    for (region *at = arena->regions; at && !memory; at = at->next) {
        memory = take_from(at, bytes, &used);
    }
    if (!memory && (arena->regions || bytes >= FIRST_BLOCK_FROM)) {
        size_t spare = spare_room(arena);
        region **last = shrink(arena);
        *last = map_region(bytes + spare);
        memory = *last ? take_from(*last, bytes, &used) : NULL;
    }
    pthread_mutex_unlock(&arena->lock);
    return memory && zeroed ? memset(memory, 0, used) : memory;
}

static void add_gap(region *to, gap *freed, size_t bytes) {
    gap **link = &to->gaps;
    while (*link && end_of(*link) < (char *)freed) {
        link = &(*link)->next;
    }
    if (*link && end_of(*link) == (char *)freed) {
        freed = *link;
        freed->bytes += bytes;
    } else {
        *freed = (gap){*link, bytes};
        *link = freed;
    }
    if (end_of(freed) == to->top) {
        to->top = (char *)freed;
        *link = NULL;
    } else if (end_of(freed) == (char *)freed->next) {
        *freed = (gap){freed->next->next, freed->bytes + freed->next->bytes};
    }
}

void rg_arena_give_back(rg_arena *arena, void *memory, size_t bytes) {
    pthread_mutex_lock(&arena->lock);
    region *at = arena->regions;
    while ((uintptr_t)memory - (uintptr_t)at >= (size_t)(at->end - (char *)at)) {
        at = at->next;
    }
    add_gap(at, memory, round_up(bytes, CACHE_LINE));
    pthread_mutex_unlock(&arena->lock);
}
