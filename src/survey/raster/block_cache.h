/* A block that several tiles need a part of, as where a map lies on another grid, is kept for all threads. Each layer
 * has room for about two rows of its blocks, which take their places in turn. */
#pragma once

#include "survey/layers/stack.h"

typedef struct {
    GMutex lock;
    size_t number; /* among the layer's blocks */
    bool is_decoded;
    Bytes cells;
} CachedBlock;

/* Gives the stack's files of plain blocks their `cache`, which lasts as long as the arena. */
void stack_open_block_caches(const Job *job, Arena *arena, const Stack *stack);
/* The block's place, with room for its cells. No other thread has it until it is given back. */
CachedBlock *block_cache_take(const LayerFile *file, int column, int row);
void block_cache_give_back(CachedBlock *block);
