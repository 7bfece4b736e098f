/* Domestic and industrial wastewater: Chapter 6 of Volume 5. Terms that only the 2019 Refinement has count where their
 * factors are given. */
#include "base/text.h"
#include "sources/waste/materials.h"
#include "sources/waste/recovery.h"

static const Parameter P_BOD_PER_PERSON = {"bod_per_person", "g/person/day", .most = 1000};
static const Parameter P_INDUSTRIAL_BOD = {"industrial_bod_factor", "-", .most = 10};
static const Parameter P_BOD_CAPACITY = {"bod_capacity", "kg CH4/kg BOD", .most = 1};
static const Parameter P_COD_CAPACITY = {"cod_capacity", "kg CH4/kg COD", .most = 1};
static const Parameter P_WASTEWATER_MCF = {"wastewater_mcf", "-", .most = 1};
static const Parameter P_SLUDGE_SHARE = {"sludge_share", "-", .most = 1};
static const Parameter P_DISCHARGE_MCF = {"discharge_mcf", "-", .most = 1};
static const Parameter P_ORGANICS_LEFT = {"organics_left", "-", .most = 1};
static const Parameter P_PROTEIN = {"protein", "g/person/day", .most = 500};
static const Parameter P_PROTEIN_NITROGEN = {"protein_nitrogen", "kg N/kg", .most = 1};
static const Parameter P_UNCONSUMED_PROTEIN = {"unconsumed_protein_factor", "-", .most = 10};
static const Parameter P_INDUSTRIAL_PROTEIN = {"industrial_protein_factor", "-", .most = 10};
static const Parameter P_HOUSEHOLD_NITROGEN = {"household_nitrogen_factor", "-", .most = 10};
static const Parameter P_NITROGEN_LEFT = {"nitrogen_left", "-", .most = 1};
static const Parameter P_PLANT_N2O = {"plant_n2o", "kg N2O-N/kg N", .most = 1};
static const Parameter P_EFFLUENT_N2O = {"effluent_n2o", "kg N2O-N/kg N", .most = 1};

static bool reckon(Yearbook *book);

#define STREAMS "domestic|industrial"
#define SYSTEMS                                                                                                        \
    "aerobic|advanced|primary|overloaded|anaerobic_reactor|shallow_lagoon|deep_lagoon|septic|septic_field|"            \
    "family_latrine|communal_latrine|wet_latrine|discharge|stagnant_sewer|flowing_sewer"
#define AS_WASTEWATER                                                                                                  \
    .items = STREAMS, .systems = SYSTEMS, .system_parameter = &P_WASTEWATER_MCF, AS_WASTE, .items_are_apart = true,    \
    .reckon = reckon
#define CH4_ITEMS ITEM_LIST(SEWAGE_CH4, INDUSTRIAL_WATER_CH4)
#define N2O_ITEMS ITEM_LIST(SEWAGE_N2O, INDUSTRIAL_WATER_N2O)

static bool refuse_industrial(Job *job, const char *place, const Activity *series) {
    if (text_equal(series->item, "domestic")) return true;
    return REFUSE(job, "industry_without_load",
                  "%s: people give only domestic wastewater. Give that of industry as wastewater_cod", place);
}

static const ActivityKind A_PEOPLE = {
    .name = "wastewater_population",
    .aliases = "하수발생인구|하수처리인구",
    .measure = PEOPLE,
    .check_row = refuse_industrial,
    AS_WASTEWATER,
    .gives = ITEM_LIST(SEWAGE_CH4, SEWAGE_N2O),
};

static const ActivityKind A_BOD = {
    .name = "wastewater_bod",
    .aliases = "bod부하|bod부하량|유입bod",
    .measure = MASS,
    .substance = "bod5?",
    AS_WASTEWATER,
    .gives = CH4_ITEMS,
};

static const ActivityKind A_COD = {
    .name = "wastewater_cod",
    .aliases = "cod부하|cod부하량|유입cod",
    .measure = MASS,
    .substance = "cod",
    AS_WASTEWATER,
    .gives = CH4_ITEMS,
};

