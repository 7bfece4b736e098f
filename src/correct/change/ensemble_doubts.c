/* Each doubt is judged for a pair of categories in one interval, and shared among the pair's classes. The sizes are
 * toji's own, set so that the intervals hold on the labelled points and the simulations of docs/false-change.md. */
#include "correct/change/ensemble_doubts.h"

#include <math.h>

/* Where all of the mapped change is taken out, what is left may be wrong by this factor either way. Where less is
 * taken out, the factor shrinks towards 1. */
static const double MODEL_FACTOR = 2;
/* The first and the last map have a neighbour on one side only, so their false change may be this much more or less. */
static const double END_MAP_SHARE = 0.15;
/* A change that is dated within the span of two key maps may belong to another year. */
static const double DATING_FACTOR = 1.3;
/* Maps that lose less than this share of their change to the correction are unlikely to hide many more errors. */
static const double NOISY_SHARE = 0.25;

enum { OF_FITS, OF_MODEL, OF_END_MAPS, OF_CHANCE, KINDS_RAISED };

static const DoubtKind KINDS[KINDS_RAISED] = {DOUBT_FITS, DOUBT_MODEL, DOUBT_END_MAPS, DOUBT_CHANCE};

typedef struct {
    const Ensemble *ensemble;
    const MapSeries *series;
    ChangeTable mapped, plain;
    double false_swap_share;
    ChangeDoubt *doubts; /* [direction][kind] */
} Judge;

/* The key maps around an interval. */
typedef struct {
    int first_epoch, last_epoch; /* at which their first and last interval end */
} KeySpan;

static KeySpan span_around(const Ensemble *ensemble, int later_epoch) {
    int key = 1;
    while (ensemble->key_epochs[key] < later_epoch) key++;
    return (KeySpan){ensemble->key_epochs[key - 1] + 1, ensemble->key_epochs[key]};
}

static HalfWidths spread_of_fits(const Judge *judge, const ChangeSelection *pair, double mean_cells) {
    /* The plain fit's rates are not drawn together, so it alone shows how far a sudden stop may go. */
    double least_cells = fmin(selected_cells(&judge->plain, pair), mean_cells);
    double most_cells = mean_cells;
    for (int i = 0; i < ENSEMBLE_FITS; i++) {
        double cells = selected_cells(&judge->ensemble->fits[i], pair);
        least_cells = fmin(least_cells, cells);
        most_cells = fmax(most_cells, cells);
    }
    return (HalfWidths){mean_cells - least_cells, most_cells - mean_cells};
}

static ChangeSelection reverse_of(const ChangeSelection *selection, int state_count) {
    ChangeSelection reverse = {selection->first_epoch, selection->last_epoch, {0}};
    for (int from = 0; from < state_count; from++)
        selection_add(&reverse, selection->to_states[from], (uint64_t)1 << from);
    return reverse;
}

static double share_of_years(const Judge *judge, KeySpan span, int later_epoch) {
    const int *years = judge->series->years;
    return (double)(years[later_epoch] - years[later_epoch - 1]) /
           (years[span.last_epoch] - years[span.first_epoch - 1]);
}

