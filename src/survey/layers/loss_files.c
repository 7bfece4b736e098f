#include "survey/layers/loss_files.h"

#include "base/text.h"
#include "geo/field.h"
#include "geo/files/years.h"
#include "io/gdal_use.h"

#include <cpl_conv.h>

#define NAMES_OF_COUNTS "loss_?year|hansen|(?<![a-z])gfc(?![a-z])"
#define NAMES_OF_OTHER_NUMBERS                                                                                         \
    "burn.?date|mcd64|vnp64|[._]A\\d{7}|julian|month|severity|(?<![a-z])(?:doy|jd|days?|mask)(?![a-z])"

/* Bands of one year may as well be a date, its error and its quality. */
static bool is_stack_of_years(const Years *years) {
    bool differ = false;
    EACH (year, *years) {
        if (!*year) return false;
        differ |= *year != years->items[0];
    }
    return differ;
}

static bool add_bands(Job *job, const LayerSpec *spec, const LayerFile *file, LayerFiles *files) {
    bool has_bands = !file->polygons && !spec->band && file->band_count > 1 + file->has_alpha;
    Years years = has_bands ? years_of_bands(job->arena, file) : (Years){0};
    bool are_dated = !spec->legend && !spec->years_from && (spec->all_bands || is_stack_of_years(&years));
    if (!has_bands || (!spec->all_bands && (spec->year || !are_dated))) {
        PUSH(job->arena, *files, *file);
        return true;
    }
    LayerSpec of_band = *spec;
    EACH (year, years) {
        LayerFile band = *file;
        of_band.band++;
        TRY(layer_file_describe(job, &of_band, &band));
        band.band_year = are_dated ? *year : 0;
        band.is_one_band_of_all = true;
        PUSH(job->arena, *files, band);
    }
    return true;
}

bool loss_layer_split_bands(Job *job, Layer *layer) {
    LayerFiles files = {0};
    EACH (file, layer->files) TRY(add_bands(job, layer->spec, file, &files));
    layer->files = files;
    return true;
}

/* 255 is left aside, since it often marks no data without saying so. */
static bool says_more_than_a_mask(const Codebook *codebook, const LayerFile *file, double value) {
    if (!(value > 1 && value < 3e38) || value == UINT8_MAX || (file->has_nodata && value == file->nodata)) return false;
    double listed = 0;
    EACH (code, codebook->nodata)
        if (text_to_number(*code, &listed) && listed == value) return false;
    return true;
}

/* 0 if there is none. Damage is left for the survey to report. */
static double first_value_above_1(const Codebook *codebook, const LayerFile *file, GDALRasterBandH band) {
    enum { MOST_SIDE = 1024 };
    g_autoptr(Arena) arena = arena_open();
    int width = MIN(file->block_width, MOST_SIDE * MOST_SIDE);
    int height = CLAMP(MOST_SIDE * MOST_SIDE / width, 1, file->block_height);
    double *values = NEW(arena, double, (size_t)width *(size_t)height);
    for (int y = 0; y < file->height; y += height) {
        for (int x = 0; x < file->width; x += width) {
            Window part = window_meet((Window){x, y, width, height}, (Window){0, 0, file->width, file->height});
            if (GDALRasterIO(band, GF_Read, x, y, part.width, part.height, values, part.width, part.height, GDT_Float64,
                             0, 0) != CE_None)
                return 0;
            for (size_t i = 0; i < window_cells(part); i++)
                if (says_more_than_a_mask(codebook, file, values[i])) return values[i];
        }
        if ((y + height) % file->block_height == 0) GDALFlushRasterCache(band);
    }
    return 0;
}

static const char *name_of(Arena *arena, const LayerFile *file) {
    const char *name = arena_take(arena, g_filename_display_basename(file->path));
    return arena_format(arena, "%s %s", name, file->member ? file->member : "");
}

/* Those of its name, its band and its metadata, and that of a folder which is named for nothing else. */
static Years years_around(Arena *arena, const LayerFile *file) {
    const char *in_folder = text_capture(arena, "(?:^|/)(\\d{4}/[^/]+)$", file->path);
    const char *name = in_folder ? in_folder : arena_take(arena, g_path_get_basename(file->path));
    Years years = year_of_map(arena, name, file).candidates;
    Years of_bands = years_of_bands(arena, file);
    bool band_has_year = (size_t)file->band <= of_bands.count && of_bands.items[file->band - 1];
    if (!years.count && band_has_year) PUSH(arena, years, of_bands.items[file->band - 1]);
    return years;
}

