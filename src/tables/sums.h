/* Telling a total from its parts by their figures, where its name does not say. */
#pragma once

#include "base/arena.h"

/* So many of a table's cells are compared, at most. */
enum { COMPARED_CELLS = 64 };

/* A label's figures in the cells that are compared; NaN where it has none. */
typedef struct {
    double cells[COMPARED_CELLS];
    double rounding; /* half of the last digit printed, at its largest */
} Profile;

typedef struct {
    size_t first, end; /* among the profiles; the total may lie between them */
    size_t part_count; /* 0 if it is no total */
    size_t evidence;   /* how many different figures agree */
} Parts;

Profile profile_empty(void);
void profile_add(Profile *profile, size_t cell, double amount);
/* The others, if they all add up to the candidate; or else two or more that follow it or come before it. */
Parts parts_of(const Profile *const *profiles, size_t count, size_t candidate);
/* How far published parts may be from their total. */
double sum_tolerance(double total, double rounding, size_t part_count);
/* Half of the last digit of a figure. */
double rounding_of(double number);
