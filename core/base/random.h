/* A seeded generator (SplitMix64) that gives the same stream on every machine. */
#ifndef RG_BASE_RANDOM_H
#define RG_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} rg_random;

static inline uint64_t rg_random_word(rg_random *random) {
    uint64_t word = random->state += 0x9e3779b97f4a7c15u;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9u;
    word = (word ^ word >> 27) * 0x94d049bb133111ebu;
    return word ^ word >> 31;
}

/* In 0..bound-1. */
static inline uint64_t rg_random_below(rg_random *random, uint64_t bound) {
    return (uint64_t)((unsigned __int128)rg_random_word(random) * bound >> 64);
}

#endif
