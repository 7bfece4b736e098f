#include "sources/land/soil_practices.h"

#include "base/text.h"
#include "sources/shares.h"

#include <math.h>
#include <string.h>

const Parameter P_F_LU = {"f_lu", "-", .most = 10, .is_scaling = true};
const Parameter P_F_MG = {"f_mg", "-", .most = 10, .is_scaling = true};
const Parameter P_F_I = {"f_i", "-", .most = 10, .is_scaling = true};
const Parameter P_PRACTICE = {"practice", "-", .most = 1, .is_switch = true, .item_is_value = true};

enum { FACTOR_COUNT = 3 };
static const Parameter *const SOIL_FACTORS[FACTOR_COUNT] = {&P_F_LU, &P_F_MG, &P_F_I};

typedef struct {
    FactorChoice of[FACTOR_COUNT];
    const char *usual_for[FACTOR_COUNT]; /* the classes, "a|b", whose usual practice set the factor; or NULL */
} Choices;

/* Each practice of "a+b" replaces the factors that have a row for it, unless a file after `since` gave the plain one.
 */
static Choices with_practices(const Ask *ask, Choices choices, const char *practices, int since) {
    char name[128];
    while (*(practices += strspn(practices, "+_ "))) {
        size_t length = strcspn(practices, "+");
        g_strlcpy(name, practices, MIN(length + 1, sizeof name));
        g_strdelimit(g_strchomp(g_strdelimit(name, "_-", ' ')), " ", '_');
        for (char *letter = name; *letter; letter++) *letter = g_ascii_tolower(*letter);
        for (int i = 0; i < FACTOR_COUNT; i++) {
            FactorChoice named = lookup_choose_named(ask->lookup, SOIL_FACTORS[i], ask->site, name);
            if (named.factor && (!choices.of[i].factor || choices.of[i].factor->file <= since)) choices.of[i] = named;
        }
        practices += length;
    }
    return choices;
}

static Choices with_usual_practice(const Ask *ask, Choices plain, FactorChoice usual) {
    Choices choices = with_practices(ask, plain, usual.factor->selectors[BY_ITEM], usual.factor->file);
    for (int i = 0; i < FACTOR_COUNT; i++)
        if (usual.depth >= 0 && choices.of[i].factor != plain.of[i].factor)
            choices.usual_for[i] = usual.factor->selectors[BY_CLASS];
    return choices;
}

/* A class's usual practice yields only to shares that name the class; grassland is both a class and a category. */
static Choices with_share(const Ask *ask, Choices before, const Activity *series) {
    Choices choices = with_practices(ask, before, series->item, G_MAXINT);
    const char *land = shares_land(series);
    for (int i = 0; i < FACTOR_COUNT; i++)
        if (before.usual_for[i] && text_choice(land, CATEGORY_NAMES) >= 0 && !text_among(land, before.usual_for[i]))
            choices.of[i] = before.of[i];
    return choices;
}

static Choices class_choices(const Ask *ask) {
    Choices choices = {0};
    for (int i = 0; i < FACTOR_COUNT; i++) choices.of[i] = lookup_choose(ask->lookup, SOIL_FACTORS[i], ask->site, NULL);
    const Factor *own_use = choices.of[0].factor;
    FactorChoice usual = lookup_choose(ask->lookup, &P_PRACTICE, ask->site, NULL);
    if (usual.factor && (!own_use || own_use->file <= usual.factor->file) &&
        lookup_take(ask->lookup, usual, ask->year) > 0)
        choices = with_usual_practice(ask, choices, usual);
    /* Section 6.3.3.2: new grassland gains carbon as set-aside land does. */
    if (ask->site->origin == CROPLAND && ask_class(ask)->category == GRASSLAND &&
        !(own_use && *own_use->selectors[BY_ORIGIN])) {
        Site set_aside = *ask->site;
        set_aside.class_index = builtin_stand_in(ask_basis(ask), "set_aside");
        FactorChoice use = lookup_choose(ask->lookup, &P_F_LU, &set_aside, NULL);
        if (use.depth == 0 && (!own_use || use.factor->file >= own_use->file)) choices.of[0] = use;
    }
    return choices;
}