static const ActivityKind A_SLUDGE_BOD = {
    .name = "sludge_bod",
    .aliases = "슬러지bod",
    .measure = MASS,
    .substance = "bod5?",
    AS_WASTEWATER,
    .gives = CH4_ITEMS,
};

static const ActivityKind A_SLUDGE_COD = {
    .name = "sludge_cod",
    .aliases = "슬러지cod",
    .measure = MASS,
    .substance = "cod",
    AS_WASTEWATER,
    .gives = CH4_ITEMS,
};

static const ActivityKind A_NITROGEN = {
    .name = "wastewater_nitrogen",
    .aliases = "유입질소|유입총질소",
    .measure = NITROGEN,
    AS_WASTEWATER,
    .gives = N2O_ITEMS,
};

static const ActivityKind A_EFFLUENT_NITROGEN = {
    .name = "effluent_nitrogen",
    .aliases = "방류질소|방류총질소",
    .measure = NITROGEN,
    AS_WASTEWATER,
    .gives = N2O_ITEMS,
};

static const ActivityKind A_SLUDGE_NITROGEN = {
    .name = "sludge_nitrogen",
    .aliases = "슬러지질소",
    .measure = NITROGEN,
    AS_WASTEWATER,
    .gives = N2O_ITEMS,
};

static const ActivityKind A_SYSTEM = {
    .name = "wastewater_system",
    .aliases = "하폐수처리방식|하수처리방식",
    .measure = SHARE,
    .items = STREAMS,
    .korean_items =
        "하수=domestic|생활하수=domestic|폐수=industrial|산업폐수=industrial|호기성처리=aerobic|생물학적처리=aerobic|"
        "고도처리=advanced|물리적처리=primary|과부하=overloaded|혐기성반응조=anaerobic_reactor|얕은라군=shallow_lagoon|"
        "깊은라군=deep_lagoon|정화조=septic|정화조토양살포=septic_field|가정용재래식=family_latrine|공동재래식="
        "communal_latrine|"
        "습식재래식=wet_latrine|미처리방류=discharge|정체하수관=stagnant_sewer|유수하수관=flowing_sewer",
    .systems = SYSTEMS,
    .system_parameter = &P_WASTEWATER_MCF,
    .has_facilities = true,
};

static const ActivityKind A_RECOVERY = {
    .name = "wastewater_recovery",
    .aliases = "하폐수메탄회수|하폐수메탄회수량",
    AS_RECOVERY,
    .items = STREAMS,
    .gives = CH4_ITEMS,
    .reckon = reckon,
};

typedef enum { SERVED, BOD, COD, SLUDGE_BOD, SLUDGE_COD, N_IN, N_OUT, SLUDGE_N, QUANTITY_COUNT } Quantity;

static const ActivityKind *const KINDS[QUANTITY_COUNT] = {
    &A_PEOPLE, &A_BOD, &A_COD, &A_SLUDGE_BOD, &A_SLUDGE_COD, &A_NITROGEN, &A_EFFLUENT_NITROGEN, &A_SLUDGE_NITROGEN};

/* All that is given of one system at one facility. A quantity that is not has no `amounts`. */
typedef struct {
    Record first;
    Record of[QUANTITY_COUNT];
} Flow;

/* Of one region. */
typedef VECTOR(Flow) Flows;

/* One flow's year. */
typedef struct {
    const Yearbook *book;
    const Flows *neighbours;
    const Flow *flow;
    Entry entry;
    Item ch4, n2o;
} Step;

static void add_to_flow(const Yearbook *book, Flows *flows, Quantity quantity, const Record *record) {
    Flow *flow = NULL;
    EACH (each, *flows)
        if (text_equal(each->first.system, record->system) &&
            text_equal(each->first.series->facility, record->series->facility))
            flow = each;
    if (!flow) {
        PUSH(book->arena, *flows, (Flow){.first = *record});
        flow = &flows->items[flows->count - 1];
    }
    Record *sum = &flow->of[quantity];
    if (!sum->amounts) {
        *sum = *record;
        sum->amounts = yearbook_blank_years(book);
    }
    for (int year = 1; year < book->year_count; year++)
        if (!isnan(record->amounts[year])) sum->amounts[year] = fmax(sum->amounts[year], 0) + record->amounts[year];
}

