#include "sources/agriculture/soil_nitrogen.h"

const Parameter P_EF1 = {"ef1", "kg N2O-N/kg N", .most = 1};
const Parameter P_EF4 = {"ef4", "kg N2O-N/kg N", .most = 1};
const Parameter P_EF5 = {"ef5", "kg N2O-N/kg N", .most = 1};
static const Parameter P_FRAC_GAS_FERTILISER = {"frac_gas_fertiliser", "-", .most = 1};
static const Parameter P_FRAC_GAS_MANURE = {"frac_gas_manure", "-", .most = 1};
const Parameter P_FRAC_LEACH = {"frac_leach", "-", .most = 1};

static void book_pathway(const Entry *entry, Item item, Memo nitrogen, double t_n, Memo emission, double t_n2o) {
    entry_book_part(entry, item, t_n2o);
    entry_memo(entry, item, nitrogen, t_n);
    entry_memo(entry, item, emission, t_n2o);
}

static bool is_farmed(const Entry *entry) {
    return category_is_farmed(ask_class(&entry->ask)->category);
}

/* `volatile_share` is NULL for nitrogen that does not volatilise. */
static void add_indirect(Entry *entry, double t_n, const Parameter *volatile_share) {
    Item item = is_farmed(entry) ? SOIL_N_INDIRECT : FERTILISER_N;
    double leached_share = entry_need(entry, item, &P_FRAC_LEACH);
    double t_n2o = leached_t_n2o(t_n, leached_share, entry_need(entry, item, &P_EF5));
    book_pathway(entry, item, MEMO_LEACHED_N, t_n * leached_share, MEMO_LEACHING_N2O, t_n2o);
    if (!volatile_share) return;
    /* Equation 11.9. */
    double volatilised_t_n = t_n * entry_need(entry, item, volatile_share);
    t_n2o = volatilised_t_n * entry_need(entry, item, &P_EF4) * N2O_PER_N;
    book_pathway(entry, item, MEMO_VOLATILISED_N, volatilised_t_n, MEMO_DEPOSITION_N2O, t_n2o);
}

static void add_nitrogen(Entry *entry, double t_n, const Parameter *volatile_share) {
    Item item = is_farmed(entry) ? SOIL_N_DIRECT : FERTILISER_N;
    entry->part = volatile_share == &P_FRAC_GAS_FERTILISER ? INORGANIC_N : ORGANIC_N;
    /* Only the table of agriculture has a row for residues. */
    if (!volatile_share && is_farmed(entry)) entry->part = RESIDUE_N;
    double t_n2o = direct_t_n2o(t_n, entry_need(entry, item, &P_EF1));
    book_pathway(entry, item, MEMO_ACTIVITY, t_n, MEMO_DIRECT_N2O, t_n2o);
    add_indirect(entry, t_n, volatile_share);
}

static Entry as_manure(Entry entry) {
    entry.ask.item = "manure";
    entry.ask.system = NULL;
    entry.part = ORGANIC_N;
    return entry;
}

void entry_add_manure(const Entry *entry, double t_n) {
    Entry manure = as_manure(*entry);
    add_nitrogen(&manure, t_n, &P_FRAC_GAS_MANURE);
}

void entry_add_indirect_of_grazing(const Entry *entry, double t_n) {
    Entry manure = as_manure(*entry);
    add_indirect(&manure, t_n, &P_FRAC_GAS_MANURE);
}

static void apply_fertiliser(Entry *entry) {
    add_nitrogen(entry, entry->amount, &P_FRAC_GAS_FERTILISER);
}

static void apply_residue(Entry *entry) {
    add_nitrogen(entry, entry->amount, NULL);
}

static void apply_manure(Entry *entry) {
    entry_add_manure(entry, entry->amount);
}

#define CROPS "synthetic|paddy|upland|pepper|soybean|potato|spring_cabbage|autumn_cabbage"
#define ON_PADDY "synthetic|residue|paddy"

static const ActivityKind A_FERTILISER = {
    .name = "fertiliser",
    .aliases = "fertilizer|화학비료|비료",
    .measure = NITROGEN,
    .items = CROPS,
    .item_parameter = &P_EF1,
    .korean_items = "논=paddy|밭=upland|고추=pepper|콩=soybean|감자=potato|봄배추=spring_cabbage|"
                    "가을배추=autumn_cabbage",
    .usual_land = "cropland",
    .items_on_paddy = ON_PADDY,
    .gives = ITEM_LIST(SOIL_NITROGEN_ITEMS),
    .apply = apply_fertiliser,
};

static const ActivityKind A_RESIDUE = {
    .name = "residue",
    .aliases = "residues|작물잔사",
    .measure = NITROGEN,
    .items = "residue|" CROPS,
    .item_parameter = &P_EF1,
    .usual_land = "cropland",
    .items_on_paddy = ON_PADDY,
    .gives = ITEM_LIST(SOIL_NITROGEN_ITEMS),
    .apply = apply_residue,
};

const ActivityKind A_MANURE_APPLIED = {
    .name = "manure_applied",
    .aliases = "분뇨시용",
    .measure = NITROGEN,
    .items = "manure",
    .usual_land = "cropland",
    .gives = ITEM_LIST(SOIL_NITROGEN_ITEMS),
    .apply = apply_manure,
};

const ItemInfo SOIL_N_DIRECT_ITEM = {
    .source = "soil_n_direct",
    .title = N_("Soil nitrogen, direct"),
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("t N x ef1 x 44/28; livestock give heads x n_excretion x (1 - manure_loss) / 1000 t N, but for what "
                   "falls on pasture"),
};

const ItemInfo SOIL_N_INDIRECT_ITEM = {
    .source = "soil_n_indirect",
    .title = N_("Soil nitrogen, indirect"),
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("t N x (frac_gas x ef4 + frac_leach x ef5) x 44/28"),
};

const Source soil_nitrogen_source = {
    .parameters = PARAMETER_LIST(&P_EF1, &P_EF4, &P_EF5, &P_FRAC_GAS_FERTILISER, &P_FRAC_GAS_MANURE, &P_FRAC_LEACH),
    .activities = ACTIVITY_LIST(&A_FERTILISER, &A_RESIDUE, &A_MANURE_APPLIED),
    .parameter_rank = 5,
    .activity_rank = 3,
    .crt_rows =
        CRT_ROWS({.code = "3.D", .title = N_("Agricultural soils")},
                 {.code = "3.D.1", .title = N_("Direct N2O emissions from managed soils")},
                 {"3.D.1.a", N_("Inorganic N fertilizers"), ITEM_LIST(SOIL_N_DIRECT), INORGANIC_N},
                 {"3.D.1.b", N_("Organic N fertilizers"), ITEM_LIST(SOIL_N_DIRECT), ORGANIC_N},
                 {"3.D.1.d", N_("Crop residues"), ITEM_LIST(SOIL_N_DIRECT), RESIDUE_N},
                 {"3.D.1.f", N_("Cultivation of organic soils"), ITEM_LIST(FARMED_ORGANIC_N2O), ALL_PARTS},
                 {"3.D.2", N_("Indirect N2O emissions from managed soils"), ITEM_LIST(SOIL_N_INDIRECT), ALL_PARTS}),
};
