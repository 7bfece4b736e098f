/* A project of statistics alone takes its years and its regions from them. */
#pragma once

#include "ledger/ledger.h"
#include "project/project.h"

/* Gives the ledger its years and strata. */
bool no_land_frame(Job *job, const Project *project, Ledger *ledger);
