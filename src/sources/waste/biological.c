/* Composting and anaerobic digestion: Equations 4.1 and 4.2 of the 2006 Guidelines, Volume 5. */
#include "sources/waste/materials.h"
#include "sources/waste/recovery.h"

static const Parameter P_COMPOSTING_CH4 = {"composting_ch4", "g CH4/kg", .most = 1000};
static const Parameter P_COMPOSTING_N2O = {"composting_n2o", "g N2O/kg", .most = 1000};
static const Parameter P_DIGESTION_CH4 = {"digestion_ch4", "g CH4/kg", .most = 1000};
static const Parameter P_DIGESTION_N2O = {"digestion_n2o", "g N2O/kg", .most = 1000};
static const Parameter P_TREATED_DRY_MATTER = {"treated_dry_matter", "-", .most = 1};

static bool reckon_composting(Yearbook *book);
static bool reckon_digestion(Yearbook *book);

static const ActivityKind A_COMPOSTING = {
    .name = "composting",
    .aliases = "composted|퇴비화|퇴비화량|비료화|사료화",
    .measure = MASS,
    .dry_share = &P_TREATED_DRY_MATTER,
    .items = MATERIALS,
    .item_parameter = &P_COMPOSTING_CH4,
    AS_WASTE,
    .gives = ITEM_LIST(COMPOSTING_CH4, COMPOSTING_N2O),
    .reckon = reckon_composting,
};

static const ActivityKind A_DIGESTION = {
    .name = "digestion",
    .aliases = "anaerobic_digestion|혐기성소화|혐기성소화량|혐기성분해|바이오가스화",
    .measure = MASS,
    .dry_share = &P_TREATED_DRY_MATTER,
    .items = MATERIALS,
    .item_parameter = &P_DIGESTION_CH4,
    AS_WASTE,
    .gives = ITEM_LIST(DIGESTION_CH4, DIGESTION_N2O),
    .reckon = reckon_digestion,
};

static const ActivityKind A_RECOVERY = {
    .name = "digestion_recovery",
    .aliases = "소화메탄회수|소화메탄회수량",
    AS_RECOVERY,
    .items = "methane",
    .gives = ITEM_LIST(DIGESTION_CH4),
    .reckon = reckon_digestion,
};

static double gas_t(Entry *entry, Item item, const Parameter *g_per_kg) {
    return entry->amount * entry_need(entry, item, g_per_kg) * T_PER_KG;
}

static bool reckon_composting(Yearbook *book) {
    EACH (record, book->records)
        for (int year = 1; year < book->year_count; year++) {
            Entry entry = record_entry(book, record, year);
            if (!(entry.amount > 0)) continue;
            yearbook_tell(book, &entry, N_("composted"), entry.amount, "t");
            entry_book(&entry, COMPOSTING_CH4, gas_t(&entry, COMPOSTING_CH4, &P_COMPOSTING_CH4));
            entry_book(&entry, COMPOSTING_N2O, gas_t(&entry, COMPOSTING_N2O, &P_COMPOSTING_N2O));
        }
    return true;
}

static void digest(const Yearbook *book, const Record *record, double *ch4_t) {
    for (int year = 1; year < book->year_count; year++) {
        Entry entry = record_entry(book, record, year);
        if (!(entry.amount > 0)) continue;
        yearbook_tell(book, &entry, N_("digested"), entry.amount, "t");
        ch4_t[year] = gas_t(&entry, DIGESTION_CH4, &P_DIGESTION_CH4);
        entry_book(&entry, DIGESTION_N2O, gas_t(&entry, DIGESTION_N2O, &P_DIGESTION_N2O));
    }
}

/* The IPCC's factor is of what leaks, so recovery would come off twice. */
static bool check_factor_is_gross(const Yearbook *book, const Record *recovery, const Emitters *emitters) {
    int year = record_first_year(book, recovery);
    if (yearbook_is_trial(book) || year >= book->year_count || !emitters->count) return true;
    EACH (emitter, *emitters) {
        Entry entry = record_entry(book, &emitter->record, year);
        const Factor *factor = factor_choice(&entry.ask, &P_DIGESTION_CH4).factor;
        if (!factor || !factor->builtin) return true;
    }
    return REFUSE(book->job, "recovery_in_default",
                  "%s: the default digestion_ch4 is already net of recovery. Leave out digestion_recovery, or give the "
                  "digestion_ch4 that is generated",
                  record_place(book, recovery, year));
}

static bool reckon_digestion(Yearbook *book) {
    Emitters emitters = {0};
    EACH (record, book->records)
        if (record->series->kind == &A_DIGESTION) digest(book, record, emitters_add(book, &emitters, record));
    EACH (record, book->records)
        if (record->series->kind == &A_RECOVERY) TRY(check_factor_is_gross(book, record, &emitters));
    TRY(recovery_take(book, &A_RECOVERY, "methane", &emitters));
    EACH (emitter, emitters)
        for (int year = 1; year < book->year_count; year++) {
            Entry entry = record_entry(book, &emitter->record, year);
            entry_book(&entry, DIGESTION_CH4, emitter->ch4_t[year]);
        }
    return true;
}

static Notation why_no_n2o(const Blank *blank) {
    return blank->line->tonnes[DIGESTION_CH4] != 0 ? (Notation){"NA", N_("the IPCC takes it as negligible")}
                                                   : (Notation){0};
}

const ItemInfo COMPOSTING_CH4_ITEM = {
    .source = "composting",
    .title = N_("Composting"),
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .equation = "t x composting_ch4 / 1000",
};

const ItemInfo COMPOSTING_N2O_ITEM = {
    .source = "composting",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .equation = "t x composting_n2o / 1000",
};

const ItemInfo DIGESTION_CH4_ITEM = {
    .source = "digestion",
    .title = N_("Anaerobic digestion"),
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .equation = N_("t x digestion_ch4 / 1000, less recovery"),
};

const ItemInfo DIGESTION_N2O_ITEM = {
    .source = "digestion",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .why_blank = why_no_n2o,
    .equation = "t x digestion_n2o / 1000",
};

const Source biological_source = {
    .parameters =
        PARAMETER_LIST(&P_COMPOSTING_CH4, &P_COMPOSTING_N2O, &P_DIGESTION_CH4, &P_DIGESTION_N2O, &P_TREATED_DRY_MATTER),
    .activities = ACTIVITY_LIST(&A_COMPOSTING, &A_DIGESTION, &A_RECOVERY),
    .parameter_rank = 21,
    .activity_rank = 17,
    .crt_rows = CRT_ROWS(
        {.code = "5.B", .title = N_("Biological treatment of solid waste")},
        {"5.B.1", N_("Composting"), ITEM_LIST(COMPOSTING_CH4, COMPOSTING_N2O), ALL_PARTS},
        {"5.B.2", N_("Anaerobic digestion at biogas facilities"), ITEM_LIST(DIGESTION_CH4, DIGESTION_N2O), ALL_PARTS}),
};
