/* Any window of a layer of classes, raster or polygons, as a picture to be matched. One reader serves one thread. */
#pragma once

#include "survey/align/match.h"
#include "survey/layers/stack.h"

uint8_t tone_of(const Layer *layer, const CodeSlot *slot);

typedef struct PictureReader PictureReader;

PictureReader *picture_reader_open(Job *job, Arena *arena, const Stack *stack);
/* The whole layer, as it lies after any moves that it has been given. */
bool picture_of_layer(PictureReader *reader, const Layer *layer, Window window, Picture *picture);
/* One file of a raster layer alone, with its moves if it has any. */
bool picture_of_file(PictureReader *reader, const Layer *layer, size_t file, Window window, Picture *picture);
/* Call this when a window is done with. */
void picture_reader_forget_blocks(PictureReader *reader);
