#include "survey/layers/stand_values.h"

#include "base/limits.h"
#include "base/text.h"

#include <math.h>

/* Greater ages are more often a year or a mark for no data, as 255 and 999 are. */
enum { MOST_LIKELY_AGE = 250, MOST_UNCONFIRMED_AGE = 900 };
/* Lower site indices are more often the numbers of classes, and higher ones feet or decimetres. */
static const double LEAST_LIKELY_SITE_M = 5.5, MOST_LIKELY_SITE_M = 45, MOST_SITE_M = 70;

/* A year, a date or a range of years. */
static bool read_planting_years(const LayerSpec *spec, const char *text, uint16_t *traits) {
    g_autoptr(Arena) arena = arena_open();
    const char *end = text_capture(arena, "^\\d{4} ?(?:-|~|–) ?(\\d{4})$", text);
    int first = date_year(end ? text_capture(arena, "^\\d{4}", text) : text, ORDER_UNKNOWN);
    int last = end ? date_year(end, ORDER_UNKNOWN) : first;
    /* A stand may be older than any map can be. */
    if (spec->age_form == HOLDS_PLANTING_YEARS && text_to_int(text, 1000, MIN_YEAR, &first)) last = first;
    if (!first || last < first || last > spec->year) return false;
    traits[LEAST_AGE] = (uint16_t)(spec->year - last);
    traits[AGE_COUNT] = (uint16_t)(last - first + 1);
    return true;
}

static ValueReading read_age(const LayerSpec *spec, const char *text, uint16_t *traits) {
    if (spec->age_form != HOLDS_AGES && read_planting_years(spec, text, traits)) return READ_AS_PLANTING_YEAR;
    if (spec->age_form == HOLDS_PLANTING_YEARS) return text_equal(text, "0") ? READ_AS_NO_DATA : NOT_READ;
    if (!ages_parse(text, &traits[LEAST_AGE], &traits[AGE_COUNT])) return NOT_READ;
    if (spec->age_form == HOLDS_AGES) return READ_PLAINLY;
    if (traits[LEAST_AGE] + traits[AGE_COUNT] - 1 > MOST_UNCONFIRMED_AGE) return NOT_READ;
    return traits[LEAST_AGE] > MOST_LIKELY_AGE ? READ_BUT_UNLIKELY : READ_PLAINLY;
}

static ValueReading read_site_index(const LayerSpec *spec, const char *text, uint16_t *traits) {
    double metres = 0;
    if (!text_to_number(text, &metres)) return NOT_READ;
    if (spec->scale != 0) metres *= spec->scale;
    if (metres < 0 || metres > MOST_SITE_M) return NOT_READ;
    if (metres == 0) return READ_AS_NO_DATA;
    traits[SITE_INDEX_DM] = (uint16_t)lround(metres * 10);
    return metres < LEAST_LIKELY_SITE_M || metres > MOST_LIKELY_SITE_M ? READ_BUT_UNLIKELY : READ_PLAINLY;
}

ValueReading stand_value_read(const LayerSpec *spec, const char *text, uint16_t *traits) {
    if (spec->role == ROLE_STAND_AGE) return read_age(spec, text, traits);
    return spec->role == ROLE_SITE_INDEX ? read_site_index(spec, text, traits) : READ_PLAINLY;
}

static int counted_year(CountedYears counted, double number) {
    bool is_counted = number > 0 && number == floor(number) && number >= counted.least && number <= counted.most;
    return is_counted ? 2000 + (int)number : 0;
}

int loss_year_in_file(const LayerFile *file, double number) {
    if (file->band_year && number > 0 && number < MIN_YEAR) return file->band_year;
    return counted_year(file->counted_years, number);
}

ValueReading loss_value_read(const LayerSpec *spec, CountedYears counted, const char *text, uint16_t *year) {
    double number = NAN;
    if (!text_to_number(text, &number)) number = NAN;
    *year = 0;
    if (number < 0) return READ_AS_NO_DATA; /* as MODIS marks water, and land that it did not see */
    if (number == 0) return READ_PLAINLY;
    bool is_whole = number == floor(number);
    g_autofree char *digits = is_whole && *text != '0' ? g_strdup_printf("%.0f", number) : NULL;
    int found = date_year(digits ? digits : text, spec->date_order);
    if (!found) found = counted_year(counted, number);
    if (!found && spec->years_from && is_whole && number <= MAX_YEAR - spec->years_from)
        found = spec->years_from + (int)number;
    if (spec->year && found && found != spec->year) return NOT_READ;
    *year = (uint16_t)(spec->year ? spec->year : found);
    return *year ? READ_PLAINLY : NOT_READ;
}

const char *stand_value_cure(const LayerSpec *spec) {
    if (spec->role == ROLE_STAND_AGE)
        return _("Say what they are with `holds: ages` or `holds: planting_years`; no stand can be planted after the "
                 "layer's `year`. ");
    if (spec->role == ROLE_SITE_INDEX) return _("If they are not metres, give `scale:`. ");
    if (!role_is_of_losses(spec->role)) return "";
    if (spec->year) return _("They are not of the layer's `year`; remove that key to give each loss its own. ");
    return _("If they mark the losses of one year, as a mask or its days do, give `year:`. If they count years, give "
             "`years_from: 2000` or the like. If they are dates that can be read two ways, give `date_order:` as ymd, "
             "dmy or mdy. ");
}
