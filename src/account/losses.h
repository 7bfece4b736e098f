/* Harvest, fuelwood, disturbance and fire take biomass that the simulated hectares still carry. So each stand keeps a
 * debt: it lowers the stock, is not lost again when the maps show clearing, and grows back where the class has a cap.
 */
#pragma once

#include "account/model.h"
#include "sources/entry.h"

/* Books the losses, so that none is counted twice. */
void region_settle_losses(const Model *model, RegionLand *land);
