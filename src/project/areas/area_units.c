#include "project/areas/area_units.h"

#include "base/text.h"
#include "land/land.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/regions/sizes.h"
#include "tables/selection.h"
#include "tables/sums.h"

#include <math.h>
#include <string.h>

/* No country has more, so a table that has must say that it means hectares. */
static const double LARGEST_COUNTRY_HA = 1.71e9;

typedef struct {
    Facts *facts;
    const Figures *figures;
    const char *region;
    VECTOR(Figure) stated;   /* in hectares */
    VECTOR(Figure) unstated; /* as they are written */
    bool has_forest, has_settlements;
} Sizer;

/* 환경부's table of 대분류 by 시군구 comes with no unit. */
static bool is_land_cover_by_district(const Facts *facts) {
    size_t marks = 0;
    EACH (dimension, facts->dimensions) marks += text_among(dimension->title, "자료년도|국가구분");
    return marks == 2;
}

static LandExcess excess_in(const Sizer *sizer, Arena *arena, const char *unit) {
    double hectares_a_unit = 1;
    unit_scale(AREA, unit, &hectares_a_unit);
    Figure *areas = NEW(arena, Figure, sizer->stated.count + sizer->unstated.count);
    size_t count = 0;
    EACH (area, sizer->stated) areas[count++] = *area;
    EACH (area, sizer->unstated) {
        areas[count] = *area;
        areas[count++].amount *= hectares_a_unit;
    }
    return land_excess(sizer->figures, areas, count, sizer->region);
}

/* In another unit the areas must come near the land that there is, and not merely fit in it. */
static const char *only_other_unit(const Sizer *sizer, Arena *arena, double least_times) {
    static const char *const UNITS[] = {"m2", "평", "km2", "kha"};
    const char *found = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        LandExcess excess = excess_in(sizer, arena, UNITS[i]);
        if (excess.times > MOST_TIMES_THE_LAND || excess.times < least_times) continue;
        if (found || excess.land_ha > KOREA_HA) return NULL;
        found = UNITS[i];
    }
    return found;
}

/* NULL after a refusal. */
static const char *choose_unit(const Sizer *sizer, Arena *arena) {
    /* A table of all land that covers a hundredth of its province in hectares, and all of it in km², is in km². */
    static const double NEARLY_ALL = 0.9;
    const Facts *facts = sizer->facts;
    const char *usual = is_land_cover_by_district(facts) ? "km2" : "ha";
    LandExcess excess = excess_in(sizer, arena, usual);
    bool is_impossible = excess.times > MOST_TIMES_THE_LAND;
    bool may_be_all_land = sizer->has_forest && sizer->has_settlements && excess.times < NEARLY_ALL / 50;
    const char *other = NULL;
    if (sizer->unstated.count && !table_is_from_old_ledger(facts->document)) {
        if (is_impossible) other = only_other_unit(sizer, arena, 0);
        if (may_be_all_land && !facts->names_columns) other = only_other_unit(sizer, arena, NEARLY_ALL);
    }
    if (other) {
        job_warn(facts->job, NO_STAKE, "unit_by_size",
                 "%s states no unit. Its areas are read as %s, the only unit in which they suit the size of %s",
                 facts->document->name, other, excess_in(sizer, arena, other).land_name);
        return other;
    }
    if (is_impossible) TRY(refuse_excess(facts->job, &excess));
    if (sizer->unstated.count && excess.area_ha > LARGEST_COUNTRY_HA)
        TRY(DOUBT(
            facts->job, facts->document, "more_than_a_country",
            "%s states no unit, and as hectares its areas add up to %s, more than any country has. Give the unit, "
            "as `{path: FILE, unit: m2}`",
            facts->document->name, text_amount(arena, round(excess.area_ha))));
    if (sizer->unstated.count) facts_assume_unit(facts, _("its areas"), usual);
    return usual;
}

bool area_units_settle(Facts *facts, const AreaMeaning *meanings, const Figure *placed, const Figures *figures,
                       const char *region) {
    g_autoptr(Arena) arena = arena_open();
    Sizer sizer = {.facts = facts, .figures = figures, .region = region};
    for (size_t i = 0; i < facts->list.count; i++) {
        Fact *fact = &facts->list.items[i];
        if ((meanings && meanings[i].role == AREA_UNUSED) || placed[i].node < 0) continue;
        TRY(fact_unit(facts, fact, AREA, &fact->unit));
        Figure area = placed[i];
        double hectares_a_unit = 1;
        bool percent = false;
        bool is_part = meanings ? meanings[i].role == AREA_OF_CLASS : !label_is_total(fact_title(facts, fact));
        if (!is_part || !unit_scale(AREA, fact->unit, &hectares_a_unit)) continue;
        if (numeral_parse(fact->value, facts->decimal_mark, &area.amount, &percent) != NUMERAL_OK) continue;
        area.amount *= hectares_a_unit;
        if (*fact->unit)
            PUSH(arena, sizer.stated, area);
        else
            PUSH(arena, sizer.unstated, area);
        sizer.has_forest |= meanings && meanings[i].category == FOREST;
        sizer.has_settlements |= meanings && meanings[i].category == SETTLEMENTS;
    }
    const char *unit = choose_unit(&sizer, arena);
    TRY(unit);
    EACH (fact, facts->list)
        if (!*fact->unit) fact->unit = unit;
    return true;
}

bool fact_area_ha(const Facts *facts, const Fact *fact, int value_column, Figure *figure) {
    Job *job = facts->job;
    double hectares_a_unit = 1;
    TRY(numeral_read_amount(job, fact_number(facts, fact, value_column), &figure->amount));
    reading_note(job, facts->document, "unit: %s", fact->unit);
    TRY(area_unit_read(job, fact->place, strchr(fact->value, '%') ? "%" : fact->unit, &hectares_a_unit));
    if (numeral_is_dash(fact->value) || (isnan(figure->amount) && missing_is_zero(facts->document))) figure->amount = 0;
    figure->rounding = rounding_of(figure->amount) * hectares_a_unit;
    figure->amount *= hectares_a_unit;
    return true;
}
