#include "survey/align/align.h"

#include "base/text.h"
#include "ledger/ledger.h"
#include "survey/align/comparison.h"
#include "survey/align/detect.h"
#include "survey/align/offset_field.h"

#include <stdlib.h>

/* Beyond this many probes in all layers together, only a spread of windows is measured. */
static const double MOST_PROBES = 3e6;

typedef struct {
    Job *job;
    Arena *arena;
    Stack *stack;
    Windows windows;
    size_t window_count;
    Comparisons chain; /* as the maps lay, outwards from the reference */
    Table *table;
} Aligner;

static const Layer *reference_of(const Stack *stack) {
    EACH (layer, stack->layers)
        if (layer->spec->role == ROLE_ALIGNMENT) return layer;
    return stack_first_source(stack, stack->project->alignment.epoch);
}

/* Returns what the next epoch outwards is matched against. Polygons stay where they are, so they lead nothing. */
static const Layer *link_epoch(Aligner *aligner, int epoch, const Layer *against) {
    const Layer *first = stack_first_source(aligner->stack, epoch);
    for (size_t i = aligner->stack->layers.count; i-- > 0;) {
        const Layer *layer = &aligner->stack->layers.items[i];
        if (layer->spec->role == ROLE_EPOCH && layer->spec->epoch == epoch && layer != against)
            PUSH(aligner->arena, aligner->chain, (Comparison){.layer = layer, .against = against});
    }
    return first && !first->polygons ? first : against;
}

static void link_chain(Aligner *aligner, const Layer *reference) {
    const Project *project = aligner->stack->project;
    const Layer *middle = link_epoch(aligner, project->alignment.epoch, reference);
    const Layer *against = middle;
    for (int epoch = project->alignment.epoch - 1; epoch >= 0; epoch--) against = link_epoch(aligner, epoch, against);
    against = middle;
    for (int epoch = project->alignment.epoch + 1; epoch < (int)project->years.count; epoch++)
        against = link_epoch(aligner, epoch, against);
}

static bool measure(const Aligner *aligner, Arena *arena, Comparison *comparisons, size_t count, MatchDepth depth) {
    return comparisons_measure(aligner->job, arena, aligner->stack, comparisons, count, &aligner->windows, 0,
                               aligner->window_count, depth);
}

static bool is_displaced(const Aligner *aligner, const Comparison *comparison, size_t file) {
    Matches matches = comparison_of_file(comparison, file);
    return matches_vet(matches.items, matches.count, comparison_reach(aligner->stack, comparison, file));
}

static bool is_measured(const Comparison *comparison, size_t file) {
    Matches matches = comparison_of_file(comparison, file);
    EACH (match, matches)
        if (match->found) return true;
    return false;
}

static bool about_the_same(Box a, Box b) {
    double slack = 0.01 * box_longer_side(a);
    return box_holds(box_grow(a, slack, slack), b) && box_holds(box_grow(b, slack, slack), a);
}

/* The neighbour's file of the same ground, or -1. */
static int twin_of(const Comparison *comparison, size_t file) {
    const LayerFiles *others = &comparison->against->files;
    for (size_t other = 0; other < others->count; other++)
        if (about_the_same(comparison->layer->files.items[file].grid_box, others->items[other].grid_box))
            return (int)other;
    return -1;
}

/* A file that lay just as its twin did takes the twin's moves. Moves of its own would differ from those here and there,
 * and show change where there was none. */
static bool find_moves(const Aligner *aligner, const Comparison *as_given, const OffsetField **moves) {
    g_autoptr(Arena) arena = arena_open();
    const Layer *against = as_given->against;
    Comparison again = {.layer = as_given->layer, .against = against};
    const Comparison *deciding = against->moves ? NULL : as_given;
    for (size_t file = 0; file < as_given->layer->files.count; file++) {
        int twin = against->moves ? twin_of(as_given, file) : -1;
        if (twin >= 0 && is_measured(as_given, file) && !is_displaced(aligner, as_given, file)) {
            moves[file] = against->moves[twin];
            continue;
        }
        if (!deciding) {
            TRY(measure(aligner, arena, &again, 1, MATCH_SEARCH));
            deciding = &again;
        }
        if (!is_displaced(aligner, deciding, file)) continue;
        Matches matches = comparison_of_file(deciding, file);
        Window reach = comparison_reach(aligner->stack, deciding, file);
        moves[file] = offset_field_make(aligner->job->arena, matches.items, matches.count, reach);
    }
    return true;
}

