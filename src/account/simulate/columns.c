#include "account/simulate/columns.h"

#include <string.h>

double *columns_add(Arena *arena, Columns *columns, SeriesKey key, int first_year, int last_year) {
    size_t lead = (size_t)first_year % STRIDE_YEARS;
    size_t count = (size_t)last_year + 1 - (size_t)first_year;
    size_t start = columns->values.count;
    PUSH(arena, columns->columns, (Column){key, (uint16_t)first_year, (uint16_t)count, (uint32_t)(start + lead)});
    columns->values.count += strides_for(lead + count) * STRIDE_YEARS;
    RESERVE(arena, columns->values, columns->values.count);
    memset(columns->values.items + start, 0, STRIDE_YEARS * sizeof(double));
    memset(columns->values.items + columns->values.count - STRIDE_YEARS, 0, STRIDE_YEARS * sizeof(double));
    return columns->values.items + start + lead;
}

void columns_add_matrices(Arena *arena, Columns *columns, SeriesKind kind, const uint8_t *history, int epoch_count) {
    for (int first = 1, last = 1; first < epoch_count; first = ++last) {
        bool stays = history[first] == history[first - 1];
        while (stays && last + 1 < epoch_count && history[last + 1] == history[first]) last++;
        double *values =
            columns_add(arena, columns, series_key(kind, history[first - 1], 0, history[first], 0), first, last);
        for (int epoch = first; epoch <= last; epoch++) *values++ = 1;
    }
}

void columns_add_nonzero(Arena *arena, Columns *columns, SeriesKey key, const double *years, size_t apart, int first,
                         int last) {
    while (first <= last && years[(size_t)first * apart] == 0) first++;
    while (first < last && years[(size_t)last * apart] == 0) last--;
    if (first > last) return;
    double *value = columns_add(arena, columns, key, first, last);
    for (size_t at = (size_t)first * apart; at <= (size_t)last * apart; at += apart) *value++ = years[at];
}
