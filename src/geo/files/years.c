#include "geo/files/years.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/gdal_use.h"
#include "io/year_scan.h"

#include <string.h>

/* In each, the group is the year that the map shows. */
static const char *const PRODUCT_NAMES[] = {
    "(?:[._]A|doy)(\\d{4})001(?!\\d)",                    /* MODIS */
    "CLC_?(\\d{4})(?!\\d)",                               /* CORINE */
    "NLCD_(?:[a-z]+_)?(\\d{4})_",                         /* NLCD */
    "(?<!\\d)(\\d{4})0101[-_]\\d{4}(?:0101|1231)(?!\\d)", /* Esri, if it spans one year */
    "P1Y-(\\d{4})",                                       /* ESA CCI and C3S */
    "WorldCover_10m_(\\d{4})",
    "LC100_.*?(?<![\\d.])(20\\d\\d)(?!\\d)", /* Copernicus */
    "(\\d{4})LC030",                         /* GlobeLand30 */
    "hilda_?plus_(\\d{4})_",
};

static int year_in(const char *text) {
    int year = 0;
    return text && text_to_int(text, MIN_YEAR, MAX_YEAR, &year) ? year : 0;
}

/* 환경부 names its maps of 대분류 by the decade at whose end they were made. */
static int year_of_decade(Arena *arena, const char *name) {
    static const int SHOWN[] = {1988, 1998, 2009, 2019};
    int decade = year_in(text_capture(arena, "(?<!\\d)(19[89]0|20[01]0)(?:y_\\d{5}|(?:년대)?[ _]?말)", name));
    return decade ? SHOWN[(decade - 1980) / 10] : 0;
}

static int year_by_product(Arena *arena, const char *name) {
    const char *corine = text_capture(arena, "g\\d+_clc(90|00|06|12|18)(?!\\d)", name);
    if (corine) return year_in(arena_format(arena, "%s%s", *corine == '9' ? "19" : "20", corine));
    int end = year_in(text_capture(arena, "\\d{4}0101[-_](\\d{4})(?:0101|1231)", name));
    for (size_t i = 0; i < G_N_ELEMENTS(PRODUCT_NAMES); i++) {
        int year = year_in(text_capture(arena, PRODUCT_NAMES[i], name));
        if (year && end <= year + 1) return year;
    }
    return year_of_decade(arena, name);
}

static bool has_year(const Years *years, int year) {
    EACH (each, *years)
        if (*each == year) return true;
    return false;
}

static void add_candidate(Arena *arena, Years *years, int year) {
    enum { LAST_YEAR_IN_NAMES = 2099 }; /* 2100 is more often a sheet's number */
    if (year <= LAST_YEAR_IN_NAMES && !has_year(years, year)) PUSH(arena, *years, year);
}

Years years_in_name(Arena *arena, const char *name) {
    Years years = {0};
    int year = 0;
    for (const char *at = year_find(name, &year); at; at = year_find(at + YEAR_DIGITS, &year))
        add_candidate(arena, &years, year);
    for (const char *at = year_find_in_date(name, &year); at; at = year_find_in_date(at, &year))
        add_candidate(arena, &years, year);
    return years;
}

static double days_in_unit(Arena *arena, const char *units, double year_days) {
    static const char *const UNITS[] = {"second", "minute", "hour", "day", "month", "year"};
    const double days[] = {1.0 / 86400, 1.0 / 1440, 1.0 / 24, 1, year_days / 12, year_days};
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++)
        if (g_str_has_prefix(text_keyword(arena, units), UNITS[i])) return days[i];
    return NAN;
}

/* A CF time: a year itself, or so many units since a date. */
static int year_of_time(Arena *arena, double value, const char *units, const char *calendar) {
    const char *since = text_capture(arena, "since\\s+(\\d+-\\d+-\\d+|\\d+)", units);
    if (!since) return value >= MIN_YEAR && value <= MAX_YEAR ? (int)value : 0;
    Texts parts = text_split(arena, since, "-");
    int date[] = {0, 1, 1};
    for (size_t i = 0; i < parts.count; i++)
        if (!text_to_int(parts.items[i], 0, i ? 31 : 9999, &date[i])) return 0;
    double year_days = text_equal(calendar, "360_day") ? 360 : 365;
    double days = value * days_in_unit(arena, units, year_days);
    if (!(fabs(days) < 1e6)) return 0;
    bool has_leap_years = !text_among(calendar, "360_day|365_day|noleap") && days_in_unit(arena, units, year_days) <= 1;
    int year = (int)floor(date[0] + (date[1] - 1) / 12.0 + (date[2] - 1 + days) / year_days + 1e-9);
    g_autoptr(GDateTime) start = has_leap_years ? g_date_time_new_utc(date[0], date[1], date[2], 0, 0, 0) : NULL;
    g_autoptr(GDateTime) moment = start ? g_date_time_add_days(start, (int)floor(days + 1e-6)) : NULL;
    if (moment) year = g_date_time_get_year(moment);
    return year >= MIN_YEAR && year <= MAX_YEAR ? year : 0;
}

static const char *item_or_empty(GDALMajorObjectH object, const char *name) {
    const char *value = GDALGetMetadataItem(object, name, NULL);
    return value ? value : "";
}

static int year_on_axis(Arena *arena, GDALDatasetH dataset, GDALRasterBandH band) {
    for (char **item = GDALGetMetadata(band, NULL); item && *item; item++) {
        const char *axis = text_capture(arena, "^NETCDF_DIM_(\\w*(?:time|year)\\w*|t)=", *item);
        double value = 0;
        if (!axis || !text_to_number(strchr(*item, '=') + 1, &value)) continue;
        return year_of_time(arena, value, item_or_empty(dataset, arena_format(arena, "%s#units", axis)),
                            item_or_empty(dataset, arena_format(arena, "%s#calendar", axis)));
    }
    return 0;
}

