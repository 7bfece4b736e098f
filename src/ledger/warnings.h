/* The survey's warnings, kept so that an account made later can give them again, in either language. */
#pragma once

#include "ledger/ledger.h"

/* Also keeps the Korean of the phrases in the table of layers. */
bool ledger_put_warnings(Ledger *ledger, const Messages *warnings, const Table *layers);
/* Passes them on to the ledger's job. */
bool ledger_repeat_warnings(const Ledger *ledger);
