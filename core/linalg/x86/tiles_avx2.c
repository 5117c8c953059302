/* The tiles for p < 2^60 at 256 bits. */
#include "core/linalg/product.h"

#if RG_X86
#define VECTOR_BYTES 32
#define VECTOR_TARGET RG_TARGET_AVX2
#define NARROW_TILES rg_narrow_tiles_avx2
#define SMALL_TILES rg_small_tiles_avx2
#define WORD_TILES rg_word_tiles_avx2
#include "core/linalg/x86/narrow_tiles.h"
#include "core/linalg/x86/small_tiles.h"
#include "core/linalg/x86/word_tiles.h"
#endif
