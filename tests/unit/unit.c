#include "unit.h"

#include "io/files.h"

#include <math.h>
#include <string.h>

#define GRID_HEADER "ncols 4\nnrows 1\nxllcorner 1000000.5\nyllcorner 1800000.5\ncellsize 50\n"

static const char *const FILES[][2] = {{"map_2000.asc", GRID_HEADER "1 1 1 2\n"},
                                       {"map_2010.asc", GRID_HEADER "1 1 2 2\n"},
                                       {"legend.csv", "code,class\n1,forest\n2,upland\n"},
                                       {"soil.csv", "parameter,value,uncertainty_pct\nsoc_ref,50.5,12.5\n"},
                                       {"urea.csv", "year,activity,amount,unit\n2000,urea,10.5,t\n2010,urea,10.5,t\n"},
                                       {"project.yaml", "legend: legend.csv\n"
                                                        "epochs:\n"
                                                        "  2000: {path: map_2000.asc, crs: 'EPSG:5179'}\n"
                                                        "  2010: {path: map_2010.asc, crs: 'EPSG:5179'}\n"
                                                        "area: plane\n"
                                                        "soil: LAC\n"
                                                        "climate: warm_temperate_moist\n"
                                                        "ecozone: temperate_continental\n"
                                                        "timing: start\n"
                                                        "factors: [ipcc2006, soil.csv]\n"
                                                        "activity: urea.csv\n"
                                                        "draws: 40\n"}};

int county_setup(void **state) {
    Arena *arena = arena_open();
    County *county = *state = NEW(arena, County, 1);
    *county = (County){arena, toji_context_open(), arena_take(arena, g_dir_make_tmp("toji-unit-XXXXXX", NULL)), NULL};
    assert_non_null(county->folder);
    county->project = county_path(county, "project.yaml");
    for (size_t i = 0; i < G_N_ELEMENTS(FILES); i++)
        assert_true(g_file_set_contents(county_path(county, FILES[i][0]), FILES[i][1], -1, NULL));
    return 0;
}

int county_teardown(void **state) {
    County *county = *state;
    tree_remove(county->folder);
    toji_context_close(county->context);
    arena_close(county->arena);
    return 0;
}

const char *county_path(const County *county, const char *name) {
    return arena_format(county->arena, "%s/%s", county->folder, name);
}

const char *county_read(const County *county, const char *name) {
    char *text = NULL;
    assert_true(g_file_get_contents(county_path(county, name), &text, NULL, NULL));
    return arena_take(county->arena, text);
}

static void close_table(void *table) {
    toji_table_close(table);
}

static toji_table *own_result(const County *county, toji_status status, toji_table *table) {
    assert_string_equal(toji_context_error(county->context), "");
    assert_int_equal(status, TOJI_OK);
    return arena_adopt(county->arena, table, close_table);
}

toji_table *county_run(const County *county, const char *output_name) {
    toji_table *summary = NULL;
    toji_status status =
        toji_run(county->context, county->project, county_path(county, output_name), OPTIONS("threads=2"), &summary);
    return own_result(county, status, summary);
}

toji_table *county_matrix(const County *county) {
    const char *maps[] = {county_path(county, "map_2000.asc"), county_path(county, "map_2010.asc")};
    toji_table *matrix = NULL;
    toji_status status =
        toji_matrix(county->context, maps, 2, OPTIONS("years=2000,2010", "crs=EPSG:5179", "area=plane"), &matrix);
    return own_result(county, status, matrix);
}

void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part)) fail_msg("'%s' is not in '%s'", part, text);
}

void assert_close(double actual, double expected) {
    if (!(fabs(actual - expected) <= 1e-12 * fabs(expected))) fail_msg("%.17g is not %.17g", actual, expected);
}
