/* Incineration and open burning: Equations 5.1, 5.4 and 5.5 of the 2006 Guidelines, Volume 5. */
#include "sources/waste/materials.h"
#include "sources/yearbook.h"

const Parameter P_DRY_MATTER = {"dry_matter", "-", .most = 1};
static const Parameter P_WASTE_CARBON = {"waste_carbon", "t C/t dm", .most = 1};
static const Parameter P_FOSSIL_SHARE = {"fossil_share", "-", .most = 1};
static const Parameter P_INCINERATION_OXIDATION = {"incineration_oxidation", "-", .most = 1};
static const Parameter P_INCINERATION_CH4 = {"incineration_ch4", "g CH4/t", .most = 1e5};
static const Parameter P_INCINERATION_N2O = {"incineration_n2o", "g N2O/t", .most = 1e5};
static const Parameter P_ENERGY_SHARE = {"energy_recovery_share", "-", .most = 1, .is_switch = true};
static const Parameter P_OPEN_BURNING_OXIDATION = {"open_burning_oxidation", "-", .most = 1};
static const Parameter P_OPEN_BURNING_CH4 = {"open_burning_ch4", "g CH4/t", .most = 1e5};
static const Parameter P_OPEN_BURNING_N2O = {"open_burning_n2o", "g N2O/t dm", .most = 1e5};

static bool reckon_incineration(Yearbook *book);
static bool reckon_open_burning(Yearbook *book);

static const ActivityKind A_INCINERATION = {
    .name = "incineration",
    .aliases = "incinerated|소각|소각량|폐기물소각|폐기물소각량",
    .measure = MASS,
    .dry_share = &P_DRY_MATTER,
    .items = MATERIALS,
    .item_parameter = &P_FOSSIL_SHARE,
    .korean_items =
        "연속식화격자=continuous_stoker|연속식유동상=continuous_fluidised|준연속식화격자=semi_continuous_stoker|"
        "준연속식유동상=semi_continuous_fluidised|회분식화격자=batch_stoker|회분식유동상=batch_fluidised",
    .systems = "continuous_stoker|continuous_fluidised|semi_continuous_stoker|semi_continuous_fluidised|batch_stoker|"
               "batch_fluidised",
    .system_parameter = &P_INCINERATION_CH4,
    AS_WASTE,
    .gives = ITEM_LIST(INCINERATION_CO2, INCINERATION_CH4, INCINERATION_N2O),
    .reckon = reckon_incineration,
};

static const ActivityKind A_OPEN_BURNING = {
    .name = "open_burning",
    .aliases = "노천소각|노천소각량",
    .measure = MASS,
    .dry_share = &P_DRY_MATTER,
    .items = MATERIALS,
    .item_parameter = &P_FOSSIL_SHARE,
    AS_WASTE,
    .gives = ITEM_LIST(OPEN_BURNING_CO2, OPEN_BURNING_CH4, OPEN_BURNING_N2O),
    .reckon = reckon_open_burning,
};

static const ActivityKind A_COMPOSITION = {
    .name = "burning_composition",
    .aliases = "incineration_composition|소각조성|소각폐기물조성",
    .measure = SHARE,
    .items = MATERIALS,
    .item_parameter = &P_FOSSIL_SHARE,
    .needs_item = true,
    .has_facilities = true,
};

/* CO2 from biomass is not reported here. */
static double fossil_t_co2(Entry *entry, Item item, const Parameter *oxidation) {
    double fossil_share = entry_need(entry, item, &P_FOSSIL_SHARE);
    if (fossil_share == 0) return 0;
    double dry_t = entry->amount * entry_need(entry, item, &P_DRY_MATTER);
    double fossil_t_c = dry_t * entry_need(entry, item, &P_WASTE_CARBON) * fossil_share;
    return fossil_t_c * entry_need(entry, item, oxidation) * CO2_PER_C;
}

/* Section 5.1: waste that is burnt for its energy belongs to the energy sector. */
static void book_incinerated(const Entry *entry, Item item, double tonnes) {
    double energy_share = factor_or_zero(&entry->ask, &P_ENERGY_SHARE);
    entry_book(entry, item, tonnes * (1 - energy_share));
    entry_memo(entry, item, MEMO_IN_ENERGY, tonnes * energy_share);
}

