#include "core/linalg/product.h"

#if RG_X86
#define VECTOR_BYTES 32
#define VECTOR_TARGET RG_TARGET_AVX2
#include "core/field/x86/lanes.h"

enum { HALF = 16, BAND = 32 };

/* The first 16 bytes of as many rows as fill a vector once transposed. Rows half that number
 * apart are loaded into the halves of one vector, so that no shuffle crosses the halves. */
VECTOR_INLINE void transpose_strip(char *out, size_t out_step, const char *a, size_t a_step,
                                   size_t size) {
    size_t count = HALF / size;
    native rows[4];
    UNROLLED for (size_t i = 0; i < count; i++) {
        rows[i] = _mm256_loadu2_m128i((const __m128i *)(a + (i + count) * a_step),
                                      (const __m128i *)(a + i * a_step));
    }
    if (size == 4) {
        native low = _mm256_unpacklo_epi32(rows[0], rows[1]);
        native high = _mm256_unpackhi_epi32(rows[0], rows[1]);
        rows[0] = low;
        rows[1] = _mm256_unpacklo_epi32(rows[2], rows[3]);
        rows[3] = _mm256_unpackhi_epi32(rows[2], rows[3]);
        rows[2] = high;
    }
    UNROLLED for (size_t i = 0; i < count; i += 2) {
        store_lanes(out + i * out_step, (v32)_mm256_unpacklo_epi64(rows[i], rows[i + 1]), LANES);
        store_lanes(out + (i + 1) * out_step, (v32)_mm256_unpackhi_epi64(rows[i], rows[i + 1]),
                    LANES);
    }
}

VECTOR_INLINE void transpose(rg_matrix out, rg_matrix a, size_t size) {
    size_t out_step = out.stride * size, a_step = a.stride * size;
    for (size_t band = 0; band < a.rows; band += BAND) {
        size_t end = rg_min(band + BAND, a.rows);
        for (size_t j = 0; j < a.columns; j += HALF / size) {
            for (size_t i = band; i < end; i += VECTOR_BYTES / size) {
                transpose_strip((char *)out.entries + j * out_step + i * size, out_step,
                                (const char *)a.entries + i * a_step + j * size, a_step, size);
            }
        }
    }
}

VECTOR_TARGET void rg_transpose_avx2(rg_matrix out, rg_matrix a, size_t size) {
    if (size == 4) {
        transpose(out, a, 4);
    } else {
        transpose(out, a, 8);
    }
}
#endif