static Flows *flows_by_region(const Yearbook *book, const char *stream) {
    Flows *flows = NEW(book->arena, Flows, book->region_count);
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        Records records = yearbook_records(book, KINDS[quantity], &A_SYSTEM);
        EACH (record, records)
            if (text_equal(record->item, stream)) add_to_flow(book, &flows[record->region], quantity, record);
    }
    return flows;
}

static double given(const Flow *flow, Quantity quantity, int year) {
    return flow->of[quantity].amounts ? flow->of[quantity].amounts[year] : NAN;
}

static double amount_of(const Step *step, Quantity quantity) {
    return given(step->flow, quantity, step->entry.ask.year);
}

/* Whether the region has the quantity for this system, at any facility. */
static bool is_measured(const Step *step, Quantity quantity) {
    const char *system = step->flow->first.system;
    EACH (other, *step->neighbours) {
        bool overlaps = !*system || !*other->first.system || text_equal(system, other->first.system);
        if (overlaps && !isnan(given(other, quantity, step->entry.ask.year))) return true;
    }
    return false;
}

/* 1 where no file gives it. */
static double factor_or_one(const Step *step, const Parameter *parameter) {
    double value = factor_if_given(&step->entry.ask, parameter);
    return isnan(value) ? 1 : value;
}

static bool check_sludge(const Step *step, Quantity sludge, double load_t) {
    const Yearbook *book = step->book;
    int year = step->entry.ask.year;
    if (!(amount_of(step, sludge) > load_t) || yearbook_is_trial(book)) return true;
    return REFUSE(
        book->job, "sludge_exceeds_load",
        "%s: %s is %.6g t in %d, but only %.6g t comes in. Give it with the region, system and site of its load",
        record_place(book, &step->flow->of[sludge], year), KINDS[sludge]->name, amount_of(step, sludge),
        book->basis->first_year + year, load_t);
}

/* Equation 6.3. A measured load already holds what people give, and what industry adds. */
static double bod_t(Step *step) {
    if (!isnan(amount_of(step, BOD))) return amount_of(step, BOD);
    if (!(amount_of(step, SERVED) > 0) || is_measured(step, BOD) || is_measured(step, COD)) return 0;
    double g_per_day = amount_of(step, SERVED) * entry_need(&step->entry, step->ch4, &P_BOD_PER_PERSON);
    return g_per_day * DAYS_PER_YEAR * T_PER_G * factor_or_one(step, &P_INDUSTRIAL_BOD);
}

/* Equations 6.1, 6.2 and 6.4 before recovery, and Equation 6.3D of 2019 for what treated water still holds. */
static bool generate(Step *step, double *ch4_t) {
    Entry *entry = &step->entry;
    bool prefers_cod = step->ch4 == INDUSTRIAL_WATER_CH4 || isnan(amount_of(step, BOD));
    bool by_cod = prefers_cod && !isnan(amount_of(step, COD));
    double load_t = by_cod ? amount_of(step, COD) : bod_t(step);
    Quantity sludge = by_cod ? SLUDGE_COD : SLUDGE_BOD;
    Quantity other_sludge = by_cod ? SLUDGE_BOD : SLUDGE_COD;
    TRY(check_sludge(step, sludge, load_t));
    if (isnan(amount_of(step, sludge))) TRY(check_sludge(step, other_sludge, 0));
    if (load_t == 0) return true;
    double sludge_t = amount_of(step, sludge);
    if (isnan(sludge_t)) sludge_t = load_t * factor_or_zero(&entry->ask, &P_SLUDGE_SHARE);
    double capacity = entry_need(entry, step->ch4, by_cod ? &P_COD_CAPACITY : &P_BOD_CAPACITY);
    *ch4_t = (load_t - fmin(sludge_t, load_t)) * capacity * entry_need(entry, step->ch4, &P_WASTEWATER_MCF);
    yearbook_tell(step->book, entry, N_("organic load"), load_t, by_cod ? "t COD" : "t BOD");
    yearbook_tell(step->book, entry, N_("removed as sludge"), -sludge_t, by_cod ? "t COD" : "t BOD");
    yearbook_tell(step->book, entry, N_("generated"), *ch4_t, "t CH4");
    double left_t = load_t * factor_or_zero(&entry->ask, &P_ORGANICS_LEFT);
    if (!(left_t > 0)) return true;
    double discharged_t = left_t * capacity * entry_need(entry, step->ch4, &P_DISCHARGE_MCF);
    yearbook_tell(step->book, entry, N_("generated after discharge"), discharged_t, "t CH4");
    entry_book(entry, step->ch4, discharged_t);
    return true;
}

