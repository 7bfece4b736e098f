/* The receipt of a run says what became of each of its inputs: the numbers of a table, the values of a layer, and the
 * keys of the project. Whatever reads an input adds its rows here, and they are written as inputs.csv. */
#pragma once

#include "io/table.h"

#define RECEIPT_COLUMNS "file,place,what,outcome,#amount,unit,reason"

typedef enum { OUTCOME_USED, OUTCOME_TOTAL, OUTCOME_LEFT_OUT } Outcome;

typedef struct {
    const char *file;
    const char *place; /* such as "lines 4-20, column D"; or "" */
    const char *what;
    Outcome outcome;
    double amount; /* NaN if there is none */
    const char *unit;
    const char *reason; /* required of what is left out */
} ReceiptRow;

/* For a table with the RECEIPT_COLUMNS. The texts are borrowed. */
void receipt_append(Table *receipt, ReceiptRow row);
/* Adds a row to the job's own receipt, unless the job is quiet. The texts are copied. */
void receipt_add(Job *job, ReceiptRow row);
