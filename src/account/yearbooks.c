#include "account/yearbooks.h"

#include "account/statistic.h"
#include "base/text.h"
#include "factors/statistics/waste_basis.h"
#include "sources/yearbook.h"

typedef struct {
    const Model *model;
    Yearbook book;
    RegionAmount *amounts; /* of the statistic and year in hand */
} Filler;

static Tract place_of(const Model *model, const RegionLand *land, size_t region) {
    double climate_ha[UINT8_MAX + 1] = {0};
    Tract place = {0};
    double largest_ha = 0;
    EACH (tract, land->tracts) climate_ha[tract->site.strata[CLIMATE]] += tract->area_ha[0];
    EACH (tract, land->tracts) {
        if (climate_ha[tract->site.strata[CLIMATE]] <= largest_ha) continue;
        largest_ha = climate_ha[tract->site.strata[CLIMATE]];
        place.site = tract->site;
    }
    place.site.strata[REGION] = (uint16_t)region;
    place.site.origin = REMAINING;
    place.site.class_index = builtin_stand_in(&model->basis, "settlement");
    return place;
}

static double *add_record(Yearbook *book, const Activity *series, int region, bool is_shared) {
    double *amounts = yearbook_blank_years(book);
    PUSH(book->arena, book->records, (Record){series, series->item, series->system, region, is_shared, amounts});
    return amounts;
}

static bool counts_in(const Filler *filler, const Activity *series, int year) {
    return !isnan(series->amounts[year]) && !waste_is_set_aside(series, year, filler->model->method->waste_basis);
}

static void add_own(Filler *filler, const Activity *series) {
    const Model *model = filler->model;
    const Activities *activities = model->basis.activities;
    double *amounts = add_record(&filler->book, series, statistic_region(model, series), false);
    for (int year = activities->earliest; year <= activities->latest; year++)
        if (counts_in(filler, series, year)) amounts[year] = statistic_amount(model, series, year);
}

static void add_rest(Filler *filler, const Statistic *statistic) {
    const Activities *activities = filler->model->basis.activities;
    double *amounts = add_record(&filler->book, statistic->first, WHOLE_AREA, true);
    for (int year = activities->earliest; year <= activities->latest; year++) {
        amounts[year] = statistic_amount(filler->model, statistic->first, year);
        for (const Activity *series = statistic->first + 1; series < statistic->end; series++)
            amounts[year] -= fmax(statistic_amount(filler->model, series, year), 0);
    }
}

static void add_shares_of_rest(Filler *filler, const Statistic *statistic) {
    Yearbook *book = &filler->book;
    const Activities *activities = book->basis->activities;
    double **of_region = NEW(book->arena, double *, book->region_count);
    for (int year = activities->earliest; year <= activities->latest; year++) {
        if (!counts_in(filler, statistic->first, year)) continue;
        statistic_share_out(statistic, book->lands, year, filler->amounts);
        for (size_t region = 0; region < book->region_count; region++) {
            if (isnan(filler->amounts[region].of_rest)) continue;
            if (!of_region[region]) of_region[region] = add_record(book, statistic->first, (int)region, true);
            of_region[region][year] = filler->amounts[region].of_rest;
        }
    }
}

static void add_records(Filler *filler, const Statistic *statistic) {
    for (const Activity *series = statistic->first; series < statistic->end; series++)
        if (series->region != WHOLE_AREA) add_own(filler, series);
    if (statistic->first->region != WHOLE_AREA) return;
    if (statistic->kind->stays_whole)
        add_rest(filler, statistic);
    else
        add_shares_of_rest(filler, statistic);
}

static void book_gap(const Yearbook *book, const Activity *series, int region, int year) {
    Entry entry = yearbook_entry(book, region, year);
    for (const int *item = series->kind->gives; *item != NO_ITEM; item++) entry_book(&entry, (Item)*item, NAN);
}

/* Waste arises everywhere and every year, while a facility may open and close. So where an activity is given by origin,
 * each region needs a figure, and no series may end before the others. */
