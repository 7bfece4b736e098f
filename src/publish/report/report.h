/* report.html: the page's own files, with the account as JSON inside. */
#pragma once

#include "publish/report/report_maps.h"
#include "quality/change_intervals.h"
#include "quality/uncertainty.h"

typedef struct {
    const Account *account;
    const YearTotals *totals;
    Uncertainty uncertainty;
    Table *checks, *factors, *key_categories, *intensity, *completeness, *warnings, *receipt;
    ChangeIntervals change;
    Table *accuracy;        /* NULL without samples */
    double false_share;     /* of the change, if the maps look noisy and are not corrected; else NaN */
    const ReportMaps *maps; /* NULL without maps */
} Report;

bool report_write(const Report *report, const char *path);
