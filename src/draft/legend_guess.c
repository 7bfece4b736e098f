#include "draft/legend_guess.h"

#include "base/builtin.h"
#include "base/text.h"
#include "project/project.h"

#include <string.h>

typedef struct {
    const char *legend;
    const char *named;   /* in a file's name, its folder's, its member's or its field's */
    Box home;            /* in degrees, for a product that covers one part of the world */
    double telling_code; /* from here up, its codes are unlike those that a user would make up */
} Product;

/* Of two that are named, the earlier wins. */
static const Product PRODUCTS[] = {
    {.legend = "worldcover", .named = "worldcover"},
    {.legend = "globeland30", .named = "lc030|globeland"},
    {.legend = "copernicus", .named = "lc100|copernicus.*(?:100|cgls)|cgls"},
    {.legend = "esri", .named = "esri|io.lulc|(?<![a-z\\d])\\d\\d[c-x]_20\\d\\d"},
    {.legend = "hilda", .named = "hilda"},
    {.legend = "esa-cci", .named = "esacci|(?<![a-z])cci(?![a-z])|c3s|lccs_class"},
    {.legend = "dynamic-world", .named = "dynamic.?world|(?<![a-z])dw[_-]?\\d"},
    {.legend = "modis-igbp", .named = "modis|mcd12|igbp"},
    {.legend = "glc-fcs30d", .named = "fcs30"},
    {"corine", "corine|(?<![a-z])clc(?![a-z])", {-32, 27, 45, 73}, 111},
    {"nlcd", "nlcd", {-180, 15, -60, 75}, 41},
    {"mapbiomas", "mapbiomas", {-95, -58, -28, 15}, 24},
    {"kr-landcover", "\\d0y_\\d{5}|토지피복|\\d0(?:년대)?[ _]?말|l[123]_code", {KOREA_DEGREES}, 100},
    {"kr-landcover-old", "토지피복|l[123]_code", {KOREA_DEGREES}, 100},
    {.legend = "jrc-climate", .named = "ipcc|jrc|climate.?zone"},
    {"kr-soil", "토양", {KOREA_DEGREES}, 0},
    {.legend = "wrb-soil", .named = "wrb"},
    {.legend = "usda-soil", .named = "usda"},
};

/* Maps of one product, or all that name none; or one other layer. */
typedef struct {
    Job *job;
    VECTOR(Guess *) members;
    Names codes;
} Series;

static bool names_product(Arena *arena, const Guess *guess, const Product *product) {
    const char *folder = arena_take(arena, g_path_get_dirname(guess->path));
    const char *words =
        arena_format(arena, "%s/%s %s %s", (char *)arena_take(arena, g_filename_display_basename(folder)),
                     (char *)arena_take(arena, g_filename_display_basename(guess->path)),
                     guess->file.member ? guess->file.member : "", guess->field ? guess->field : "");
    return builtin_legend_role(product->legend) == guess->role &&
           text_capture(arena, product->named, text_clean(arena, words));
}

static const Product *named_product(Arena *arena, const Guess *guess) {
    for (size_t i = 0; i < G_N_ELEMENTS(PRODUCTS); i++)
        if (names_product(arena, guess, &PRODUCTS[i])) return &PRODUCTS[i];
    return NULL;
}

static const Legend *legend_named(Job *job, const char *name, int role) {
    Document *document = NEW(job->arena, Document, 1);
    LandClasses *classes = NEW(job->arena, LandClasses, 1);
    classes_init(job->arena, classes);
    return document_find(job, name, "legends", NULL, name, document) ? legend_read(job, document, role, classes) : NULL;
}

static Texts unlisted_codes(const Series *series, const char *name) {
    const Legend *legend = legend_named(series->job, name, series->members.items[0]->role);
    Texts unlisted = {0};
    EACH (code, series->codes.list)
        if (!text_equal(*code, "0") && !(legend && legend_find(legend, *code)))
            PUSH(series->job->arena, unlisted, *code);
    return unlisted;
}

static bool codes_tell(const Series *series, const Product *product) {
    enum { LEAST_CODES = 5 };
    bool has_telling_code = false;
    bool has_words = false;
    EACH (code, series->codes.list) {
        double number = 0;
        has_words |= !text_to_number(*code, &number);
        has_telling_code |= product->telling_code > 0 && number >= product->telling_code;
    }
    return has_words || (has_telling_code && series->codes.list.count >= LEAST_CODES);
}

