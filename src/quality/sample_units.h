/* A few thousand land units that stand for all of them, so that an account can be tried a thousand times.
 *
 * Histories are drawn by priority sampling (Duffield, Lund and Thorup 2007), weighted by their area times their
 * fluxes. Those that matter most are all kept, the rest are scaled up without bias, and a small ledger is kept whole.
 */
#pragma once

#include "account/simulate/walk.h"

typedef struct UnitSampler UnitSampler;

UnitSampler *unit_sampler_open(const Model *model, Arena *arena);
/* A visitor for the account's walk. */
void unit_sampler_visit(void *sampler, const Trajectories *batch, size_t lane, size_t lane_count);
/* The model with the sample for its units, and with regions that have no factors of their own joined. */
Model unit_sampler_model(UnitSampler *sampler);
/* The true histories behind that model's units, merged. */
Units true_units_of_sample(const Model *sampled, const Posterior *posterior, Arena *arena);
/* Makes that model quick to try again and again: a sample of true histories, and one of the land off the map. */
bool sampled_model_for_trials(const Model *sampled, Arena *arena, Model *for_trials);
