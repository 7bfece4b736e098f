#include "ledger/trait_tables.h"

#include "base/limits.h"
#include "base/text.h"
#include "ledger/store.h"
#include "ledger/tables.h"

#define TRAIT_COLUMNS "trait,#first_year,#last_year,parameter,file,#scale,#uncertainty_pct,#area_ha,#mean"
enum {
    COLUMN_TRAIT,
    COLUMN_FIRST_YEAR,
    COLUMN_LAST_YEAR,
    COLUMN_PARAMETER,
    COLUMN_FILE,
    COLUMN_SCALE,
    COLUMN_UNCERTAINTY,
    COLUMN_AREA,
    COLUMN_MEAN
};

static const char *const TRAIT_NAMES[] = {"felling_year",  "fire_year",   "dead_wood_level", "litter_level",
                                          "soil_level",    "species",     "least_age",       "age_count",
                                          "site_index_dm", "stock_level", "growth_level",    NULL};

/* NULL unless the trait is a factor's level. */
static FactorMap *map_of(TraitLayers *layers, Trait trait) {
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        if (level_trait(factor) == trait) return &layers->maps[factor];
    return NULL;
}

static double year_or_nothing(int year) {
    return year ? (double)year : NAN;
}

bool ledger_put_trait_layers(Ledger *ledger) {
    TraitLayers *layers = &ledger->trait_layers;
    Table *table = table_open(ledger->arena, TRAIT_COLUMNS);
    const FactorMap no_map = {.scale = NAN, .uncertainty_pct = NAN, .area_ha = NAN, .mean = NAN};
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
        if (!layers_give(layers, trait)) continue;
        const FactorMap *map = map_of(layers, trait) ? map_of(layers, trait) : &no_map;
        int first_year = trait == LEAST_AGE ? layers->ages_year : map->year;
        int last_year = first_year;
        if (trait == FELLING_YEAR) {
            first_year = layers->first_felling_year;
            last_year = layers->last_felling_year;
        }
        ADD_ROW(table, TEXT(TRAIT_NAMES[trait]), NUMBER(year_or_nothing(first_year)),
                NUMBER(year_or_nothing(last_year)), TEXT(map->parameter), TEXT(map->file_name), NUMBER(map->scale),
                NUMBER(map->uncertainty_pct), NUMBER(map->area_ha), NUMBER(map->mean));
    }
    return ledger_put_table(ledger, "traits", table);
}

static int year_in(const Cell *cell) {
    return cell->number >= MIN_YEAR && cell->number <= MAX_YEAR ? (int)cell->number : 0;
}

bool ledger_get_trait_layers(Ledger *ledger) {
    TraitLayers *layers = &ledger->trait_layers;
    if (!ledger_has_table(ledger, "traits")) return true;
    const Table *table = ledger_get_table_like(ledger, "traits", TRAIT_COLUMNS);
    TRY(table);
    for (size_t row = 0; row < table->row_count; row++) {
        const Cell *cells = table_row(table, row);
        int trait = text_choice(cells[COLUMN_TRAIT].text, TRAIT_NAMES);
        int year = year_in(&cells[COLUMN_FIRST_YEAR]);
        if (trait < 0) return store_damaged(ledger, N_("it names an unknown trait"));
        layers->traits |= 1U << trait;
        if (trait == LEAST_AGE) layers->ages_year = year;
        if (trait == FELLING_YEAR) {
            layers->first_felling_year = year;
            layers->last_felling_year = year_in(&cells[COLUMN_LAST_YEAR]);
        }
        FactorMap *map = map_of(layers, (Trait)trait);
        if (map)
            *map =
                (FactorMap){cells[COLUMN_PARAMETER].text, cells[COLUMN_FILE].text,          year,
                            cells[COLUMN_SCALE].number,   cells[COLUMN_UNCERTAINTY].number, cells[COLUMN_AREA].number,
                            cells[COLUMN_MEAN].number};
    }
    return true;
}

void trait_layers_count(TraitLayers *layers, const Unit *unit) {
    layers->oldest_age = MAX(layers->oldest_age, unit->traits.of[LEAST_AGE] + unit->traits.of[AGE_COUNT] - 1);
    int felling_year = unit->traits.of[FELLING_YEAR];
    if (felling_year && (!layers->first_felling_year || felling_year < layers->first_felling_year))
        layers->first_felling_year = felling_year;
    layers->last_felling_year = MAX(layers->last_felling_year, felling_year);
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) {
        FactorMap *map = &layers->maps[factor];
        if (!unit->traits.of[level_trait(factor)]) continue;
        map->area_ha += unit->area_ha;
        map->mean += (unit->traits.means[factor] - map->mean) * unit->area_ha / map->area_ha;
    }
}

size_t unit_record_size(const TraitLayers *layers) {
    size_t trait_count = (size_t)__builtin_popcount(layers->traits);
    return sizeof(int64_t) + sizeof(double) + trait_count * sizeof(uint16_t) + factor_map_count(layers) * sizeof(float);
}

void unit_record_write(const TraitLayers *layers, const Unit *unit, uint8_t *record) {
    record = mempcpy(record, &unit->cells, sizeof unit->cells);
    record = mempcpy(record, &unit->area_ha, sizeof unit->area_ha);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        if (layers_give(layers, trait)) record = mempcpy(record, &unit->traits.of[trait], sizeof(uint16_t));
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        if (layers_give(layers, level_trait(factor)))
            record = mempcpy(record, &unit->traits.means[factor], sizeof(float));
}

static const uint8_t *take_bytes(const uint8_t *record, void *field, size_t size) {
    memcpy(field, record, size);
    return record + size;
}

bool unit_record_read(const Ledger *ledger, const uint8_t *record, Unit *unit) {
    const TraitLayers *layers = &ledger->trait_layers;
    Traits *traits = &unit->traits;
    record = take_bytes(record, &unit->cells, sizeof unit->cells);
    record = take_bytes(record, &unit->area_ha, sizeof unit->area_ha);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        if (layers_give(layers, trait)) record = take_bytes(record, &traits->of[trait], sizeof(uint16_t));
    bool sound = traits->of[SPECIES] < ledger->strata[SPECIES_NAMES].count &&
                 traits->of[LEAST_AGE] + traits->of[AGE_COUNT] <= MAX_STAND_AGE + 1;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) {
        if (!layers_give(layers, level_trait(factor))) continue;
        record = take_bytes(record, &traits->means[factor], sizeof(float));
        sound &= traits->of[level_trait(factor)] < LEVEL_COUNT && traits->means[factor] >= 0 &&
                 isfinite(traits->means[factor]);
    }
    return sound;
}

static size_t cell_values_size(const Ledger *ledger, size_t block) {
    size_t cell_count = window_cells(grid_block_window(&ledger->grid, block));
    return factor_map_count(&ledger->trait_layers) * cell_count * sizeof(float);
}

bool ledger_put_cell_values(Ledger *ledger, size_t block, const float *values) {
    return store_put_block(ledger, "cell_values", block, values, cell_values_size(ledger, block));
}

bool ledger_get_cell_values(const Ledger *ledger, size_t block, Arena *arena, Bytes *values) {
    TRY(store_get_block(ledger, "cell_values", block, arena, values));
    if (values->count == cell_values_size(ledger, block)) return true;
    return store_damaged(ledger, N_("the cells of its factors cannot be read"));
}
