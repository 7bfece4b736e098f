#include "account/plots.h"

#include "account/practices.h"
#include "account/regional.h"
#include "account/simulate/profile.h"
#include "base/text.h"
#include "carbon/biomass_loss.h"
#include "carbon/farming.h"
#include "carbon/nitrogen.h"

void plot_book(RegionLand *land, const Plot *plot, Item item, int year, double tonnes) {
    SeriesKind kind = isnan(tonnes) ? SERIES_LACKING : SERIES_ALLOCATED;
    SeriesKey key = plot->area_ha ? series_key(kind, plot->site.class_index, plot->site.origin, (int)item, 0)
                                  : series_key(kind, CLASS_NODATA, REMAINING, (int)item,
                                               model_class(land->model, plot->site.class_index)->category);
    /* Several activities may lack a factor on the same land, which is still one area. */
    if (isnan(tonnes) && plot->area_ha) key.detail = zone_pack(plot->site.strata);
    if (isnan(tonnes))
        series_of(land->series, key)[year] = plot->area_ha ? plot->area_ha[year] : 1;
    else if (tonnes != 0)
        series_of(land->series, key)[year] += tonnes;
}

/* The mean biomass of the plot's class and origin at the start of the year, in t C/ha. */
static double plot_biomass(const RegionLand *land, const Plot *plot, int year) {
    if (!plot->area_ha) return NAN;
    const double *stock_t_c =
        series_find(land->series, series_key(SERIES_STOCK, plot->site.class_index, plot->site.origin, BIOMASS, 0));
    double before_ha = 0, now_ha = 0;
    EACH (other, land->plots)
        if (other->site.class_index == plot->site.class_index && other->site.origin == plot->site.origin)
            before_ha += other->area_ha[year - 1], now_ha += other->area_ha[year];
    if (!stock_t_c) return isnan(biomass_factors(land->lookup, &plot->site, year).stock_t_c_per_ha) ? NAN : 0;
    return before_ha > 0 ? stock_t_c[year - 1] / before_ha : stock_t_c[year] / now_ha;
}

/* An amount on a plot, on its way to the account. */
typedef struct {
    RegionLand *land;
    const Plot *plot;
    Ask ask;
    double amount;
} Entry;

static double need(Entry *entry, Item purpose, Parameter parameter) {
    entry->ask.purpose = purpose;
    return factor_needed(&entry->ask, parameter);
}

/* A share that is taken as 0 where no file gives it. */
static double or_none(const Entry *entry, Parameter parameter) {
    return fmax(factor_if_given(&entry->ask, parameter), 0);
}

static void book(const Entry *entry, Item item, double tonnes) {
    plot_book(entry->land, entry->plot, item, entry->ask.year, tonnes);
}

static void take_biomass(const Entry *entry, Item item, double t_c) {
    if (!entry->plot->area_ha)
        remark(entry->land->model, "%s is given for land that is not there, so it is NE in those regions and years",
               ITEMS[item].source);
    if (isnan(t_c) || !entry->plot->area_ha)
        book(entry, item, NAN);
    else
        PUSH(entry->land->pool, entry->land->losses,
             (Loss){entry->plot, item, entry->ask.year, t_c, or_none(entry, P_CLEARING_OVERLAP)});
}

static void add_nitrogen(Entry *entry, double t_n, Parameter volatile_share) {
    /* Fertiliser on forest or in settlements is reported with the land, not with agriculture. */
    Category category = model_class(entry->land->model, entry->plot->site.class_index)->category;
    bool farmed = category == CROPLAND || category == GRASSLAND;
    Item direct = farmed ? SOIL_N_DIRECT : FERTILISER_N, indirect = farmed ? SOIL_N_INDIRECT : FERTILISER_N;
    book(entry, direct, direct_t_n2o(t_n, need(entry, direct, P_EF1)));
    book(entry, indirect, leached_t_n2o(t_n, need(entry, indirect, P_FRAC_LEACH), need(entry, indirect, P_EF5)));
    if (volatile_share != PARAMETER_COUNT)
        book(entry, indirect,
             volatilised_t_n2o(t_n, need(entry, indirect, volatile_share), need(entry, indirect, P_EF4)));
}

