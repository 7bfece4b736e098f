#include "quality/plausibility.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/statistics/waste_basis.h"
#include "ledger/tables.h"
#include "quality/intensity.h"
#include "quality/official.h"

#include <stdlib.h>

/* These limits are toji's own rules of thumb. docs/quality.md states them. */
static const double MOST_REVERSED_SHARE = 0.1, MOST_IMPLAUSIBLE_SHARE = 0.05, JUMP_RATIO = 2, MOST_STEP_SHARE = 0.25;
static const double MOST_WASTE_GAP_SHARE = 0.1;

enum { CHECK, OUTCOME = 5 };

static void add_check(Table *checks, const char *check, const char *years, const char *subject, double value,
                      double limit, bool flagged, const char *detail) {
    ADD_ROW(checks, TEXT(check), TEXT(years), TEXT(_(subject)), NUMBER(value), NUMBER(limit),
            TEXT(flagged ? "flagged" : "passed"), TEXT(_(detail)));
}

static void check_reversals(const Reversals *reversals, Table *checks) {
    double false_share = false_change_share(reversals);
    if (isnan(false_share)) return;
    double undone_share = reversals->undone_ha / reversals->followed_ha;
    add_check(checks, "flicker", "", N_("changes of category that a later map undoes"), undone_share,
              MOST_REVERSED_SHARE, undone_share > MOST_REVERSED_SHARE,
              say(checks->arena, "share of change; %s ha", text_amount(checks->arena, reversals->undone_ha)));
    add_check(checks, "false_change", "", N_("changes of category that are probably false"), false_share,
              MOST_FALSE_SHARE, false_share > MOST_FALSE_SHARE,
              say(checks->arena, "share of %s ha. `map_error: estimate` takes it out",
                  text_amount(checks->arena, reversals->changed_ha)));
}

static const char *interval_name(const Model *model, size_t interval) {
    return arena_format(model->job->arena, "%d-%d", model->ledger->years.items[interval],
                        model->ledger->years.items[interval + 1]);
}

static void check_transitions(const Model *model, const Interval *intervals, Table *checks) {
    double changed_ha = 0;
    double implausible_ha = 0;
    for (size_t i = 0; i + 1 < model->ledger->years.count; i++)
        for (int from = 0; from < CATEGORY_COUNT; from++)
            for (int to = 0; to < CATEGORY_COUNT; to++) {
                if (from != to) changed_ha += intervals[i].area_ha[from][to];
                if (from != to && (from == SETTLEMENTS || (to == FOREST && (from == WETLANDS || from == OTHER_LAND))))
                    implausible_ha += intervals[i].area_ha[from][to];
            }
    if (changed_ha > 0)
        add_check(checks, "implausible_transitions", "", N_("out of settlements, or from water or bare land to forest"),
                  implausible_ha / changed_ha, MOST_IMPLAUSIBLE_SHARE,
                  implausible_ha > MOST_IMPLAUSIBLE_SHARE * changed_ha,
                  say(checks->arena, "share of all change; %s ha", text_amount(checks->arena, implausible_ha)));
}

static bool check_rates_of_change(const Model *model, const Interval *intervals, Table *checks) {
    Arena *arena = model->job->arena;
    const Years *years = &model->ledger->years;
    const char **sources = ledger_map_sources(model->ledger, arena);
    TRY(sources);
    for (size_t i = 0; i + 1 < years->count; i++) {
        VECTOR(double) others = {0};
        for (size_t other = 0; other + 1 < years->count; other++)
            if (other != i && text_equal(sources[other], sources[other + 1]))
                PUSH(arena, others, interval_intensity(&intervals[other]));
        SORT(others, compare_doubles);
        double rate = interval_intensity(&intervals[i]);
        double usual = others.count ? others.items[(others.count - 1) / 2] : NAN;
        bool new_source = !text_equal(sources[i], sources[i + 1]);
        bool jumps = rate > JUMP_RATIO * usual;
        if (new_source && rate > 0 && (jumps || !others.count))
            job_warn(model->job, CHANGED_HA(interval_changed_ha(&intervals[i]) * (others.count ? 1 - usual / rate : 1)),
                     "source_changes",
                     "the source changes in %s (from %s to %s), and %.3g %% of the land changes category each year%s. "
                     "Part of that may be the maps and not the land. Use maps of one kind, or `map_error: estimate`",
                     interval_name(model, i), sources[i], sources[i + 1], 100 * rate,
                     others.count ? say(arena, ": a jump from %.3g %% in other intervals", 100 * usual) : "");
        if (others.count)
            add_check(checks, new_source ? "source_change" : "jump_in_change", interval_name(model, i),
                      N_("share of the land that changes category in a year"), rate, JUMP_RATIO * usual, jumps,
                      N_("the limit is twice the median of the other intervals"));
    }
    return true;
}

