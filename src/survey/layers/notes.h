/* Areas that the survey adds up beside the land units, and what it says about them. */
#pragma once

#include "base/keyset.h"
#include "io/table.h"
#include "survey/layers/stack.h"

/* With the texts of each kind. */
typedef enum {
    NOTE_UNLISTED,  /* code */
    NOTE_CODE,      /* code; only for `toji check`, and of rasters of one year's losses */
    NOTE_LAND,      /* all land, in layer 0 */
    NOTE_UNCOVERED, /* land where the layer has nothing */
    NOTE_OVERLAP,
    NOTE_UNCLASSIFIED, /* what stood in place of a 지목 */
    NOTE_JIMOK,        /* region, 지목, class, soil */
    NOTE_DISAGREEMENT, /* region, earlier class, this source's class, the outcome */
    NOTE_CLEANING,     /* step, from class, to class */
    NOTE_UNLIKELY,     /* code; of an age or a site index that was used */
    NOTE_FELLED_AGAIN, /* forest with more fellings than it can hold, in layer 0 */
    NOTE_BURNT_AGAIN,  /* the same for fires */
    NOTE_VALUE_SUM,    /* of a factor's raster where it was used: quanta times the value, as a share of the most */
    NOTE_FATE,         /* and one more kind for each later Fate */
} NoteKind;

enum { NOTE_TEXTS = 4 };

typedef struct {
    NoteKind kind;
    size_t layer;
    const char *texts[NOTE_TEXTS];
    int64_t quanta;
} Note;

typedef struct {
    Arena *arena;
    Names texts;
    KeySet keys;
    VECTOR(Note) list;
} Notes;

void notes_init(Notes *notes, Arena *arena);
void notes_add(Notes *notes, const Note *note);
int64_t notes_total(const Notes *notes, NoteKind kind, size_t layer);
/* The layer's notes of a kind as "7 (12.5 ha)", by their first text. */
Texts notes_with_areas(Arena *arena, const Stack *stack, const Notes *notes, NoteKind kind, size_t layer);

/* Refuses codes that are not in their legend, unless the layer accepts them. */
bool notes_check_unlisted(Job *job, const Stack *stack, const Notes *notes);
/* Warns of gaps, overlaps, unclassified land and cleaning. */
void notes_warn(Job *job, const Stack *stack, const Notes *notes);
/* The table of NOTE_JIMOK, NOTE_DISAGREEMENT or NOTE_CLEANING. */
Table *notes_table(Arena *arena, const Stack *stack, const Notes *notes, NoteKind kind);
