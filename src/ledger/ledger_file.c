#include "ledger/ledger_file.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/gdal_use.h"
#include "ledger/point_groups.h"
#include "ledger/store.h"
#include "ledger/tables.h"
#include "ledger/trait_tables.h"
#include "ledger/units.h"

#include <cpl_conv.h>
#include <string.h>

#define EPOCH_COLUMNS "#year"
#define CLASS_COLUMNS "#number,name,category,like,#managed,label,colour"
#define STRATUM_COLUMNS "stratum,#number,name"

static bool write_outlines(const char *path, const Crs *crs, const Outlines *outlines) {
    g_autoptr(Arena) arena = arena_open();
    /* Millions of units are written and read quicker in larger pages. */
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", "page_size=16384");
    GDALDatasetH dataset =
        own_dataset(arena, GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL));
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", NULL);
    OGRLayerH layer =
        dataset ? GDALDatasetCreateLayer(dataset, "regions", crs_reference(arena, crs), wkbMultiPolygon, NULL) : NULL;
    TRY(layer);
    TRY(add_field(layer, "region", OFTString));
    TRY(add_field(layer, "outline", OFTString));
    TRY(GDALDatasetStartTransaction(dataset, false) == OGRERR_NONE);
    EACH (outline, *outlines) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetFieldString(feature, 0, outline->region);
        const char *origin = outline->traced ? "traced" : "polygons";
        OGR_F_SetFieldString(feature, 1, outline->geometry ? origin : "none");
        if (outline->geometry) OGR_F_SetGeometry(feature, outline->geometry);
        TRY(add_feature(layer, feature));
    }
    CPLErrorReset(); /* GDAL fails to write some systems as WKT1, and then uses WKT2 */
    return GDALDatasetCommitTransaction(dataset) == OGRERR_NONE;
}

bool ledger_get_outlines(const Ledger *ledger, Arena *arena, Outlines *outlines) {
    g_autoptr(Arena) scratch = arena_open();
    CPLErrorReset();
    GDALDatasetH dataset =
        own_dataset(scratch, GDALOpenEx(ledger->path, GDAL_OF_VECTOR, (const char *const[]){"GPKG", NULL}, NULL, NULL));
    OGRLayerH layer = dataset ? GDALDatasetGetLayerByName(dataset, "regions") : NULL;
    const Texts *regions = &ledger->strata[REGION];
    bool sound = layer;
    for (OGRFeatureH feature = NULL; sound && (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature)) {
        sound = outlines->count < regions->count && OGR_F_GetFieldCount(feature) >= 2 &&
                text_equal(OGR_F_GetFieldAsString(feature, 0), regions->items[outlines->count]);
        if (sound)
            PUSH(arena, *outlines,
                 (Outline){regions->items[outlines->count], own_geometry(arena, OGR_F_StealGeometry(feature)),
                           text_equal(OGR_F_GetFieldAsString(feature, 1), "traced")});
    }
    if (sound && !gdal_failed() && outlines->count == regions->count) return true;
    return store_damaged(ledger, N_("its regions cannot be read"));
}

bool ledger_create(Job *job, Arena *arena, const char *path, const Outlines *outlines, Ledger *ledger) {
    ledger->job = job;
    ledger->arena = arena;
    ledger->path = path;
    ledger->stored_strata = STRATUM_COUNT;
    CPLErrorReset();
    if (!write_outlines(path, ledger->grid.crs, outlines) || gdal_failed()) return gdal_write_failed(job, path);
    TRY(store_connect(ledger, true));
    TRY(store_create_table(ledger, "checksums", "name TEXT, crc32 INTEGER"));
    TRY(store_create_table(ledger, "documents", "kind TEXT, name TEXT, builtin BOOLEAN, content BLOB"));
    TRY(store_create_table(
        ledger, "units",
        "history BLOB, region INTEGER, soil INTEGER, climate INTEGER, ecozone INTEGER, "
        "management INTEGER, cells INTEGER, area_ha REAL, continent INTEGER, forest_condition INTEGER, records BLOB"));
    TRY(store_create_table(ledger, "cell_values", "cells BLOB"));
    return store_create_table(ledger, "split_cells", "parts BLOB");
}