static double product(const Ask *ask, Choices choices) {
    double result = 1;
    for (int i = 0; i < FACTOR_COUNT; i++) {
        double value = lookup_take(ask->lookup, choices.of[i], ask->year);
        /* With no row for tillage or input, the land is managed as the reference is. */
        if (!choices.of[i].factor && SOIL_FACTORS[i] != &P_F_LU) value = 1;
        if (isnan(value)) remark_lacking(ask, SOIL_FACTORS[i]);
        result *= value;
    }
    return result;
}

/* The kinds of share are taken as independent. A management layer has the last word. */
static double expected_product(const Ask *ask, Choices choices, const ActivityKind *const *kinds) {
    if (!*kinds) {
        const char *mapped = ask_basis(ask)->keys[MANAGEMENT][ask->site->strata[MANAGEMENT]];
        return product(ask, with_practices(ask, choices, mapped, G_MAXINT));
    }
    const Activity *series = shares_for(ask, *kinds);
    if (!series) return expected_product(ask, choices, kinds + 1);
    double sum = 0;
    ask->lookup->met_series = true;
    for (; series; series = shares_next(ask, series))
        if (series->amounts[ask->year] > 0)
            sum += series->amounts[ask->year] * expected_product(ask, with_share(ask, choices, series), kinds + 1);
    return sum;
}

double soil_stock_change_factor(const Ask *ask) {
    return expected_product(ask, class_choices(ask), SOIL_SHARES);
}

bool practices_are_known(const Factors *factors, const char *practices) {
    g_autoptr(Arena) arena = arena_open();
    Texts each = text_split(arena, text_keyword(arena, practices), "+");
    EACH (practice, each) {
        const char *name = g_strdelimit(g_strstrip(g_strdelimit(arena_text(arena, *practice), "_", ' ')), " ", '_');
        if (!text_equal(name, "cropped") && !factors_name(factors, &P_F_LU, BY_ITEM, name) &&
            !factors_name(factors, &P_F_MG, BY_ITEM, name) && !factors_name(factors, &P_F_I, BY_ITEM, name))
            return false;
    }
    return each.count;
}

static const ActivityKind A_TILLAGE = {
    .name = "tillage",
    .aliases = "경운",
    .measure = SHARE,
    .items = "full_tillage|reduced_tillage|no_till",
    .item_parameter = &P_F_MG,
    .needs_item = true,
    .korean_items = "무경운=no_till",
    .usual_land = "cropland",
};

static const ActivityKind A_INPUT = {
    .name = "input",
    .aliases = "투입",
    .measure = SHARE,
    .items = "low_input|medium_input|high_input|high_input_manure",
    .item_parameter = &P_F_I,
    .needs_item = true,
    .usual_land = "cropland",
};

static const ActivityKind A_FALLOW = {
    .name = "fallow",
    .aliases = "휴경",
    .measure = SHARE,
    .items = "cropped|fallow",
    .item_parameter = &P_F_LU,
    .needs_item = true,
    .usual_land = "cropland",
};

static const ActivityKind A_GRASSLAND_CONDITION = {
    .name = "grassland_condition",
    .aliases = "초지상태",
    .measure = SHARE,
    .items = "nominal|moderately_degraded|severely_degraded|improved",
    .item_parameter = &P_F_MG,
    .needs_item = true,
    .usual_land = "grassland",
};

/* Without a class, `management` is for cropland, where a grassland's condition would mean nothing. */
static bool check_management(Job *job, const char *place, const Activity *series) {
    if (*series->land) return true;
    Texts conditions = text_split(job->arena, A_GRASSLAND_CONDITION.items, "|");
    EACH (condition, conditions)
        if (strstr(series->item, *condition))
            return REFUSE(
                job, "management_needs_class",
                "%s: management with no class is for cropland, but %s is a state of grassland. Give the class", place,
                *condition);
    return true;
}

static const ActivityKind A_MANAGEMENT = {
    .name = "management",
    .aliases = "관리",
    .measure = SHARE,
    .items = "full_tillage+low_input",
    .knows_item = practices_are_known,
    .needs_item = true,
    .check_row = check_management,
    .usual_land = "cropland",
};

const ActivityKind *const SOIL_SHARES[] = {&A_TILLAGE,    &A_INPUT, &A_FALLOW, &A_GRASSLAND_CONDITION,
                                           &A_MANAGEMENT, NULL};
