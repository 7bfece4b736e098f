#include "draft/table_guess.h"

#include "base/text.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_figures.h"
#include "project/areas/area_figures.h"
#include "sources/registry.h"
#include "tables/formats/cells.h"

#include <string.h>

bool path_is_table(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && text_choice(ending, (const char *const[]){".csv", ".tsv", ".xlsx", ".xls", NULL}) >= 0 &&
           g_file_test(path, G_FILE_TEST_EXISTS);
}

static bool has_title(Arena *arena, const CellRow *row, const char *titles) {
    EACH (cell, row->cells)
        if (text_among(text_keyword(arena, *cell), titles)) return true;
    return false;
}

/* These are known by their columns, so that `toji check` can say what is wrong in their rows. */
static const char *key_by_titles(Arena *arena, const TableFile *file) {
    static const char *const KEYS[][3] = {
        {"parameter|계수|계수명", "value|값|계수값|unit|단위|class", "factors"},
        {"activity|활동|활동자료", "year|연도|년도|item|항목|unit|단위|region|지역", "activity"},
        {"reference_class", "map_class", "samples"},
        {"from_year", "from_class|from_category", "matrices"}};
    for (size_t i = 0; i < G_N_ELEMENTS(KEYS); i++)
        EACH (way, file->ways)
            for (size_t row = 0; row < MIN(way->rows.count, HEADER_WITHIN_ROWS); row++)
                if (has_title(arena, &way->rows.items[row], KEYS[i][0]) &&
                    has_title(arena, &way->rows.items[row], KEYS[i][1]))
                    return KEYS[i][2];
    return NULL;
}

static const char *first_fault(const Job *job) {
    return job->faults.count ? job->faults.items[0].text : "";
}

static bool holds_areas(Job *aside, const Document *document, bool *in_korea) {
    LandClasses classes = {0};
    LandFigures land;
    classes_init(aside->arena, &classes);
    Project project = {.file = *document, .land_tables = {&(LandTable){*document, NULL}, 1, 1}};
    TRY(land_figures_read(aside, &project, &classes, &land));
    EACH (node, land.figures.nodes) *in_korea |= node->is_official;
    return land.series.count;
}

static bool holds_statistics(Job *aside, Document *document) {
    LandClasses classes = {0};
    Factors factors;
    ActivityFigures read;
    classes_init(aside->arena, &classes);
    TRY(factors_read(aside, catalogue_of(aside->arena, SOURCES), &(Documents){0}, &(FactorScope){.transition_years = 1},
                     &factors));
    TRY(activity_figures_read(aside, &(Documents){document, 1, 1}, &classes, NULL, &factors, &read));
    EACH (series, read.series)
        if (series->like.kind) return true;
    return false;
}

static bool holds_legend(Job *aside, const Document *document) {
    LandClasses classes = {0};
    classes_init(aside->arena, &classes);
    if (legend_read(aside, document, ROLE_EPOCH, &classes)) return true;
    return !text_among(aside->faults.items[0].id, "column_missing|table_empty");
}

TableGuess guess_table(const Job *job, const char *path) {
    Arena *arena = job->arena;
    Job *as_file = job_aside(job, arena);
    Document document;
    TableFile file;
    if (!document_find(as_file, path, NULL, NULL, path, &document) ||
        !table_file_open(as_file, arena, &document, &file))
        return (TableGuess){.why_not = first_fault(as_file)};
    TableGuess guess = {.key = key_by_titles(arena, &file)};
    if (guess.key) return guess;
    Job *as_areas = job_aside(job, arena);
    Job *as_statistics = job_aside(job, arena);
    bool has_statistics = holds_statistics(as_statistics, &document);
    if (holds_areas(as_areas, &document, &guess.in_korea))
        return (TableGuess){"areas", has_statistics ? "activity" : NULL, NULL, guess.in_korea};
    if (has_statistics) return (TableGuess){.key = "activity"};
    if (holds_legend(job_aside(job, arena), &document)) return (TableGuess){.key = "legend"};
    guess.why_not = first_fault(as_areas);
    if (!text_equal(guess.why_not, first_fault(as_statistics)))
        guess.why_not =
            say(arena, "as areas, %s; as statistics, %s", first_fault(as_areas), first_fault(as_statistics));
    return guess;
}
