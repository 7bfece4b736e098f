#include "base/arena.h"

#include <malloc.h>
#include <string.h>
#include <sys/mman.h>

typedef struct Block {
    struct Block *newer, *older;
    void *object;
    void (*destroy)(void *);
} Block;

struct Arena {
    GMutex lock;
    Block *newest;
};

Arena *arena_open(void) {
    Arena *arena = g_new0(Arena, 1);
    g_mutex_init(&arena->lock);
    return arena;
}

void arena_close(Arena *arena) {
    if (!arena) return;
    /* Handles go first, since closing one may touch the arena's memory. */
    for (Block *block = arena->newest; block; block = block->older)
        if (block->destroy) block->destroy(block->object);
    for (Block *block = arena->newest, *older = NULL; block; block = older) {
        older = block->older;
        g_free(block);
    }
    g_mutex_clear(&arena->lock);
    g_free(arena);
}

void arenas_trim(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

static void *attach(Arena *arena, Block *block) {
    g_mutex_lock(&arena->lock);
    block->newer = NULL;
    block->older = arena->newest;
    if (arena->newest) arena->newest->newer = block;
    arena->newest = block;
    g_mutex_unlock(&arena->lock);
    return block + 1;
}

static Block *detach(Arena *arena, void *memory) {
    Block *block = (Block *)memory - 1;
    g_mutex_lock(&arena->lock);
    *(block->newer ? &block->newer->older : &arena->newest) = block->older;
    if (block->older) block->older->newer = block->newer;
    g_mutex_unlock(&arena->lock);
    return block;
}

static size_t block_size(size_t count, size_t size) {
    size_t total = 0;
    bool overflows = __builtin_mul_overflow(count, size, &total) || total > PTRDIFF_MAX - sizeof(Block);
    return overflows ? PTRDIFF_MAX : total + sizeof(Block);
}

/* Large tables are read at random, and huge pages spare them most page faults and address look-ups. The advice
 * covers whole pages at both ends, since a mapping that is split can no longer be grown in place. */
static Block *in_huge_pages(Block *block, size_t bytes) {
    enum { PAGE = 4096, LARGE = 4 << 20 };
    size_t lead = (uintptr_t)block % PAGE;
    if (bytes >= LARGE) madvise((char *)block - lead, bytes + lead, MADV_HUGEPAGE);
    return block;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes = block_size(count, size);
    return attach(arena, in_huge_pages(g_malloc0(bytes), bytes));
}

void *arena_resize(Arena *arena, void *memory, size_t count, size_t size) {
    if (!memory) return arena_alloc(arena, count, size);
    size_t bytes = block_size(count, size);
    return attach(arena, in_huge_pages(g_realloc(detach(arena, memory), bytes), bytes));
}

void arena_release(Arena *arena, void *memory) {
    if (memory) g_free(detach(arena, memory));
}

char *arena_text(Arena *arena, const char *text) {
    if (!text) return NULL;
    size_t size = strlen(text) + 1;
    return memcpy(arena_alloc(arena, size, 1), text, size);
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return arena_take(arena, text);
}

void *arena_adopt(Arena *arena, void *object, void (*destroy)(void *)) {
    if (!object) return NULL;
    Block *block = g_new0(Block, 1);
    block->object = object;
    block->destroy = destroy;
    attach(arena, block);
    return object;
}

void *arena_take(Arena *arena, void *memory) {
    return arena_adopt(arena, memory, g_free);
}

void bytes_append(Arena *arena, Bytes *bytes, const void *data, size_t size) {
    if (!size) return;
    RESERVE(arena, *bytes, bytes->count + size);
    memcpy(bytes->items + bytes->count, data, size);
    bytes->count += size;
}
