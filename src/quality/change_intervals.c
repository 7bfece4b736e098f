#include "quality/change_intervals.h"

#include "ledger/units.h"
#include "quality/intensity.h"

#define COLUMNS "#from_year,#to_year,from_category,to_category,#area_ha,#low_ha,#high_ha"

/* In place of a category: all the others. */
enum { ANY = CATEGORY_COUNT };

typedef struct {
    int from, to; /* categories, or ANY */
} ChangeKind;

static bool includes(ChangeKind change, Category from, Category to) {
    return from != to && (change.from == ANY || change.from == (int)from) && (change.to == ANY || change.to == (int)to);
}

/* All that is known of the change between two maps. */
typedef struct {
    int from_year, to_year, to_epoch;
    double z;
    const Interval *accounted; /* NULL if the period has maps within it */
    bool is_corrected;         /* so that the account's areas are the estimate, and not those of the points */
    const MapSample *sample;   /* any of these three may be NULL */
    const MapError *map_error;
    const PointSample *points;
    const uint8_t *point_categories; /* [epoch][group of points] */
} Period;

static double interval_ha(const Interval *interval, ChangeKind change) {
    double area_ha = 0;
    for (Category from = 0; from < CATEGORY_COUNT; from++)
        for (Category to = 0; to < CATEGORY_COUNT; to++)
            if (includes(change, from, to)) area_ha += interval->area_ha[from][to];
    return area_ha;
}

static AreaInterval by_sample(const Period *period, ChangeKind change) {
    const MapSample *sample = period->sample;
    g_autoptr(Arena) arena = arena_open();
    double *is_counted = NEW(arena, double, sample->stratum_of_label.count);
    for (size_t label = 0; label < sample->stratum_of_label.count; label++) {
        StratumEnds ends = sample_label_ends(sample, label);
        is_counted[label] = includes(change, sample_category(sample, ends.from), sample_category(sample, ends.to));
    }
    return adjusted_interval(&sample->matrix, is_counted, period->z);
}

static AreaInterval by_points(const Period *period, ChangeKind change) {
    size_t count = period->points->design.groups.count;
    const uint8_t *later = period->point_categories + (size_t)period->to_epoch * count;
    const uint8_t *earlier = later - count;
    g_autoptr(Arena) arena = arena_open();
    double *is_counted = NEW(arena, double, count);
    for (size_t i = 0; i < count; i++) is_counted[i] = includes(change, earlier[i], later[i]);
    return design_interval(&period->points->design, is_counted, period->z);
}

static AreaInterval by_maps(const Period *period, ChangeKind change, double area_ha) {
    const MapError *map_error = period->map_error;
    const States *states = map_error->series.states;
    const LandClasses *classes = &map_error->ledger->classes;
    ChangeSelection selection = {period->to_epoch, period->to_epoch, {0}};
    double land_ha = 0;
    for (Category from = 0; from < CATEGORY_COUNT; from++) {
        if (change.from == ANY || change.from == (int)from)
            land_ha += row_sum(period->accounted->area_ha[from], CATEGORY_COUNT);
        for (Category to = 0; to < CATEGORY_COUNT; to++)
            if (includes(change, from, to))
                selection_add(&selection, states_of_category(states, classes, from),
                              states_of_category(states, classes, to));
    }
    HalfWidths widths = doubts_half_widths(&map_error->doubts, &selection, area_ha / map_error->series.cell_ha);
    double cell_ha = map_error->series.cell_ha;
    double of_95 = period->z / Z_95;
    double low_ha = area_ha > 0 ? area_ha * pow(fmax(1 - cell_ha * widths.below_cells / area_ha, 0), of_95) : 0;
    double high_ha = fmin(area_ha + of_95 * cell_ha * widths.above_cells, fmax(land_ha, area_ha));
    return (AreaInterval){area_ha, low_ha, high_ha};
}

/* A sum is never less than one of its parts. */
static AreaInterval sum_by_maps(const Period *period, ChangeKind change, double area_ha) {
    AreaInterval sum = by_maps(period, change, area_ha);
    for (int from = 0; from < CATEGORY_COUNT; from++)
        for (int to = 0; to < CATEGORY_COUNT; to++) {
            if (!includes(change, (Category)from, (Category)to)) continue;
            AreaInterval part = by_maps(period, (ChangeKind){from, to}, period->accounted->area_ha[from][to]);
            sum.low_ha = fmax(sum.low_ha, part.low_ha);
        }
    return sum;
}

static IntervalBasis basis_of(const Period *period) {
    if (period->sample || period->points) return RESTS_ON_POINTS;
    return period->map_error ? RESTS_ON_MAPS : RESTS_ON_NOTHING;
}

static AreaInterval estimate(const Period *period, ChangeKind change) {
    double accounted_ha = period->accounted ? interval_ha(period->accounted, change) : NAN;
    if (basis_of(period) == RESTS_ON_NOTHING) return (AreaInterval){accounted_ha, NAN, NAN};
    if (basis_of(period) == RESTS_ON_MAPS) return sum_by_maps(period, change, accounted_ha);
    AreaInterval sampled = period->sample ? by_sample(period, change) : by_points(period, change);
    if (!period->is_corrected) return sampled;
    return (AreaInterval){accounted_ha, fmin(sampled.low_ha, accounted_ha), fmax(sampled.high_ha, accounted_ha)};
}

static const char *name_of(int category) {
    return category == ANY ? "any" : CATEGORY_NAMES[category];
}

