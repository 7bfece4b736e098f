#include "tables/measure.h"

#include "base/masses.h"
#include "base/text.h"

#include <string.h>

static const struct {
    Measure measure;
    const char *names;
    double scale;
} UNITS[] = {
    {MASS, "t|ton|tons|tonne|tonnes|metricton|metrictons|metrictonnes|mg|m/t|톤", 1},
    {MASS, "kg|킬로그램", 1e-3},
    {MASS, "kt|gg", 1e3},
    {AREA, "ha|hectare|hectares|헥타르", 1},
    {AREA, "m2|sqm|제곱미터|평방미터|squaremetres|squaremeters", 1e-4},
    {AREA, "평", 400.0 / 121 * 1e-4},
    {AREA, "정보", 3000 * 400.0 / 121 * 1e-4},
    {AREA, "acre|acres", 0.40468564224},
    {AREA, "10a", 0.1},
    {AREA, "km2|sqkm|제곱킬로미터|평방킬로미터|squarekilometres|squarekilometers", 100},
    {AREA, "kha", 1e3},
    {AREA, "mha", 1e6},
    {VOLUME, "m3|세제곱미터|입방미터", 1},
    {VOLUME_PER_AREA, "m3/ha", 1},
    {HEADS, "head|heads|hd|an|animals|trees|두|마리|수|본|그루", 1},
    {PEOPLE, "people|person|persons|명", 1},
    {SHARE, "share|fraction|1|비율", 1},
    {SHARE, "%|percent|퍼센트", 0.01},
};

const char *measure_base_unit(Measure measure) {
    static const char *const BASE[] = {[MASS] = "t",     [NITROGEN] = "t N",  [CARBON_DIOXIDE] = "t CO2",
                                       [AREA] = "ha",    [VOLUME] = "m3",     [VOLUME_PER_AREA] = "m3/ha",
                                       [HEADS] = "head", [PEOPLE] = "people", [SHARE] = "share"};
    return BASE[measure];
}

const char *unit_examples(Measure measure) {
    static const char *const EXAMPLES[] = {"t, kg, kt, 천톤",        "t N, kg N, kt N",     "t CO2, kt CO2, t C",
                                           "ha, m2, km2, kha",       "m3, 1000 m3",         "m3/ha",
                                           "head, 1000 head, trees", "people, 1000 people", "share, %"};
    return EXAMPLES[measure];
}

static bool take_suffix(char *text, const char *suffix) {
    bool has = g_str_has_suffix(text, suffix) && strlen(text) > strlen(suffix);
    if (has) text[strlen(text) - strlen(suffix)] = '\0';
    return has;
}

static bool plain_scale(Measure measure, const char *name, double *scale) {
    static const struct {
        const char *prefix;
        double scale;
    } MULTIPLES[] = {
        {"", 1},       {"1000", 1e3}, {"1,000", 1e3}, {"thousand", 1e3}, {"thousands", 1e3}, {"thousandsof", 1e3},
        {"'000", 1e3}, {"ths", 1e3},  {"천", 1e3},    {"만", 1e4},       {"million", 1e6},   {"백만", 1e6}};
    for (size_t multiple = 0; multiple < G_N_ELEMENTS(MULTIPLES); multiple++)
        for (size_t i = 0; g_str_has_prefix(name, MULTIPLES[multiple].prefix) && i < G_N_ELEMENTS(UNITS); i++)
            if (UNITS[i].measure == measure && text_among(name + strlen(MULTIPLES[multiple].prefix), UNITS[i].names)) {
                *scale *= MULTIPLES[multiple].scale * UNITS[i].scale;
                return true;
            }
    return false;
}

bool unit_scale(Measure measure, const char *unit, double *scale) {
    g_autoptr(Arena) arena = arena_open();
    Texts words = text_split(arena, text_keyword(arena, unit), "_^.");
    char *name = text_join(arena, words.items, words.count, "");
    *scale = 1;
    if (!*name) return true;
    (void)(take_suffix(name, "/yr") || take_suffix(name, "/year") || take_suffix(name, "/년"));
    if (measure == MASS && (take_suffix(name, "/day") || take_suffix(name, "/d") || take_suffix(name, "/일")))
        *scale = DAYS_PER_YEAR;
    if (measure == NITROGEN && !text_equal(name, "ton")) take_suffix(name, "n");
    if (measure == CARBON_DIOXIDE &&
        !(take_suffix(name, "co2") || take_suffix(name, "co2e") || take_suffix(name, "co2eq")) &&
        take_suffix(name, "c"))
        *scale = CO2_PER_C;
    if (measure > CARBON_DIOXIDE) return plain_scale(measure, name, scale);
    /* Only "Mt" is surely a megatonne: "MT" is also written for a metric tonne. */
    if (!text_equal(name, "mt") || !g_str_has_prefix(unit, "Mt")) return plain_scale(MASS, name, scale);
    *scale *= 1e6;
    return true;
}

bool text_is_unit(const char *text) {
    /* These measure what toji has no use for, but tell a table's other figures from the ones it wants. */
    static const char OTHERS[] =
        "필|필지|호|천호|가구|개|개소|농장|건|원|천원|백만원|kg/10a|t/ha|톤/ha|km|cells|pixels";
    double scale = 0;
    if (!*text || text_among(text, "1|share|비율")) return false;
    for (int measure = MASS; measure <= SHARE; measure++)
        if (unit_scale((Measure)measure, text, &scale)) return true;
    return text_among(text, OTHERS);
}

bool text_is_multiplier(const char *text) {
    enum { LONGEST_BYTES = 40 };
    static const char PATTERN[] =
        "^((all )?(figures|values|numbers|amounts) (are )?)?(in )?([x×*] ?(1[, ]?000([, ]?000)?|10([, "
        "]?000|\\^?[3-9]))|"
        "10\\^[3-9]|['’]000s?|1?,?000'?s|(hundreds|thousands?|millions?|billions?)|(천|만|십만|백만|억) ?(단위)?)$";
    return strlen(text) <= LONGEST_BYTES && text_matches(PATTERN, text);
}

bool text_mentions_multiplier(const char *text) {
    return text_matches(
        "\\b(thousands?|millions?|billions?)\\b|(?<![가-힣0-9])(천|만|백만)\\s?(단위|마리|톤|ha|m2|m3|km2|헥타르|"
        "[수두본명](?![가-힣])|[수두본명](임|단위))",
        text);
}

bool text_is_foreign_unit(const char *text) {
    return text_matches("\\b(miles?|sq\\.? ?mi|feet|yards?|(short|long|us) tons?|pounds?|lbs?|bushels?|cords?|lsu|"
                        "livestock units?|per cent of|percent of|percentage)\\b|^% of|[0-9]{4}년? ?= ?100$",
                        text);
}

bool area_unit_read(Job *job, const char *place, const char *unit, double *scale) {
    if (unit_scale(AREA, unit, scale)) return true;
    return REFUSE(job, "area_unit_unknown", "%s: '%s' is not a unit of area. Use one such as %s", place, unit,
                  unit_examples(AREA));
}
