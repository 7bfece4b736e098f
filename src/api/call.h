/* What every function of the public header does on its way in and out. */
#pragma once

#include "io/table.h"
#include "project/method.h"

typedef struct {
    Job *job;
    Table *result;
    bool all_faults; /* the error lists every fault, and the result stands in spite of them */
    Texts keys, values;
    locale_t caller_locale;
    Phrasebook *caller_phrasebook;
} Call;

/* `known` lists the options that the call takes, as "a b c". Always end the call, even if this fails. */
bool call_begin(Call *call, toji_context *context, const char *const *options, const char *known);
toji_status call_end(Call *call, toji_table **result);

/* The last value given; NULL if there is none. */
const char *call_option(const Call *call, const char *key);
/* All values given, split at commas. */
Texts call_options(const Call *call, const char *key);
/* Leaves `number` as it is if the option is absent. */
bool call_whole_option(const Call *call, const char *key, int least, int most, int *number);
/* Leaves `choice` as it is if the option is absent. */
bool call_choice_option(const Call *call, const char *key, const char *const *choices, int *choice);
/* Reads `year`, or `years` as "FROM,TO". With neither, both stay as they are. */
bool call_years(const Call *call, int least, int most, int *from_year, int *to_year);
/* Refuses a NULL or empty argument. */
bool call_needs(const Call *call, const char *argument, const char *what);
/* Warns that these options, as "a|b", have no effect. `reason` follows "because". */
void call_warn_if_given(const Call *call, const char *keys, const char *reason);
/* Applies the options that change a method. */
bool call_change_method(const Call *call, Method *method);

#define METHOD_OPTIONS                                                                                                 \
    "factors activity samples official-areas gwp timing transition-years soil-rule forest-change forest-condition "    \
    "species site-index continent approach livestock-region wood-approach landfill-method landfill-since waste-basis " \
    "activity-mean maps draws seed name map-error map-accuracy error-persistence source-changes forbid "               \
    "alternate adjust before-first-map confidence"

/* The values of --level. */
extern const char *const LEVELS[];
