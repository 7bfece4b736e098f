#include "correct/error/evidence.h"

#include "base/vectors.h"

static const double NEAR_UNDERFLOW = 1e-100;

Chain chain_make(Arena *arena, const ErrorModel *model) {
    const States *states = model->states;
    size_t matrices = row_offset(states, model->epoch_count, 0);
    Chain chain = {.model = model,
                   .leaving = NEW(arena, double, matrices),
                   .arriving = NEW(arena, double, matrices),
                   .staying = NEW(arena, double, model->epoch_count * states->width),
                   .showing = NEW(arena, double, matrices),
                   .gap = NEW(arena, double, states->width)};
    for (int state = 0; state < states->count; state++) chain.gap[state] = 1;
    chain_update(&chain);
    return chain;
}

void chain_update(Chain *chain) {
    const ErrorModel *model = chain->model;
    const States *states = model->states;
    for (int epoch = 0; epoch < model->epoch_count; epoch++)
        for (int state = 0; state < states->count; state++) {
            chain->staying[epoch * states->width + state] = transition_row(model, epoch, state)[state];
            for (int other = 0; other < states->count; other++) {
                double change = other == state ? 0 : transition_row(model, epoch, state)[other];
                size_t transposed = row_offset(states, epoch, other) + (size_t)state;
                chain->leaving[row_offset(states, epoch, state) + (size_t)other] = change;
                chain->arriving[transposed] = change;
                chain->showing[transposed] = confusion_row(model, epoch, state)[other];
            }
        }
}

Step *steps_make(Arena *arena, const ErrorModel *model) {
    size_t width = (size_t)model->states->width;
    Step *steps = NEW(arena, Step, model->epoch_count);
    double *rows = NEW(arena, double, 3 * width * (size_t)model->epoch_count);
    for (int epoch = 0; epoch < model->epoch_count; epoch++, rows += 3 * width)
        steps[epoch] = (Step){.later = rows, .after_change = rows + width, .after_staying = rows + 2 * width};
    return steps;
}

__attribute__((always_inline)) static inline void describe_step(const Chain *chain, const Observed *observed, int epoch,
                                                                int quads, Step *step) {
    const States *states = chain->model->states;
    uint8_t shown = observed->shown[epoch];
    const Quad *showing =
        (const Quad *)(shown == NO_STATE ? chain->gap : chain->showing + row_offset(states, epoch, shown));
    const Quad *staying = (const Quad *)chain->staying + epoch * quads;
    Quad *after_change = (Quad *)step->after_change;
    Quad *after_staying = (Quad *)step->after_staying;
    place_in_series(observed->shown, epoch, step);
    double afresh = step->follows_map ? chance_afresh(chain->model, epoch, step->filtered) : 1;
    double repeated = step->same_as_before ? 1 - afresh : 0;
    for (int i = 0; i < quads; i++) {
        after_change[i] = showing[i];
        after_staying[i] = staying[i] * (afresh * showing[i] + repeated);
    }
    for (int state = 0; observed->allowed && state < states->count; state++)
        if (!(observed->allowed[epoch] >> state & 1)) step->after_change[state] = step->after_staying[state] = 0;
}

__attribute__((always_inline)) static inline void step_back(const Chain *chain, int epoch, int quads, const Step *step,
                                                            Step *before) {
    const States *states = chain->model->states;
    const Quad *arriving = (const Quad *)(chain->arriving + row_offset(states, epoch, 0));
    Quad sum[MOST_QUADS];
    for (int i = 0; i < quads; i++) sum[i] = ((const Quad *)step->after_staying)[i] * ((const Quad *)step->later)[i];
    for (int to = 0; to < states->count; to++, arriving += quads) {
        double ahead = step->after_change[to] * step->later[to];
        for (int i = 0; i < quads; i++) sum[i] += ahead * arriving[i];
    }
    Quad all = {0};
    for (int i = 0; i < quads; i++) {
        ((Quad *)before->later)[i] = sum[i];
        all += sum[i];
    }
    before->scale = 1;
    if (all[0] + all[1] + all[2] + all[3] >= NEAR_UNDERFLOW) return;
    before->scale = 1 / NEAR_UNDERFLOW;
    for (int state = 0; state < states->count; state++) before->later[state] *= before->scale;
}

__attribute__((always_inline)) static inline double weigh(const Chain *chain, const Observed *observed, int quads,
                                                          Step *steps) {
    const ErrorModel *model = chain->model;
    Step *last = &steps[model->epoch_count - 1];
    for (int i = 0; i < quads; i++) ((Quad *)last->later)[i] = ((const Quad *)chain->gap)[i];
    last->scale = 1;
    for (int epoch = model->epoch_count - 1; epoch > 0; epoch--) {
        describe_step(chain, observed, epoch, quads, &steps[epoch]);
        step_back(chain, epoch, quads, &steps[epoch], &steps[epoch - 1]);
    }
    describe_step(chain, observed, 0, quads, steps);
    double chance = 0;
    for (int state = 0; state < model->states->count; state++)
        chance += model->initial[state] * steps->after_change[state] * steps->later[state];
    return chance;
}

/* With a constant width, a row stays in registers. */
WIDE_VECTORS double weigh_evidence(const Chain *chain, const Observed *observed, Step *steps) {
    int quads = chain->model->states->width / VECTOR_STATES;
    if (quads == 2) return weigh(chain, observed, 2, steps);
    if (quads == 3) return weigh(chain, observed, 3, steps);
    return weigh(chain, observed, quads, steps);
}
