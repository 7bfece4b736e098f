/* toji: land-use matrices, carbon stock changes and emission maps from classified maps.
 *
 * This header is the whole interface. The library never prints and keeps no state outside a context. Text is UTF-8.
 * One context serves one call at a time; separate contexts may be used from separate threads.
 * Running out of memory aborts the process.
 *
 * `options` is NULL or a NULL-terminated list of "key=value". The keys are those of the matching command's flags,
 * without the dashes, and an unknown key is refused; every call with options takes `threads`, `memory` and
 * `language`. A `toji_table **` receives a table that the caller closes, or NULL on failure; pass NULL to do
 * without it.
 */
#ifndef TOJI_TOJI_H
#define TOJI_TOJI_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TOJI_API __attribute__((visibility("default")))

/* The values are also the command's exit statuses. */
typedef enum { TOJI_OK = 0, TOJI_FAILED = 1, TOJI_BAD_INPUT = 2 } toji_status;

/* "major.minor.patch". */
TOJI_API const char *toji_version(void);

/* ---- Context: messages, progress and cancellation ---- */

typedef struct toji_context toji_context;

/* Handlers may be called from any thread, but never two at once. Their text lasts until they return. */
typedef void (*toji_warning_handler)(const char *message, void *user_data);
/* `done` runs from 0 to 1 in each stage. Returning non-zero cancels the call. */
typedef int (*toji_progress_handler)(const char *stage, double done, void *user_data);

typedef enum { TOJI_NOTICE = 0, TOJI_WARNING = 1, TOJI_ERROR = 2 } toji_message_kind;

/* A message for a program to translate, rank or act on. Later releases may add members at the end. */
typedef struct {
    toji_message_kind kind; /* a notice is about the run, and not about its results */
    const char *id;         /* such as "crs_missing"; it stays when the wording changes */
    const char *text;
    const char *const *arguments; /* the parts of the text that vary, in its order */
    size_t argument_count;
} toji_message;

/* Gets all that the warning handler gets and, as a failed call ends, its errors. */
typedef void (*toji_message_handler)(const toji_message *message, void *user_data);

TOJI_API toji_context *toji_context_open(void);
/* Closing NULL is fine. */
TOJI_API void toji_context_close(toji_context *context);
TOJI_API void toji_context_on_warning(toji_context *context, toji_warning_handler handler, void *user_data);
TOJI_API void toji_context_on_message(toji_context *context, toji_message_handler handler, void *user_data);
TOJI_API void toji_context_on_progress(toji_context *context, toji_progress_handler handler, void *user_data);
/* Why the last call failed, or "". The context owns the text until its next call. */
TOJI_API const char *toji_context_error(const toji_context *context);
/* "en", which a new context speaks; "ko"; or "auto", for that of LANGUAGE, LC_ALL, LC_MESSAGES and LANG. A project's
 * `language:` and the option `language` overrule it. It is that of messages, captions and the files made for people.
 * Identifiers, a message's arguments, and tables' names and text are the same in all. */
TOJI_API toji_status toji_context_set_language(toji_context *context, const char *language);
/* A text of toji's catalogue, such as a category or a stage, in the language of the last call; other text as it is. */
TOJI_API const char *toji_translate(const toji_context *context, const char *english) __attribute__((format_arg(2)));

/* ---- Tables of results ---- */

typedef struct toji_table toji_table;

/* Closing NULL is fine. */
TOJI_API void toji_table_close(toji_table *table);
TOJI_API size_t toji_table_row_count(const toji_table *table);
TOJI_API size_t toji_table_column_count(const toji_table *table);
/* The table owns all text that it returns. Out of range, text is NULL and a number is NaN. */
TOJI_API const char *toji_table_column_name(const toji_table *table, size_t column);
/* NULL in a column of numbers. */
TOJI_API const char *toji_table_text(const toji_table *table, size_t row, size_t column);
/* The same text for a person to read, in the language of its call. */
TOJI_API const char *toji_table_translation(const toji_table *table, size_t row, size_t column);
/* NaN in a column of text, and where there is no value. */
TOJI_API double toji_table_number(const toji_table *table, size_t row, size_t column);
/* What a reader should know about the table, or "". */
TOJI_API const char *toji_table_caption(const toji_table *table);
/* The table as CSV, as in the output folder. */
TOJI_API const char *toji_table_csv(toji_table *table);
/* The table as a JSON array with an object for each row. */
TOJI_API const char *toji_table_json(toji_table *table);
/* Write the table to a file, whole or not at all. They refuse a file that the table was made from. */
TOJI_API toji_status toji_table_save_csv(toji_context *context, toji_table *table, const char *path);
TOJI_API toji_status toji_table_save_json(toji_context *context, toji_table *table, const char *path);
/* Writes text to a file, whole or not at all. */
TOJI_API toji_status toji_save_text(toji_context *context, const char *path, const char *text);

