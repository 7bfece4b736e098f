#include "correct/net_units.h"

#include "ledger/unit_list.h"

#include <string.h>

typedef struct {
    const Ledger *ledger;
    KeySet places;
    VECTOR(double *) area_ha; /* for each place, [epoch][class] */
} ClassTotals;

static void add_to_totals(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    ClassTotals *totals = state;
    size_t epochs = totals->ledger->years.count;
    size_t classes = totals->ledger->classes.count;
    uint64_t key[WORDS_FOR(sizeof unit->strata)] = {0};
    uint8_t bridged[MAX_EPOCHS];
    memcpy(key, unit->strata, sizeof unit->strata);
    uint32_t place = keyset_add(&totals->places, key);
    if (place == totals->area_ha.count)
        PUSH(totals->places.arena, totals->area_ha, NEW(totals->places.arena, double, epochs *classes));
    history_bridge(unit->history, (int)epochs, bridged);
    for (size_t epoch = 0; epoch < epochs; epoch++)
        totals->area_ha.items[place][epoch * classes + bridged[epoch]] += unit->area_ha;
}

bool net_units_make(const Ledger *ledger, const Posterior *posterior, Arena *arena, Units *units) {
    g_autoptr(Arena) scratch = arena_open();
    ClassTotals totals = {.ledger = ledger};
    uint16_t strata[STRATUM_COUNT];
    keyset_init(&totals.places, scratch, WORDS_FOR(sizeof strata));
    TRY(each_true_unit(ledger, NULL, posterior, add_to_totals, &totals));
    for (size_t place = 0; place < totals.area_ha.count; place++) {
        memcpy(strata, keyset_key(&totals.places, place), sizeof strata);
        units_add_totals(arena, units, strata, ledger, totals.area_ha.items[place]);
    }
    units_sort(units, ledger->years.count);
    return true;
}