/* `categories` has a bit for each that some land has. */
static void add_period(Table *table, const Period *period, unsigned categories) {
    categories |= IN(ANY);
    for (int from = 0; from <= ANY; from++)
        for (int to = 0; to <= ANY; to++) {
            if (!(categories & IN(from)) || !(categories & IN(to)) || (from == to && from != ANY)) continue;
            AreaInterval area = estimate(period, (ChangeKind){from, to});
            ADD_ROW(table, NUMBER(period->from_year), NUMBER(period->to_year), TEXT(name_of(from)), TEXT(name_of(to)),
                    NUMBER(area.area_ha), NUMBER(area.low_ha), NUMBER(area.high_ha));
        }
}

static unsigned categories_of_samples(const MapSamples *samples) {
    unsigned categories = 0;
    EACH (sample, *samples)
        for (size_t label = 0; label < sample->stratum_of_label.count; label++) {
            StratumEnds ends = sample_label_ends(sample, label);
            categories |= IN(sample_category(sample, ends.from)) | IN(sample_category(sample, ends.to));
        }
    return categories;
}

static Period period_of_sample(const MapSample *sample, double z) {
    return (Period){.from_year = sample->matrix.from_year, .to_year = sample->matrix.to_year, .z = z, .sample = sample};
}

Table *change_intervals_of_samples(Arena *arena, const MapSamples *samples, double confidence_pct) {
    Table *table = table_open(arena, COLUMNS);
    EACH (sample, *samples) {
        Period period = period_of_sample(sample, z_of_confidence(confidence_pct));
        if (sample_is_of_change(sample)) add_period(table, &period, categories_of_samples(samples));
    }
    return table;
}

/* Gaps are bridged, as in the account. */
static const uint8_t *categories_of_points(const Ledger *ledger, Arena *arena, unsigned *categories) {
    Units units;
    TRY(ledger_get_all_units(ledger, arena, &units));
    size_t count = ledger->points->design.groups.count;
    uint8_t *by_epoch = NEW(arena, uint8_t, ledger->years.count * count);
    for (size_t i = 0; i < count; i++) {
        uint8_t bridged[MAX_EPOCHS];
        history_bridge(units.items[ledger->points->units[i]].history, (int)ledger->years.count, bridged);
        for (size_t epoch = 0; epoch < ledger->years.count; epoch++) {
            Category category = ledger->classes.items[bridged[epoch]].category;
            by_epoch[epoch * count + i] = (uint8_t)category;
            *categories |= IN(category);
        }
    }
    return by_epoch;
}

static unsigned categories_of_intervals(const Interval *intervals, size_t count) {
    unsigned categories = 0;
    for (size_t i = 0; i < count; i++)
        for (Category from = 0; from < CATEGORY_COUNT; from++)
            for (Category to = 0; to < CATEGORY_COUNT; to++)
                if (intervals[i].area_ha[from][to] > 0) categories |= IN(from) | IN(to);
    return categories;
}

static LatestChange latest_change(const Period *last, const Interval *mapped) {
    static const double WIDE_RATIO = 2;
    ChangeKind change = {FOREST, ANY};
    if (interval_ha(mapped, change) <= 0 && estimate(last, change).area_ha <= 0) change.from = ANY;
    AreaInterval area = estimate(last, change);
    return (LatestChange){.is_forest_loss = change.from == FOREST,
                          .from_year = last->from_year,
                          .to_year = last->to_year,
                          .area = area,
                          .mapped_ha = interval_ha(mapped, change),
                          .basis = basis_of(last),
                          .is_wide = area.high_ha > WIDE_RATIO * area.low_ha && area.high_ha >= 1};
}

bool change_intervals_make(const Account *account, const MapSamples *samples, Arena *arena,
                           ChangeIntervals *intervals) {
    g_autoptr(Arena) scratch = arena_open();
    const Model *model = account->model;
    const Ledger *ledger = model->ledger;
    Period period = {.z = z_of_confidence(model->method->confidence_pct),
                     .is_corrected = correction_alters_matrices(model->correction),
                     .map_error = model->correction->map_error,
                     .points = ledger->points};
    *intervals = (ChangeIntervals){0};
    if (model->net_areas || !(period.is_corrected || samples->count || period.points)) return true;
    const Interval *mapped = account_intervals(account, AS_MAPPED, scratch);
    const Interval *accounted = account_intervals(account, AS_ACCOUNTED, scratch);
    size_t count = ledger->years.count - 1;
    unsigned categories = categories_of_samples(samples) | categories_of_intervals(accounted, count);
    if (period.points) {
        period.point_categories = categories_of_points(ledger, scratch, &categories);
        TRY(period.point_categories);
    }
    intervals->table = table_open(arena, COLUMNS);
    for (period.to_epoch = 1; period.to_epoch <= (int)count; period.to_epoch++) {
        period.from_year = ledger->years.items[period.to_epoch - 1];
        period.to_year = ledger->years.items[period.to_epoch];
        period.accounted = &accounted[period.to_epoch - 1];
        period.sample = NULL;
        EACH (sample, *samples)
            if (sample->matrix.from_year == period.from_year && sample->matrix.to_year == period.to_year)
                period.sample = sample;
        add_period(intervals->table, &period, categories);
        if (period.to_epoch == (int)count) intervals->latest = latest_change(&period, &mapped[count - 1]);
    }
    EACH (sample, *samples) {
        Period longer = period_of_sample(sample, period.z);
        if (sample->strata.to_epoch > sample->strata.from_epoch + 1) add_period(intervals->table, &longer, categories);
    }
    return true;
}