static void book_gaps(const Filler *filler, const ActivityKind *kind, int year, Gaps *gaps) {
    const Yearbook *book = &filler->book;
    const Texts *names = &filler->model->ledger->strata[REGION];
    bool *has_figure = NEW(book->arena, bool, book->region_count);
    bool *has_ended = NEW(book->arena, bool, book->region_count);
    bool *is_covered = NEW(book->arena, bool, book->basis->activities->draws.list.count * book->region_count);
    const Activity *given = NULL;
    EACH (record, book->records) {
        if (record->series->kind != kind || isnan(record->amounts[year])) continue;
        has_figure[record->region] = true;
        is_covered[record->series->draw * book->region_count + (size_t)record->region] = true;
        if (!record->series->by_treatment && !*record->series->facility) given = record->series;
    }
    if (!given) return;
    EACH (record, book->records) {
        const Activity *series = record->series;
        if (series->kind != kind || series->by_treatment || *series->facility || !isnan(series->amounts[year]))
            continue;
        bool is_taken_over = is_covered[series->draw * book->region_count + (size_t)record->region];
        bool is_whole = text_equal(series->item, "mixed");
        has_ended[record->region] |= !is_taken_over && !is_whole && record_first_year(book, record) < year;
    }
    for (size_t region = 0; region < book->region_count; region++) {
        bool is_due = !has_figure[region] && !text_equal(names->items[region], UNASSIGNED);
        if (!has_ended[region] && !(is_due && given->region != WHOLE_AREA)) continue;
        book_gap(book, given, (int)region, year);
        gaps_add(book->arena, gaps, filler->model, region, year);
    }
}

static void mark_gaps(const Filler *filler, const ActivityKind *kind) {
    Gaps gaps = {0};
    for (int year = 1; year < filler->book.year_count; year++) book_gaps(filler, kind, year, &gaps);
    statistic_remark_on_gaps(filler->model, kind->name, &gaps);
}

static bool reckon(Filler *filler, const Statistics *statistics, bool (*reckoning)(Yearbook *book)) {
    const Model *model = filler->model;
    Yearbook *book = &filler->book;
    book->records = (Records){0};
    book->tracer = NULL;
    EACH (statistic, *statistics)
        if (statistic->kind->reckon == reckoning) add_records(filler, statistic);
    EACH (kind, model->basis.factors->catalogue->kinds) {
        if ((*kind)->reckon != reckoning) continue;
        book->lands->lookup->phase = phase_of(*kind);
        if (model->tracer && activity_gives(*kind, (int)model->tracer->item)) book->tracer = model->tracer;
        if ((*kind)->is_waste && !(*kind)->items_are_apart && !yearbook_is_trial(book)) mark_gaps(filler, *kind);
    }
    bool ok = reckoning(book);
    book->lands->lookup->trace = NULL;
    return ok;
}

static bool is_first_of_source(const Statistics *statistics, const Statistic *statistic) {
    const Statistic *first = statistics->items;
    while (first->kind->reckon != statistic->kind->reckon) first++;
    return first == statistic;
}

bool reckon_yearbooks(const Model *model, RegionLand *lands, const ItemSet *given) {
    g_autoptr(Arena) arena = arena_open();
    const Activities *activities = model->basis.activities;
    size_t region_count = model_region_count(model);
    Statistics statistics = statistics_of(model, arena);
    if (!statistics.count) return true;
    Tract *places = NEW(arena, Tract, region_count);
    for (size_t region = 0; region < region_count; region++) places[region] = place_of(model, &lands[region], region);
    int since = model->method->landfill_since;
    Filler filler = {.model = model,
                     .amounts = NEW(arena, RegionAmount, region_count),
                     .book = {.job = model->job,
                              .arena = arena,
                              .basis = &model->basis,
                              .method = model->method,
                              .earliest = MIN(activities->earliest, since ? since - model->first_year : 0),
                              .latest = activities->latest,
                              .year_count = model->year_count,
                              .region_count = region_count,
                              .lands = lands,
                              .places = places,
                              .given = given}};
    EACH (statistic, statistics)
        if (statistic->kind->reckon && is_first_of_source(&statistics, statistic))
            TRY(reckon(&filler, &statistics, statistic->kind->reckon));
    return true;
}