static bool reckon_incineration(Yearbook *book) {
    Records records = yearbook_records(book, &A_INCINERATION, &A_COMPOSITION);
    EACH (record, records)
        for (int year = 1; year < book->year_count; year++) {
            Entry entry = record_entry(book, record, year);
            if (!(entry.amount > 0)) continue;
            yearbook_tell(book, &entry, N_("incinerated"), entry.amount, "t");
            double ch4_g_per_t = entry_need(&entry, INCINERATION_CH4, &P_INCINERATION_CH4);
            double n2o_g_per_t = entry_need(&entry, INCINERATION_N2O, &P_INCINERATION_N2O);
            book_incinerated(&entry, INCINERATION_CO2,
                             fossil_t_co2(&entry, INCINERATION_CO2, &P_INCINERATION_OXIDATION));
            book_incinerated(&entry, INCINERATION_CH4, entry.amount * ch4_g_per_t * T_PER_G);
            book_incinerated(&entry, INCINERATION_N2O, entry.amount * n2o_g_per_t * T_PER_G);
        }
    return true;
}

static bool reckon_open_burning(Yearbook *book) {
    Records records = yearbook_records(book, &A_OPEN_BURNING, &A_COMPOSITION);
    EACH (record, records)
        for (int year = 1; year < book->year_count; year++) {
            Entry entry = record_entry(book, record, year);
            if (!(entry.amount > 0)) continue;
            yearbook_tell(book, &entry, N_("burnt in the open"), entry.amount, "t");
            double dry_t = entry.amount * entry_need(&entry, OPEN_BURNING_N2O, &P_DRY_MATTER);
            double ch4_g_per_t = entry_need(&entry, OPEN_BURNING_CH4, &P_OPEN_BURNING_CH4);
            double n2o_g_per_dry_t = entry_need(&entry, OPEN_BURNING_N2O, &P_OPEN_BURNING_N2O);
            entry_book(&entry, OPEN_BURNING_CO2, fossil_t_co2(&entry, OPEN_BURNING_CO2, &P_OPEN_BURNING_OXIDATION));
            entry_book(&entry, OPEN_BURNING_CH4, entry.amount * ch4_g_per_t * T_PER_G);
            entry_book(&entry, OPEN_BURNING_N2O, dry_t * n2o_g_per_dry_t * T_PER_G);
        }
    return true;
}

const ItemInfo INCINERATION_CO2_ITEM = {
    .source = "incineration",
    .title = N_("Incineration"),
    .gas = CO2,
    .sector = SECTOR_WASTE,
    .equation =
        "t x dry_matter x waste_carbon x fossil_share x incineration_oxidation x 44/12 x (1 - energy_recovery_share)",
};

const ItemInfo INCINERATION_CH4_ITEM = {
    .source = "incineration",
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .equation = "t x incineration_ch4 / 10^6 x (1 - energy_recovery_share)",
};

const ItemInfo INCINERATION_N2O_ITEM = {
    .source = "incineration",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .equation = "t x incineration_n2o / 10^6 x (1 - energy_recovery_share)",
};

const ItemInfo OPEN_BURNING_CO2_ITEM = {
    .source = "open_burning",
    .title = N_("Open burning"),
    .gas = CO2,
    .sector = SECTOR_WASTE,
    .equation = "t x dry_matter x waste_carbon x fossil_share x open_burning_oxidation x 44/12",
};

const ItemInfo OPEN_BURNING_CH4_ITEM = {
    .source = "open_burning",
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .equation = "t x open_burning_ch4 / 10^6",
};

const ItemInfo OPEN_BURNING_N2O_ITEM = {
    .source = "open_burning",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .equation = "t x dry_matter x open_burning_n2o / 10^6",
};

const Source waste_burning_source = {
    .parameters = PARAMETER_LIST(&P_DRY_MATTER, &P_WASTE_CARBON, &P_FOSSIL_SHARE, &P_INCINERATION_OXIDATION,
                                 &P_INCINERATION_CH4, &P_INCINERATION_N2O, &P_ENERGY_SHARE, &P_OPEN_BURNING_OXIDATION,
                                 &P_OPEN_BURNING_CH4, &P_OPEN_BURNING_N2O),
    .activities = ACTIVITY_LIST(&A_INCINERATION, &A_OPEN_BURNING, &A_COMPOSITION),
    .parameter_rank = 22,
    .activity_rank = 18,
    .crt_rows = CRT_ROWS(
        {.code = "5.C", .title = N_("Incineration and open burning of waste")},
        {"5.C.1", N_("Waste incineration"), ITEM_LIST(INCINERATION_CO2, INCINERATION_CH4, INCINERATION_N2O), ALL_PARTS},
        {"5.C.2", N_("Open burning of waste"), ITEM_LIST(OPEN_BURNING_CO2, OPEN_BURNING_CH4, OPEN_BURNING_N2O),
         ALL_PARTS}),
};
