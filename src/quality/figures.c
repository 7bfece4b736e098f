#include "quality/figures.h"

#include "base/words/language.h"

const char *figure_name(int figure) {
    return figure == FIGURE_LULUCF ? N_("lulucf") : SECTORS[figure].name;
}

void account_figures(const Account *account, double *values) {
    const Model *model = account->model;
    size_t years = (size_t)model->year_count;
    for (size_t i = 0; i < years * FIGURE_COUNT; i++) values[i] = 0;
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, account->regions[region].list) {
            if (series->key.kind != SERIES_FLUX && series->key.kind != SERIES_ALLOCATED) continue;
            int sector = 0;
            int origin = 0;
            series_reporting(model, series->key, &sector, &origin);
            for (size_t year = 1; year < years; year++) {
                double t_co2e = series->years[year] * item_gwp(model, series->key.item);
                values[year * FIGURE_COUNT + (size_t)sector] += t_co2e;
                if (!SECTORS[sector].in_lulucf) continue;
                values[year * FIGURE_COUNT + FIGURE_LULUCF] += t_co2e;
                values[year * FIGURE_COUNT + (origin == REMAINING ? FIGURE_REMAINING : FIGURE_CONVERTED)] += t_co2e;
            }
        }
    for (size_t figure = 0; figure < FIGURE_COUNT; figure++)
        values[figure] = values[(years - 1) * FIGURE_COUNT + figure] - values[FIGURE_COUNT + figure];
}
