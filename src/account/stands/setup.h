/* What a model takes from the ledger's stands and rasters. */
#pragma once

#include "factors/factor_file.h"
#include "ledger/ledger.h"
#include "sources/basis.h"

/* Adds a row for each of the ledger's rasters, which wins over every file. */
void factors_add_maps(Arena *arena, const TraitLayers *layers, Factors *factors);
/* Fills in `stands`. The basis has its classes and strata. */
void basis_set_stands(Job *job, const Ledger *ledger, const TraitLayers *layers, const Method *method, Basis *basis);
/* Has all forest worked out stand by stand, as for a map of ages. */
void basis_follow_forest(Arena *arena, Basis *basis);
ItemSet items_of_map(const StandBasis *stands, CellFactor factor);
