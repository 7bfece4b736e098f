/* An arena owns memory and handles until it is closed, so that a failing function only has to return. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Arena Arena;

Arena *arena_open(void);
void arena_close(Arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_close)
/* Hands what closed arenas held back to the system, so that it does not count against the next stage's budget. */
void arenas_trim(void);

/* Any thread may call these. New memory is zeroed, except what `arena_resize` adds. */
void *arena_alloc(Arena *arena, size_t count, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
void *arena_resize(Arena *arena, void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void arena_release(Arena *arena, void *memory);
char *arena_text(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Returns `object`, which is destroyed with the arena, newest first. NULL is passed through. */
void *arena_adopt(Arena *arena, void *object, void (*destroy)(void *));
/* Adopts memory from GLib. */
void *arena_take(Arena *arena, void *memory);

#define NEW(arena, type, count) ((type *)arena_alloc(arena, (size_t)(count), sizeof(type)))

/* A growing array in an arena; all zeros is an empty one. */
#define VECTOR(type)                                                                                                   \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }
#define RESERVE(arena, vector, wanted)                                                                                 \
    ((vector).capacity < (wanted) ? (void)((vector).capacity = MAX((size_t)(wanted), 2 * (vector).capacity + 4),       \
                                           (vector).items = arena_resize(arena, (vector).items, (vector).capacity,     \
                                                                         sizeof(__typeof__(*(vector).items))))         \
                                  : (void)0)
#define PUSH(arena, vector, ...)                                                                                       \
    (RESERVE(arena, vector, (vector).count + 1), (vector).items[(vector).count] = (__VA_ARGS__), (void)(vector).count++)
#define EACH(item, vector)                                                                                             \
    for (__typeof__((vector).items + 0) item = (vector).items; (item) && (item) < (vector).items + (vector).count;     \
         (item)++)
#define SORT(vector, compare)                                                                                          \
    ((vector).count > 1 ? qsort((vector).items, (vector).count, sizeof(__typeof__(*(vector).items)), compare) : (void)0)
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static inline int compare_doubles(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

static inline int compare_floats(const void *a, const void *b) {
    return COMPARE(*(const float *)a, *(const float *)b);
}

typedef VECTOR(const char *) Texts;
typedef VECTOR(uint8_t) Bytes;

void bytes_append(Arena *arena, Bytes *bytes, const void *data, size_t size);
