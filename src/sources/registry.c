#include "sources/registry.h"

#define AS_SOURCE_ADDRESS(name) &name##_source,
#define AS_ITEM_ADDRESS(item) &item##_ITEM,

const Source *const SOURCES[] = {ALL_SOURCES(AS_SOURCE_ADDRESS, PASS_OVER) NULL};
const ItemInfo *const ITEMS[ITEM_COUNT] = {ALL_SOURCES(PASS_OVER, AS_ITEM_ADDRESS)};
const char *const GAS_NAMES[GAS_COUNT] = {"CO2", "CH4", "N2O"};

Item item_reported_as(Item item) {
    for (Item whole = 0; whole < ITEM_COUNT; whole++)
        if (ITEMS[whole] == ITEMS[item]->part_of) return whole;
    return item;
}

static void add_parameters(Arena *arena, const Source *source, Catalogue *catalogue) {
    for (const Parameter *const *parameter = source->parameters; parameter && *parameter; parameter++)
        PUSH(arena, catalogue->parameters, *parameter);
}

static void add_activities(Arena *arena, const Source *source, Catalogue *catalogue) {
    for (const ActivityKind *const *kind = source->activities; kind && *kind; kind++)
        PUSH(arena, catalogue->kinds, *kind);
}

static void add_names(Arena *arena, Catalogue *catalogue) {
    const char **parameter_names = NEW(arena, const char *, catalogue->parameters.count + 1);
    const char **kind_names = NEW(arena, const char *, catalogue->kinds.count + 1);
    catalogue->parameter_names = parameter_names;
    catalogue->kind_names = kind_names;
    EACH (parameter, catalogue->parameters) *parameter_names++ = (*parameter)->name;
    EACH (kind, catalogue->kinds) *kind_names++ = (*kind)->name;
}

const Catalogue *catalogue_of(Arena *arena, const Source *const *sources) {
    Catalogue *catalogue = NEW(arena, Catalogue, 1);
    int highest = 0;
    for (const Source *const *source = sources; *source; source++) {
        highest = MAX(highest, (*source)->parameter_rank);
        highest = MAX(highest, (*source)->activity_rank);
    }
    for (int turn = 1; turn <= highest + 1; turn++) {
        int rank = turn <= highest ? turn : 0;
        for (const Source *const *source = sources; *source; source++) {
            if ((*source)->parameter_rank == rank) add_parameters(arena, *source, catalogue);
            if ((*source)->activity_rank == rank) add_activities(arena, *source, catalogue);
        }
    }
    add_names(arena, catalogue);
    return catalogue;
}
