/* The class that a table's label names. */
#pragma once

#include "project/legend.h"

typedef struct {
    Job *job;
    const Legend *legend; /* or NULL */
    LandClasses *classes;
    /* Korea's official names need no legend. These come in the order of how many of the table's labels they know. */
    VECTOR(const Legend *) korean;
} ClassNamer;

ClassNamer class_namer_open(Job *job, const Legend *legend, LandClasses *classes, const Texts *labels);
/* A class's name or a category's; NULL if the text is neither. */
const char *class_namer_read(const ClassNamer *namer, const char *text);
/* The same, but only for the name that a legend gives a code. */
const char *class_namer_read_label(const ClassNamer *namer, const char *text);
/* Its number. A built-in class or a category is added to the classes if it is new; -1 if there is no room. */
int class_namer_number(const ClassNamer *namer, const char *name);
/* -1 for nodata and unclassified. */
int class_namer_category(const ClassNamer *namer, const char *name);
