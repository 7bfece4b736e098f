/* A raster saved as one strip, or in other blocks far larger than a tile, can only be decoded a whole block at a time.
 * Each such block is decoded once, before the survey, and kept in memory or in a scratch file. */
#pragma once

#include "survey/layers/stack.h"

/* Gives such files their `decoded` blocks, which last as long as the job, and all rasters their `cache`. */
bool stack_prepare_blocks(Job *job, Arena *arena, const Stack *stack);
/* Copies a part of one block, which is given in the file's cells. `spare` is working memory of the arena. */
bool large_block_read(const LayerFile *file, Window part, Arena *arena, Bytes *spare, uint8_t *cells,
                      size_t stride_bytes);
