/* What a file is for, judged by its name and a look inside. For `toji init`. */
#pragma once

#include "draft/dated_fields.h"
#include "draft/table_guess.h"

typedef struct {
    const char *path;
    TableGuess table;
    const char *why_not; /* for a file that is no table and cannot be a layer */
    int role;            /* -1 unless it is a layer */
    LayerFile file;      /* the first, if it holds sheets */
    Box degrees;
    YearGuess year;
    Years band_years;
    const char *layer, *field, *legend, *crs, *nodata;
    const char *species_field; /* of a forest map, whose `field` has the ages */
    const char *all_fields;    /* as a list for people */
    DatedFields dated_fields;  /* that hold its classes, each of one map; `field` is one of them */
    Texts codes;
    bool parcels, in_korea;
    const char *remark;       /* what was seen */
    Texts doubts;             /* what the user must check */
    const char *legend_doubt; /* for a map with no legend */
} Guess;

typedef VECTOR(Guess) Guesses;

/* West, south, east and north. */
#define KOREA_DEGREES 122, 32, 133, 40

static inline bool guess_lies_within(const Guess *guess, Box degrees) {
    Box own = guess->degrees;
    return !box_is_empty(own) && own.min_x > degrees.min_x && own.max_x < degrees.max_x && own.min_y > degrees.min_y &&
           own.max_y < degrees.max_y;
}

/* Refuses only a file that is not there. */
bool guess_file(Job *job, const char *path, Guess *guess);
/* The map in one of a file's `dated_fields`. */
Guess guess_of_dated_field(const Job *job, const Guess *file, const DatedField *field);
