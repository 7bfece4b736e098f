#include "factors/statistics/waste_basis.h"

#include "base/text.h"

#include <math.h>

/* All series of one draw. Each list is by year. */
typedef struct {
    Activity *first, *end;
    const Activity **giver; /* one that has a figure, or NULL */
    bool *is_repeated;
} Stream;

typedef VECTOR(Stream) Streams;

static Streams streams_of(Arena *arena, Activities *activities) {
    Streams streams = {0};
    int span = activities->latest - activities->earliest + 1;
    EACH (series, activities->series) {
        if (!series->kind->is_waste) continue;
        if (!streams.count || streams.items[streams.count - 1].first->draw != series->draw)
            PUSH(arena, streams,
                 (Stream){.first = series,
                          .giver = NEW(arena, const Activity *, span) - activities->earliest,
                          .is_repeated = NEW(arena, bool, span) - activities->earliest});
        Stream *stream = &streams.items[streams.count - 1];
        stream->end = series + 1;
        for (int year = activities->earliest; year <= activities->latest; year++)
            if (!isnan(series->amounts[year])) stream->giver[year] = series;
    }
    return streams;
}

static bool may_be_same_waste(const Activity *a, const Activity *b) {
    if (a->kind != b->kind || a->by_treatment == b->by_treatment) return false;
    if (!a->kind->items_are_apart) return true;
    return text_equal(a->item, b->item) && (!*a->system || !*b->system || text_equal(a->system, b->system));
}

static bool refuse_repeat(Job *job, const Activity *by_origin, const Activity *by_treatment, int calendar_year) {
    return REFUSE(job, "waste_basis_unsaid",
                  "%s: %s in %d is given where it was treated, and at %s where it arose. Say which counts, with "
                  "`waste_basis: origin` or `treatment`. If they are different waste, give both the same `basis`",
                  by_treatment->points.items[0].place, by_treatment->kind->name, calendar_year,
                  by_origin->points.items[0].place);
}

bool waste_mark_repeats(Job *job, Activities *activities, int first_year, WasteBasis basis) {
    Streams streams = streams_of(job->arena, activities);
    EACH (stream, streams)
        EACH (other, streams) {
            if (!may_be_same_waste(stream->first, other->first)) continue;
            for (int year = activities->earliest; year <= activities->latest; year++) {
                if (!stream->giver[year] || !other->giver[year]) continue;
                if (basis == WASTE_BASIS_UNSAID && other->first->by_treatment)
                    return refuse_repeat(job, stream->giver[year], other->giver[year], first_year + year);
                stream->is_repeated[year] = true;
            }
            for (Activity *series = stream->first; series < stream->end; series++)
                series->is_repeated = stream->is_repeated;
        }
    return true;
}
