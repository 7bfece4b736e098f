#include "survey/layers/layer_receipt.h"

#include "base/text.h"
#include "io/receipt.h"
#include "survey/layers/fates.h"
#include "survey/tally/scan.h"

static const struct {
    const char *what; /* NULL for whatever the layer holds */
    Outcome outcome;
    const char *reason;
} ROWS[FATE_COUNT] = {
    [FATE_USED] = {NULL, OUTCOME_USED, NULL},
    [FATE_PLANTING_YEAR] = {N_("planting years"), OUTCOME_USED, N_("turned into ages")},
    [FATE_BEFORE_THE_MAPS] = {NULL, OUTCOME_USED,
                              N_("no later than the first map, so they only give stands their age")},
    [FATE_NO_LOSS] = {N_("no loss"), OUTCOME_USED, NULL},
    [FATE_OTHER_SOURCE] = {NULL, OUTCOME_LEFT_OUT, N_("another source of the epoch gives the class")},
    [FATE_OTHER_LOSS] = {NULL, OUTCOME_LEFT_OUT, N_("the land holds a loss of this kind from another year")},
    [FATE_BURNT_TOO] = {NULL, OUTCOME_LEFT_OUT, N_("the land burnt in the same year, and counts as burnt")},
    [FATE_AFTER_THE_MAPS] = {NULL, OUTCOME_LEFT_OUT, N_("outside the years: after the last map")},
    [FATE_NOT_FOREST] = {NULL, OUTCOME_LEFT_OUT, N_("the maps show no forest that they could apply to")},
    [FATE_OUTSIDE_THE_LAND] = {NULL, OUTCOME_LEFT_OUT, N_("outside the land")},
    [FATE_UNLISTED] = {N_("unlisted codes"), OUTCOME_LEFT_OUT, N_("taken as no data")},
    [FATE_UNDATED] = {NULL, OUTCOME_LEFT_OUT, N_("their polygons have no date")},
    [FATE_NO_DATA] = {N_("no data"), OUTCOME_LEFT_OUT, N_("the layer has no value on this land")},
};

static const char *what_it_holds(const Layer *layer) {
    int role = layer->spec->role;
    if (role_is_of_losses(role)) return _("losses");
    if (role == ROLE_BOUNDARY) return _("land inside");
    return role == ROLE_EPOCH ? _("classes") : _("values");
}

/* Beyond the grid, or in a block of it that the survey passes over. */
static bool has_unread_part(const Stack *stack, const Layer *layer) {
    const Grid *grid = &stack->grid;
    if (layer->spec->role == ROLE_BOUNDARY) return false;
    Box reach = EMPTY_BOX;
    EACH (file, layer->files) reach = box_union(reach, grid_to_cells(grid, file->grid_box));
    if (box_is_empty(reach)) return false;
    if (!box_holds(box_grow(window_box(grid_window(grid)), 0.5, 0.5), reach)) return true;
    for (size_t block = 0; block < grid_block_count(grid); block++) {
        Box box = box_grow(window_box(grid_block_window(grid, block)), -0.25, -0.25);
        bool is_there = layer->polygons ? polygon_store_has(layer->store, block) : boxes_meet(box, reach);
        if (is_there && !block_may_hold_land(stack, block)) return true;
    }
    return false;
}

static void add_layer(Table *receipt, const Stack *stack, const Layer *layer, const FateAreas areas) {
    Arena *arena = receipt->arena;
    ReceiptRow row = {.file = arena_take(arena, g_filename_display_basename(layer_path(arena, layer))),
                      .place = layer->spec->title,
                      .unit = "ha"};
    for (Fate fate = 0; fate < FATE_COUNT; fate++) {
        if (!areas[fate]) continue;
        row.what = ROWS[fate].what ? phrase(ROWS[fate].what) : what_it_holds(layer);
        row.outcome = ROWS[fate].outcome;
        row.amount = area_hectares(&stack->area, areas[fate]);
        row.reason = ROWS[fate].reason ? phrase(ROWS[fate].reason) : "";
        receipt_append(receipt, row);
    }
    if (!has_unread_part(stack, layer)) return;
    receipt_append(receipt, (ReceiptRow){row.file, row.place, _("the rest of the layer"), OUTCOME_LEFT_OUT, NAN, "",
                                         _("outside the land, where nothing is read or measured")});
}

Table *layer_receipt(Arena *arena, const Stack *stack, const Notes *notes) {
    Table *receipt = table_open(arena, RECEIPT_COLUMNS);
    FateAreas *areas = fates_in_notes(arena, stack, notes);
    for (size_t i = 0; i < stack->layers.count; i++)
        if (stack->layers.items[i].sieved_from < 0) add_layer(receipt, stack, &stack->layers.items[i], areas[i]);
    return receipt;
}

static const char *why_unused(Arena *arena, const Stack *stack, const Layer *layer, const FateAreas areas) {
    Texts reasons = {0};
    for (Fate fate = 0; fate < FATE_NO_DATA; fate++) {
        if (!areas[fate] || !ROWS[fate].reason) continue;
        const char *area = text_amount(arena, area_hectares(&stack->area, areas[fate]));
        PUSH(arena, reasons, say(arena, "%s (%s ha)", phrase(ROWS[fate].reason), area));
    }
    if (reasons.count) return say_list(arena, reasons.items, reasons.count, "; ");
    return role_is_of_losses(layer->spec->role) ? _("it shows no loss on the land") : _("it has no data on the land");
}

void layers_warn_of_unused(Job *job, const Stack *stack, const Notes *notes) {
    FateAreas *areas = fates_in_notes(job->arena, stack, notes);
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->sieved_from >= 0 || areas[i][FATE_USED] || areas[i][FATE_PLANTING_YEAR]) continue;
        const char *path = layer_path(job->arena, layer);
        const char *reason = why_unused(job->arena, stack, layer, areas[i]);
        MapSpan span = stack_span(stack);
        if (role_is_of_losses(layer->spec->role))
            job_warn(job, UNKNOWN_STAKE, "losses_unused",
                     "%s (%s) gives no loss from %d to %d: %s. Check its values, its `year:` and its `crs:`", path,
                     layer->spec->title, span.first + 1, span.last, reason);
        else
            job_warn(job, UNKNOWN_STAKE, "layer_unused", "%s (%s) has no effect: %s. Check it, or remove it", path,
                     layer->spec->title, reason);
    }
}
