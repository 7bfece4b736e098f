/* A parameter that factor files may give. Each source defines its own; docs/factors.md explains them. */
#pragma once

#include "base/arena.h"
#include "land/traits.h"

typedef struct Parameter {
    const char *name, *unit;
    double most, least;
    bool unit_has_mass;  /* although at most 1, it is no ratio of two masses */
    bool may_be_none;    /* `none` is a value, and means no limit */
    bool is_switch;      /* it chooses, and has no error */
    bool is_scaling;     /* it is measured against a level of 1 */
    bool item_is_value;  /* a row's item is what it gives, and not a condition */
    bool by_soil;        /* a message on its lack names the soil */
    bool series_goes_on; /* beyond a series' ends its nearest step goes on */
    bool may_have_ages;  /* rows with an age form a curve */
    bool may_be_mapped;  /* a raster may give it, as `cell_factor` */
    CellFactor cell_factor;
    const char *quantity;                  /* parameters of one quantity are rivals, of which one is used */
    const struct Parameter *yields_to;     /* it is not borrowed where a nearer class has that one */
    const struct Parameter *same_error_as; /* where a file gives both the same value */
} Parameter;

#define MAPPED_AS(factor) .may_be_mapped = true, .cell_factor = (factor)

/* A list that ends with NULL. */
#define PARAMETER_LIST(...) ((const Parameter *const[]){__VA_ARGS__, NULL})

bool parameter_allows(const Parameter *parameter, double value);
/* Whether a unit, however it is spelt, clearly measures something else: "t CO2/ha" for "t C/ha". */
bool parameter_unit_conflicts(const Parameter *parameter, const char *unit);
