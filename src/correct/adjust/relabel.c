#include "correct/adjust/relabel.h"

#include "land/slices.h"

#include <string.h>

enum { RANK_UNCHANGING, RANK_REDIRECTED, RANK_UNDONE, RANK_ADDED_TO_UNCHANGING, RANK_ADDED };

/* A difference below this share of the land is rounding. */
static const double DUST = 1e-11;

static int epoch_count_of(const Relabelling *relabelling) {
    return (int)relabelling->set->ledger->years.count;
}

static int group_at(const Relabelling *relabelling, const uint8_t *history, int epoch) {
    return relabelling->groups->of_class[history[epoch]];
}

static int count_changes(const uint8_t *history, int epoch_count) {
    int changes = 0;
    for (int epoch = 1; epoch < epoch_count; epoch++) changes += history[epoch] != history[epoch - 1];
    return changes;
}

typedef struct {
    int first, end;
} Run;

/* The epochs around one, from `first_free` on, in which the land stays in its group. */
static Run run_around(const Relabelling *relabelling, const uint8_t *history, int epoch, int first_free) {
    int group = group_at(relabelling, history, epoch);
    Run run = {epoch, epoch + 1};
    while (run.first > first_free && group_at(relabelling, history, run.first - 1) == group) run.first--;
    while (run.end < epoch_count_of(relabelling) && group_at(relabelling, history, run.end) == group) run.end++;
    return run;
}

static void paint_run(uint8_t *history, Run run, int class_index) {
    memset(history + run.first, class_index, (size_t)(run.end - run.first));
}

/* How land that enters a group is shared among its classes: as the group's own land is, or else to its first class. */
static bool class_shares(const Relabelling *relabelling, const double *class_ha, int group, double *shares) {
    const Ledger *ledger = relabelling->set->ledger;
    double group_ha = 0;
    int first = -1;
    for (int i = (int)ledger->classes.count - 1; i > CLASS_UNCLASSIFIED; i--) {
        bool within = relabelling->groups->of_class[i] == group;
        shares[i] = within ? fmax(class_ha[i], 0) : 0;
        group_ha += shares[i];
        if (within) first = i;
    }
    if (first < 0)
        return REFUSE(ledger->job, "no_class_to_adjust_to",
                      "%s: no class of the legends is %s, so no land can be made so. Add one to a legend",
                      relabelling->place, relabelling->groups->names[group]);
    for (size_t i = CLASS_UNCLASSIFIED + 1; group_ha > 0 && i < ledger->classes.count; i++) shares[i] /= group_ha;
    if (group_ha <= 0) shares[first] = 1;
    return true;
}

typedef struct {
    const Relabelling *relabelling;
    int epoch, first_free, from, to;
    double shares[MAX_CLASSES + 1];
} EpochMove;

/* The class beside the run, if that is of the wanted group; else CLASS_NODATA. */
static int class_to_extend(const EpochMove *move, const uint8_t *history, Run run) {
    const Relabelling *relabelling = move->relabelling;
    if (run.first > 0 && group_at(relabelling, history, run.first - 1) == move->to) return history[run.first - 1];
    if (run.end < epoch_count_of(relabelling) && group_at(relabelling, history, run.end) == move->to)
        return history[run.end];
    return CLASS_NODATA;
}

static int rank_for_epoch(const void *state, const Unit *unit) {
    const EpochMove *move = state;
    if (group_at(move->relabelling, unit->history, move->epoch) != move->from) return UNFIT;
    int epoch_count = epoch_count_of(move->relabelling);
    uint8_t relabelled[MAX_EPOCHS];
    Run run = run_around(move->relabelling, unit->history, move->epoch, move->first_free);
    memcpy(relabelled, unit->history, (size_t)epoch_count);
    paint_run(relabelled, run, class_to_extend(move, unit->history, run));
    int before = count_changes(unit->history, epoch_count);
    int after = count_changes(relabelled, epoch_count);
    if (after > before) return before ? RANK_ADDED : RANK_ADDED_TO_UNCHANGING;
    if (after < before) return RANK_UNDONE;
    return before ? RANK_REDIRECTED : RANK_UNCHANGING;
}

static void receive_for_epoch(const void *state, const Unit *taken) {
    const EpochMove *move = state;
    LandSet *set = move->relabelling->set;
    uint8_t history[MAX_EPOCHS];
    Unit part = *taken;
    part.history = memcpy(history, taken->history, set->ledger->years.count);
    Run run = run_around(move->relabelling, taken->history, move->epoch, move->first_free);
    int extended = class_to_extend(move, taken->history, run);
    for (int i = CLASS_UNCLASSIFIED; i < (int)set->ledger->classes.count; i++) {
        double share = extended == CLASS_NODATA ? move->shares[i] : i == extended;
        if (share <= 0) continue;
        paint_run(history, run, i);
        part.area_ha = taken->area_ha * share;
        land_set_add(set, &part);
    }
}

