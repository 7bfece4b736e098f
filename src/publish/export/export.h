/* Results for a GIS or a spreadsheet. */
#pragma once

#include "account/account.h"
#include "publish/export/request.h"

/* Returns what was written: layer, file, rows. */
Table *export_write(const Model *model, const ExportRequest *request);
