#include "survey/raster/changes.h"

#include <glib.h>
#include <string.h>

static uint64_t eight_bytes(const uint8_t *at) {
    uint64_t word = 0;
    memcpy(&word, at, sizeof word);
    return GUINT64_FROM_LE(word);
}

/* In each lane the top bit is set if any bit was; a multiplication then gathers the top bits. */
static inline void mark_portably(const uint8_t *cells, const uint8_t *others, size_t words, uint64_t *bits,
                                 size_t cell_size, uint64_t low_bits, uint64_t gather) {
    size_t lanes = 8 / cell_size;
    for (size_t word = 0; word < words; word++)
        for (size_t shift = 0; shift < 64; shift += lanes, cells += 8, others += 8) {
            uint64_t difference = eight_bytes(cells) ^ eight_bytes(others);
            uint64_t tops = (((difference & low_bits) + low_bits) | difference) & ~low_bits;
            bits[word] |= (tops * gather) >> (64 - lanes) << shift;
        }
}

static void mark_bytes_portably(const void *cells, const void *others, size_t words, uint64_t *bits) {
    mark_portably(cells, others, words, bits, 1, 0x7f7f7f7f7f7f7f7fU, 0x0002040810204081U);
}

static void mark_shorts_portably(const void *cells, const void *others, size_t words, uint64_t *bits) {
    mark_portably(cells, others, words, bits, 2, 0x7fff7fff7fff7fffU, 0x0000200040008001U);
}

#ifdef __x86_64__
#include <immintrin.h>

#define LOAD_256(at) _mm256_loadu_si256((const __m256i *)(at))

__attribute__((target("avx2"))) static void mark_bytes_avx2(const void *cells, const void *others, size_t words,
                                                            uint64_t *bits) {
    const uint8_t *at = cells;
    const uint8_t *other = others;
    for (size_t word = 0; word < words; word++, at += 64, other += 64) {
        uint32_t low = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(LOAD_256(at), LOAD_256(other)));
        uint32_t high = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(LOAD_256(at + 32), LOAD_256(other + 32)));
        bits[word] |= ~((uint64_t)high << 32 | low);
    }
}

__attribute__((target("avx2"))) static void mark_shorts_avx2(const void *cells, const void *others, size_t words,
                                                             uint64_t *bits) {
    const uint16_t *at = cells;
    const uint16_t *other = others;
    for (size_t half = 0; half < 2 * words; half++, at += 32, other += 32) {
        __m256i packed = _mm256_packs_epi16(_mm256_cmpeq_epi16(LOAD_256(at), LOAD_256(other)),
                                            _mm256_cmpeq_epi16(LOAD_256(at + 16), LOAD_256(other + 16)));
        /* Packing works within 128-bit lanes, which leaves the middle two quarters swapped. */
        uint32_t same = (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8));
        bits[half / 2] |= (uint64_t)~same << (half % 2 * 32);
    }
}

__attribute__((target("avx512bw"))) static void mark_bytes_avx512(const void *cells, const void *others, size_t words,
                                                                  uint64_t *bits) {
    const uint8_t *at = cells;
    const uint8_t *other = others;
    for (size_t word = 0; word < words; word++, at += 64, other += 64)
        bits[word] |= _mm512_cmpneq_epi8_mask(_mm512_loadu_si512(at), _mm512_loadu_si512(other));
}
#endif

size_t change_kernels(const ChangeKernel **kernels) {
    static const ChangeKernel KERNELS[] = {
        {"portable", mark_bytes_portably, mark_shorts_portably},
#ifdef __x86_64__
        {"avx2", mark_bytes_avx2, mark_shorts_avx2},
        {"avx512", mark_bytes_avx512, mark_shorts_avx2},
#endif
    };
    *kernels = KERNELS;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) return __builtin_cpu_supports("avx512bw") ? 3 : 2;
#endif
    return 1;
}

ChangeKernel fastest_change_kernel(void) {
    const ChangeKernel *kernels = NULL;
    size_t count = change_kernels(&kernels);
    return kernels[count - 1];
}
