/* A ledger and a method, ready to be accounted for. */
#pragma once

#include "correct/correction.h"
#include "sources/entry.h"
#include "sources/registry.h"

/* Scales a unit's area, as when map error is corrected. */
typedef struct {
    size_t (*group_of)(const void *state, const Unit *unit);
    const void *state;
    const double *weights;
} AreaWeights;

typedef struct {
    Job *job;
    const Ledger *ledger;
    const Method *method;
    Basis basis;
    const Correction *correction;
    Timeline timeline;
    HectareRules rules;
    int first_year, year_count;
    double gwp[GAS_COUNT];
    int item_sectors[ITEM_COUNT];  /* or WITH_ITS_LAND */
    bool has_sector[SECTOR_COUNT]; /* whether the tables have a place for it, if only to say NE */
    bool net_areas;
    bool without_matrices; /* for a trial, which wants only emissions */
    Tracer *tracer;
    /* Whether units of one history may differ, by their stands or their factors; account/stands/ then tells how. */
    bool has_details;
    bool measures_stands;      /* the account is only of what the stands hold, before their statistics are shared out */
    bool soil_is_proportional; /* to soc_ref, as no class has a stock of its own */
    ItemSet items_of_map[CELL_FACTOR_COUNT]; /* what each factor's raster bears on */

    /* What trial calculations change. */
    Units units;                /* in place of the ledger's, if there are any */
    const Posterior *posterior; /* turns those into true histories; NULL if they are taken as they are */
    bool units_are_mapped;      /* and so count in matrices.csv */
    Units off_map;
    const uint16_t *region_map;    /* joins regions */
    const double *activity_scales; /* for each draw */
    AreaWeights area_weights;
    unsigned phases_left_out;
    const SeriesSet *histories; /* each region's account after that phase, if it is left out */
} Model;

/* Reads the method's factors and activity data. */
bool model_open(Job *job, const Ledger *ledger, const Method *method, Model *model);
/* With factors, activity data and a correction that are already made. */
bool model_open_with(Job *job, const Ledger *ledger, const Method *method, Factors *factors,
                     const Activities *activities, const Correction *correction, Model *model);
/* The same model, of these true histories alone. There must be some. */
Model model_of_units(const Model *model, Units units);

static inline size_t model_region_count(const Model *model) {
    return model->ledger->strata[REGION].count;
}

static inline const LandClass *model_class(const Model *model, int class_index) {
    return &model->basis.classes.items[class_index];
}

/* Whether the year lies within those of a layer of fellings. */
static inline bool model_maps_felling(const Model *model, int year) {
    const TraitLayers *layers = &model->ledger->trait_layers;
    int calendar_year = model->first_year + year;
    return model->basis.stands.has_losses && calendar_year >= layers->first_felling_year &&
           calendar_year <= layers->last_felling_year;
}

static inline double item_gwp(const Model *model, Item item) {
    return model->gwp[ITEMS[item]->gas];
}

static inline bool item_in_lulucf(const Model *model, Item item) {
    return model->item_sectors[item] == WITH_ITS_LAND || SECTORS[model->item_sectors[item]].in_lulucf;
}

/* Whether the item is reported in cropland in place of its own sector. */
static inline bool item_is_moved(const Model *model, Item item) {
    return model->item_sectors[item] != ITEMS[item]->sector;
}

static inline bool item_arises_in(const Model *model, Item item, int sector) {
    return model->item_sectors[item] == WITH_ITS_LAND ? sector_is_land(sector) : model->item_sectors[item] == sector;
}
