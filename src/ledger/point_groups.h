/* The ledger's table of the points that its units were estimated from. Only a project of points alone has one. */
#pragma once

#include "ledger/ledger.h"

bool ledger_put_points(Ledger *ledger);
bool ledger_get_points(Ledger *ledger);
