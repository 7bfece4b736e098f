/* The input is a web page or Excel's XML. */
#include "cells.h"

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    return read_all_cells(job, data, size, size % 4 ? NULL : "doubts=warn\n");
}
