/* Names numbered in the order they are first seen. */
#pragma once

#include "base/arena.h"

typedef struct {
    Texts list;
    GHashTable *numbers;
} Names;

/* -1 if absent. */
int names_find(const Names *names, const char *name);
/* The name's number; a new one is copied into the arena. */
int names_add(Arena *arena, Names *names, const char *name);
