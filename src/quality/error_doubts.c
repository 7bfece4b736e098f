#include "quality/error_doubts.h"

#include "account/compute.h"
#include "base/parallel.h"
#include "correct/adjust/to_official.h"
#include "correct/adjust/to_samples.h"
#include "ledger/units.h"
#include "quality/figures.h"
#include "quality/sample_units.h"

/* Figures are nearly linear in the areas, so a part of each move is tried, which keeps the areas above 0. */
static const double TRIED_SHARE_OF_DOUBT = 0.5, TRIED_SHARE_OF_REPLICATE = 0.125;
enum { PERIOD_DRAWS = 100, MOST_REPLICATES = 512 };

/* Accounts that differ only in their land. */
typedef struct Variants {
    const Model *model;
    /* False on failure. */
    bool (*make_units)(const struct Variants *variants, Job *job, Arena *arena, size_t index, Units *units);
    size_t count, value_count;
    double *figures; /* [variant][value] */
    const MapSamples *samples;
    Units units;
} Variants;

static double *figures_of(const Variants *variants, size_t index) {
    return variants->figures + index * variants->value_count;
}

static bool account_for_variant(void *state, int worker, size_t index) {
    (void)worker;
    g_autoptr(Arena) arena = arena_open();
    const Variants *variants = state;
    Job *job = job_aside(variants->model->job, arena);
    Units units;
    TRY(variants->make_units(variants, job, arena, index, &units));
    Model model = model_of_units(variants->model, units);
    model.job = job;
    model.without_matrices = true;
    model.basis.remarks = NULL;
    Account account;
    TRY(account_compute(&model, arena, NULL, NULL, NULL, &account));
    account_figures(&account, figures_of(variants, index));
    return true;
}

static bool account_for_all(Arena *arena, Variants *variants) {
    variants->value_count = (size_t)variants->model->year_count * FIGURE_COUNT;
    variants->figures = NEW(arena, double, variants->count * variants->value_count);
    return parallel_for(variants->model->job, N_("uncertainty"), variants->count, account_for_variant, variants);
}

/* A variant's figures less the central ones, times `scale`, are the half-widths. */
static ErrorDoubt doubt_of(const Variants *variants, size_t index, DoubtKind kind, const double *central,
                           double scale) {
    double *figures = figures_of(variants, index);
    for (size_t value = 0; value < variants->value_count; value++)
        figures[value] = scale * (figures[value] - central[value]);
    return (ErrorDoubt){kind, figures};
}

/* The last variant has no doubt. */
static bool move_by_doubt(const Variants *variants, Job *job, Arena *arena, size_t index, Units *units) {
    const MapError *map_error = variants->model->correction->map_error;
    const ChangeDoubt *doubt = index < map_error->doubts.count ? &map_error->doubts.items[index] : NULL;
    ErrorModel moved;
    TRY(map_error_moved(job, arena, map_error, doubt, TRIED_SHARE_OF_DOUBT, &moved));
    Posterior posterior = map_error->posterior;
    posterior.chain = chain_make(arena, &moved);
    *units = true_units_of_sample(variants->model, &posterior, arena);
    return true;
}

bool doubts_of_map_error(const Model *sampled, Arena *arena, ErrorDoubts *doubts) {
    const ChangeDoubts *of_change = &sampled->correction->map_error->doubts;
    Variants variants = {.model = sampled, .make_units = move_by_doubt, .count = of_change->count + 1};
    TRY(account_for_all(arena, &variants));
    const double *central = figures_of(&variants, of_change->count);
    for (size_t i = 0; i < of_change->count; i++)
        PUSH(arena, *doubts, doubt_of(&variants, i, of_change->items[i].kind, central, 1 / TRIED_SHARE_OF_DOUBT));
    return true;
}

static bool adjust_to_draw(const Variants *variants, Job *job, Arena *arena, size_t index, Units *units) {
    (void)job;
    const Model *model = variants->model;
    Random random = random_stream(0, index);
    LandSet set = land_set_make(arena, model->ledger);
    TRY(land_set_gather(&set, &model->units, NULL));
    const char *place = model->method->tables[TABLES_SAMPLES].items->name;
    TRY(adjust_to_samples(&set, variants->samples, (SampleAdjustment){place, &random, .spares_unmapped = true}));
    *units = land_set_units(&set, arena, false);
    return true;
}

bool doubts_of_sampled_periods(const Model *sampled, const MapSamples *samples, Arena *arena, ErrorDoubts *doubts) {
    Variants variants = {.model = sampled, .make_units = adjust_to_draw, .count = PERIOD_DRAWS, .samples = samples};
    TRY(account_for_all(arena, &variants));
    double *mean = NEW(arena, double, variants.value_count);
    for (size_t i = 0; i < PERIOD_DRAWS; i++)
        for (size_t value = 0; value < variants.value_count; value++)
            mean[value] += figures_of(&variants, i)[value] / PERIOD_DRAWS;
    for (size_t i = 0; i < PERIOD_DRAWS; i++)
        PUSH(arena, *doubts, doubt_of(&variants, i, DOUBT_LABELS, mean, Z_95 / sqrt(PERIOD_DRAWS - 1)));
    return true;
}

/* Official totals take away part of the points' error, so each replicate is made to meet them too. */
static bool adjust_again(const Model *model, Job *job, Arena *arena, Units *units) {
    Ledger *ledger = arena_take(arena, g_memdup2(model->ledger, sizeof *ledger));
    ledger->job = job;
    LandSet set = land_set_make(arena, ledger);
    TRY(land_set_gather(&set, units, NULL));
    TRY(adjust_to_official(&set, model->method));
    *units = land_set_units(&set, arena, false);
    return true;
}

/* The last variant has the units as they are. */
static bool replicate_points(const Variants *variants, Job *job, Arena *arena, size_t index, Units *units) {
    const PointSample *points = variants->model->ledger->points;
    size_t replicate_count = variants->count - 1;
    *units = (Units){0};
    EACH (unit, variants->units) PUSH(arena, *units, *unit);

    double *change_ha = NEW(arena, double, points->design.groups.count);
    if (index < replicate_count) design_replicate(&points->design, index, replicate_count, change_ha);
    for (size_t i = 0; i < points->design.groups.count; i++)
        units->items[points->units[i]].area_ha += TRIED_SHARE_OF_REPLICATE * change_ha[i];
    return variants->model->method->adjust != ADJUST_OFFICIAL || adjust_again(variants->model, job, arena, units);
}

bool doubts_of_points(const Model *model, Arena *arena, ErrorDoubts *doubts) {
    const Ledger *ledger = model->ledger;
    size_t replicate_count = 1;
    while (replicate_count < MIN(ledger->points->design.groups.count, MOST_REPLICATES)) replicate_count *= 2;
    Variants variants = {.model = model, .make_units = replicate_points, .count = replicate_count + 1};
    TRY(ledger_get_all_units(ledger, arena, &variants.units));
    TRY(account_for_all(arena, &variants));
    const double *central = figures_of(&variants, replicate_count);
    double scale = Z_95 / TRIED_SHARE_OF_REPLICATE / sqrt((double)replicate_count);
    for (size_t i = 0; i < replicate_count; i++)
        PUSH(arena, *doubts, doubt_of(&variants, i, DOUBT_POINTS, central, scale));
    return true;
}
