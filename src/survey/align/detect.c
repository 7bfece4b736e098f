#include "survey/align/detect.h"

#include "base/text.h"
#include "survey/align/comparison.h"
#include "survey/align/offset_field.h"

/* The first look decodes this share of the windows, or so many cells of all maps together if that is more. Where it
 * sees a displacement, a second takes more windows to measure it. */
static const double FIRST_LOOK_SHARE = 0.01, FIRST_LOOK_CELLS = 16e6, SECOND_LOOK_SHARE = 0.04;
enum { LEAST_WINDOWS = 2, MOST_ROUNDS = 6, SECOND_LOOK_WINDOWS = 96, MOST_FILES_NAMED = 3 };

Comparisons neighbours_in_time(Arena *arena, const Stack *stack) {
    Comparisons comparisons = {0};
    int last_epoch = (int)stack->project->years.count - 1;
    for (size_t i = stack->layers.count; i-- > 0;) {
        const Layer *layer = &stack->layers.items[i];
        int epoch = layer->spec->epoch;
        if (layer->spec->role != ROLE_EPOCH || layer == stack_first_source(stack, last_epoch)) continue;
        const Layer *against = stack_first_source(stack, epoch == last_epoch ? epoch - 1 : epoch + 1);
        if (against) PUSH(arena, comparisons, (Comparison){.layer = layer, .against = against});
    }
    return comparisons;
}

static size_t found_count(const Comparisons *comparisons) {
    size_t found = 0;
    EACH (comparison, *comparisons)
        EACH (match, comparison->matches) found += match->found;
    return found;
}

/* Goes on to more windows while those so far held mostly sea, or nothing to match. */
static bool take_first_look(Job *job, Arena *arena, const Stack *stack, Comparisons *comparisons) {
    Windows windows = windows_choose(stack);
    double window_cells = (double)windows.width * windows.height * (double)(comparisons->count + 1);
    double wanted = fmax(FIRST_LOOK_SHARE * (double)windows.count, FIRST_LOOK_CELLS / window_cells);
    size_t each_round = MAX((size_t)wanted, LEAST_WINDOWS);
    windows.corner_only = 4 * each_round < windows.count;
    size_t done = 0;
    for (int round = 0; round < MOST_ROUNDS && done < windows.count; round++) {
        size_t end = MIN(done + each_round, windows.count);
        TRY(comparisons_measure(job, arena, stack, comparisons->items, comparisons->count, &windows, done, end,
                                MATCH_SCREEN));
        done = end;
        if (found_count(comparisons) >= 4 * each_round * comparisons->count) break;
    }
    return true;
}

typedef struct {
    Texts paths;
    size_t match_count;
    Metres mean;
    double largest_m, mended_cells, differing_cells;
} Displacement;

static void add_match(const Grid *grid, const Match *match, Displacement *displacement) {
    Metres move = move_in_metres(grid, match->y, match->east, match->south);
    double count = (double)++displacement->match_count;
    displacement->mean.east_m += (move.east_m - displacement->mean.east_m) / count;
    displacement->mean.north_m += (move.north_m - displacement->mean.north_m) / count;
    displacement->largest_m = fmax(displacement->largest_m, hypot(move.east_m, move.north_m));
}

static const char *sheet_name(Arena *arena, const LayerFile *file) {
    return file->member ? arena_take(arena, g_build_filename(file->path, file->member, NULL)) : file->path;
}

/* Of the comparison's files from `first` up to `end`, those that are displaced. */
static Displacement displacement_of(Arena *arena, const Stack *stack, const Comparison *comparison, size_t first,
                                    size_t end) {
    Displacement displacement = {0};
    for (size_t file = first; file < end; file++) {
        Matches matches = comparison_of_file(comparison, file);
        if (!matches_vet(matches.items, matches.count, comparison_reach(stack, comparison, file))) continue;
        const Layer *layer = comparison->layer;
        PUSH(arena, displacement.paths,
             layer->polygons ? layer_path(arena, layer) : sheet_name(arena, &layer->files.items[file]));
        EACH (match, matches) {
            displacement.mended_cells += match->mended_cells;
            displacement.differing_cells += match->differing_cells;
            if (match->displaced) add_match(&stack->grid, match, &displacement);
        }
    }
    return displacement;
}

