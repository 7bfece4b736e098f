#include "factors/statistics/statistic_series.h"

int statistic_series_number(ActivityFigures *read, const StatisticSeries *series) {
    Arena *arena = read->figures.job->arena;
    const Activity *like = &series->like;
    g_autofree char *key = g_strdup_printf("%d %s %s %s %s %d %s", series->figures, like->kind ? like->kind->name : "",
                                           like->item, like->land, like->system, like->by_treatment, like->facility);
    int number = names_add(arena, &read->keys, key);
    if ((size_t)number == read->series.count) PUSH(arena, read->series, *series);
    return number;
}
