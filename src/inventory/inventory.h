/* From a ledger in a folder's stage to all the other files of that folder. */
#pragma once

#include "io/output/folder.h"
#include "ledger/ledger.h"
#include "project/project.h"

/* Adds to the stage's ledger what became of the project's land and keys, for this account and for later ones. */
bool inventory_keep_receipt(const Folder *folder, Project *project);
/* Accounts for the stage's ledger by the method, writes everything and commits the folder. Returns the summary. */
Table *inventory_publish(Folder *folder, const Method *method);
/* Goes the same way, to meet every refusal, but leaves out what can give none: painting maps, the trials and draws of
 * uncertainty, and writing results. It commits nothing, and returns the receipt. */
Table *inventory_rehearse(const Folder *folder, const Method *method);
/* Another rank's part in that. */
bool inventory_serve(Job *job, const char *order);
