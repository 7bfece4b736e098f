/* The descriptors of all that sources/list.h names. */
#pragma once

#include "sources/source.h"

#define DECLARE_SOURCE(name) extern const Source name##_source;
#define DECLARE_ITEM(item) extern const ItemInfo item##_ITEM;
ALL_SOURCES(DECLARE_SOURCE, DECLARE_ITEM)

extern const ItemInfo *const ITEMS[ITEM_COUNT];
extern const char *const GAS_NAMES[GAS_COUNT];

/* The item whose row this one is reported in; mostly itself. */
Item item_reported_as(Item item);

/* Of these sources, which end with NULL. */
const Catalogue *catalogue_of(Arena *arena, const Source *const *sources);
/* Ends with NULL. */
extern const Source *const SOURCES[];
