/* Methane from buried waste, by first-order decay. Equations are those of the 2006 Guidelines, Volume 5. */
#include "base/limits.h"
#include "base/text.h"
#include "sources/waste/materials.h"
#include "sources/waste/recovery.h"

static const Parameter P_DOC = {"doc", "t C/t", .most = 1};
static const Parameter P_DOCF = {"docf", "-", .most = 1};
static const Parameter P_LANDFILL_MCF = {"landfill_mcf", "-", .most = 1};
static const Parameter P_METHANE_SHARE = {"methane_share", "-", .most = 1};
static const Parameter P_DECAY_RATE = {"decay_rate", "1/yr", .most = 5};
static const Parameter P_OXIDATION = {"oxidation", "-", .most = 1};
static const Parameter P_LANDFILL_OPENED = {"landfill_opened", "year", .least = MIN_YEAR, .most = MAX_YEAR,
                                            .is_switch = true};

/* Section 3.2.2. */
enum { YEARS_OF_FULL_HISTORY = 50 };
enum { MANAGED_SITE, UNMANAGED_SITE, UNCATEGORISED_SITE };

static bool reckon(Yearbook *book);

static const ActivityKind A_LANDFILL = {
    .name = "landfill",
    .aliases = "landfilled|매립|매립량|폐기물매립|폐기물매립량",
    .measure = MASS,
    .dry_share = &P_DRY_MATTER,
    .items = MATERIALS,
    .item_parameter = &P_DOC,
    .korean_items =
        KOREAN_MATERIALS "|관리형=managed|복토관리형=managed_covered|준호기성=semi_aerobic|비관리형심층=unmanaged_deep|"
                         "비관리형천층=unmanaged_shallow|미분류=uncategorised",
    .systems = "managed|managed_covered|semi_aerobic|unmanaged_deep|unmanaged_shallow|uncategorised",
    .system_parameter = &P_LANDFILL_MCF,
    AS_WASTE,
    .has_history = true,
    .gives = ITEM_LIST(LANDFILL),
    .reckon = reckon,
};

static const ActivityKind A_COMPOSITION = {
    .name = "landfill_composition",
    .aliases = "매립조성|매립폐기물조성",
    .measure = SHARE,
    .items = MATERIALS,
    .item_parameter = &P_DOC,
    .needs_item = true,
    .has_facilities = true,
    .has_history = true,
};

static const ActivityKind A_RECOVERY = {
    .name = "landfill_recovery",
    .aliases = "매립메탄회수|매립메탄회수량|매립지메탄회수량",
    AS_RECOVERY,
    .items = "methane",
    .korean_items = "메탄=methane",
    .gives = ITEM_LIST(LANDFILL),
    .reckon = reckon,
};

static const ActivityKind A_POPULATION = {
    .name = "population",
    .aliases = "인구|인구수|총인구|총인구수|주민등록인구",
    .measure = PEOPLE,
    .items = "people",
    .has_history = true,
    .usual_land = "settlements",
    .counts_people = true,
};

/* The region's own population if it has both years, or else the whole area's. NaN if neither has. */
static double population_ratio(const Yearbook *book, const Record *record, int year, int base_year) {
    const Activities *activities = book->basis->activities;
    if (year < activities->earliest) return NAN;
    double whole = NAN;
    EACH (series, activities->series) {
        if (series->kind != &A_POPULATION) continue;
        double ratio = series->amounts[year] / series->amounts[base_year];
        if (!isfinite(ratio)) continue;
        if (series->region == WHOLE_AREA) whole = ratio;
        if (series->region == record->region) return ratio;
    }
    return whole;
}

/* When the deposits that are given begin. */
typedef struct {
    int overall;
    int *of_region;
    bool has_origin; /* some are by where the waste arose */
} Beginnings;

static Beginnings beginnings_of(const Yearbook *book) {
    Beginnings beginnings = {book->latest + 1, NEW(book->arena, int, book->region_count), false};
    for (size_t region = 0; region < book->region_count; region++) beginnings.of_region[region] = book->latest + 1;
    EACH (record, book->records) {
        if (record->series->kind != &A_LANDFILL) continue;
        int first = record_first_year(book, record);
        beginnings.overall = MIN(beginnings.overall, first);
        beginnings.of_region[record->region] = MIN(beginnings.of_region[record->region], first);
        beginnings.has_origin |= first <= book->latest && !record->series->by_treatment;
    }
    return beginnings;
}

