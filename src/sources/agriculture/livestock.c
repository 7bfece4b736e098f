/* Methane from animals and their manure, and the nitrogen that they excrete. */
#include "base/text.h"
#include "sources/agriculture/manure.h"
#include "sources/agriculture/soil_nitrogen.h"

const Parameter P_ENTERIC_EF = {"enteric_ef", "kg CH4/head/yr", .most = 1000};
static const Parameter P_MANURE_EF = {"manure_ef", "kg CH4/head/yr", .most = 1000};
static const Parameter P_N_EXCRETION = {"n_excretion", "kg N/head/yr", .most = 1000};
const Parameter P_MANURE_LOSS = {"manure_loss", "-", .most = 1};

static int reported_kind(const char *animal) {
    static const char *const KINDS[] = {
        [DAIRY_CATTLE] = "dairy", [OTHER_CATTLE] = "korean_cattle|beef", [SHEEP] = "sheep", [SWINE] = "pig|young_pig"};
    int kind = 0;
    while (kind < OTHER_LIVESTOCK && !text_among(animal, KINDS[kind])) kind++;
    return kind;
}

/* A continent has several of the IPCC's regions, whose cattle may differ by half. */
static void remark_on_region(const Ask *ask) {
    const Basis *basis = ask_basis(ask);
    if (*basis->livestock_region || !basis->remarks) return;
    const Factor *factor = factor_choice(ask, &P_N_EXCRETION).factor;
    if (factor && factor->builtin && *factor->selectors[BY_LIVESTOCK_REGION])
        remark(basis, WHOLE_SOURCE(ENTERIC), "livestock_region_assumed",
               "livestock take the IPCC's defaults for %s, by the continent. Confirm or change that with "
               "`livestock_region:`",
               site_livestock_region(basis, ask->site));
}

static double manure_kg_ch4_per_head(Entry entry, const ManureMix *mix) {
    if (!mix->count) return entry_need(&entry, MANURE, &P_MANURE_EF);
    double mean = 0;
    for (size_t i = 0; i < mix->count; i++) {
        entry.ask.system = mix->parts[i].system;
        mean += mix->parts[i].share * entry_need(&entry, MANURE, &P_MANURE_EF);
    }
    return mean;
}

static void apply(Entry *entry) {
    double heads = entry->amount;
    ManureMix mix = manure_mix(&entry->ask);
    entry->part = reported_kind(entry->ask.item);
    remark_on_region(&entry->ask);
    /* Equations 10.19 and 10.22. */
    entry_book_part(entry, ENTERIC, heads * entry_need(entry, ENTERIC, &P_ENTERIC_EF) * T_PER_KG);
    entry_book_part(entry, MANURE, heads * manure_kg_ch4_per_head(*entry, &mix) * T_PER_KG);
    entry_manage_manure(entry, &mix, heads * entry_need(entry, SOIL_N_DIRECT, &P_N_EXCRETION) * T_PER_KG);
}

static const ActivityKind A_LIVESTOCK = {
    .name = "livestock",
    .aliases = "가축|사육두수|가축사육두수|사육마리수|사육마릿수|마리수|마릿수|두수|사육수수",
    .measure = HEADS,
    .items = ANIMALS,
    .item_parameter = &P_ENTERIC_EF,
    .needs_item = true,
    .korean_items =
        "젖소=dairy|한우=korean_cattle|한육우=korean_cattle|육우=beef|돼지=pig|닭=chicken|오리=duck|칠면조=turkey|"
        "면양=sheep|염소=goat|산양=goat|말=horse|사슴=deer|토끼=rabbit|물소=buffalo|낙타=camel|당나귀=donkey",
    .systems = MANURE_SYSTEMS,
    .system_parameter = &P_EF3,
    .usual_land = "cropland",
    .further_category = "grassland",
    .gives = ITEM_LIST(ENTERIC, MANURE, MANURE_N2O, MANURE_INDIRECT, GRAZING, SOIL_NITROGEN_ITEMS),
    .apply = apply,
    .overlaps = &A_MANURE_APPLIED,
    .overlap_warning =
        {.id = "manure_counted_twice",
         .stake = {STAKE_SOURCE, SOIL_N_DIRECT},
         .text = N_("manure_applied is added to the manure that livestock already puts on the soil. Give only that "
                    "of other animals, or it counts twice")},
};

const ItemInfo ENTERIC_ITEM = {
    .source = "enteric",
    .title = N_("Enteric fermentation"),
    .gas = CH4,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("heads x enteric_ef / 1000"),
};

const ItemInfo MANURE_ITEM = {
    .source = "manure",
    .title = N_("Manure"),
    .gas = CH4,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("heads x manure_ef / 1000"),
};

// clang-format off
#define ROWS_BY_ANIMAL(sector, items) \
    {.code = sector ".1", .title = N_("Cattle")}, \
    {sector ".1.a", N_("Dairy cattle"), items, DAIRY_CATTLE}, \
    {sector ".1.b", N_("Non-dairy cattle"), items, OTHER_CATTLE}, \
    {sector ".2", N_("Sheep"), items, SHEEP}, \
    {sector ".3", N_("Swine"), items, SWINE}, \
    {sector ".4", N_("Other livestock"), items, OTHER_LIVESTOCK}
// clang-format on

const Source livestock_source = {
    .parameters = PARAMETER_LIST(&P_ENTERIC_EF, &P_MANURE_EF, &P_N_EXCRETION, &P_MANURE_LOSS),
    .activities = ACTIVITY_LIST(&A_LIVESTOCK),
    .parameter_rank = 14,
    .activity_rank = 4,
    .crt_rows = CRT_ROWS({.code = "3.A", .title = N_("Enteric fermentation")},
                         ROWS_BY_ANIMAL("3.A", ITEM_LIST(ENTERIC)), {.code = "3.B", .title = N_("Manure management")},
                         ROWS_BY_ANIMAL("3.B", ITEM_LIST(MANURE, MANURE_N2O))),
};
