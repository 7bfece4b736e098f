/* What a ledger keeps for the receipt (io/receipt.h), so that an account needs neither the maps nor the project file to
 * say what became of them. Earlier releases kept none of these tables. */
#pragma once

#include "ledger/ledger.h"

/* Keeps the rows of the tables of land, with their Korean. `rows` has the RECEIPT_COLUMNS, or is NULL. */
bool ledger_put_receipt(Ledger *ledger, const Table *rows);
/* Those rows, the layers' and the job's own, as `receipt_by_file` gives them. It lives in the job's arena. */
Table *ledger_whole_receipt(const Ledger *ledger);
/* The rows of all the parts, file by file and otherwise in their order. Identical rows come once. A part may be NULL.
 */
Table *receipt_by_file(Arena *arena, const Table *const *parts, size_t part_count);

bool ledger_put_given_keys(Ledger *ledger, const GivenKeys *keys);
bool ledger_get_given_keys(const Ledger *ledger, GivenKeys *keys);
