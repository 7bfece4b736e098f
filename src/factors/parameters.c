#include "factors/parameters.h"

#include "base/text.h"

#include <string.h>

bool parameter_allows(const Parameter *parameter, double value) {
    return value >= parameter->least && value <= parameter->most;
}

/* Which of the words, each a list of spellings, the unit has first; -1 for none. */
static int word_in(const Texts *unit, const char *const *words) {
    EACH (part, *unit)
        for (int i = 0; words[i]; i++)
            if (text_among(*part, words[i])) return i;
    return -1;
}

bool parameter_unit_conflicts(const Parameter *parameter, const char *unit) {
    static const char *const MASSES[] = {
        "t|tc|tco2|tco2e|tdm|mg|mgc|ton|tons|tonne|tonnes|톤", "kg|kgc|kgn|kgch4", "g|gc", "kt|gg|ktc", "lb", NULL};
    static const char *const SUBSTANCES[] = {
        "c|tc|mgc|kgc|gc|ktc|co2c", "co2|tco2|co2e|tco2e|co2eq", "dm|tdm", "ch4|kgch4", "n2on|n|kgn", "n2o", NULL};
    static const char *const AREAS[] = {"ha|hectare", "m2", "km2", "acre|ac", "10a", NULL};
    static const char *const TIMES[] = {"yr|year", "day|d", NULL};
    static const char *const *const KINDS[] = {MASSES, SUBSTANCES, AREAS, TIMES};
    g_autoptr(Arena) arena = arena_open();
    Texts parts[2];
    for (int i = 0; i < 2; i++) {
        g_autoptr(GString) text = g_string_new(text_keyword(arena, i ? unit : parameter->unit));
        g_string_replace(text, "n2o_n", "n2on", 0);
        g_string_replace(text, "co2_c", "co2c", 0);
        g_string_replace(text, "d.m.", "dm", 0);
        parts[i] = text_split(arena, text->str, "_/*.^()");
    }
    for (size_t kind = 0; kind < G_N_ELEMENTS(KINDS); kind++) {
        int wanted = word_in(&parts[0], KINDS[kind]);
        int given = word_in(&parts[1], KINDS[kind]);
        /* Kilograms of nitrogen per kilogram are also tonnes per tonne. */
        bool ratio = KINDS[kind] == MASSES && parameter->most == 1 && !parameter->unit_has_mass;
        if (wanted >= 0 && given >= 0 && wanted != given && !ratio) return true;
    }
    return strchr(unit, '%') != NULL;
}