/* A file of one year may hold that year alone, and a series must start where the count does. */
static CountedYears counts_that_fit(const Years *years, CountedYears counted) {
    if (!years->count) return counted;
    int count = years->items[0] - 2000;
    if (years->count == 1 && count > 1 && count <= counted.most) return (CountedYears){count, count};
    return years->count > 1 && (count == 0 || count == 1) ? counted : (CountedYears){0};
}

static void settle_raster(const Layer *layer, CountedYears possible, LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    GDALDatasetH dataset = own_dataset(arena, GDALOpen(file->gdal_path, GA_ReadOnly));
    if (!dataset || file->band_year) return;
    GDALRasterBandH band = GDALGetRasterBand(dataset, file->band);
    const char *name = arena_format(arena, "%s %s", name_of(arena, file), GDALGetDescription(band));
    if (text_capture(arena, NAMES_OF_OTHER_NUMBERS, name)) return;
    bool is_named_as_counts = text_capture(arena, NAMES_OF_COUNTS, name);
    if (layer->spec->year) {
        /* So that its other years are refused, and not moved to this one. */
        if (is_named_as_counts) file->counted_years = (CountedYears){2, possible.most};
        return;
    }
    /* Hansen's other files, such as `loss` and `gain`, are masks. */
    bool may_be_mask = !text_capture(arena, "loss_?year", name);
    double value = may_be_mask ? first_value_above_1(layer->codebook, file, band) : possible.most;
    if (value == 0 || value > possible.most) return;
    Years years = is_named_as_counts ? (Years){0} : years_around(arena, file);
    file->counted_years = counts_that_fit(&years, possible);
    file->counting_is_assumed = !is_named_as_counts && !years.count;
}

static bool polygons_hold_counts(Job *job, const Layer *layer) {
    g_autoptr(Arena) arena = arena_open();
    EACH (file, layer->files) {
        const char *field = layer->spec->field;
        OGRLayerH features = field ? NULL : layer_file_open_polygons(job, arena, file);
        Texts fields = features ? field_names(arena, features) : (Texts){0};
        if (fields.count) field = fields.items[0];
        bool is_of_years = field && text_capture(arena, "^(?!.*(?:day|since|ago)).*(?:year|yr|연도|년도)", field);
        if (!is_of_years && !text_capture(arena, "loss_?year", name_of(arena, file))) return false;
    }
    return true;
}

/* No loss has been mapped in a year that is yet to come, unless the maps are of the future too. */
static CountedYears possible_counts(MapSpan span) {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    int latest_year = MAX(g_date_time_get_year(now), span.last);
    return (CountedYears){1, MIN(latest_year - 2000, MOST_YEARS_FROM_2000)};
}

/* In a GeoJSON sequence, GDAL takes the 08 of "08/03/15" for the year, and has no option to leave it as text. */
static bool check_sequence_dates(Job *job, const LayerFile *file) {
    GDALDriverH driver = GDALIdentifyDriver(file->gdal_path, NULL);
    if (!driver || !text_equal(GDALGetDriverShortName(driver), "GeoJSONSeq")) return true;
    VSILFILE *stream = VSIFOpenL(file->gdal_path, "rb");
    if (!stream) return true;
    g_autoptr(GRegex) regex = g_regex_new(":\\s*\"(\\d\\d?[-/]\\d\\d?[-/]\\d\\d?)[\" T]", G_REGEX_RAW, 0, NULL);
    const char *date = NULL;
    for (const char *line = NULL; !date && (line = CPLReadLineL(stream));) {
        g_autoptr(GMatchInfo) match = NULL;
        if (g_regex_match(regex, line, 0, &match)) date = arena_take(job->arena, g_match_info_fetch(match, 1));
    }
    VSIFCloseL(stream);
    if (!date) return true;
    return REFUSE(job, "sequence_date_unclear",
                  "%s has the date %s, which could be read two ways. Write its years with four digits, or give the "
                  "layer a `year:` and no `field:`",
                  file->path, date);
}

bool loss_layer_settle(Job *job, MapSpan span, Layer *layer) {
    const LayerSpec *spec = layer->spec;
    Codebook *codebook = layer->codebook;
    codebook_list_losses(codebook, span);
    if (spec->legend && !spec->year) codebook->counted_years = (CountedYears){1, MOST_YEARS_FROM_2000};
    EACH (file, layer->files)
        if (file->polygons && !layer_spec_is_outline(spec)) TRY(check_sequence_dates(job, file));
    if (spec->legend || spec->years_from) return true;
    CountedYears possible = possible_counts(span);
    if (layer->polygons && !spec->year && polygons_hold_counts(job, layer)) codebook->counted_years = possible;
    EACH (file, layer->files)
        if (!file->polygons && !file->is_read_by_names) settle_raster(layer, possible, file);
    return true;
}
