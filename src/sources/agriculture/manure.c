#include "sources/agriculture/manure.h"

#include "base/text.h"
#include "sources/agriculture/soil_nitrogen.h"
#include "sources/shares.h"

static const Parameter P_MANURE_SHARE = {"manure_share", "-", .most = 1, .is_switch = true};
const Parameter P_EF3 = {"ef3", "kg N2O-N/kg N", .most = 1};
static const Parameter P_MANURE_GAS = {"manure_gas", "-", .most = 1};
static const Parameter P_MANURE_LEACH = {"manure_leach", "-", .most = 1};
static const Parameter P_MANURE_N2 = {"manure_n2", "-", .most = 100};

/* Section 10.5.2: where dung is burnt, the urine stays in the field. */
static const double URINE_SHARE = 0.5;

static const ActivityKind A_SYSTEM = {
    .name = "manure_system",
    .aliases = "분뇨처리|분뇨처리방식|가축분뇨처리",
    .measure = SHARE,
    .items = ALL_ITEMS "|" ANIMALS,
    .item_parameter = &P_ENTERIC_EF,
    .korean_items =
        "방목=pasture|매일살포=daily_spread|고체저장=solid_storage|퇴비사=solid_storage|운동장=dry_lot|액비화=slurry|"
        "액비화부유막=slurry_crust|라군=lagoon|피트=pit|에너지화=digester|깔짚=deep_bedding|퇴비화=composting|정화처리="
        "aerobic|"
        "가금깔짚=poultry_litter|가금건조=poultry_dry|연료=burnt|기타처리=other",
    .systems = MANURE_SYSTEMS,
    .system_parameter = &P_EF3,
};

static void add_part(ManureMix *mix, const char *system, double share) {
    if (!(share > 0)) return;
    mix->parts[mix->count].system = system;
    mix->parts[mix->count++].share = share;
}

static ManureMix mix_of_statistics(const Ask *ask, const Activity *series) {
    ManureMix mix = {0};
    for (; series; series = shares_next(ask, series)) {
        if (mix.count == MOST_MANURE_SYSTEMS) {
            remark(ask_basis(ask), UNKNOWN_STAKE, "too_many_manure_systems",
                   "%s has more than the limit of %d manure systems, so none is used. Join some", ask->item,
                   MOST_MANURE_SYSTEMS);
            return (ManureMix){0};
        }
        add_part(&mix, series->system, series->amounts[ask->year]);
    }
    return mix;
}

static bool may_select(const Factor *row, Selector selector, const char *value) {
    return !*row->selectors[selector] || text_among(value, row->selectors[selector]);
}

/* Only the last file that has any gives them, as parts of two files would be no whole. Printed shares are rounded. */
static ManureMix mix_of_factors(Ask ask) {
    ManureMix mix = {0};
    int file = -1;
    double sum = 0;
    const FactorList *rows = factors_of(ask_basis(&ask)->factors, &P_MANURE_SHARE);
    const char *region = site_livestock_region(ask_basis(&ask), ask.site);
    for (size_t i = rows->count; i-- > 0 && rows->items[i]->file >= file;) {
        const Factor *row = rows->items[i];
        if (!may_select(row, BY_LIVESTOCK_REGION, region) || !may_select(row, BY_ITEM, ask.item)) continue;
        ask.system = row->selectors[BY_SYSTEM];
        if (factor_choice(&ask, &P_MANURE_SHARE).factor != row) continue;
        file = row->file;
        if (*ask.system && mix.count < MOST_MANURE_SYSTEMS)
            add_part(&mix, ask.system, factor_if_given(&ask, &P_MANURE_SHARE));
    }
    for (size_t i = 0; i < mix.count; i++) sum += mix.parts[i].share;
    for (size_t i = 0; i < mix.count; i++) mix.parts[i].share /= sum;
    return mix;
}

ManureMix manure_mix(const Ask *ask) {
    ManureMix mix = {0};
    if (!text_empty(ask->system)) {
        add_part(&mix, ask->system, 1);
        return mix;
    }
    const Activity *series = shares_for(ask, &A_SYSTEM);
    if (series) return mix_of_statistics(ask, series);
    /* A loss that names no system is of all the manure, however it is handled. */
    if (!isnan(factor_if_given(ask, &P_MANURE_LOSS))) return mix;
    return mix_of_factors(*ask);
}

/* Equation 11.1. */
static void graze(Entry entry, double t_n) {
    entry.ask.system = "pasture";
    entry_book(&entry, GRAZING, direct_t_n2o(t_n, entry_need(&entry, GRAZING, &P_EF3)));
    entry_add_indirect_of_grazing(&entry, t_n);
}

