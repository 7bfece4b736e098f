/* The command line. It uses nothing of the library but its public header. */
#pragma once

#include "cli/words.h"

#include <toji/toji.h>

#include <stdbool.h>

typedef struct {
    toji_context *context;
    const char **operands;
    size_t operand_count;
    const char **options; /* "key=value", ending with NULL */
    size_t option_count;
    const char *output; /* -o */
    bool json, csv, wants_help, shows_all_warnings, prints_progress;
} Invocation;

typedef struct {
    const char *name, *usage, *summary, *help, *shared_help;
    size_t least_operands, most_operands;
    /* With this, -o names what the command itself writes; without, where its table goes. */
    bool writes_output;
    bool explains_output; /* its own help has a line on -o */
    bool takes_no_options;
    toji_status (*run)(Invocation *invocation, toji_table **result);
    /* For a person to read; NULL for aligned columns. */
    void (*show)(const toji_table *result);
    /* Show it so even where the output is not a terminal. */
    bool always_for_people;
} Command;

#define ANY_NUMBER ((size_t)-1)

extern const Command RUN_COMMAND, ACCOUNT_COMMAND, MATRIX_COMMAND, INIT_COMMAND, CHECK_COMMAND, MAP_COMMAND,
    EXPORT_COMMAND, EXPLAIN_COMMAND, COMPARE_COMMAND, ACCURACY_COMMAND, FACTORS_COMMAND, LEGENDS_COMMAND;

/* Copies the key and value. */
void add_option(Invocation *invocation, const char *key, const char *value);
bool has_option(const Invocation *invocation, const char *key);
/* Prints a message about the command line, and returns TOJI_BAD_INPUT. */
toji_status refuse_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define METHOD_HELP                                                                                                    \
    N_("  --factors F,F...       built-in sets and files; later ones win\n"                                            \
       "  --activity F,F...      statistics, or none\n"                                                                \
       "  --map-error estimate   take the maps' errors out of the change; or ignore\n"                                 \
       "  --map-accuracy A       as stated: 0.85, or YEAR:0.85,YEAR:0.8\n"                                             \
       "  --error-persistence P  the chance that a map repeats the one before\n"                                       \
       "  --source-changes Y,Y   the first maps of new sources, or none\n"                                             \
       "  --forbid 'A>B,C>D'     changes that never truly happen\n"                                                    \
       "  --alternate A,B        classes that truly take turns\n"                                                      \
       "  --adjust A             make the tables agree with samples or official; or none\n"                            \
       "  --before-first-map F   earlier areas or matrices, rates, or none\n"                                          \
       "  --samples FILE         labelled points, to adjust for map error\n"                                           \
       "  --confidence PCT       of change_intervals.csv and the like; by default 95\n"                                \
       "  --official-areas FILE  totals to check the areas against\n"                                                  \
       "  --gwp G                SAR, AR4, AR5 or AR6\n"                                                               \
       "  --timing T             spread, start, middle or end\n"                                                       \
       "  --transition-years N   how long land counts as converted\n"                                                  \
       "  --soil-rule R          2006 or 2019\n"                                                                       \
       "  --forest-change C      keep or degrade\n"                                                                    \
       "  --forest-condition C   primary, secondary or auto\n"                                                         \
       "  --species S            of forest that no layer gives one, or auto\n"                                         \
       "  --site-index M         likewise, in metres\n"                                                                \
       "  --continent C          for forest factors, if not where the maps lie\n"                                      \
       "  --approach 1           use only the totals of each class\n"                                                  \
       "  --activity-mean N      average the statistics over N years\n"                                                \
       "  --livestock-region R   for the IPCC's livestock defaults, or auto\n"                                         \
       "  --wood-approach A      production or stock_change\n"                                                         \
       "  --landfill-method M    2006, gpg2000 or 1996\n"                                                              \
       "  --landfill-since Y     carry deposits back to this year by population; or none\n"                            \
       "  --waste-basis B        origin or treatment, where waste is given both ways\n"                                \
       "  --maps Y,Y...          years to map, all, or none\n"                                                         \
       "  --draws N, --seed N    Monte Carlo draws\n"                                                                  \
       "  --name T               the report's title\n"                                                                 \
       "  --all-warnings         show every warning, and not only the weightiest\n")

#define PARCEL_HELP                                                                                                    \
    N_("  --parcels FILE         the cadastre; by default the project's latest\n"                                      \
       "  --parcel-key FIELD     by default PNU\n"                                                                     \
       "  --parcel-crs CRS       if the file does not give its own rightly\n")
