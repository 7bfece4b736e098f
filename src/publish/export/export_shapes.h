/* An export's layers that need units.tif. */
#pragma once

#include "account/account.h"
#include "publish/export/destination.h"
#include "publish/export/request.h"

bool export_changes(const Model *model, const ExportRequest *request, Destination *destination);
bool export_parcels(const Account *account, const ExportRequest *request, Destination *destination);
