#include "land/slices.h"

#include <math.h>
#include <string.h>

/* A remainder below this share of a move is rounding. */
static const double DUST = 1e-12;

Slices slices_start(Arena *arena, size_t epoch_count, const double *area_ha, size_t class_count) {
    Slices slices = {.epoch_count = (int)epoch_count, .epochs_done = 1};
    for (size_t i = 0; i < class_count; i++)
        if (area_ha[i] > 0)
            PUSH(arena, slices.list,
                 (Slice){area_ha[i], memset(NEW(arena, uint8_t, epoch_count), (int)i, epoch_count)});
    return slices;
}

void slices_move(Arena *arena, Slices *slices, const Moves *moves) {
    size_t epoch = (size_t)slices->epochs_done++;
    size_t epochs = (size_t)slices->epoch_count;
    size_t earlier = slices->list.count;
    size_t kept = 0;
    EACH (move, *moves) {
        double wanted_ha = move->from == move->to ? 0 : move->area_ha;
        for (size_t i = 0; i < earlier && wanted_ha > DUST * move->area_ha; i++) {
            Slice *source = &slices->list.items[i];
            if (source->history[epoch] != move->from || source->area_ha <= 0) continue;
            Slice part = {source->area_ha * (1 - DUST) <= wanted_ha ? source->area_ha : wanted_ha,
                          memcpy(NEW(arena, uint8_t, epochs), source->history, epoch)};
            memset(part.history + epoch, move->to, epochs - epoch);
            source->area_ha -= part.area_ha;
            wanted_ha -= part.area_ha;
            PUSH(arena, slices->list, part);
        }
    }
    EACH (slice, slices->list)
        if (slice->area_ha > 0) slices->list.items[kept++] = *slice;
    slices->list.count = kept;
}

static void settle(Arena *arena, const LandClass *classes, size_t count, int category, double *change_ha,
                   Moves *moves) {
    double lost_ha = 0;
    double gained_ha = 0;
    bool *among = NEW(arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        among[i] = category == CATEGORY_COUNT || (int)classes[i].category == category;
        if (among[i]) *(change_ha[i] < 0 ? &lost_ha : &gained_ha) += fabs(change_ha[i]);
    }
    double moved_ha = fmin(lost_ha, gained_ha);
    for (size_t from = 0; moved_ha > 0 && from < count; from++)
        for (size_t to = 0; among[from] && change_ha[from] < 0 && to < count; to++)
            if (among[to] && change_ha[to] > 0)
                PUSH(arena, *moves,
                     (Move){(int)from, (int)to, moved_ha * -change_ha[from] / lost_ha * change_ha[to] / gained_ha});
    for (size_t i = 0; moved_ha > 0 && i < count; i++)
        if (among[i]) change_ha[i] *= 1 - moved_ha / (change_ha[i] < 0 ? lost_ha : gained_ha);
}

Moves net_moves(Arena *arena, const LandClass *classes, size_t class_count, const double *before_ha,
                const double *after_ha) {
    double *change_ha = NEW(arena, double, class_count);
    for (size_t i = 0; i < class_count; i++)
        if (fabs(after_ha[i] - before_ha[i]) > DUST * before_ha[i]) change_ha[i] = after_ha[i] - before_ha[i];
    Moves moves = {0};
    for (int category = 0; category <= CATEGORY_COUNT; category++)
        settle(arena, classes, class_count, category, change_ha, &moves);
    return moves;
}
