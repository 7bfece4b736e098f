#include "draft/file_names.h"

#include "io/gdal_use.h"

#include <stdlib.h>
#include <string.h>

/* The last year, from 1900 to 2099, that stands alone in a name or starts a date such as 20200615; 0 if none does. */
static int year_in_name(const char *name) {
    int found = 0;
    for (const char *at = name; *at;) {
        size_t digits = strspn(at, "0123456789");
        long number = digits == 4 || digits == 6 || digits == 8 ? strtol(at, NULL, 10) : 0;
        for (size_t extra = digits; extra > 4; extra -= 2)
            number = number % 100 >= 1 && number % 100 <= (extra == 8 ? 31 : 12) ? number / 100 : 0;
        if (number >= 1900 && number <= 2099) found = (int)number;
        at += MAX(digits, 1);
    }
    return found;
}

int year_in_path(Arena *arena, const char *path) {
    int year = year_in_name(arena_take(arena, g_path_get_basename(path)));
    return year ? year
                : year_in_name(arena_take(arena, g_path_get_basename(arena_take(arena, g_path_get_dirname(path)))));
}

Years years_of_bands(Arena *arena, const LayerFile *file) {
    g_autoptr(Arena) scratch = arena_open();
    GDALDatasetH dataset = own_dataset(scratch, GDALOpen(file->gdal_path, GA_ReadOnly));
    Years years = {0};
    for (int band = 1; dataset && band <= file->band_count; band++)
        PUSH(arena, years, year_in_name(GDALGetDescription(GDALGetRasterBand(dataset, band))));
    return years;
}
