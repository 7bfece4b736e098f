#include "quality/error_doubts.h"

#include "account/compute.h"
#include "base/parallel.h"
#include "quality/sample_units.h"
#include "quality/trial.h"

typedef struct {
    const Model *sampled;
    Rivals rivals;
    double **figures; /* of each rival, and then of the fit */
} Tournament;

static bool account_for_rival(void *state, int worker, size_t index) {
    (void)worker;
    const Tournament *tournament = state;
    const Model *sampled = tournament->sampled;
    g_autoptr(Arena) arena = arena_open();
    const MapError *map_error = sampled->correction->map_error;
    bool is_rival = index < tournament->rivals.count;
    Posterior posterior = map_error->posterior;
    posterior.chain = chain_make(arena, is_rival ? &tournament->rivals.items[index].model : &map_error->model_of_few);
    Model model = model_of_units(sampled, true_units_of_sample(sampled, &posterior, arena));
    model.job = job_aside(sampled->job, arena);
    model.without_matrices = true;
    Account account;
    TRY(account_compute(&model, arena, NULL, NULL, NULL, &account));
    account_figures(&account, tournament->figures[index]);
    return true;
}

bool error_doubts_measure(const Model *sampled, size_t value_count, Arena *arena, ErrorDoubts *doubts) {
    Tournament tournament = {.sampled = sampled};
    TRY(rivals_fit(sampled->correction->map_error, arena, &tournament.rivals));
    size_t count = tournament.rivals.count;
    tournament.figures = NEW(arena, double *, count + 1);
    for (size_t i = 0; i <= count; i++) tournament.figures[i] = NEW(arena, double, value_count);
    TRY(parallel_for(sampled->job, N_("map error"), count + 1, account_for_rival, &tournament));
    for (size_t i = 0; i < count; i++) {
        const Rival *rival = &tournament.rivals.items[i];
        double *moves = tournament.figures[i];
        for (size_t value = 0; value < value_count; value++)
            moves[value] = (moves[value] - tournament.figures[count][value]) * sqrt(rival->weight);
        PUSH(arena, *doubts, (ErrorDoubt){rival->doubt, moves});
    }
    return true;
}
