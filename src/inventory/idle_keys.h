/* Which keys of the project, and which options that stand for them, had no effect, and why.
 *
 * One table has an entry for every key. A key is called idle only where that is certain, so that taking it away would
 * change no figure. The keys of a single layer or table are left to their readers. */
#pragma once

#include "account/totals.h"
#include "project/project.h"

/* Notes the reasons that only the project shows, since an account of its ledger will not have it. */
void keys_judge_by_project(Job *job, Project *project);
/* Gives each of the method's keys a place in the job's receipt, and warns of the idle ones. Call it after the account's
 * own warnings, some of which say the same. */
bool keys_judge_by_account(const Account *account, const YearTotals *totals);