static double gross_t_co2e(const Model *model, const YearTotals *totals) {
    double sum = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        if (SECTORS[sector].in_lulucf) sum += fabs(totals_sector_t_co2e(model, totals, sector));
    return sum;
}

static double old_forest_biomass_t_co2(const YearTotals *totals) {
    double sum = 0;
    for (Item item = 0; item < ITEM_COUNT; item++)
        if (item == BIOMASS || ITEMS[item]->takes_biomass) sum += totals->lines[FOREST][REMAINING].tonnes[item];
    return sum;
}

/* Names a growing stock whose yearly step changes in the year; "" if there is none. */
static const char *bend_in_growing_stock(Arena *arena, const Model *model, int year) {
    const char *text = "";
    const FactorList *stocks = factors_of(model->basis.factors, &P_GROWING_STOCK);
    EACH (each, *stocks) {
        const Factor *series = *each;
        double middle = factor_value(series, year - 1, true);
        double before = middle - factor_value(series, year - 2, true);
        double after = factor_value(series, year, true) - middle;
        if (series->used && fabs(after - before) > 1e-9 * middle)
            text = say(arena, ". The cause is growing_stock in %s, whose yearly step goes from %.3g to %.3g m3/ha",
                       series->file_name, before, after);
    }
    return text;
}

static void check_series(const Model *model, const YearTotals *totals, Table *checks) {
    bool any = false;
    for (int year = 2; year < model->year_count; year++) {
        double step = totals_lulucf_t_co2e(model, &totals[year]) - totals_lulucf_t_co2e(model, &totals[year - 1]);
        double limit =
            MOST_STEP_SHARE * fmax(gross_t_co2e(model, &totals[year]), gross_t_co2e(model, &totals[year - 1]));
        if (fabs(step) <= limit) continue;
        any = true;
        double forest_step = old_forest_biomass_t_co2(&totals[year]) - old_forest_biomass_t_co2(&totals[year - 1]);
        bool from_forest = fabs(step - forest_step) <= fmin(limit, fabs(forest_step));
        const char *cause = from_forest ? bend_in_growing_stock(checks->arena, model, model->first_year + year) : "";
        add_check(checks, "jump_in_emissions", arena_format(checks->arena, "%d", model->first_year + year), "lulucf",
                  step, limit, true,
                  say(checks->arena, "t CO2e since the year before; the limit is a quarter of the categories' sizes%s",
                      cause));
    }
    if (!any)
        add_check(checks, "jump_in_emissions", "", "lulucf", NAN, NAN, false,
                  N_("no step is above a quarter of the categories' sizes"));
}

/* Each limit is about the most that the IPCC's defaults can give, in t C per hectare and year. */
static void check_implied_factors(const Model *model, const YearTotals *totals, Table *checks) {
    static const struct {
        Item item;
        double most_gain, most_loss;
    } LIMITS[] = {{BIOMASS, 12, 15}, {MINERAL_SOIL, 7.5, 7.5}, {LITTER, 3.5, 3.5}};
    for (size_t i = 0; i < G_N_ELEMENTS(LIMITS); i++)
        for (int category = 0; category < CATEGORY_COUNT; category++) {
            double worst = 0;
            double worst_limit = 1;
            int worst_year = 0;
            for (int year = 1; year < model->year_count; year++) {
                /* Clearing is rightly large on the little land where it falls, so only the soil is judged there. */
                Line line =
                    totals_line(&totals[year], category, true, LIMITS[i].item == MINERAL_SOIL || category == FOREST);
                double change = line.area_ha > 0 ? -line.tonnes[LIMITS[i].item] / CO2_PER_C / line.area_ha : 0;
                double limit = change > 0 ? LIMITS[i].most_gain : -LIMITS[i].most_loss;
                if (change / limit > worst / worst_limit) {
                    worst = change;
                    worst_limit = limit;
                    worst_year = model->first_year + year;
                }
            }
            if (worst_year)
                add_check(checks, "implied_factor", arena_format(checks->arena, "%d", worst_year),
                          say(checks->arena, "%s of %s", ITEMS[LIMITS[i].item]->source, CATEGORY_NAMES[category]),
                          worst, worst_limit, worst / worst_limit > 1,
                          N_("change of stock in t C/ha/yr, in its most extreme year"));
        }
}