static const double *class_areas_at(const Relabelling *relabelling, Arena *arena, int epoch) {
    return land_set_class_areas(relabelling->set, arena, relabelling->scope) +
           (size_t)epoch * relabelling->set->ledger->classes.count;
}

bool relabel_epoch(const Relabelling *relabelling, int epoch, int first_free, const double *wanted_ha) {
    g_autoptr(Arena) arena = arena_open();
    const LandClasses *classes = &relabelling->set->ledger->classes;
    const Groups *groups = relabelling->groups;
    const double *class_ha = class_areas_at(relabelling, arena, epoch);
    double *group_ha = NEW(arena, double, groups->count);
    /* Groups of one category settle among themselves first. */
    LandClass *kinds = NEW(arena, LandClass, groups->count);
    for (size_t i = CLASS_UNCLASSIFIED; i < classes->count; i++) {
        group_ha[groups->of_class[i]] += class_ha[i];
        kinds[groups->of_class[i]].category = classes->items[i].category;
    }
    Moves moves = net_moves(arena, kinds, (size_t)groups->count, group_ha, wanted_ha);
    EACH (each, moves) {
        if (each->area_ha <= DUST * row_sum(group_ha, groups->count)) continue;
        EpochMove move = {relabelling, epoch, first_free, each->from, each->to, {0}};
        TRY(class_shares(relabelling, class_ha, each->to, move.shares));
        land_set_take(relabelling->set, relabelling->scope, each->area_ha,
                      &(Taker){rank_for_epoch, receive_for_epoch, &move});
    }
    return true;
}

typedef struct {
    const Relabelling *relabelling;
    int epoch, group;
    double copies; /* of what is taken, that are put back */
} Resizing;

static int rank_by_changes(const Relabelling *relabelling, const Unit *unit) {
    return MIN(count_changes(unit->history, epoch_count_of(relabelling)), RANK_COUNT - 1);
}

static int rank_for_resizing(const void *state, const Unit *unit) {
    const Resizing *resizing = state;
    if (group_at(resizing->relabelling, unit->history, resizing->epoch) != resizing->group) return UNFIT;
    return rank_by_changes(resizing->relabelling, unit);
}

/* Land that is added lies in the same strata as the land that it is modelled on. */
static void receive_for_resizing(const void *state, const Unit *taken) {
    const Resizing *resizing = state;
    if (resizing->copies == 0) return;
    uint8_t unchanging[MAX_EPOCHS];
    Unit added = *taken;
    added.history = memset(unchanging, taken->history[resizing->epoch], sizeof unchanging);
    added.area_ha *= resizing->copies;
    land_set_add(resizing->relabelling->set, taken);
    land_set_add(resizing->relabelling->set, &added);
}

void relabel_resize(const Relabelling *relabelling, int epoch, int group, double area_ha) {
    /* Little enough to come from the unchanging land alone, as a rule. */
    static const double MODEL_SHARE = 1.0 / 1024;
    Resizing resizing = {relabelling, epoch, group, area_ha > 0 ? 1 / MODEL_SHARE : 0};
    double taken_ha = area_ha > 0 ? area_ha * MODEL_SHARE : -area_ha;
    land_set_take(relabelling->set, relabelling->scope, taken_ha,
                  &(Taker){rank_for_resizing, receive_for_resizing, &resizing});
}

typedef struct {
    int earlier, later; /* groups */
} Ends;

typedef struct {
    const Relabelling *relabelling;
    int from_epoch, to_epoch;
    Ends had, wanted;
    int earlier_class, later_class; /* the largest of the wanted groups */
} TransitionMove;

static int rank_for_transition(const void *state, const Unit *unit) {
    const TransitionMove *move = state;
    bool fits = group_at(move->relabelling, unit->history, move->from_epoch) == move->had.earlier &&
                group_at(move->relabelling, unit->history, move->to_epoch) == move->had.later;
    return fits ? rank_by_changes(move->relabelling, unit) : UNFIT;
}

/* The land's own class at either end, if that is of the group. */
static int class_for(const TransitionMove *move, const uint8_t *history, int group, int otherwise) {
    if (group == move->had.earlier) return history[move->from_epoch];
    return group == move->had.later ? history[move->to_epoch] : otherwise;
}