static bool move_layer(const Aligner *aligner, const Comparison *as_given) {
    Layer *layer = &aligner->stack->layers.items[as_given->layer - aligner->stack->layers.items];
    const OffsetField **moves = NEW(aligner->job->arena, const OffsetField *, layer->files.count);
    TRY(find_moves(aligner, as_given, moves));
    for (size_t file = 0; file < layer->files.count; file++)
        if (moves[file]) layer->moves = moves;
    return true;
}

typedef struct {
    Metres mean;
    double largest_m, moved_share;
} Moved;

/* Over the land that the file shares with its neighbour. */
static Moved moves_made(const Grid *grid, const OffsetField *field, Matches matches) {
    Moved moved = {0};
    double cells = 0;
    EACH (match, matches) cells += match->compared_cells;
    for (size_t i = 0; field && i < matches.count; i++) {
        const Match *match = &matches.items[i];
        CellMove move = offset_field_at(field, match->x + PROBE_SIDE / 2, match->y + PROBE_SIDE / 2);
        Metres metres = move_in_metres(grid, match->y, move.east, move.south);
        double share = match->compared_cells / cells;
        moved.mean.east_m += share * metres.east_m;
        moved.mean.north_m += share * metres.north_m;
        moved.largest_m = fmax(moved.largest_m, hypot(metres.east_m, metres.north_m));
        if (move.east || move.south) moved.moved_share += share;
    }
    return moved;
}

static double agreement_of(Matches matches) {
    double compared = 0;
    double differing = 0;
    EACH (match, matches) {
        compared += match->compared_cells;
        differing += match->differing_cells;
    }
    return compared > 0 ? 1 - differing / compared : NAN;
}

static double year_of(const Stack *stack, const Layer *layer) {
    return layer->spec->role == ROLE_EPOCH ? (double)stack->project->years.items[layer->spec->epoch] : NAN;
}

static const char *file_name(Arena *arena, const Layer *layer, size_t file) {
    return arena_take(arena, g_filename_display_basename(layer->files.items[file].path));
}

/* Centimetres are as much as a mean of whole cells can tell. */
static double rounded_m(double metres) {
    return round(100 * metres) / 100 + 0.0;
}

static void add_file_row(const Aligner *aligner, const Comparison *before, const Comparison *after, size_t file) {
    const Layer *layer = before->layer;
    const OffsetField *field = layer->moves ? layer->moves[file] : NULL;
    Moved moved = moves_made(&aligner->stack->grid, field, comparison_of_file(after, file));
    const char *outcome = is_measured(before, file) ? "in_place" : "not_measured";
    if (field) outcome = ALIGNMENT_MOVED;
    if (layer->polygons) outcome = "polygons";
    ADD_ROW(aligner->table, TEXT(layer->spec->title), NUMBER(year_of(aligner->stack, layer)),
            TEXT(file_name(aligner->table->arena, layer, file)), TEXT(outcome), TEXT(before->against->spec->title),
            NUMBER(rounded_m(moved.mean.east_m)), NUMBER(rounded_m(moved.mean.north_m)),
            NUMBER(rounded_m(moved.largest_m)), NUMBER(moved.moved_share),
            NUMBER(agreement_of(comparison_of_file(before, file))),
            NUMBER(agreement_of(comparison_of_file(after, file))));
}

static void warn_of_unmeasured(const Aligner *aligner, const Comparison *before) {
    const Layer *layer = before->layer;
    Texts paths = {0};
    for (size_t file = 0; !layer->polygons && file < layer->files.count; file++) {
        bool moved = layer->moves && layer->moves[file];
        bool differs = agreement_of(comparison_of_file(before, file)) < 1;
        if (differs && !moved && !is_measured(before, file)) PUSH(aligner->arena, paths, layer->files.items[file].path);
    }
    if (paths.count)
        job_warn(aligner->job, ALL_THE_CHANGE, "map_not_aligned",
                 "%s (%s) was not aligned: it shares too few edges with %s, or lies more than %d cells from it. If you "
                 "know its offset, give it `shift: [east, north]`",
                 text_some(aligner->arena, &paths, 3), layer->spec->title, before->against->spec->title,
                 MOST_OFFSET_CELLS);
}