/* Where the map lies is the opposite of the move that would mend it. */
static const char *whereabouts(Arena *arena, Metres move) {
    double east_m = fabs(move.east_m);
    double north_m = fabs(move.north_m);
    return say(arena, "%s and %s",
               move.east_m > 0 ? say(arena, "%.0f m west", east_m) : say(arena, "%.0f m east", east_m),
               move.north_m > 0 ? say(arena, "%.0f m south", north_m) : say(arena, "%.0f m north", north_m));
}

typedef struct {
    Arena *arena;
    const Stack *stack;
    double ha_per_cell; /* that a cell of the sample stands for */
    Messages *findings;
} Findings;

static void add_finding(const Findings *out, const Comparison *comparison, const Displacement *displacement) {
    Arena *arena = out->arena;
    const char *of_polygons = "";
    if (comparison->layer->polygons)
        of_polygons = say(arena, ". Polygons move only by `shift: [%.0f, %.0f]`, but may be named under `align_to:`",
                          displacement->mean.east_m, displacement->mean.north_m);
    PUSH(arena, *out->findings,
         message_make(
             arena, CHANGED_HA(displacement->mended_cells * out->ha_per_cell), "map_displaced",
             "%s (%s) is displaced from %s: it lies about %s of it, and up to %.0f m away. That causes about %s ha "
             "of the %s ha that change class between the two there%s",
             text_some(arena, &displacement->paths, MOST_FILES_NAMED), comparison->layer->spec->title,
             comparison->against->spec->title, whereabouts(arena, displacement->mean), displacement->largest_m,
             text_amount(arena, round(displacement->mended_cells * out->ha_per_cell)),
             text_amount(arena, round(displacement->differing_cells * out->ha_per_cell)), of_polygons));
}

/* Sheets may lie in opposite directions, so each of a few gets its own finding. */
static void add_findings(const Findings *out, const Comparison *comparison) {
    size_t file_count = comparison_file_count(comparison);
    Displacement all = displacement_of(out->arena, out->stack, comparison, 0, file_count);
    if (all.paths.count > MOST_FILES_NAMED) {
        add_finding(out, comparison, &all);
        return;
    }
    for (size_t file = 0; file < file_count; file++) {
        Displacement own = displacement_of(out->arena, out->stack, comparison, file, file + 1);
        if (own.paths.count) add_finding(out, comparison, &own);
    }
}

bool displacements_confirm(Job *job, const Stack *stack, const Comparisons *first_look, Messages *findings) {
    g_autoptr(Arena) arena = arena_open();
    Comparisons suspects = {0};
    EACH (comparison, *first_look)
        if (displacement_of(arena, stack, comparison, 0, comparison_file_count(comparison)).paths.count)
            PUSH(arena, suspects, (Comparison){.layer = comparison->layer, .against = comparison->against});
    if (!suspects.count) return true;

    const Grid *grid = &stack->grid;
    Windows windows = windows_choose(stack);
    size_t wanted = MAX(SECOND_LOOK_WINDOWS, (size_t)(SECOND_LOOK_SHARE * (double)windows.count));
    size_t window_count = MIN(windows.count, wanted);
    TRY(comparisons_measure(job, arena, stack, suspects.items, suspects.count, &windows, 0, window_count,
                            MATCH_SEARCH));
    double cell_m2 = area_gauge_cell_m2(area_gauge_open(arena, &stack->area), grid->columns / 2.0, grid->rows / 2.0);
    Findings out = {job->arena, stack, cell_m2 / 1e4 * (double)windows.count / (double)window_count, findings};
    for (size_t i = suspects.count; i-- > 0;) add_findings(&out, &suspects.items[i]);
    return true;
}

bool stack_find_displacements(Job *job, const Stack *stack, Messages *findings) {
    g_autoptr(Arena) arena = arena_open();
    Comparisons comparisons = neighbours_in_time(arena, stack);
    TRY(take_first_look(job, arena, stack, &comparisons));
    return displacements_confirm(job, stack, &comparisons, findings);
}
