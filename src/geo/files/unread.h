/* Saying why GDAL could not open a layer's file: it is in another format, or it is damaged. */
#pragma once

#include "geo/files/description.h"

/* Call it straight after the attempt, whose error it quotes. Is false. */
bool refuse_unread_file(Job *job, const LayerFile *file);