static void judge_pair(const Judge *judge, const ChangeSelection *pair, HalfWidths *widths) {
    KeySpan span = span_around(judge->ensemble, pair->last_epoch);
    ChangeSelection over_span = *pair;
    over_span.first_epoch = span.first_epoch;
    over_span.last_epoch = span.last_epoch;
    ChangeSelection reverse_over_span = reverse_of(&over_span, judge->mapped.states->count);
    double span_cells = selected_cells(&judge->ensemble->mean, &over_span);
    double span_mapped_cells = selected_cells(&judge->mapped, &over_span);
    double corrected_share = fabs(span_mapped_cells - span_cells) / fmax(span_mapped_cells, span_cells);
    double cells = selected_cells(&judge->ensemble->mean, pair);
    double false_cells = fmax(selected_cells(&judge->mapped, pair) - cells, 0);

    widths[OF_FITS] = spread_of_fits(judge, pair, cells);
    double log_factor = log(MODEL_FACTOR);
    if (span.first_epoch < span.last_epoch) log_factor = hypot(log_factor, log(DATING_FACTOR));
    double factor = exp(sqrt(corrected_share) * log_factor);
    double swapped_cells = cells * fmin(selected_cells(&judge->ensemble->mean, &reverse_over_span) / span_cells, 1);
    double false_swap_share = judge->false_swap_share * fmin(corrected_share / NOISY_SHARE, 1);
    double below_cells = hypot(cells * (1 - 1 / factor), false_swap_share * swapped_cells);
    /* Publishers' filters hold the maps still in some years, above all in the first and the last. */
    double even_cells = span_cells * share_of_years(judge, span, pair->last_epoch);
    double misdated_cells = sqrt(corrected_share) * fmax(even_cells - cells, 0);
    widths[OF_MODEL] = (HalfWidths){fmin(below_cells, cells), (cells + misdated_cells) * factor - cells};
    bool is_at_an_end = span.first_epoch == 1 || span.last_epoch == judge->mapped.epoch_count - 1;
    double end_cells = is_at_an_end ? END_MAP_SHARE * false_cells : 0;
    widths[OF_END_MAPS] = (HalfWidths){fmin(end_cells, cells), end_cells};
    double chance_cells = Z_95 * sqrt(cells * judge->series->smallest_cells * corrected_share);
    widths[OF_CHANCE] = (HalfWidths){fmin(chance_cells, cells), chance_cells};
}

static void doubt_pair(const Judge *judge, const ChangeSelection *pair, int direction) {
    const ChangeTable *mean = &judge->ensemble->mean;
    double pair_cells = selected_cells(mean, pair);
    if (!(pair_cells > 0)) return;
    HalfWidths widths[KINDS_RAISED];
    judge_pair(judge, pair, widths);
    int epoch = pair->last_epoch;
    for (int from = 0; from < mean->states->count; from++)
        for (int to = 0; to < mean->states->count; to++) {
            if (!(pair->to_states[from] >> to & 1)) continue;
            double share = *change_cell(mean, epoch, from, to) / pair_cells;
            for (int kind = 0; kind < KINDS_RAISED; kind++) {
                const ChangeDoubt *doubt = &judge->doubts[direction * KINDS_RAISED + kind];
                *change_cell(&doubt->upward, epoch, from, to) = share * widths[kind].above_cells;
                *change_cell(&doubt->downward, epoch, from, to) = share * widths[kind].below_cells;
            }
        }
}

/* The classes' areas may be as mapped, or as far from that again. */
static void doubt_areas(Arena *arena, const Judge *judge, ChangeDoubts *doubts) {
    ChangeDoubt *doubt = doubts_add(arena, doubts, DOUBT_MODEL, &judge->mapped);
    for (int state = 0; state < judge->mapped.states->count; state++) {
        double cells = *first_map_cell(&judge->mapped, state) - *first_map_cell(&judge->plain, state);
        *first_map_cell(&doubt->upward, state) = *first_map_cell(&doubt->downward, state) = cells;
    }
}

void ensemble_doubts_add(Arena *arena, const PlainFit *plain, const Ensemble *ensemble, const LandClasses *classes,
                         ChangeDoubts *doubts) {
    g_autoptr(Arena) scratch = arena_open();
    const MapSeries *series = plain->series;
    Judge judge = {.ensemble = ensemble,
                   .series = series,
                   .mapped = change_table_mapped(scratch, series),
                   .plain = change_table_expected(series->job, scratch, &plain->model, &series->many, NULL)};
    judge.false_swap_share = fmin((double)UNSEEN_RETURN_YEARS / map_series_span_years(series), 1);
    doubt_areas(arena, &judge, doubts);
    size_t first = doubts->count;
    for (int i = 0; i < CHANGE_DIRECTIONS * KINDS_RAISED; i++)
        doubts_add(arena, doubts, KINDS[i % KINDS_RAISED], &ensemble->mean);
    judge.doubts = doubts->items + first;
    for (Category from = 0; from < CATEGORY_COUNT; from++)
        for (Category to = 0; to < CATEGORY_COUNT; to++) {
            ChangeSelection pair = {0};
            selection_add(&pair, states_of_category(series->states, classes, from),
                          states_of_category(series->states, classes, to));
            for (int epoch = 1; epoch < series->epoch_count; epoch++) {
                pair.first_epoch = pair.last_epoch = epoch;
                doubt_pair(&judge, &pair, change_direction(from, to));
            }
        }
}