/* The year to which a record goes back. A material or a site that first appears beside older figures was new then. */
static int carried_back_to(const Yearbook *book, const Beginnings *beginnings, const Record *record, int first) {
    int since = book->method->landfill_since - book->basis->first_year;
    if (!*record->series->facility) return first == beginnings->of_region[record->region] ? since : first;
    if (beginnings->has_origin && first > beginnings->overall) return first;
    Entry entry = record_entry(book, record, first);
    double opened = factor_if_given(&entry.ask, &P_LANDFILL_OPENED);
    if (isnan(opened)) return first == beginnings->overall ? since : first;
    return MAX(since, (int)opened - book->basis->first_year);
}

static bool carry_back(const Yearbook *book, const Beginnings *beginnings, const Record *record) {
    int first = record_first_year(book, record);
    if (first > book->latest || record->amounts[first] <= 0) return true;
    for (int year = carried_back_to(book, beginnings, record, first); year < first; year++) {
        double ratio = population_ratio(book, record, year, first);
        if (isnan(ratio) && !yearbook_is_trial(book))
            return REFUSE(
                book->job, "population_too_short",
                "%s: to carry this back, `landfill_since` needs the activity population for %d and %d. Give it for "
                "the region or the whole area",
                record_place(book, record, first), book->basis->first_year + year, book->basis->first_year + first);
        record->amounts[year] = record->amounts[first] * ratio;
        remark(
            book->basis, WHOLE_SOURCE(LANDFILL), "landfill_extended",
            "landfill deposits are extended back to %d in proportion to population, with the waste per person and the "
            "composition of their first year. They are assumed, and not measured. Give the deposits of those years if "
            "they are known",
            book->method->landfill_since);
    }
    return true;
}

static void remark_on_span(const Yearbook *book, const Beginnings *beginnings) {
    const Basis *basis = book->basis;
    double first_t = 0;
    double last_t = 0;
    int last = book->earliest;
    EACH (record, book->records) {
        if (record->series->kind != &A_LANDFILL || beginnings->overall > book->latest) continue;
        first_t += fmax(record->amounts[beginnings->overall], 0);
        for (int year = last; year <= book->latest; year++) {
            if (isnan(record->amounts[year])) continue;
            last_t = (year == last ? last_t : 0) + record->amounts[year];
            last = year;
        }
    }
    bool decays = book->method->landfill_method != LANDFILL_1996;
    if (decays && first_t > 0 && !book->method->landfill_since && beginnings->overall > 1 - YEARS_OF_FULL_HISTORY)
        remark(
            basis, UNKNOWN_STAKE, "landfill_history_short",
            "landfill begins in %d, and older waste still gives off methane that is left out. Give earlier years, or "
            "`landfill_since:` and population; or write 0 for the year before, if nothing was buried",
            basis->first_year + beginnings->overall);
    if (last_t > 0 && last < book->year_count - 1)
        remark(basis, UNKNOWN_STAKE, "landfill_ends",
               "landfill ends in %d, and nothing is taken as buried after it. Give the later years, or 0",
               basis->first_year + last);
}

/* Equation 3.2: the carbon that will decompose. */
static double decomposable_t_c(Entry *entry) {
    if (!(entry->amount > 0)) return 0;
    double degradable_t_c = entry->amount * entry_need(entry, LANDFILL, &P_DOC);
    if (degradable_t_c == 0) return 0;
    const Factor *mcf = factor_choice(&entry->ask, &P_LANDFILL_MCF).factor;
    if (mcf && mcf->builtin && !*entry->ask.system)
        remark(
            ask_basis(&entry->ask), WHOLE_SOURCE(LANDFILL), "landfill_uncategorised",
            "landfill with no `system` counts as uncategorised, and gives 0.6 of the methane of a managed site. Name "
            "its system, or give landfill_mcf");
    return degradable_t_c * entry_need(entry, LANDFILL, &P_DOCF) * entry_need(entry, LANDFILL, &P_LANDFILL_MCF);
}

/* Equations 3.4 and 3.5 begin in the year after burial. The 2000 Guidance begins in that year, and the 1996 Guidelines
 * let all decay in it. */
