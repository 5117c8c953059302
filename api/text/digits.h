/* Decimal digits eight at a time, as the bytes of a word with the first digit in the lowest. Terms
 * vary in length, so a loop over single digits spends most of its time on wrong branches. */
#ifndef API_TEXT_DIGITS_H
#define API_TEXT_DIGITS_H

#include "api/text/text.h"

#include <string.h>

#define API_EIGHT_ZEROS 0x3030303030303030u
#define API_EIGHT_DIGITS 100000000u

static inline uint64_t api_little_endian(uint64_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

/* The values of the characters at `at`, which are below 10 for digits alone. */
static inline uint64_t api_load_digits(const char *at, const char *end) {
    uint64_t word = 0;
    if (end - at >= 8) {
        memcpy(&word, at, 8);
        return api_little_endian(word) ^ API_EIGHT_ZEROS;
    }
    while (end > at) {
        word = word << 8 | (unsigned char)*--end;
    }
    return word ^ API_EIGHT_ZEROS;
}

/* How many of them, from the first, are digits. */
static inline unsigned api_count_loaded_digits(uint64_t values) {
    uint64_t others = ((values + 0x7676767676767676u) | values) & 0x8080808080808080u;
    return others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
}

static inline const char *api_after_digits(const char *at, const char *end) {
    unsigned count;
    while ((count = api_count_loaded_digits(api_load_digits(at, end))) == 8) {
        at += 8;
    }
    return at + count;
}

/* The number that the first `count` values spell, for a count from 1 to 8. */
static inline uint64_t api_join_digits(uint64_t values, unsigned count) {
    values <<= 8 * (8 - count);
    values = (values * 10 + (values >> 8)) & 0x00ff00ff00ff00ffu;
    values = (values * 100 + (values >> 16)) & 0x0000ffff0000ffffu;
    return (values * 10000 + (values >> 32)) & 0xffffffffu;
}

/* The eight digits of a number below 10^8. Each step halves every lane, dividing by a product. */
static inline uint64_t api_spread_digits(uint32_t number) {
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x0000007f0000007fu;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000fu;
    return tens | (twos - 10 * tens) << 8;
}

static inline char *api_store_digits(char *at, uint64_t values, unsigned count) {
    uint64_t word = api_little_endian(values | API_EIGHT_ZEROS);
    memcpy(at, &word, sizeof word);
    return at + count;
}

/* The most that api_put_count writes over, whatever the number's length. */
enum { API_COUNT_ROOM = 20 };

/* Returns the end of the digits. */
static inline char *api_put_count(char *at, uint64_t number) {
    uint32_t blocks[2];
    int block_count = 0;
    for (; number >= API_EIGHT_DIGITS; number /= API_EIGHT_DIGITS) {
        blocks[block_count++] = (uint32_t)(number % API_EIGHT_DIGITS);
    }
    uint64_t values =
        number < 100 ? (number / 10 | number % 10 << 8) << 48 : api_spread_digits((uint32_t)number);
    unsigned zeros = (unsigned)__builtin_ctzll(values | (uint64_t)1 << 56) / 8;
    at = api_store_digits(at, values >> 8 * zeros, 8 - zeros);
    while (block_count > 0) {
        at = api_store_digits(at, api_spread_digits(blocks[--block_count]), 8);
    }
    return at;
}

#endif
