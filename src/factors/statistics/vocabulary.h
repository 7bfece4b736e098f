/* The names by which tables call activities and their items. */
#pragma once

#include "factors/activity.h"

typedef struct {
    Job *job;
    const Factors *factors;
    Names korean_names;       /* of items and systems */
    Texts english_names;      /* for each of those */
    VECTOR(Texts) kind_names; /* for each activity of the catalogue */
} Vocabulary;

Vocabulary vocabulary_open(Job *job, const Factors *factors);
/* Whatever its spaces and colons; NULL if there is none. */
const ActivityKind *vocabulary_kind(const Vocabulary *vocabulary, const char *text);
/* In English; NULL if the activity has no such item. */
const char *vocabulary_item(const Vocabulary *vocabulary, const ActivityKind *kind, const char *text);
/* The same two, refusing what is unknown. No item means the activity's first, where it has a default. */
bool vocabulary_read_kind(const Vocabulary *vocabulary, const char *place, const char *text, const ActivityKind **kind);
bool vocabulary_read_item(const Vocabulary *vocabulary, const char *place, const ActivityKind *kind, const char *text,
                          const char **item);
/* The activity's name and its aliases, as `text_compact` has them. */
const Texts *vocabulary_names(const Vocabulary *vocabulary, const ActivityKind *kind);
/* Of an activity that has systems. "" is none, which only an amount may have. */
bool vocabulary_read_system(const Vocabulary *vocabulary, const char *place, const ActivityKind *kind, const char *text,
                            const char **system);
/* What turns an amount of the activity `name` into its base unit. Refuses a unit of any other measure. */
bool activity_unit_read(Job *job, const char *place, const char *unit, const char *name, Measure measure,
                        double *scale);
