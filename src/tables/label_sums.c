#include "tables/label_sums.h"

#include "tables/sums.h"

#include <math.h>

/* All that a figure is for but its label in the dimension. */
static const char *cell_of(const Facts *facts, const Fact *fact, size_t dimension, GString *cell) {
    g_string_printf(cell, "%d %s", fact->year, fact->period);
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (i != dimension) g_string_append_printf(cell, " %d", fact->labels[i]);
    return cell->str;
}

bool label_is_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) cell = g_string_new("");
    const Dimension *of = &facts->dimensions.items[dimension];
    Names cells = {0};
    Names texts = {0}; /* labels that differ only in their year are one */
    Profile **profiles = NEW(arena, Profile *, of->labels.count);
    Profile **profile_of = NEW(arena, Profile *, of->labels.count);
    for (size_t i = 0; i < of->labels.count; i++) {
        if (i != label && !may_be_part[i]) continue;
        size_t number = (size_t)names_add(arena, &texts, of->labels.items[i].text);
        if (!profiles[number]) {
            profiles[number] = NEW(arena, Profile, 1);
            *profiles[number] = profile_empty();
        }
        profile_of[i] = profiles[number];
    }
    EACH (fact, facts->list)
        if ((size_t)fact->labels[dimension] == label && cells.list.count < COMPARED_CELLS)
            names_add(arena, &cells, cell_of(facts, fact, dimension, cell));
    EACH (fact, facts->list) {
        Profile *profile = profile_of[fact->labels[dimension]];
        int number = profile ? names_find(&cells, cell_of(facts, fact, dimension, cell)) : -1;
        double amount = 0;
        bool percent = false;
        if (number < 0 || numeral_parse(fact->value, facts->decimal_mark, &amount, &percent) != NUMERAL_OK) continue;
        profile_add(profile, (size_t)number, amount);
        profile->rounding = fmax(profile->rounding, rounding_of(amount));
    }
    size_t candidate = (size_t)names_find(&texts, of->labels.items[label].text);
    return parts_of((const Profile *const *)profiles, texts.list.count, candidate).part_count > 0;
}
