/* The inner loop of the survey: where does a row differ from itself moved by a cell, or from another map's? */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Sets bit i of `bits` if cell i differs in the two rows, for `words` × 64 cells; other bits are kept. */
typedef void (*MarkChanges)(const void *cells, const void *others, size_t words, uint64_t *bits);

typedef struct {
    const char *name;
    MarkChanges bytes, shorts;
} ChangeKernel;

/* The kernels that this processor can run, from the portable one to the fastest. */
size_t change_kernels(const ChangeKernel **kernels);
ChangeKernel fastest_change_kernel(void);

/* Leaves one bit at the end of each run: none at the first cell or beyond the row, and one at `width`.
 * Returns how many words are in use, which is width / 64 + 1. */
static inline size_t bits_end_runs(uint64_t *bits, size_t width) {
    size_t last = width / 64;
    uint64_t end = (uint64_t)1 << width % 64;
    bits[last] = (bits[last] & (end - 1)) | end;
    bits[0] &= ~(uint64_t)1;
    return last + 1;
}