static bool put_description(Ledger *ledger) {
    Arena *arena = ledger->arena;
    const Grid *grid = &ledger->grid;
    Table *about = table_open(arena, "key,value");
    const char *const texts[][2] = {{"format_version", G_STRINGIFY(LEDGER_FORMAT_VERSION)},
                                    {"toji_version", toji_version()},
                                    {"project", arena_take(arena, g_utf8_make_valid(ledger->project, -1))},
                                    {"fingerprint", ledger->fingerprint},
                                    {"area", ledger->plane_area ? "plane" : "ellipsoid"},
                                    {"overlay", ledger->exact_overlay ? "exact" : "centre"},
                                    {"crs", grid->crs ? grid->crs->wkt : ""}};
    const struct {
        const char *key;
        double value;
    } numbers[] = {{"approach", ledger->approach},
                   {"west", grid->west},
                   {"north", grid->north},
                   {"cell_width", grid->cell_width},
                   {"cell_height", grid->cell_height},
                   {"columns", grid->columns},
                   {"rows", grid->rows},
                   {"unit_count", (double)ledger->unit_count},
                   {"area_ha", ledger->area_ha}};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) ADD_ROW(about, TEXT(texts[i][0]), TEXT(texts[i][1]));
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        ADD_ROW(about, TEXT(numbers[i].key), TEXT(arena_format(arena, "%.17g", numbers[i].value)));
    return ledger_put_table(ledger, "toji", about);
}

static const char *name_of_list(int list) {
    return list == SPECIES_NAMES ? ROLE_KEYS[ROLE_SPECIES] : STRATUM_NAMES[list];
}

bool ledger_finish(Ledger *ledger) {
    Table *epochs = table_open(ledger->arena, EPOCH_COLUMNS);
    Table *classes = table_open(ledger->arena, CLASS_COLUMNS);
    Table *strata = table_open(ledger->arena, STRATUM_COLUMNS);
    EACH (year, ledger->years) ADD_ROW(epochs, NUMBER(*year));
    EACH (each, ledger->classes)
        ADD_ROW(classes, NUMBER(classes->row_count), TEXT(each->name), TEXT(CATEGORY_NAMES[each->category]),
                TEXT(each->like), NUMBER(each->managed), TEXT(each->label), TEXT(each->colour));
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++)
        EACH (name, ledger->strata[stratum])
            ADD_ROW(strata, TEXT(name_of_list(stratum)), NUMBER(name - ledger->strata[stratum].items), TEXT(*name));
    TRY(ledger_flush_units(ledger));
    TRY(store_put_checksum(ledger, "units", ledger->units_checksum));
    TRY(put_description(ledger));
    TRY(ledger_put_trait_layers(ledger));
    TRY(ledger_put_table(ledger, "epochs", epochs));
    TRY(ledger_put_table(ledger, "classes", classes));
    TRY(ledger_put_table(ledger, "strata", strata));
    return ledger_commit(ledger);
}

/* Asked before anything else, since a later format may keep the rest in another way. */
static bool check_version(const Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT value FROM toji WHERE key = 'format_version'");
    TRY(query);
    int version = sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int(query, 0) : 0;
    if (version > LEDGER_FORMAT_VERSION)
        return REFUSE(ledger->job, "ledger_too_new",
                      "%s has format version %d, from a newer toji; this one reads up to version %d. Upgrade toji",
                      ledger->path, version, LEDGER_FORMAT_VERSION);
    if (version > 0) return true;
    return store_damaged(ledger, N_("it has no format version"));
}

static const char *value_of(const Table *about, const char *key) {
    for (size_t row = 0; row < about->row_count; row++)
        if (text_equal(table_row(about, row)[0].text, key)) return table_row(about, row)[1].text;
    return "";
}

static bool get_description(Ledger *ledger) {
    const Table *about = ledger_get_table_like(ledger, "toji", "key,value");
    TRY(about);
    Grid *grid = &ledger->grid;
    double unit_count = 0;
    ledger->project = value_of(about, "project");
    ledger->fingerprint = value_of(about, "fingerprint");
    ledger->plane_area = text_equal(value_of(about, "area"), "plane");
    ledger->exact_overlay = text_equal(value_of(about, "overlay"), "exact");
    bool sound = text_to_int(value_of(about, "approach"), 1, 3, &ledger->approach) &&
                 text_to_number(value_of(about, "unit_count"), &unit_count) && unit_count >= 0 &&
                 unit_count < UINT32_MAX && text_to_number(value_of(about, "area_ha"), &ledger->area_ha);
    sound = sound && (unit_count >= 1 || (ledger->approach == 1 && ledger->area_ha == 0));
    if (sound && ledger->approach == 3)
        sound = text_to_number(value_of(about, "west"), &grid->west) &&
                text_to_number(value_of(about, "north"), &grid->north) &&
                text_to_number(value_of(about, "cell_width"), &grid->cell_width) &&
                text_to_number(value_of(about, "cell_height"), &grid->cell_height) &&
                text_to_int(value_of(about, "columns"), 1, MAX_GRID_SIDE, &grid->columns) &&
                text_to_int(value_of(about, "rows"), 1, MAX_GRID_SIDE, &grid->rows) && grid->cell_width > 0 &&
                grid->cell_height > 0 && (ledger->plane_area || *value_of(about, "crs"));
    if (!sound) return store_damaged(ledger, N_("its description makes no sense"));
    ledger->unit_count = (size_t)unit_count;
    if (!*value_of(about, "crs")) return true;
    grid->crs = crs_parse(ledger->job, ledger->path, value_of(about, "crs"));
    return grid->crs;
}

