/* Maps about five years apart, picked from a series that has more.
 *
 * Publishers of yearly maps filter them in time, so an error lasts for years, and the model would take it for a change
 * that is later undone. Between maps five years apart, errors come and go much as the model assumes. So the amount of
 * change is judged on such key maps, and the maps between them only date it. */
#pragma once

#include "correct/change/change_table.h"
#include "correct/error/identify.h"

typedef struct {
    int epochs[MAX_EPOCHS]; /* of the whole series; its first and last are among them */
    const int *all_years;
    MapSeries series;
    FitRules rules;
} KeyMaps;

/* Where the maps are far enough apart, all are key maps. `histories` are those that the series was made from. */
KeyMaps key_maps_choose(Arena *arena, const MapSeries *all, const HistorySample *histories, const Setting *setting);
/* Shares each change between two key maps among the intervals within, mostly as `dating` has it. A filter holds the
 * maps still in some years, above all in the first and the last. So the more of the mapped change is false, the more of
 * the rest is spread evenly, as far as each year shows any. Classes that take turns keep the amounts of `dating`, since
 * the key maps miss some of their turns, and a fit with hard cells takes them for such. */
ChangeTable key_maps_spread(Arena *arena, const KeyMaps *keys, const ChangeTable *of_key_maps,
                            const ChangeTable *dating, const ChangeTable *mapped);