static bool is_repeated_by_origin(const Activity *series, int year) {
    return waste_is_set_aside(series, year, WASTE_BY_TREATMENT);
}

static bool is_repeated_by_treatment(const Activity *series, int year) {
    return waste_is_set_aside(series, year, WASTE_BY_ORIGIN);
}

/* Where waste is given both ways. */
static void check_waste_balance(const Model *model, Table *checks) {
    const Activities *activities = model->basis.activities;
    Arena *arena = checks->arena;
    EACH (kind, model->basis.factors->catalogue->kinds)
        for (int year = activities->earliest; (*kind)->is_waste && year < model->year_count; year++) {
            double arisen = activities_total(activities, *kind, year, is_repeated_by_origin);
            if (isnan(arisen)) continue;
            double treated = activities_total(activities, *kind, year, is_repeated_by_treatment);
            add_check(checks, "waste_balance", arena_format(arena, "%d", model->first_year + year), (*kind)->name,
                      treated, arisen, fabs(treated - arisen) > MOST_WASTE_GAP_SHARE * arisen,
                      say(arena, "%s as treated, against that by origin; `waste_basis: %s` counts",
                          measure_base_unit((*kind)->measure), method_get(arena, model->method, "waste_basis")));
        }
}

static const struct {
    const char *check, *cure;
} CURES[] = {
    {"flicker", N_("`map_error: estimate` takes false change out")},
    {"false_change", N_("`map_error: estimate` takes false change out")},
    {"implausible_transitions", N_("Check the legends, and name changes that never happen under `forbid:`")},
    {"source_change", N_("Check that the maps around a jump are of one kind, and in place")},
    {"jump_in_change", N_("Check that the maps around a jump are of one kind, and in place")},
    {"jump_in_emissions", N_("Check the maps, statistics and factors of the year in which emissions jump")},
    {"implied_factor", N_("Check the units of your factors and statistics")},
    {"official_area", N_("Check the legend and the boundary, or set `adjust: official`")},
    {"waste_balance", N_("Check that both tables of waste cover the same area")},
};

static void warn_of_checks(Job *job, const Texts *flagged, Stake stake) {
    if (!flagged->count) return;
    Message warning = message_make(job->arena, stake, "checks_flagged", "quality checks flag %s; see checks.csv",
                                   text_some(job->arena, flagged, 10));
    Names cures = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(CURES); i++)
        if (texts_have(flagged, CURES[i].check)) names_add(job->arena, &cures, _(CURES[i].cure));
    EACH (cure, cures.list) warning = message_with_cure(job->arena, &warning, *cure);
    job_pass_on(job, &warning);
}

/* False change has a stake that is known, and so a warning of its own. */
static void warn_of_flags(const Model *model, const Reversals *reversals, const Table *checks) {
    Names of_noise = {0};
    Names others = {0};
    for (size_t row = 0; row < checks->row_count; row++) {
        const Cell *cells = table_row(checks, row);
        Names *flagged = text_among(cells[CHECK].text, "flicker|false_change") ? &of_noise : &others;
        if (text_equal(cells[OUTCOME].text, "flagged")) names_add(model->job->arena, flagged, cells[CHECK].text);
    }
    double false_ha = fmax(false_change_share(reversals) * reversals->changed_ha, reversals->undone_ha);
    warn_of_checks(model->job, &of_noise.list, CHANGED_HA(false_ha));
    warn_of_checks(model->job, &others.list, UNKNOWN_STAKE);
}

bool check_plausibility(const Account *account, const YearTotals *totals, const Reversals *reversals, Table *checks) {
    const Model *model = account->model;
    const Interval *intervals = account_intervals(account, AS_ACCOUNTED, model->job->arena);
    TRY(check_official_areas(account, checks));
    if (!correction_removes_noise(model->correction, model->ledger)) check_reversals(reversals, checks);
    check_transitions(model, intervals, checks);
    TRY(check_rates_of_change(model, intervals, checks));
    if (ledger_has_land(model->ledger)) check_series(model, totals, checks);
    check_implied_factors(model, totals, checks);
    check_waste_balance(model, checks);
    warn_of_flags(model, reversals, checks);
    return true;
}