/* Gives no legend, and a doubt, where several could be meant. */
static const char *legend_by_codes(const Series *series, const char **doubt) {
    Arena *arena = series->job->arena;
    const Guess *first = series->members.items[0];
    const Product *fitting = NULL;
    Texts names = {0};
    for (const Product *product = PRODUCTS; series->codes.list.count && product < PRODUCTS + G_N_ELEMENTS(PRODUCTS);
         product++) {
        bool is_at_home = product->home.max_y == 0 || guess_lies_within(first, product->home);
        bool is_edition = fitting && g_str_has_prefix(product->legend, fitting->legend);
        if (builtin_legend_role(product->legend) != first->role || !is_at_home || is_edition ||
            unlisted_codes(series, product->legend).count)
            continue;
        fitting = product;
        PUSH(arena, names, product->legend);
    }
    if (fitting && (names.count == 1 || first->role != ROLE_EPOCH) && codes_tell(series, fitting))
        return names.items[0];
    *doubt = _("the codes need a legend");
    if (names.count)
        *doubt = say(arena, "the codes need a legend; they would fit %s, perhaps by chance",
                     say_list(arena, names.items, names.count, N_(" or ")));
    return NULL;
}

static const char *builtin_legend_of(const Series *series, const char **doubt) {
    Arena *arena = series->job->arena;
    const Guess *first = series->members.items[0];
    const Product *named = named_product(arena, first);
    if (!named) return legend_by_codes(series, doubt);
    for (const Product *product = named; product < PRODUCTS + G_N_ELEMENTS(PRODUCTS); product++)
        if (names_product(arena, first, product) && !unlisted_codes(series, product->legend).count)
            return product->legend;
    Texts unlisted = unlisted_codes(series, named->legend);
    *doubt = say(arena, "the name suggests this legend, but it lacks the codes %s", text_some(arena, &unlisted, 8));
    return named->legend;
}

static bool needs_legend(const Series *series) {
    int role = series->members.items[0]->role;
    if (role == ROLE_BOUNDARY) return false;
    EACH (code, series->codes.list)
        if (role == ROLE_EPOCH || !stratum_parse((Stratum)role, *code)) return true;
    return role == ROLE_EPOCH;
}

static void settle(const Series *series, const char *own_legend) {
    const Guess *first = series->members.items[0];
    const char *name = NULL;
    const char *doubt = NULL;
    bool has_own = own_legend && first->role == ROLE_EPOCH && !first->parcels;
    if (first->parcels && first->role == ROLE_EPOCH)
        name = "kr-jimok";
    else if (!has_own && needs_legend(series))
        name = builtin_legend_of(series, &doubt);
    const Legend *legend = name || has_own ? legend_named(series->job, has_own ? own_legend : name, first->role) : NULL;
    bool zero_is_nodata = texts_have(&series->codes.list, "0") && !(legend && legend_find(legend, "0"));
    EACH (member, series->members) {
        (*member)->legend = name;
        if (zero_is_nodata && !first->file.polygons) (*member)->nodata = "0";
        /* Maps with no legend of their own take the project's, so that is the line to change. */
        if (!name && first->role == ROLE_EPOCH)
            (*member)->legend_doubt = doubt;
        else if (doubt)
            PUSH(series->job->arena, (*member)->doubts, doubt);
    }
}

static bool are_one_series(Arena *arena, const Guess *a, const Guess *b) {
    bool have_one_field = text_equal(a->field, b->field) || (a->dated_fields.count && b->dated_fields.count);
    return a->role == ROLE_EPOCH && b->role == ROLE_EPOCH && have_one_field &&
           named_product(arena, a) == named_product(arena, b);
}

void guess_legends(const Job *job, Guesses *guesses, const char *own_legend) {
    Arena *arena = job->arena;
    bool *is_settled = NEW(arena, bool, guesses->count);
    EACH (first, *guesses) {
        if (first->role < 0 || role_is_of_stands(first->role) || is_settled[first - guesses->items]) continue;
        Series series = {.job = job_aside(job, arena)};
        PUSH(arena, series.members, first);
        for (Guess *other = first + 1; other < guesses->items + guesses->count; other++)
            if (are_one_series(arena, first, other)) PUSH(arena, series.members, other);
        EACH (member, series.members) {
            is_settled[*member - guesses->items] = true;
            EACH (code, (*member)->codes) names_add(arena, &series.codes, *code);
        }
        settle(&series, own_legend);
    }
}
