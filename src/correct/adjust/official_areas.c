#include "correct/adjust/official_areas.h"

#include "base/text.h"
#include "io/sheet.h"
#include "project/activity_unit.h"

enum { YEAR, LAND, AREA_HA, REGION_NAME, UNIT, TOLERANCE };

static const SheetColumn COLUMNS[] = {
    {"year", "연도|년도|시점", COLUMN_REQUIRED | COLUMN_YEAR},
    {"category", "class|범주|분류", COLUMN_REQUIRED},
    {"area_ha", "area|면적|값|데이터", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_BY_YEAR},
    {"region", REGION_ALIASES, 0},
    {"unit", "단위", 0},
    {"tolerance_pct", "허용오차", COLUMN_NUMBER},
    {"source", "출처", 0},
    {0}};

static bool read_land(Job *job, const Ledger *ledger, const char *name, OfficialArea *area) {
    if (means_whole_area(name)) return true;
    int category = category_parse(name);
    area->land = category >= 0 ? CATEGORY_NAMES[category] : class_name_parse(name);
    if (category >= 0 || builtin_class_category(area->land) >= 0 || classes_find(&ledger->classes, area->land) >= 0)
        return true;
    return REFUSE(job, "official_land_unknown", "%s: '%s' is neither a category nor a class. %s", area->place, name,
                  text_advice(job->arena, name, CATEGORY_NAMES));
}

static bool read_row(Job *job, const Ledger *ledger, const Sheet *sheet, size_t row, OfficialArea *area) {
    const char *region_name = sheet_text(sheet, row, REGION_NAME);
    const char *unit = *sheet_text(sheet, row, UNIT) ? sheet_text(sheet, row, UNIT) : sheet->units[AREA_HA];
    double scale = 1;
    *area = (OfficialArea){.place = sheet_place(job, sheet, row), .region = ledger_find_region(ledger, region_name)};
    TRY(sheet_year(job, sheet, row, YEAR, &area->year));
    TRY(sheet_amount(job, sheet, row, AREA_HA, &area->area_ha));
    TRY(sheet_amount(job, sheet, row, TOLERANCE, &area->tolerance_pct));
    TRY(read_land(job, ledger, sheet_text(sheet, row, LAND), area));
    if (area->region == NO_REGION && !means_whole_area(region_name))
        return REFUSE(job, "region_not_listed", "%s: the project has no region '%s'. Use one of: %s", area->place,
                      region_name, text_some(job->arena, &ledger->strata[REGION], 20));
    TRY(area_unit_read(job, area->place, unit, &scale));
    area->area_ha *= scale;
    return true;
}

bool official_areas_read(Job *job, const Ledger *ledger, const Documents *documents, OfficialAreas *areas) {
    *areas = (OfficialAreas){0};
    EACH (document, *documents) {
        Sheet sheet;
        TRY(sheet_read(job, document, COLUMNS, &sheet));
        for (size_t row = 0; row < sheet.row_count; row++) {
            OfficialArea area;
            TRY(read_row(job, ledger, &sheet, row, &area));
            bool in_years = area.year >= ledger_first_year(ledger) && area.year <= ledger_last_year(ledger);
            if (in_years && !isnan(area.area_ha)) PUSH(job->arena, *areas, area);
        }
    }
    return true;
}