/* Of a short list there may be each value and, for the default, an empty one. */
static size_t most_values(int list) {
    if (list == SPECIES_NAMES) return MAX_SPECIES;
    const char *const *choices = stratum_choices((Stratum)list);
    return choices ? g_strv_length((char **)choices) : MAX_CODES;
}

static bool get_names(Ledger *ledger) {
    const Table *epochs = ledger_get_table_like(ledger, "epochs", EPOCH_COLUMNS);
    const Table *classes = epochs ? ledger_get_table_like(ledger, "classes", CLASS_COLUMNS) : NULL;
    const Table *strata = classes ? ledger_get_table_like(ledger, "strata", STRATUM_COLUMNS) : NULL;
    TRY(strata);
    bool sound = epochs->row_count >= 2 && epochs->row_count <= MAX_EPOCHS && classes->row_count > CLASS_UNCLASSIFIED &&
                 classes->row_count <= MAX_CLASSES + 1;
    for (size_t row = 0; sound && row < epochs->row_count; row++) {
        double year = table_row(epochs, row)->number;
        sound = year >= (row ? ledger->years.items[row - 1] + 1 : MIN_YEAR) && year <= MAX_YEAR;
        if (sound) PUSH(ledger->arena, ledger->years, (int)year);
    }
    for (size_t row = 0; sound && row < classes->row_count; row++) {
        const Cell *cells = table_row(classes, row);
        int category = text_choice(cells[2].text, CATEGORY_NAMES);
        sound = category >= 0;
        PUSH(ledger->arena, ledger->classes,
             (LandClass){cells[1].text, (Category)category, cells[3].text, cells[4].number != 0, cells[5].text,
                         cells[6].text});
    }
    for (size_t row = 0; sound && row < strata->row_count; row++) {
        const char *list = table_row(strata, row)[0].text;
        int stratum = text_equal(list, name_of_list(SPECIES_NAMES)) ? SPECIES_NAMES : text_choice(list, STRATUM_NAMES);
        sound = stratum >= 0 && ledger->strata[stratum].count <= most_values(stratum);
        if (sound) PUSH(ledger->arena, ledger->strata[stratum], table_row(strata, row)[2].text);
    }
    if (!sound) return store_damaged(ledger, N_("its years, classes or strata make no sense"));
    ledger->stored_strata = ledger->strata[CONTINENT].count ? STRATUM_COUNT : CONTINENT;
    for (int stratum = ledger->stored_strata; stratum < STRATUM_COUNT; stratum++)
        PUSH(ledger->arena, ledger->strata[stratum], "");
    if (!ledger->strata[SPECIES_NAMES].count) PUSH(ledger->arena, ledger->strata[SPECIES_NAMES], "");
    return classes_check(ledger->job, ledger->path, &ledger->classes);
}

/* Memory and scratch files are sized by the count before any unit is read. */
static bool check_unit_count(const Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query =
        ledger->trait_layers.traits
            ? store_prepare(ledger, arena, "SELECT id + length(records) / %d - 1 FROM units ORDER BY id DESC",
                            (int)unit_record_size(&ledger->trait_layers))
            : store_prepare(ledger, arena, "SELECT max(id) FROM units");
    TRY(query);
    if (sqlite3_step(query) != SQLITE_ROW) return store_failed(ledger);
    sqlite3_int64 last_id = sqlite3_column_int64(query, 0);
    if (last_id == (sqlite3_int64)ledger->unit_count) return true;
    return store_damaged(ledger, last_id < (sqlite3_int64)ledger->unit_count
                                     ? N_("land units are missing")
                                     : N_("it has more land units than it says"));
}

bool ledger_open(Job *job, Arena *arena, const char *path, bool writable, Ledger *ledger) {
    *ledger = (Ledger){.job = job, .arena = arena, .path = path};
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return REFUSE(job, "ledger_not_found", "%s: no such file. Give a folder that `toji run` wrote", path);
    TRY(store_connect(ledger, writable));
    TRY(check_version(ledger));
    TRY(get_description(ledger));
    TRY(get_names(ledger));
    TRY(ledger_get_trait_layers(ledger));
    TRY(ledger_get_points(ledger));
    return check_unit_count(ledger);
}

bool ledger_commit(Ledger *ledger) {
    return store_run(ledger, "COMMIT; BEGIN");
}
