/* InVEST's table of carbon pools: a stock for each code of a map, whatever its place or history. */
#pragma once

#include "io/table.h"
#include "project/legend.h"

enum { C_ABOVE, C_BELOW, C_SOIL, C_DEAD, INVEST_POOL_COUNT };

typedef struct {
    const char *classes; /* the class, as "a|b" where no legend says whether it goes by its code or by its name */
    int line;
    double t_c_per_ha[INVEST_POOL_COUNT];
} PoolsRow;

typedef struct {
    const char *file_name;
    Names classes;         /* as `text_code` gives them */
    VECTOR(PoolsRow) rows; /* one for each of those */
} Pools;

/* By its columns. */
bool is_table_of_pools(const Job *job, const Document *document);
/* A code that one of the legends lists stands for its class there. */
bool pools_read(Job *job, const Document *document, const Legends *legends, Pools *pools);
/* The rows of `toji matrix`, with the stock that each one's land holds before and after. NULL after a fault. */
Table *pools_apply(Job *job, const Pools *pools, const Table *matrices);