static double decomposed_t_c(Entry *entry, LandfillMethod method, double buried_t_c, double *stock_t_c) {
    if (method == LANDFILL_1996) return buried_t_c;
    double decaying_t_c = *stock_t_c + (method == LANDFILL_GPG_2000 ? buried_t_c : 0);
    double lost_t_c = decaying_t_c == 0 ? 0 : decaying_t_c * -expm1(-entry_need(entry, LANDFILL, &P_DECAY_RATE));
    *stock_t_c += buried_t_c - lost_t_c;
    return lost_t_c;
}

static void generate(const Yearbook *book, const Record *record, double *ch4_t) {
    double stock_t_c = 0;
    for (int year = record_first_year(book, record); year < book->year_count; year++) {
        Entry entry = record_entry(book, record, year);
        yearbook_tell(book, &entry, N_("buried in the year"), entry.amount, "t");
        yearbook_tell(book, &entry, N_("decomposable carbon left from earlier years"), stock_t_c, "t C");
        double lost_t_c = decomposed_t_c(&entry, book->method->landfill_method, decomposable_t_c(&entry), &stock_t_c);
        if (year < 1 || lost_t_c == 0) continue;
        ch4_t[year] = lost_t_c * entry_need(&entry, LANDFILL, &P_METHANE_SHARE) * CH4_PER_C; /* Equation 3.6 */
        yearbook_tell(book, &entry, N_("decomposed"), lost_t_c, "t C");
        yearbook_tell(book, &entry, N_("generated"), ch4_t[year], "t CH4");
    }
}

static int kind_of_site(const char *system) {
    if (!*system || text_equal(system, "uncategorised")) return UNCATEGORISED_SITE;
    return g_str_has_prefix(system, "unmanaged") ? UNMANAGED_SITE : MANAGED_SITE;
}

/* Equation 3.1: only what is not recovered passes through the cover. */
static void emit(const Yearbook *book, const Emitter *emitter) {
    for (int year = 1; year < book->year_count; year++) {
        if (emitter->ch4_t[year] == 0) continue;
        Entry entry = record_entry(book, &emitter->record, year);
        double oxidised_t = emitter->ch4_t[year] * entry_need(&entry, LANDFILL, &P_OXIDATION);
        yearbook_tell(book, &entry, N_("oxidised"), -oxidised_t, "t CH4");
        entry.part = kind_of_site(emitter->record.system);
        entry_book_part(&entry, LANDFILL, emitter->ch4_t[year] - oxidised_t);
    }
}

static bool reckon(Yearbook *book) {
    Beginnings beginnings = beginnings_of(book);
    remark_on_span(book, &beginnings);
    EACH (record, book->records)
        if (book->method->landfill_since && record->series->kind == &A_LANDFILL)
            TRY(carry_back(book, &beginnings, record));
    Records deposits = yearbook_records(book, &A_LANDFILL, &A_COMPOSITION);
    Emitters emitters = {0};
    EACH (record, deposits) generate(book, record, emitters_add(book, &emitters, record));
    TRY(recovery_take(book, &A_RECOVERY, "methane", &emitters));
    EACH (emitter, emitters) emit(book, emitter);
    return true;
}

const ItemInfo LANDFILL_ITEM = {
    .source = "landfill",
    .title = N_("Landfill"),
    .gas = CH4,
    .sector = SECTOR_WASTE,
    .method_keys = "landfill_method|landfill_since",
    .equation = N_("t x doc x docf x landfill_mcf decays at decay_rate; x methane_share x 16/12; less recovery; x (1 - "
                   "oxidation)"),
};

const Source landfill_source = {
    .parameters = PARAMETER_LIST(&P_DOC, &P_DOCF, &P_LANDFILL_MCF, &P_METHANE_SHARE, &P_DECAY_RATE, &P_OXIDATION,
                                 &P_LANDFILL_OPENED),
    .activities = ACTIVITY_LIST(&A_LANDFILL, &A_COMPOSITION, &A_RECOVERY, &A_POPULATION),
    .parameter_rank = 20,
    .activity_rank = 16,
    .crt_rows = CRT_ROWS({.code = "5.A", .title = N_("Solid waste disposal")},
                         {"5.A.1", N_("Managed waste disposal sites"), ITEM_LIST(LANDFILL), MANAGED_SITE},
                         {"5.A.2", N_("Unmanaged waste disposal sites"), ITEM_LIST(LANDFILL), UNMANAGED_SITE},
                         {"5.A.3", N_("Uncategorized waste disposal sites"), ITEM_LIST(LANDFILL), UNCATEGORISED_SITE}),
};
