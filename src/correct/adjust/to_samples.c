#include "correct/adjust/to_samples.h"

#include "correct/adjust/relabel.h"

bool adjust_to_samples(LandSet *set, const MapSample *sample, const char *place) {
    g_autoptr(Arena) arena = arena_open();
    const Stratification *strata = &sample->strata;
    const LandClasses *classes = &set->ledger->classes;
    Groups groups = {.count = strata->by_class ? (int)classes->count : CATEGORY_COUNT};
    groups.names = NEW(arena, const char *, groups.count);
    for (int group = 0; group < groups.count; group++)
        groups.names[group] = strata->by_class ? classes->items[group].name : CATEGORY_NAMES[group];
    for (size_t i = 0; i < classes->count; i++) groups.of_class[i] = (int)stratum_kind_of_class(strata, i);

    double *wanted_ha = NEW(arena, double, stratum_count(strata));
    for (size_t label = 0; label < sample->stratum_of_label.count; label++)
        wanted_ha[sample->stratum_of_label.items[label]] = adjusted_ha(&sample->matrix, label);
    Relabelling relabelling = {set, scope_of_all(set), &groups, place};
    if (strata->from_epoch == strata->to_epoch) return relabel_epoch(&relabelling, strata->to_epoch, 0, wanted_ha);
    return relabel_transitions(&relabelling, strata->from_epoch, strata->to_epoch, wanted_ha);
}