static void add_livestock(Entry *entry) {
    book(entry, ENTERIC, livestock_t_ch4(entry->amount, need(entry, ENTERIC, P_ENTERIC_EF)));
    book(entry, MANURE, livestock_t_ch4(entry->amount, need(entry, MANURE, P_MANURE_EF)));
    if (isnan(factor_if_given(&entry->ask, P_MANURE_LOSS)))
        remark(entry->land->model,
               "no manure_loss is given, so all nitrogen that livestock excrete is taken to reach the soil");
    double t_n = manure_t_n(entry->amount, need(entry, SOIL_N_DIRECT, P_N_EXCRETION), or_none(entry, P_MANURE_LOSS));
    entry->ask.item = "manure";
    add_nitrogen(entry, t_n, P_FRAC_GAS_MANURE);
}

static double named_scaling(Ask ask, Parameter parameter, const char *item) {
    ask.item = item;
    double value = lookup_take(ask.lookup, lookup_choose_named(ask.lookup, parameter, ask.site, item), ask.year);
    if (isnan(value) && parameter == P_RICE_SFO)
        return rice_amendment_scaling(factor_needed(&ask, P_RICE_AMENDMENT_RATE), factor_needed(&ask, P_RICE_CFOA));
    if (isnan(value)) remark_lacking(&ask, parameter);
    return value;
}

static double rice_scaling(Entry *entry, ActivityKind kind, Parameter parameter) {
    const Model *model = entry->land->model;
    const Activity *series = shares_for(model, kind, entry->ask.site);
    if (!series)
        return parameter == P_RICE_SFO && isnan(factor_if_given(&entry->ask, parameter)) ? 1
                                                                                         : need(entry, RICE, parameter);
    double sum = 0;
    for (; series; series = shares_next(model, series))
        if (series->amounts[entry->ask.year] > 0)
            sum += series->amounts[entry->ask.year] * named_scaling(entry->ask, parameter, series->item);
    return sum;
}

static void add_rice(Entry *entry) {
    entry->ask.item = NULL;
    double days = need(entry, RICE, P_RICE_DAYS), baseline = need(entry, RICE, P_RICE_EF);
    double scaling = rice_scaling(entry, A_RICE_WATER, P_RICE_SFW) * rice_scaling(entry, A_RICE_PRESEASON, P_RICE_SFP) *
                     rice_scaling(entry, A_RICE_AMENDMENT, P_RICE_SFO);
    book(entry, RICE, rice_t_ch4(entry->amount, days, baseline, scaling));
}

/* The later file decides between the 2006 equation and that of 2003, which Korea uses. */
static void add_wood(Entry *entry, Item item) {
    double carbon = need(entry, item, P_CARBON_FRACTION), t_c = 0;
    if (factor_preferred(&entry->ask, P_WOOD_DENSITY, P_BCEF_R))
        t_c = felling_t_c(entry->amount, need(entry, item, P_WOOD_DENSITY), need(entry, item, P_BEF),
                          item == HARVEST ? or_none(entry, P_LEFT_SHARE) : 0, carbon);
    else
        t_c = wood_removal_t_c(entry->amount, need(entry, item, P_BCEF_R), need(entry, item, P_ROOT_SHOOT),
                               item == HARVEST ? or_none(entry, P_BARK_SHARE) : 0, carbon);
    double allowance = item == HARVEST ? factor_if_given(&entry->ask, P_FELLING_FACTOR) : 1;
    take_biomass(entry, item, t_c * (isnan(allowance) ? 1 : allowance));
}

static void add_disturbance(Entry *entry) {
    const Ask *ask = &entry->ask;
    const Factor *share = lookup_choose(ask->lookup, P_DISTURBED_SHARE, ask->site, ask->item).factor;
    if (share && share->builtin && text_among(ask->item, "insects|disease|frost|drought"))
        remark(entry->land->model,
               "disturbance by %s is taken to kill the whole stand, which it seldom does. Give its disturbed_share",
               ask->item);
    double given_t_dm = factor_if_given(&entry->ask, P_DISTURBED_BIOMASS);
    double stock = isnan(given_t_dm) ? plot_biomass(entry->land, entry->plot, entry->ask.year)
                                     : biomass_t_c(given_t_dm, need(entry, DISTURBANCE, P_ROOT_SHOOT),
                                                   need(entry, DISTURBANCE, P_CARBON_FRACTION));
    take_biomass(entry, DISTURBANCE,
                 disturbance_t_c(entry->amount, stock, need(entry, DISTURBANCE, P_DISTURBED_SHARE)));
}

