/* The peers that are C++ libraries. Each call returns the seconds of the peer's own work, without
 * the conversion of its input and output. */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *peer_ntl_version(void);
/* From the first 2 * order terms. Writes order + 1 coefficients. */
double peer_ntl_minimal_polynomial(uint64_t *out, const uint64_t *terms, size_t order, uint64_t p);
double peer_ntl_rank(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p);

/* With the OpenBLAS kernel that it runs on. */
const char *peer_fflas_version(void);
double peer_fflas_rank(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p);

#ifdef __cplusplus
}
#endif
#endif
