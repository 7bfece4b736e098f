#include "inventory/results.h"

#include "io/files.h"
#include "ledger/ledger_file.h"
#include "ledger/tables.h"
#include "ledger/unit_map.h"

#include <string.h>

bool results_open(Job *job, const char *folder, Results *results) {
    const char *path = g_str_has_suffix(folder, ".gpkg") && g_file_test(folder, G_FILE_TEST_IS_REGULAR)
                           ? folder
                           : arena_take(job->arena, g_build_filename(folder, LEDGER_FILE, NULL));
    TRY(ledger_open(job, job->arena, path, false, &results->ledger));
    return ledger_get_method(&results->ledger, &results->method);
}

/* GDAL keeps a system that GeoTIFF cannot hold in a sidecar. One with only a viewer's statistics is not toji's. */
static bool holds_crs(const char *sidecar) {
    g_autofree char *xml = NULL;
    return g_file_get_contents(sidecar, &xml, NULL, NULL) && strstr(xml, "<SRS");
}

bool results_copy_survey(const char *ledger_path, const Folder *folder, bool with_units) {
    Job *job = folder->job;
    TRY(file_copy(job, ledger_path, folder_path(folder, LEDGER_FILE)));
    if (!with_units) return true;
    const char *units = unit_map_path(job->arena, &(Ledger){.path = ledger_path});
    const char *sidecar = arena_format(job->arena, "%s.aux.xml", units);
    TRY(file_copy(job, units, folder_path(folder, UNITS_FILE)));
    if (!holds_crs(sidecar)) return true;
    return file_copy(job, sidecar, folder_path(folder, UNITS_FILE ".aux.xml"));
}