/* The last call's warnings, as in warnings.csv; NULL before any. Only those of an account are ranked. The context owns
 * the table until its next call. */
TOJI_API const toji_table *toji_context_warnings(const toji_context *context);

/* ---- Work ---- */

/* Matrices of consecutive maps: from_year, to_year, from_class, to_class, area_ha, cells.
 * Options: years, legend, area, nodata, unlisted, crs, field, cell, align, align-to. */
TOJI_API toji_status toji_matrix(toji_context *context, const char *const *map_paths, size_t map_count,
                                 const char *const *options, toji_table **matrices);

/* Surveys a project's maps, accounts for the carbon and writes the output folder, whole or not at all. The summary
 * has a row for each category in the last year. Options: those of `toji_account`, which override the project file.
 * Under an MPI launcher it starts MPI if need be, and shares the work over a copy of MPI_COMM_WORLD. Every rank must
 * then make this call with the same project and folder, and only rank 0 gets a summary, warnings or a failure. */
TOJI_API toji_status toji_run(toji_context *context, const char *project_path, const char *output_folder,
                              const char *const *options, toji_table **summary);

/* Recalculates an output folder from its ledger, without the maps. Options: factors, activity, samples,
 * official-areas, gwp, timing, transition-years, soil-rule, forest-change, approach, activity-mean, maps,
 * draws, seed, name, map-error, map-accuracy, error-persistence, source-changes, forbid, alternate, adjust,
 * before-first-map, forest-condition, species, site-index, continent, livestock-region, wood-approach,
 * landfill-method, landfill-since, waste-basis. */
TOJI_API toji_status toji_account(toji_context *context, const char *results_folder, const char *output_folder,
                                  const char *const *options, toji_table **summary);

/* The second folder's emissions less the first's, by cause: year, category, source, cause, t_co2e.
 * Options: year, years. */
TOJI_API toji_status toji_compare(toji_context *context, const char *first_folder, const char *second_folder,
                                  const char *const *options, toji_table **differences);

/* Adds a map to a results folder's maps/, and lists it. Options: kind, source, pool, year, years. */
TOJI_API toji_status toji_map(toji_context *context, const char *results_folder, const char *const *options,
                              toji_table **files);

/* Writes results for a GIS or a spreadsheet, in the format that the path's ending names, and lists what it wrote.
 * Options: years, level, changes=yes, by-parcel=yes, parcels, parcel-key, parcel-crs. */
TOJI_API toji_status toji_export(toji_context *context, const char *results_folder, const char *path,
                                 const char *const *options, toji_table **layers);

/* The history, factors and arithmetic behind a place, a parcel or a row of emissions.csv.
 * Options: one of at, parcel and row; and parcels, parcel-key, parcel-crs. */
TOJI_API toji_status toji_explain(toji_context *context, const char *results_folder, const char *const *options,
                                  toji_table **steps);

/* Draws points to be labelled into a GeoPackage. Options: year, years, level, seed, buffer, confidence,
 * min-points, and one of total, precision and points. */
TOJI_API toji_status toji_sample(toji_context *context, const char *results_folder, const char *path,
                                 const char *const *options, toji_table **strata);

/* Error-adjusted areas and accuracies from labelled samples. Mapped areas come from the folder or, if it is NULL,
 * from the option `areas`. Options: samples, areas, show, confidence. */
TOJI_API toji_status toji_accuracy(toji_context *context, const char *results_folder, const char *const *options,
                                   toji_table **estimates);

/* The factors of built-in sets and files, or those that a results folder used; with selectors, only the values that
 * apply. Options: factors, parameter, class, converted-from, climate, ecozone, soil, region, item, year. */
TOJI_API toji_status toji_factors(toji_context *context, const char *const *options, toji_table **factors);

/* The built-in legends or, given a name or a path, the rows of that legend. */
TOJI_API toji_status toji_legends(toji_context *context, const char *legend, toji_table **rows);

/* Drafts a project for a set of files, a line of YAML to a row. Paths are written relative to `project_folder`. */
TOJI_API toji_status toji_init(toji_context *context, const char *const *paths, size_t path_count,
                               const char *project_folder, toji_table **lines);

/* Finds all that would stop a run, and warns as a run does. It writes only temporary files, and removes them. On
 * TOJI_BAD_INPUT the context's error has a line for each fault, and `layers` is still given: layer, file, kind, crs,
 * covered_pct, codes, reading, place, what, outcome, amount, unit, reason. Each table has a row too, of the kind
 * "table", whose `reading` has a line for each thing that was understood. Last come the rows of inputs.csv, of the kind
 * "receipt", which alone fill the columns after `reading`. */
TOJI_API toji_status toji_check(toji_context *context, const char *project_path, const char *const *options,
                                toji_table **layers);

#ifdef __cplusplus
}
#endif
#endif