/* The earlier class lasts up to `turn`, and the later one from there. */
static void add_with_turn(const TransitionMove *move, const Unit *taken, int turn, double share) {
    const Relabelling *relabelling = move->relabelling;
    uint8_t history[MAX_EPOCHS];
    Unit part = *taken;
    part.history = memcpy(history, taken->history, (size_t)epoch_count_of(relabelling));
    part.area_ha *= share;
    Run earlier = {run_around(relabelling, taken->history, move->from_epoch, 0).first, turn};
    Run later = {turn, run_around(relabelling, taken->history, move->to_epoch, 0).end};
    if (move->wanted.earlier != move->had.earlier)
        paint_run(history, earlier, class_for(move, taken->history, move->wanted.earlier, move->earlier_class));
    if (move->wanted.later != move->had.later)
        paint_run(history, later, class_for(move, taken->history, move->wanted.later, move->later_class));
    land_set_add(relabelling->set, &part);
}

static void receive_for_transition(const void *state, const Unit *taken) {
    const TransitionMove *move = state;
    if (move->had.earlier != move->had.later) {
        add_with_turn(move, taken, run_around(move->relabelling, taken->history, move->from_epoch, 0).end, 1);
        return;
    }
    if (move->wanted.earlier == move->wanted.later) {
        add_with_turn(move, taken, move->to_epoch, 1);
        return;
    }
    /* A change that no map shows is as likely in one year as in another. */
    const int *years = move->relabelling->set->ledger->years.items;
    for (int turn = move->from_epoch + 1; turn <= move->to_epoch; turn++)
        add_with_turn(move, taken, turn,
                      (double)(years[turn] - years[turn - 1]) / (years[move->to_epoch] - years[move->from_epoch]));
}

static bool largest_class(const Relabelling *relabelling, const double *class_ha, int group, int *largest) {
    double shares[MAX_CLASSES + 1] = {0};
    TRY(class_shares(relabelling, class_ha, group, shares));
    *largest = CLASS_NODATA;
    for (int i = 0; i <= MAX_CLASSES; i++)
        if (shares[i] > shares[*largest]) *largest = i;
    return true;
}

double *relabel_transition_areas(const Relabelling *relabelling, Arena *arena, int from_epoch, int to_epoch) {
    const LandSet *set = relabelling->set;
    int count = relabelling->groups->count;
    double *area_ha = NEW(arena, double, count *count);
    for (size_t region = 0; region < set->ledger->strata[REGION].count; region++)
        for (size_t i = 0; scope_has(relabelling->scope, region) && i < set->regions[region].areas.count; i++) {
            Unit unit = land_set_unit(set, region, i);
            int earlier = group_at(relabelling, unit.history, from_epoch);
            area_ha[earlier * count + group_at(relabelling, unit.history, to_epoch)] += unit.area_ha;
        }
    return area_ha;
}

bool relabel_transitions(const Relabelling *relabelling, int from_epoch, int to_epoch, const double *wanted_ha) {
    g_autoptr(Arena) arena = arena_open();
    int count = relabelling->groups->count;
    TransitionMove move = {.relabelling = relabelling, .from_epoch = from_epoch, .to_epoch = to_epoch};
    const double *class_ha = class_areas_at(relabelling, arena, to_epoch);
    double *excess_ha = relabel_transition_areas(relabelling, arena, from_epoch, to_epoch);
    for (int pair = 0; pair < count * count; pair++) excess_ha[pair] -= wanted_ha[pair];
    double dust_ha = DUST * row_sum(wanted_ha, count * count);
    /* First the moves that relabel one end, and then those that must relabel both. */
    for (int ends_kept = 1; ends_kept >= 0; ends_kept--)
        for (int had = 0; had < count * count; had++)
            for (int wanted = 0; wanted < count * count && excess_ha[had] > dust_ha; wanted++) {
                move.had = (Ends){had / count, had % count};
                move.wanted = (Ends){wanted / count, wanted % count};
                bool keeps_an_end = move.had.earlier == move.wanted.earlier || move.had.later == move.wanted.later;
                double area_ha = fmin(excess_ha[had], -excess_ha[wanted]);
                if (area_ha <= dust_ha || keeps_an_end != ends_kept) continue;
                TRY(largest_class(relabelling, class_ha, move.wanted.earlier, &move.earlier_class));
                TRY(largest_class(relabelling, class_ha, move.wanted.later, &move.later_class));
                land_set_take(relabelling->set, relabelling->scope, area_ha,
                              &(Taker){rank_for_transition, receive_for_transition, &move});
                excess_ha[had] -= area_ha;
                excess_ha[wanted] += area_ha;
            }
    return true;
}
