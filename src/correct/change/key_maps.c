#include "correct/change/key_maps.h"

#include <math.h>

static const double KEY_GAP_YEARS = 5;
/* The share of the change that is spread evenly, where nearly all mapped change is false. */
static const double MOST_EVEN_SHARE = 0.6;
/* Of the change that is dated to a year, this share counts beyond what the maps of that year show. */
static const double UNSHOWN_SHARE = 0.01;
/* A shorter series gets its key maps closer together, so that it still has this many intervals. */
enum { LEAST_INTERVALS = 3 };

/* The key map before one: that which lies nearest to the wanted gap, within its source. */
static int key_map_before(const MapSeries *all, const Setting *setting, int epoch, double gap_years) {
    if (setting->starts_source[epoch]) return epoch - 1;
    int first_of_source = epoch - 1;
    while (first_of_source && !setting->starts_source[first_of_source]) first_of_source--;
    const int *years = all->years;
    double wanted_year = years[epoch] - gap_years;
    int before = epoch - 1;
    while (before > first_of_source && fabs(years[before - 1] - wanted_year) <= fabs(years[before] - wanted_year))
        before--;
    bool leaves_a_stub = years[before] - years[first_of_source] < gap_years / 2;
    return leaves_a_stub ? first_of_source : before;
}

static int list_key_epochs(const MapSeries *all, const Setting *setting, int *epochs) {
    int last = all->epoch_count - 1;
    double gap_years = fmin(KEY_GAP_YEARS, (double)map_series_span_years(all) / LEAST_INTERVALS);
    bool is_key[MAX_EPOCHS] = {true};
    for (int epoch = last; epoch; epoch = key_map_before(all, setting, epoch, gap_years)) is_key[epoch] = true;
    int count = 0;
    for (int epoch = 0; epoch <= last; epoch++)
        if (is_key[epoch]) epochs[count++] = epoch;
    return count;
}

/* The first key map that has the same number in `groups` as this one. */
static int first_of_group(const int *groups, const int *epochs, int first_key, int key) {
    int first = first_key;
    while (groups[epochs[first]] != groups[epochs[key]]) first++;
    return first;
}

static FitRules rules_of_key_maps(const Setting *setting, const int *epochs, int count, const int *years) {
    const FitRules *all = &setting->rules;
    FitRules rules = *all;
    rules.filtered = false;
    rules.pulls.years = years;
    for (int key = 1; key < count; key++) {
        /* As among all maps, only a new source parts the first or the last map from its neighbour. */
        bool stays_at_an_end = (key == 1 || key == count - 1) && !setting->starts_source[epochs[key]];
        bool is_alike = all->confusion_group[epochs[key]] == all->confusion_group[epochs[key - 1]];
        rules.confusion_group[key] = stays_at_an_end || is_alike ? rules.confusion_group[key - 1] : key;
        rules.bounds[key] = all->bounds[epochs[key]];
        rules.persistence_group[key] = first_of_group(all->persistence_group, epochs, 1, key);
        rules.given_persistence[key] = 1;
        for (int epoch = epochs[key - 1] + 1; epoch <= epochs[key]; epoch++)
            rules.given_persistence[key] *= all->given_persistence[epoch];
    }
    return rules;
}

KeyMaps key_maps_choose(Arena *arena, const MapSeries *all, const HistorySample *histories, const Setting *setting) {
    KeyMaps keys = {.all_years = all->years, .series = *all, .rules = setting->rules};
    int count = list_key_epochs(all, setting, keys.epochs);
    if (count == all->epoch_count || count <= LEAST_INTERVALS) {
        for (int epoch = 0; epoch < all->epoch_count; epoch++) keys.epochs[epoch] = epoch;
        return keys;
    }
    g_autoptr(Arena) scratch = arena_open();
    int *years = NEW(arena, int, count);
    for (int key = 0; key < count; key++) years[key] = all->years[keys.epochs[key]];
    HistorySample shortened = history_sample_of_epochs(scratch, histories, keys.epochs, count);
    keys.series = map_series_make(all->job, arena, all->states, years, count, &shortened, all->cell_ha);
    keys.rules = rules_of_key_maps(setting, keys.epochs, count, years);
    return keys;
}

/* `table` holds the dating, and gets the result. */
static void spread_one(const KeyMaps *keys, int key, int from, int to, double cells, const ChangeTable *mapped,
                       ChangeTable *table) {
    int first = keys->epochs[key - 1] + 1;
    int last = keys->epochs[key];
    if (keys->rules.never_confused[from] >> to & 1) return;
    double dated_cells = 0;
    double mapped_cells = 0;
    for (int epoch = first; epoch <= last; epoch++) {
        /* The dating's rates are drawn together, so a burst spills into years in which the maps show nothing. */
        double *dated = change_cell(table, epoch, from, to);
        double shown_cells = *change_cell(mapped, epoch, from, to);
        *dated = fmin(*dated, shown_cells + UNSHOWN_SHARE * *dated);
        dated_cells += *dated;
        mapped_cells += shown_cells;
    }
    double false_share = mapped_cells > cells ? 1 - cells / mapped_cells : 0;
    const int *years = keys->all_years;
    double even_cells[MAX_EPOCHS] = {0};
    for (int epoch = first; epoch <= last; epoch++) {
        double by_years = (double)(years[epoch] - years[epoch - 1]) / (years[last] - years[first - 1]);
        even_cells[epoch] =
            fmin(MOST_EVEN_SHARE * false_share * by_years * cells, *change_cell(mapped, epoch, from, to));
    }
    double scale = dated_cells > 0 ? (cells - row_sum(even_cells, last + 1)) / dated_cells : 0;
    for (int epoch = first; epoch <= last; epoch++)
        *change_cell(table, epoch, from, to) = even_cells[epoch] + scale * *change_cell(table, epoch, from, to);
}

ChangeTable key_maps_spread(Arena *arena, const KeyMaps *keys, const ChangeTable *of_key_maps,
                            const ChangeTable *dating, const ChangeTable *mapped) {
    ChangeTable table = change_table_copy(arena, dating);
    for (int key = 1; key < of_key_maps->epoch_count; key++)
        for (int from = 0; from < table.states->count; from++)
            for (int to = 0; to < table.states->count; to++)
                spread_one(keys, key, from, to, *change_cell(of_key_maps, key, from, to), mapped, &table);
    return table;
}
