#pragma once

#include "publish/crt/row.h"

/* Tables 3, 4.G and 5: agriculture, wood products and waste, each if the account has the sector. */
void write_sector_tables(Row row);