/* Equation 6.8, with the household products of Equation 6.10 of 2019. */
static double inflow_t_n(Step *step) {
    Entry *entry = &step->entry;
    if (!isnan(amount_of(step, N_IN))) return amount_of(step, N_IN);
    if (!(amount_of(step, SERVED) > 0) || is_measured(step, N_IN)) return 0;
    bool is_needed = !is_measured(step, N_OUT) || factor_or_zero(&entry->ask, &P_PLANT_N2O) > 0;
    if (!is_needed) return 0;
    double protein_t = amount_of(step, SERVED) * entry_need(entry, step->n2o, &P_PROTEIN) * DAYS_PER_YEAR * T_PER_G;
    double eaten_t_n = protein_t * entry_need(entry, step->n2o, &P_PROTEIN_NITROGEN);
    return eaten_t_n * factor_or_one(step, &P_UNCONSUMED_PROTEIN) * factor_or_one(step, &P_HOUSEHOLD_NITROGEN) *
           factor_or_one(step, &P_INDUSTRIAL_PROTEIN);
}

/* What `nitrogen_left` takes off includes the sludge. */
static double effluent_t_n(const Step *step, double in_t_n) {
    if (!isnan(amount_of(step, N_OUT))) return amount_of(step, N_OUT);
    bool is_of_people = isnan(amount_of(step, N_IN));
    if (in_t_n == 0 || (is_of_people && is_measured(step, N_OUT))) return 0;
    double left_share = factor_if_given(&step->entry.ask, &P_NITROGEN_LEFT);
    if (!isnan(left_share)) return in_t_n * left_share;
    return in_t_n - fmin(fmax(amount_of(step, SLUDGE_N), 0), in_t_n);
}

/* Equation 6.7, and Equation 6.9 of 2019 for the plant. */
static bool emit_n2o(Step *step) {
    Entry *entry = &step->entry;
    double in_t_n = inflow_t_n(step);
    if (isnan(amount_of(step, N_OUT))) TRY(check_sludge(step, SLUDGE_N, in_t_n));
    double out_t_n = effluent_t_n(step, in_t_n);
    if (in_t_n == 0 && out_t_n == 0) return true;
    double plant_share = factor_or_zero(&entry->ask, &P_PLANT_N2O);
    bool lacks_inflow = !is_measured(step, N_IN) && !is_measured(step, SERVED);
    if (plant_share > 0) entry_book(entry, step->n2o, lacks_inflow ? NAN : in_t_n * plant_share * N2O_PER_N);
    entry_book(entry, step->n2o, out_t_n * entry_need(entry, step->n2o, &P_EFFLUENT_N2O) * N2O_PER_N);
    yearbook_tell(step->book, entry, N_("nitrogen in"), in_t_n, "t N");
    yearbook_tell(step->book, entry, N_("nitrogen out"), out_t_n, "t N");
    return true;
}

/* The yearbook, silent unless `toji explain` follows this item. */
static Yearbook book_of_item(const Yearbook *book, Item item) {
    Yearbook own = *book;
    if (own.tracer && own.tracer->item != item) own.tracer = NULL;
    return own;
}

