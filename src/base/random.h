/* Random numbers as a function of their place, so that they are the same on any thread, rank and machine. */
#pragma once

#include <math.h>
#include <stdint.h>

/* The finaliser of SplitMix64. */
static inline uint64_t random_mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

typedef struct {
    uint64_t state;
} Random;

static inline Random random_stream(uint64_t seed, uint64_t place) {
    return (Random){random_mix(random_mix(seed + 1) + place)};
}

/* Strictly between 0 and 1. */
static inline double random_uniform(Random *random) {
    random->state += 0x9e3779b97f4a7c15U;
    return ((double)(random_mix(random->state) >> 12) + 0.5) * 0x1p-52;
}

/* Box and Muller. */
static inline double random_normal(Random *random) {
    double radius = sqrt(-2 * log(random_uniform(random)));
    return radius * cos(2 * M_PI * random_uniform(random));
}

/* With a mean of 1 and this standard deviation, and never negative. */
static inline double random_lognormal(Random *random, double deviation) {
    double variance = log1p(deviation * deviation);
    return exp(sqrt(variance) * random_normal(random) - variance / 2);
}

/* Marsaglia and Tsang. */
static inline double random_gamma(Random *random, double shape) {
    double boost = shape < 1 ? pow(random_uniform(random), 1 / shape) : 1;
    double d = shape + (shape < 1) - 1.0 / 3;
    for (;;) {
        double x = random_normal(random);
        double v = pow(1 + x / sqrt(9 * d), 3);
        if (v > 0 && log(random_uniform(random)) < x * x / 2 + d - d * v + d * log(v)) return d * v * boost;
    }
}