static void warn_of_displaced_polygons(const Aligner *aligner, const Comparison *after) {
    if (!after->layer->polygons || !is_displaced(aligner, after, 0)) return;
    const OffsetField *field = offset_field_make(aligner->arena, after->matches.items, after->matches.count,
                                                 grid_window(&aligner->stack->grid));
    Moved moved = moves_made(&aligner->stack->grid, field, after->matches);
    job_warn(aligner->job, ALL_THE_CHANGE, "polygons_not_aligned",
             "%s (%s) is displaced from %s, and `align: auto` moves no polygons. Name them under `align_to:`, or give "
             "them `shift: [%.0f, %.0f]`",
             layer_path(aligner->arena, after->layer), after->layer->spec->title, after->against->spec->title,
             moved.mean.east_m, moved.mean.north_m);
}

static bool describe_outcome(const Aligner *aligner) {
    Comparisons changed = {0};
    EACH (before, aligner->chain)
        if (before->layer->moves || before->against->moves)
            PUSH(aligner->arena, changed, (Comparison){.layer = before->layer, .against = before->against});
    MatchDepth depth = MATCH_COUNT;
    EACH (comparison, changed)
        if (comparison->layer->polygons) depth = MATCH_SEARCH;
    if (changed.count) TRY(measure(aligner, aligner->arena, changed.items, changed.count, depth));
    EACH (before, aligner->chain) {
        const Comparison *after = before;
        EACH (comparison, changed)
            if (comparison->layer == before->layer) after = comparison;
        for (size_t file = 0; file < comparison_file_count(before); file++) add_file_row(aligner, before, after, file);
        warn_of_unmeasured(aligner, before);
        warn_of_displaced_polygons(aligner, after);
    }
    return true;
}

static void drop_reference_layer(Stack *stack) {
    size_t kept = 0;
    EACH (layer, stack->layers)
        if (layer->spec->role != ROLE_ALIGNMENT) stack->layers.items[kept++] = *layer;
    stack->layers.count = kept;
}

static bool align_layers(Job *job, Stack *stack, const Layer *reference, Table *table) {
    g_autoptr(Arena) arena = arena_open();
    Aligner aligner = {.job = job, .arena = arena, .stack = stack, .windows = windows_choose(stack), .table = table};
    link_chain(&aligner, reference);
    double probes_a_window = (double)aligner.windows.width * aligner.windows.height / (PROBE_SIDE * PROBE_SIDE);
    double affordable = MOST_PROBES / probes_a_window / (double)MAX(aligner.chain.count, 1);
    aligner.window_count = MIN(aligner.windows.count, (size_t)affordable + 1);
    TRY(measure(&aligner, arena, aligner.chain.items, aligner.chain.count, MATCH_SEARCH));
    EACH (comparison, aligner.chain)
        if (!comparison->layer->polygons) TRY(move_layer(&aligner, comparison));
    TRY(describe_outcome(&aligner));
    drop_reference_layer(stack);
    return true;
}

static void add_shift_rows(const Stack *stack, Table *table) {
    EACH (layer, stack->layers) {
        const LayerSpec *spec = layer->spec;
        if (!layer_spec_is_shifted(spec)) continue;
        for (size_t file = 0; file < layer->files.count; file++)
            ADD_ROW(table, TEXT(spec->title), NUMBER(year_of(stack, layer)), TEXT(file_name(table->arena, layer, file)),
                    TEXT(ALIGNMENT_SHIFTED), TEXT(""), NUMBER(spec->shift_east_m), NUMBER(spec->shift_north_m),
                    NUMBER(rounded_m(hypot(spec->shift_east_m, spec->shift_north_m))), NUMBER(1), NUMBER(NAN),
                    NUMBER(NAN));
    }
}

Table *stack_align(Job *job, Stack *stack) {
    Table *table = table_open(job->arena, ALIGNMENT_COLUMNS);
    add_shift_rows(stack, table);
    /* `toji check` goes on without a layer that it has refused. */
    const Layer *reference = reference_of(stack);
    if (stack->project->alignment.automatic && reference) TRY(align_layers(job, stack, reference, table));
    table_sort(table, 1);
    return table;
}

Table *stack_align_or_warn(Job *job, Stack *stack) {
    Messages findings = {0};
    if (!stack->project->alignment.automatic && !job->quiet) TRY(stack_find_displacements(job, stack, &findings));
    EACH (finding, findings) {
        Message warning = message_with_cure(job->arena, finding, _("Set `align: auto` in the project"));
        job_pass_on(job, &warning);
    }
    return stack_align(job, stack);
}