/* TIFFTAG_DATETIME is when the file was written, and is not among these. */
static int year_in_metadata(Arena *arena, GDALMajorObjectH object) {
    static const char PATTERN[] =
        "^(?:NC_GLOBAL#)?(?:(?:product_|reference_|map_)?year|time_(?:coverage_)?start|time_reference|"
        "RangeBeginningDate)=(\\d{4})(?:\\D|$|\\d{4}(?!\\d))";
    for (char **item = GDALGetMetadata(object, NULL); item && *item; item++) {
        int year = year_in(text_capture(arena, PATTERN, *item));
        if (year) return year;
    }
    return 0;
}

static int year_inside(Arena *arena, const LayerFile *file) {
    g_autoptr(Arena) scratch = arena_open();
    GDALDatasetH dataset =
        file && !file->polygons ? own_dataset(scratch, GDALOpen(file->gdal_path, GA_ReadOnly)) : NULL;
    if (!dataset) return 0;
    int year = year_on_axis(arena, dataset, GDALGetRasterBand(dataset, file->band));
    return year ? year : year_in_metadata(arena, dataset);
}

static YearGuess sure_of(Arena *arena, int year) {
    YearGuess guess = {.year = year};
    PUSH(arena, guess.candidates, year);
    return guess;
}

static YearGuess year_in_name(Arena *arena, const char *name) {
    int known = year_by_product(arena, name);
    if (known) return sure_of(arena, known);
    Years years = years_in_name(arena, name);
    return (YearGuess){years.count ? years.items[0] : 0, years};
}

YearGuess year_of_map(Arena *arena, const char *path, const LayerFile *file) {
    const char *name = text_clean(arena, arena_take(arena, g_filename_display_basename(path)));
    const char *folder =
        text_clean(arena, arena_take(arena, g_filename_display_basename(arena_take(arena, g_path_get_dirname(path)))));
    if (year_by_product(arena, name)) return year_in_name(arena, name);
    YearGuess guess = year_in_name(arena, name);
    if (!guess.year && file && file->member) guess = year_in_name(arena, file->member);
    int inside = year_inside(arena, file);
    if (inside && (!guess.year || has_year(&guess.candidates, inside))) return sure_of(arena, inside);
    if (inside) PUSH(arena, guess.candidates, inside);
    bool is_of_decade =
        guess.candidates.count == 1 && guess.year / 10 == year_of_decade(arena, folder) / 10 && guess.year % 10 == 0;
    return guess.year && !is_of_decade ? guess : year_in_name(arena, folder);
}

void years_drop_shared(YearGuess *guesses, size_t count) {
    g_autoptr(Arena) arena = arena_open();
    Years shared = {0};
    if (count < 2) return;
    EACH (year, guesses->candidates) {
        bool is_in_all = true;
        for (size_t i = 1; i < count; i++) is_in_all &= has_year(&guesses[i].candidates, *year);
        if (is_in_all) PUSH(arena, shared, *year);
    }
    for (YearGuess *guess = guesses; guess < guesses + count; guess++) {
        if (guess->candidates.count != shared.count + 1) continue;
        EACH (year, guess->candidates)
            if (!has_year(&shared, *year)) guess->year = *year;
        guess->candidates.items[0] = guess->year;
        guess->candidates.count = 1;
    }
}

const char *year_candidates_text(Arena *arena, const YearGuess *guess) {
    Texts years = {0};
    EACH (year, guess->candidates) PUSH(arena, years, arena_format(arena, "%d", *year));
    return say_list(arena, years.items, years.count, N_(" or "));
}

/* As in "2000-2022" with 23 bands, and in GLC_FCS30D's "19852000_5years" with 3. */
static void years_from_span(Arena *arena, const char *name, Years *years) {
    int first = year_in(text_capture(arena, "(?<!\\d)((?:19|20)\\d\\d)[-_]?(?:19|20)\\d\\d(?!\\d)", name));
    int last = year_in(text_capture(arena, "(?<!\\d)(?:19|20)\\d\\d[-_]?((?:19|20)\\d\\d)(?!\\d)", name));
    int step = strstr(name, "_5years") ? 5 : 1;
    bool fits = first && last - first == (step == 1 ? (int)years->count - 1 : step * (int)years->count);
    for (size_t i = 0; fits && i < years->count; i++) years->items[i] = first + step * (int)i;
}

Years years_of_bands(Arena *arena, const LayerFile *file) {
    g_autoptr(Arena) scratch = arena_open();
    GDALDatasetH dataset = own_dataset(scratch, GDALOpen(file->gdal_path, GA_ReadOnly));
    size_t count = dataset ? (size_t)(file->band_count - file->has_alpha) : 0;
    YearGuess *guesses = NEW(scratch, YearGuess, count);
    for (size_t i = 0; i < count; i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, (int)i + 1);
        int year = year_on_axis(scratch, dataset, band);
        if (!year) year = year_in_metadata(scratch, band);
        guesses[i] = year ? sure_of(scratch, year) : year_in_name(scratch, GDALGetDescription(band));
    }
    years_drop_shared(guesses, count);
    Years years = {NEW(arena, int, count), count, count};
    for (size_t i = 0; i < count; i++) years.items[i] = guesses[i].candidates.count == 1 ? guesses[i].year : 0;
    if (years.count && !years.items[0])
        years_from_span(scratch, arena_take(scratch, g_path_get_basename(file->path)), &years);
    return years;
}
