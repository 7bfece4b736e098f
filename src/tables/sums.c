#include "tables/sums.h"

#include <math.h>

Profile profile_empty(void) {
    Profile profile = {0};
    for (size_t i = 0; i < COMPARED_CELLS; i++) profile.cells[i] = NAN;
    return profile;
}

void profile_add(Profile *profile, size_t cell, double amount) {
    if (isnan(amount)) return;
    profile->cells[cell] = isnan(profile->cells[cell]) ? amount : profile->cells[cell] + amount;
}

typedef struct {
    const Profile *total;
    Profile sum;
    size_t part_count;
} Trial;

typedef enum { FALLS_SHORT, AGREES, EXCEEDS } Verdict;

static void add_part(Trial *trial, const Profile *part) {
    bool has_any = false;
    for (size_t i = 0; i < COMPARED_CELLS; i++) {
        if (isnan(part->cells[i])) continue;
        trial->sum.cells[i] += part->cells[i];
        has_any |= part->cells[i] != 0;
    }
    trial->sum.rounding += part->rounding;
    trial->part_count += has_any;
}

/* This is strict, since a chance agreement would lose land. */
static Verdict judge(const Trial *trial) {
    Verdict verdict = AGREES;
    for (size_t i = 0; i < COMPARED_CELLS; i++) {
        double total = trial->total->cells[i];
        double tolerance = fmin(trial->sum.rounding + trial->total->rounding, 1e-3 * total) + 1e-9 * total;
        if (trial->sum.cells[i] > total + tolerance) return EXCEEDS;
        if (trial->sum.cells[i] < total - tolerance) verdict = FALLS_SHORT;
    }
    return verdict;
}

static size_t different_figures(const Profile *profile) {
    size_t count = 0;
    for (size_t i = 0; i < COMPARED_CELLS; i++) {
        bool is_new = profile->cells[i] > 0;
        for (size_t earlier = 0; earlier < i; earlier++) is_new &= profile->cells[earlier] != profile->cells[i];
        count += is_new;
    }
    return count;
}

/* Adds profiles from `start` on, forwards or backwards, for as long as they fit. */
static Parts run_from(const Profile *const *profiles, size_t count, size_t candidate, size_t start, int step) {
    Trial trial = {.total = profiles[candidate]};
    Parts found = {0};
    for (size_t i = start; i < count; i += (size_t)step) {
        if (i != candidate) add_part(&trial, profiles[i]);
        Verdict verdict = judge(&trial);
        if (verdict == EXCEEDS) break;
        if (verdict == AGREES && trial.part_count > 1)
            found = (Parts){MIN(start, i), MAX(start, i) + 1, trial.part_count, different_figures(trial.total)};
    }
    return found;
}

Parts parts_of(const Profile *const *profiles, size_t count, size_t candidate) {
    if (!different_figures(profiles[candidate])) return (Parts){0};
    Parts all = run_from(profiles, count, candidate, 0, 1);
    if (all.part_count && all.end == count) return all;
    Parts after = run_from(profiles, count, candidate, candidate, 1);
    return after.part_count ? after : run_from(profiles, count, candidate, candidate, -1);
}

double sum_tolerance(double total, double rounding, size_t part_count) {
    return fmax(0.002 * fabs(total), part_count > 1 ? rounding * (double)part_count : 0);
}

double rounding_of(double number) {
    double step = 1;
    for (int digits = 0; digits < 9 && fabs(number / step - round(number / step)) > 1e-6; digits++) step /= 10;
    return step / 2;
}