/* What kind of vegetation it is does not depend on a trial's errors. */
static bool regrows_within_year(const Ask *ask) {
    const double *scales = ask->lookup->scales;
    ask->lookup->scales = NULL;
    BiomassFactors biomass = biomass_factors(ask->lookup, ask->site, ask->year);
    ask->lookup->scales = scales;
    return biomass.growth_t_c_per_ha >= biomass.max_t_c_per_ha;
}

static void add_fire(Entry *entry) {
    double burnt_t_dm = 0;
    if (factor_preferred(&entry->ask, P_COMBUSTION_FACTOR, P_FUEL_BURNT) ||
        factor_preferred(&entry->ask, P_FUEL, P_FUEL_BURNT)) {
        /* With no fuel given, it is the biomass above ground. */
        double fuel = factor_if_given(&entry->ask, P_FUEL);
        if (isnan(fuel))
            fuel = plot_biomass(entry->land, entry->plot, entry->ask.year) /
                   biomass_t_c(1, or_none(entry, P_ROOT_SHOOT), need(entry, FIRE_CH4, P_CARBON_FRACTION));
        burnt_t_dm = fuel * need(entry, FIRE_CH4, P_COMBUSTION_FACTOR);
    } else {
        burnt_t_dm = need(entry, FIRE_CH4, P_FUEL_BURNT);
    }
    book(entry, FIRE_CH4, fire_t(entry->amount, burnt_t_dm, need(entry, FIRE_CH4, P_FIRE_CH4)));
    book(entry, FIRE_N2O, fire_t(entry->amount, burnt_t_dm, need(entry, FIRE_N2O, P_FIRE_N2O)));
    /* Section 2.4: what grows back within the year has no CO2 to report. */
    if (!regrows_within_year(&entry->ask))
        take_biomass(entry, FIRE_CO2, entry->amount * burnt_t_dm * need(entry, FIRE_CO2, P_CARBON_FRACTION));
}

static void trace(RegionLand *land, const Plot *plot, ActivityKind kind, const char *item, int year, double amount) {
    Tracer *tracer = land->model->tracer;
    Item traced = tracer->item == FERTILISER_N ? SOIL_N_DIRECT : tracer->item;
    bool follows =
        tracer->region == plot->site.strata[REGION] && tracer->year == year && activity_items(kind) >> traced & 1;
    land->lookup->trace = follows ? &tracer->factors : NULL;
    if (follows)
        ADD_ROW(tracer->amounts, TEXT(ACTIVITY_NAMES[kind]), TEXT(item),
                TEXT(model_class(land->model, plot->site.class_index)->name), NUMBER(amount));
}

void plot_apply(RegionLand *land, const Plot *plot, ActivityKind kind, const char *item, int year, double amount) {
    Entry entry = {land, plot, {land->lookup, &plot->site, year, BIOMASS, item}, amount};
    if (land->model->tracer) trace(land, plot, kind, item, year, amount);
    switch (kind) {
    case A_LIME:
        book(&entry, LIME, amendment_t_co2(amount, need(&entry, LIME, P_CARBON_CONTENT)));
        break;
    case A_UREA:
        book(&entry, UREA, amendment_t_co2(amount, need(&entry, UREA, P_CARBON_CONTENT)));
        break;
    case A_FERTILISER:
        add_nitrogen(&entry, amount, P_FRAC_GAS_FERTILISER);
        break;
    case A_RESIDUE:
        add_nitrogen(&entry, amount, PARAMETER_COUNT);
        break;
    case A_MANURE_APPLIED:
        add_nitrogen(&entry, amount, P_FRAC_GAS_MANURE);
        break;
    case A_LIVESTOCK:
        add_livestock(&entry);
        break;
    case A_RICE_AREA:
        add_rice(&entry);
        break;
    case A_HARVEST:
        add_wood(&entry, HARVEST);
        break;
    case A_FUELWOOD:
        add_wood(&entry, FUELWOOD);
        break;
    case A_DISTURBANCE:
        add_disturbance(&entry);
        break;
    case A_FIRE:
        add_fire(&entry);
        break;
    /* Equations 8.2 and 8.3. */
    case A_CROWN_AREA:
        book(&entry, URBAN_TREES, -amount * need(&entry, URBAN_TREES, P_CROWN_GROWTH) * CO2_PER_C);
        break;
    case A_TREES:
        book(&entry, URBAN_TREES, -amount * need(&entry, URBAN_TREES, P_TREE_GROWTH) * CO2_PER_C);
        break;
    default:
        book(&entry, WOOD_PRODUCTS, amount);
    }
    land->lookup->trace = NULL;
}
