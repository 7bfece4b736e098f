#include "io/receipt.h"

static const char *const OUTCOME_NAMES[] = {"used", "total", "left_out"};

void receipt_append(Table *receipt, ReceiptRow row) {
    ADD_ROW(receipt, TEXT(row.file), TEXT(row.place), TEXT(row.what), TEXT(OUTCOME_NAMES[row.outcome]),
            NUMBER(row.amount), TEXT(row.unit), TEXT(row.reason));
}

void receipt_add(Job *job, ReceiptRow row) {
    if (job->quiet) return;
    const char **texts[] = {&row.file, &row.place, &row.what, &row.unit, &row.reason};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) *texts[i] = arena_text(job->arena, *texts[i] ? *texts[i] : "");
    g_mutex_lock(&job->lock);
    if (!job->receipt) job->receipt = table_open(job->arena, RECEIPT_COLUMNS);
    receipt_append(job->receipt, row);
    g_mutex_unlock(&job->lock);
}
