/* Methane from rice. */
#include "sources/entry.h"
#include "sources/shares.h"

static const Parameter P_RICE_EF = {"rice_ef", "kg CH4/ha/day", .most = 100};
static const Parameter P_RICE_DAYS = {"rice_days", "days", .most = 366};
static const Parameter P_RICE_SFW = {"rice_sfw", "-", .most = 20, .is_scaling = true};
static const Parameter P_RICE_SFP = {"rice_sfp", "-", .most = 20, .is_scaling = true};
static const Parameter P_RICE_CFOA = {"rice_cfoa", "-", .most = 20};
static const Parameter P_RICE_AMENDMENT_RATE = {"rice_amendment_rate", "t/ha", .most = 500};
static const Parameter P_RICE_SFO = {"rice_sfo", "-", .most = 20, .is_scaling = true};

static const ActivityKind A_WATER = {
    .name = "rice_water",
    .aliases = "물관리",
    .measure = SHARE,
    .items = "continuous",
    .item_parameter = &P_RICE_SFW,
    .needs_item = true,
    .korean_items = "상시담수=continuous",
};

static const ActivityKind A_PRESEASON = {
    .name = "rice_preseason",
    .aliases = "작기전물관리",
    .measure = SHARE,
    .items = "dry_short",
    .item_parameter = &P_RICE_SFP,
    .needs_item = true,
};

static const ActivityKind A_AMENDMENT = {
    .name = "rice_amendment",
    .aliases = "유기물시용",
    .measure = SHARE,
    .items = "no_amendment|straw|late_straw|compost|farmyard_manure|green_manure",
    .item_parameter = &P_RICE_SFO,
    .needs_item = true,
    .korean_items = "볏짚=straw",
};

static double scaling_of_item(Ask ask, const Parameter *parameter, const char *item) {
    ask.item = item;
    double value = lookup_take(ask.lookup, lookup_choose_named(ask.lookup, parameter, ask.site, item), ask.year);
    if (!isnan(value)) return value;
    if (parameter == &P_RICE_SFO) /* Equation 5.3 */
        return pow(1 + factor_needed(&ask, &P_RICE_AMENDMENT_RATE) * factor_needed(&ask, &P_RICE_CFOA), 0.59);
    remark_lacking(&ask, parameter);
    return NAN;
}

static double mean_scaling(const Ask *ask, const ActivityKind *shares) {
    const Parameter *parameter = shares->item_parameter;
    const Activity *series = shares_for(ask, shares);
    if (!series && parameter == &P_RICE_SFO && isnan(factor_if_given(ask, parameter))) return 1;
    if (!series) return factor_needed(ask, parameter);
    double sum = 0;
    for (; series; series = shares_next(ask, series))
        if (series->amounts[ask->year] > 0)
            sum += series->amounts[ask->year] * scaling_of_item(*ask, parameter, series->item);
    return sum;
}

/* Equations 5.1 and 5.2. */
static void apply(Entry *entry) {
    const Ask *ask = &entry->ask;
    entry->ask.item = NULL;
    double baseline_kg = entry->amount * entry_need(entry, RICE, &P_RICE_DAYS) * entry_need(entry, RICE, &P_RICE_EF);
    double scaling = mean_scaling(ask, &A_WATER) * mean_scaling(ask, &A_PRESEASON) * mean_scaling(ask, &A_AMENDMENT);
    entry_book(entry, RICE, baseline_kg * scaling * T_PER_KG);
}

static double mapped_paddy_ha(const Ask *ask, double area_ha) {
    return ask_class_is_like(ask, "paddy") ? area_ha : NAN;
}

static Notation why_blank(const Blank *blank) {
    return blank->paddy_ha <= 0 ? (Notation){"NO", N_("no paddy")} : (Notation){0};
}

static const ActivityKind A_RICE_AREA = {
    .name = "rice_area",
    .aliases = "벼재배면적|벼면적|미곡면적|미곡재배면적|논벼면적|논벼재배면적|쌀재배면적|rice_area_harvested",
    .measure = AREA,
    .items = "rice",
    .usual_land = "paddy",
    .gives = ITEM_LIST(RICE),
    .apply = apply,
    .mapped_amount = mapped_paddy_ha,
    .mapped_warning =
        {.id = "paddy_stands_in",
         .stake = {STAKE_SOURCE, RICE},
         .text = N_("rice_area does not cover every region and year, and mapped paddy stands in for the rest. That "
                    "may put a step in the rice emissions. Give the missing years")},
};

const ItemInfo RICE_ITEM = {
    .source = "rice",
    .title = N_("Rice"),
    .gas = CH4,
    .sector = SECTOR_AGRICULTURE,
    .why_blank = why_blank,
    .equation = N_("ha x rice_days x rice_ef x the mean rice_sfw, rice_sfp and rice_sfo / 1000"),
};

const Source rice_source = {
    .parameters = PARAMETER_LIST(&P_RICE_EF, &P_RICE_DAYS, &P_RICE_SFW, &P_RICE_SFP, &P_RICE_CFOA,
                                 &P_RICE_AMENDMENT_RATE, &P_RICE_SFO),
    .activities = ACTIVITY_LIST(&A_RICE_AREA, &A_WATER, &A_PRESEASON, &A_AMENDMENT),
    .parameter_rank = 13,
    .activity_rank = 5,
    .crt_rows = CRT_ROWS({"3.C", N_("Rice cultivation"), ITEM_LIST(RICE), ALL_PARTS}),
};