/* Equations 10.25 to 10.29. Returns what is left for the field: Equation 10.34 without bedding, and 10.34A of 2019. */
static double store(Entry entry, double t_n) {
    const Ask *ask = &entry.ask;
    double ef3 = entry_need(&entry, MANURE_N2O, &P_EF3);
    double gas_share = entry_need(&entry, MANURE_INDIRECT, &P_MANURE_GAS);
    double leached_share = factor_or_zero(ask, &P_MANURE_LEACH);
    entry_book_part(&entry, MANURE_N2O, direct_t_n2o(t_n, ef3));
    entry_book(&entry, MANURE_INDIRECT, t_n * gas_share * entry_need(&entry, MANURE_INDIRECT, &P_EF4) * N2O_PER_N);
    if (leached_share > 0)
        entry_book(&entry, MANURE_INDIRECT,
                   leached_t_n2o(t_n, leached_share, entry_need(&entry, MANURE_INDIRECT, &P_EF5)));
    double lost_share = factor_if_given(ask, &P_MANURE_LOSS);
    if (isnan(lost_share))
        lost_share = fmax(gas_share, 0) + leached_share + fmax(ef3, 0) * (1 + factor_or_zero(ask, &P_MANURE_N2));
    return t_n * fmax(1 - lost_share, 0);
}

static void manage_unknown(const Entry *entry, double excreted_t_n) {
    const Basis *basis = ask_basis(&entry->ask);
    for (const int *item = ITEM_LIST(MANURE_N2O, MANURE_INDIRECT, GRAZING); *item != NO_ITEM; item++)
        entry_book(entry, (Item)*item, NAN);
    if (isnan(factor_if_given(&entry->ask, &P_MANURE_LOSS)))
        remark(
            basis, UNKNOWN_STAKE, "manure_loss_assumed",
            "neither manure_system nor manure_loss is given, so N2O from stored manure is NE (not estimated), and all "
            "nitrogen that livestock excrete is taken to reach the soil");
    entry_add_manure(entry, excreted_t_n * (1 - factor_or_zero(&entry->ask, &P_MANURE_LOSS)));
}

void entry_manage_manure(const Entry *entry, const ManureMix *mix, double excreted_t_n) {
    if (!mix->count) {
        manage_unknown(entry, excreted_t_n);
        return;
    }
    double grazed_t_n = 0;
    double spread_t_n = 0;
    for (size_t i = 0; i < mix->count; i++) {
        Entry stored = *entry;
        stored.ask.system = mix->parts[i].system;
        double t_n = excreted_t_n * mix->parts[i].share;
        if (text_equal(stored.ask.system, "pasture"))
            grazed_t_n += t_n;
        else if (text_equal(stored.ask.system, "burnt"))
            grazed_t_n += t_n * URINE_SHARE;
        else
            spread_t_n += store(stored, t_n);
    }
    if (grazed_t_n != 0) graze(*entry, grazed_t_n);
    if (spread_t_n != 0) entry_add_manure(entry, spread_t_n);
}

#define WITHOUT_SYSTEM N_("manure_system or a factor is not known")

const ItemInfo MANURE_N2O_ITEM = {
    .source = "manure",
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .why_missing = WITHOUT_SYSTEM,
    .equation = N_("heads x n_excretion / 1000 x each system's share x ef3 x 44/28"),
};

const ItemInfo MANURE_INDIRECT_ITEM = {
    .source = "manure_indirect",
    .title = N_("Manure, indirect"),
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .why_missing = WITHOUT_SYSTEM,
    .equation =
        N_("heads x n_excretion / 1000 x each system's share x (manure_gas x ef4 + manure_leach x ef5) x 44/28"),
};

const ItemInfo GRAZING_ITEM = {
    .source = "grazing",
    .title = N_("Grazing animals"),
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .why_missing = WITHOUT_SYSTEM,
    .equation = N_("heads x n_excretion / 1000 x the share on pasture x ef3 x 44/28"),
};

const Source manure_source = {
    .parameters = PARAMETER_LIST(&P_EF3, &P_MANURE_GAS, &P_MANURE_LEACH, &P_MANURE_N2, &P_MANURE_SHARE),
    .activities = ACTIVITY_LIST(&A_SYSTEM),
    .parameter_rank = 17,
    .activity_rank = 14,
    .crt_rows = CRT_ROWS({"3.B.5", N_("Indirect N2O emissions"), ITEM_LIST(MANURE_INDIRECT), ALL_PARTS},
                         {"3.D.1.c", N_("Urine and dung deposited by grazing animals"), ITEM_LIST(GRAZING), ALL_PARTS}),
};