static bool reckon_stream(const Yearbook *book, const char *stream, Item ch4, Item n2o) {
    const Flows *regions = flows_by_region(book, stream);
    Yearbook of_ch4 = book_of_item(book, ch4);
    Yearbook of_n2o = book_of_item(book, n2o);
    Emitters emitters = {0};
    for (const Flows *flows = regions; flows < regions + book->region_count; flows++)
        EACH (flow, *flows) {
            double *ch4_t = emitters_add(book, &emitters, &flow->first);
            for (int year = 1; year < book->year_count; year++) {
                TRY(generate(&(Step){&of_ch4, flows, flow, record_entry(&of_ch4, &flow->first, year), ch4, n2o},
                             &ch4_t[year]));
                TRY(emit_n2o(&(Step){&of_n2o, flows, flow, record_entry(&of_n2o, &flow->first, year), ch4, n2o}));
            }
        }
    TRY(recovery_take(&of_ch4, &A_RECOVERY, stream, &emitters));
    EACH (emitter, emitters)
        for (int year = 1; year < book->year_count; year++) {
            Entry entry = record_entry(book, &emitter->record, year);
            entry_book(&entry, ch4, emitter->ch4_t[year]);
        }
    return true;
}

static bool reckon(Yearbook *book) {
    TRY(reckon_stream(book, "domestic", SEWAGE_CH4, SEWAGE_N2O));
    return reckon_stream(book, "industrial", INDUSTRIAL_WATER_CH4, INDUSTRIAL_WATER_N2O);
}

#define CH4_EQUATION                                                                                                   \
    N_("(load - sludge) x capacity x wastewater_mcf, less recovery; + load x organics_left x capacity x "              \
       "discharge_mcf")
#define N2O_EQUATION N_("(N in x plant_n2o + N out x effluent_n2o) x 44/28")

const ItemInfo SEWAGE_CH4_ITEM = {
    .source = "domestic_wastewater",
    .title = N_("Domestic wastewater"),
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .of_item = "domestic",
    .equation = CH4_EQUATION,
};

const ItemInfo SEWAGE_N2O_ITEM = {
    .source = "domestic_wastewater",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .of_item = "domestic",
    .equation = N2O_EQUATION,
};

const ItemInfo INDUSTRIAL_WATER_CH4_ITEM = {
    .source = "industrial_wastewater",
    .title = N_("Industrial wastewater"),
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .of_item = "industrial",
    .equation = CH4_EQUATION,
};

const ItemInfo INDUSTRIAL_WATER_N2O_ITEM = {
    .source = "industrial_wastewater",
    .gas = N2O,
    .sector = SECTOR_WASTE,
    .of_item = "industrial",
    .equation = N2O_EQUATION,
};

const Source wastewater_source = {
    .parameters = PARAMETER_LIST(&P_BOD_PER_PERSON, &P_INDUSTRIAL_BOD, &P_BOD_CAPACITY, &P_COD_CAPACITY,
                                 &P_WASTEWATER_MCF, &P_SLUDGE_SHARE, &P_DISCHARGE_MCF, &P_ORGANICS_LEFT, &P_PROTEIN,
                                 &P_PROTEIN_NITROGEN, &P_UNCONSUMED_PROTEIN, &P_INDUSTRIAL_PROTEIN,
                                 &P_HOUSEHOLD_NITROGEN, &P_NITROGEN_LEFT, &P_PLANT_N2O, &P_EFFLUENT_N2O),
    .activities = ACTIVITY_LIST(&A_PEOPLE, &A_BOD, &A_COD, &A_SLUDGE_BOD, &A_SLUDGE_COD, &A_NITROGEN,
                                &A_EFFLUENT_NITROGEN, &A_SLUDGE_NITROGEN, &A_SYSTEM, &A_RECOVERY),
    .parameter_rank = 23,
    .activity_rank = 19,
    .crt_rows = CRT_ROWS(
        {.code = "5.D", .title = N_("Wastewater treatment and discharge")},
        {"5.D.1", N_("Domestic wastewater"), ITEM_LIST(SEWAGE_CH4, SEWAGE_N2O), ALL_PARTS},
        {"5.D.2", N_("Industrial wastewater"), ITEM_LIST(INDUSTRIAL_WATER_CH4, INDUSTRIAL_WATER_N2O), ALL_PARTS}),
};
