/* The numbers of the reported items, and sets of them. */
#pragma once

#include "sources/list.h"

#include <stdbool.h>
#include <stdint.h>

#define AS_NUMBER(item) item,
#define AS_ONE_MORE(item) +1

typedef enum { ALL_SOURCES(PASS_OVER, AS_NUMBER) ITEM_COUNT } Item;

enum {
    POOL_COUNT = 0 POOL_SOURCES(PASS_OVER, AS_ONE_MORE),
    MAPPED_ITEM_COUNT = 0 MAPPED_SOURCES(PASS_OVER, AS_ONE_MORE),
    LANDLESS_ITEM_COUNT = 0 LANDLESS_SOURCES(PASS_OVER, AS_ONE_MORE),
};

_Static_assert(ITEM_COUNT <= UINT8_MAX + 1, "a SeriesKey has one byte for its item");

static inline bool item_is_pool(int item) {
    return item < POOL_COUNT;
}

static inline bool item_is_mapped(int item) {
    return item < MAPPED_ITEM_COUNT;
}

static inline bool item_has_land(Item item) {
    return (int)item < ITEM_COUNT - LANDLESS_ITEM_COUNT;
}

/* What is NE on a hectare is a set of mapped items and, under these numbers, of the pools' stocks. */
static inline int stock_of(int pool) {
    return MAPPED_ITEM_COUNT + pool;
}

enum { ITEMS_PER_WORD = 32, ITEM_WORDS = (ITEM_COUNT + POOL_COUNT + ITEMS_PER_WORD - 1) / ITEMS_PER_WORD };

/* All zeros is the empty set. */
typedef struct {
    uint32_t words[ITEM_WORDS];
} ItemSet;

static inline bool items_have(ItemSet items, int item) {
    return items.words[item / ITEMS_PER_WORD] >> item % ITEMS_PER_WORD & 1;
}

static inline void items_add_if(ItemSet *items, int item, bool condition) {
    items->words[item / ITEMS_PER_WORD] |= (uint32_t)condition << item % ITEMS_PER_WORD;
}

static inline ItemSet items_only(int item) {
    ItemSet items = {0};
    items_add_if(&items, item, true);
    return items;
}

/* The first so many: the pools, the mapped items or all. */
static inline ItemSet items_first(int count) {
    ItemSet items = {0};
    for (int item = 0; item < count; item++) items_add_if(&items, item, true);
    return items;
}

static inline bool items_any(ItemSet items) {
    for (int i = 0; i < ITEM_WORDS; i++)
        if (items.words[i]) return true;
    return false;
}

static inline ItemSet items_either(ItemSet a, ItemSet b) {
    for (int i = 0; i < ITEM_WORDS; i++) a.words[i] |= b.words[i];
    return a;
}

static inline ItemSet items_both(ItemSet a, ItemSet b) {
    for (int i = 0; i < ITEM_WORDS; i++) a.words[i] &= b.words[i];
    return a;
}

static inline ItemSet items_without(ItemSet a, ItemSet b) {
    for (int i = 0; i < ITEM_WORDS; i++) a.words[i] &= ~b.words[i];
    return a;
}
