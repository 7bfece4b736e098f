#include "correct/error/first_guess.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A change is soon undone if that takes at most this many maps, or years. */
enum { SOON_MAPS = 3, SOON_YEARS = 8 };
/* The rough reading misses the errors at the ends, and all those of a short series. So this share of the changes that
 * it leaves starts as error too. */
static const double DOUBTED_SHARE = 0.5;
static const double GUESSED_PERSISTENCE = 0.3;
/* Errors come and go if the new ones of neighbouring maps mostly differ by more than this share. */
static const double UNSTEADY_SHARE = 0.25;

typedef struct {
    const int *years;
    const FitRules *rules;
    Counts counts;
    double new_error_cells[MAX_EPOCHS];
} Reading;

/* The epoch at which the land is back in the state that it leaves at `epoch`; 0 if it is not soon. */
static int epoch_of_return(const Reading *reading, const uint8_t *truth, int epoch) {
    if (reading->rules->never_confused[truth[epoch - 1]] >> truth[epoch] & 1) return 0;
    for (int later = epoch + 1; later < reading->counts.epoch_count; later++) {
        if (later > epoch + SOON_MAPS && reading->years[later] - reading->years[epoch] > SOON_YEARS) break;
        if (truth[later] == truth[epoch - 1]) return later;
    }
    return 0;
}

static void read_roughly(Reading *reading, const Observed *observed, uint8_t *truth) {
    int epoch_count = reading->counts.epoch_count;
    int first_seen = 0;
    while (observed->shown[first_seen] == NO_STATE) first_seen++;
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        truth[epoch] = observed->shown[MAX(epoch, first_seen)];
        if (truth[epoch] == NO_STATE) truth[epoch] = truth[epoch - 1];
    }
    for (int epoch = 1; epoch < epoch_count; epoch++) {
        int back = truth[epoch] == truth[epoch - 1] ? 0 : epoch_of_return(reading, truth, epoch);
        if (!back) continue;
        memset(truth + epoch, truth[epoch - 1], (size_t)(back - epoch));
        reading->new_error_cells[epoch] += observed->cells;
    }
}

static void count_change(Counts *counts, int epoch, uint8_t from, uint8_t to, double cells) {
    const States *states = counts->states;
    counts->transitions[row_offset(states, epoch, from) + to] += (1 - DOUBTED_SHARE) * cells;
    /* Either map may be wrong, and wrong either way. */
    for (int map = epoch - 1; map <= epoch; map++) {
        counts->afresh[row_offset(states, map, from) + to] += DOUBTED_SHARE * cells / 8;
        counts->afresh[row_offset(states, map, to) + from] += DOUBTED_SHARE * cells / 8;
    }
}

static void count_reading(Reading *reading, const Observed *observed) {
    Counts *counts = &reading->counts;
    const States *states = counts->states;
    uint8_t truth[MAX_EPOCHS] = {0};
    read_roughly(reading, observed, truth);
    counts->initial[truth[0]] += observed->cells;
    for (int epoch = 0; epoch < counts->epoch_count; epoch++) {
        Step place;
        uint8_t state = truth[epoch];
        bool stayed = epoch && state == truth[epoch - 1];
        place_in_series(observed->shown, epoch, &place);
        if (stayed) counts->transitions[row_offset(states, epoch, state) + state] += observed->cells;
        if (epoch && !stayed) count_change(counts, epoch, truth[epoch - 1], state, observed->cells);
        if (observed->shown[epoch] == NO_STATE) continue;
        double *matrices = stayed && place.same_as_before ? counts->same[place.filtered] : counts->afresh;
        matrices[row_offset(states, epoch, observed->shown[epoch]) + state] += observed->cells;
        if (stayed && place.follows_map && !place.same_as_before)
            counts->differing[place.filtered][epoch] += observed->cells;
    }
}

static bool errors_come_and_go(const Reading *reading) {
    int unsteady = 0;
    int judged = 0;
    /* The last few maps have had less time to be undone. */
    for (int epoch = 2; epoch + SOON_MAPS < reading->counts.epoch_count; epoch++) {
        double now = reading->new_error_cells[epoch];
        double before = reading->new_error_cells[epoch - 1];
        unsteady += fabs(now - before) > UNSTEADY_SHARE * fmax(now, before);
        judged++;
    }
    return judged >= 3 && 2 * unsteady > judged;
}

/* The first and the last stay with their neighbours. */
static void part_all(int first, int last, int *groups) {
    bool first_two_together = groups[first + 1] == groups[first];
    bool last_two_together = groups[last] == groups[last - 1];
    for (int epoch = first; epoch <= last; epoch++) groups[epoch] = epoch;
    if (first_two_together) groups[first + 1] = first;
    if (last_two_together) groups[last] = last - 1;
}

ErrorModel first_guess(Arena *arena, const States *states, const int *years, int epoch_count,
                       const Observations *observations, FitRules *rules) {
    enum { SETTLING_ROUNDS = 5 };
    Reading reading = {.years = years, .rules = rules, .counts = counts_make(arena, states, epoch_count)};
    EACH (observed, *observations) count_reading(&reading, observed);
    if (errors_come_and_go(&reading)) {
        part_all(0, epoch_count - 1, rules->confusion_group);
        part_all(1, epoch_count - 1, rules->persistence_group);
    }
    ErrorModel model = error_model_make(arena, states, epoch_count, 1);
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        persistence_pair(&model, epoch)[AFRESH] = model.filter[AFRESH] = 1;
        for (int state = 0; state < states->count; state++) confusion_row(&model, epoch, state)[state] = 1;
    }
    FitRules guessing = *rules;
    for (int epoch = 1; epoch_count <= 2 * SOON_MAPS && epoch < epoch_count; epoch++)
        if (isnan(rules->given_persistence[epoch])) guessing.given_persistence[epoch] = GUESSED_PERSISTENCE;
    for (int round = 0; round < SETTLING_ROUNDS; round++) maximise(&guessing, &reading.counts, &model);
    return model;
}

ErrorModel even_guess(Arena *arena, const States *states, int epoch_count, int kind_count) {
    static const double ERROR_OF_ONE_KIND = 0.08;
    static const double ERROR_OF_EASY_CELLS = 0.005;
    static const double ERROR_OF_HARD_CELLS = 0.3;
    static const double CHANGE = 0.02;
    ErrorModel model = error_model_make(arena, states, epoch_count, kind_count);
    for (int kind = 0; kind < kind_count; kind++) {
        ErrorModel of_kind = error_model_kind(&model, kind);
        double error = kind ? ERROR_OF_HARD_CELLS : ERROR_OF_EASY_CELLS;
        if (kind_count == 1) error = ERROR_OF_ONE_KIND;
        *of_kind.land_share = of_kind.filter[AFRESH] = 1;
        for (int epoch = 0; epoch < epoch_count; epoch++) {
            persistence_pair(&of_kind, epoch)[REPEATED] = GUESSED_PERSISTENCE;
            persistence_pair(&of_kind, epoch)[AFRESH] = 1 - GUESSED_PERSISTENCE;
            for (int state = 0; state < states->count; state++) {
                of_kind.initial[state] = 1;
                for (int other = 0; other < states->count; other++) {
                    double same = other == state;
                    confusion_row(&of_kind, epoch, state)[other] = same * (1 - error) + error / states->count;
                    transition_row(&of_kind, epoch, state)[other] = same * (1 - CHANGE) + CHANGE / states->count;
                }
            }
        }
    }
    error_model_normalise(&model);
    return model;
}
