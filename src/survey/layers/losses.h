/* The fellings, or the fires, of one piece of land. It holds one of each, so of several the years choose: the first
 * that falls between the maps; else the last before them, which gives the stand its age; else the first after them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The years of the first and the last map. */
typedef struct {
    int first, last;
} MapSpan;

typedef struct {
    uint16_t year;  /* of the loss that is held, or 0 */
    bool repeats;   /* another was left out, which would have changed the figures */
    bool has_later; /* another was left out, which is after the last map */
} Losses;

static inline bool span_holds_loss(MapSpan span, int year) {
    return year > span.first && year <= span.last;
}

static inline bool earlier_loss_is_held(MapSpan span, int earlier, int later) {
    return earlier > span.first || later > span.last;
}

/* Any number of losses give the same result in any order. Two in one year are one. */
static inline Losses losses_join(MapSpan span, Losses a, Losses b) {
    if (!a.year) return b;
    if (!b.year) return a;
    Losses joined = {a.year, a.repeats || b.repeats, a.has_later || b.has_later};
    if (a.year == b.year) return joined;
    uint16_t earlier = a.year < b.year ? a.year : b.year;
    uint16_t later = a.year < b.year ? b.year : a.year;
    joined.year = earlier_loss_is_held(span, earlier, later) ? earlier : later;
    joined.repeats |= span_holds_loss(span, later);
    joined.has_later |= later > span.last;
    return joined;
}
