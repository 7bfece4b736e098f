#include "survey/align/lookout.h"

#include "survey/align/detect.h"
#include "survey/align/picture_reader.h"

/* It looks at this share of the grid, or so many cells of all maps together if that is more. */
static const double LOOKED_AT_SHARE = 0.02, LOOKED_AT_CELLS = 8e6;

typedef struct {
    Picture moving, fixed;
    Bytes tones;
    Matches *found; /* for each comparison */
} Post;

struct Lookout {
    Job *job;
    Arena *arena;
    const Stack *stack;
    Comparisons comparisons;
    double share;
    Post *posts;
};

Lookout *lookout_open(Job *job, Arena *arena, const Stack *stack) {
    double all_cells = (double)window_cells(grid_window(&stack->grid)) * (double)stack->layers.count;
    Lookout *lookout = NEW(arena, Lookout, 1);
    *lookout = (Lookout){.job = job,
                         .arena = arena,
                         .stack = stack,
                         .comparisons = neighbours_in_time(arena, stack),
                         .share = fmax(LOOKED_AT_SHARE, LOOKED_AT_CELLS / all_cells),
                         .posts = NEW(arena, Post, job->thread_count)};
    for (int worker = 0; worker < job->thread_count; worker++)
        lookout->posts[worker].found = NEW(arena, Matches, lookout->comparisons.count);
    return lookout;
}

/* The two multipliers, from the plastic number, spread any share of the groups evenly over a plane. */
static bool is_looked_at(const Lookout *lookout, int column, int row) {
    return fmod(0.7548776662 * column + 0.5698402910 * row, 1) < lookout->share;
}

/* Returns the tone of each value that the plane's cells may hold. */
static const uint8_t *tones_of(const Lookout *lookout, Post *post, const Layer *layer, const Plane *plane) {
    size_t count = plane->slot_of_byte ? UINT8_MAX + 1 : codebook_slot_count(layer->codebook);
    RESERVE(lookout->arena, post->tones, count);
    for (unsigned cell = 0; cell < count; cell++)
        post->tones.items[cell] = tone_of(layer, &layer->codebook->slots[plane_slot(plane, cell)]);
    return post->tones.items;
}

static void paint(const Lookout *lookout, Post *post, const Patch *patch, const Layer *layer, Window part,
                  Picture *picture) {
    const Plane *plane = &patch->planes[layer - lookout->stack->layers.items];
    const uint8_t *restrict tones = tones_of(lookout, post, layer, plane);
    picture_clear(lookout->arena, picture, part);
    for (int y = 0; y < part.height; y++) {
        const void *cells = plane_at(plane, part.x - patch->window.x, part.y - patch->window.y + y);
        uint8_t *restrict row = picture_at(picture, 0, y);
        if (plane->slot_of_byte)
            for (int x = 0; x < part.width; x++) row[x] = tones[((const uint8_t *)cells)[x]];
        else
            for (int x = 0; x < part.width; x++) row[x] = tones[((const uint16_t *)cells)[x]];
    }
}

static void look_at(const Lookout *lookout, Post *post, const Patch *patch, Window part) {
    const Layer *in_moving = NULL;
    for (size_t i = 0; i < lookout->comparisons.count; i++) {
        const Comparison *comparison = &lookout->comparisons.items[i];
        if (comparison->against == in_moving)
            pictures_swap(&post->moving, &post->fixed);
        else
            paint(lookout, post, patch, comparison->against, part, &post->fixed);
        paint(lookout, post, patch, comparison->layer, part, &post->moving);
        in_moving = comparison->layer;
        match_pictures(&post->moving, &post->fixed, 0, MATCH_SCREEN, lookout->arena, &post->found[i]);
    }
}

void lookout_visit(Lookout *lookout, int worker, const Patch *patch) {
    Window window = patch->window;
    for (int row = window.y / GROUP_SIDE; row * GROUP_SIDE < window.y + window.height; row++)
        for (int column = window.x / GROUP_SIDE; column * GROUP_SIDE < window.x + window.width; column++) {
            if (!is_looked_at(lookout, column, row)) continue;
            Window group = {column * GROUP_SIDE, row * GROUP_SIDE, GROUP_SIDE, GROUP_SIDE};
            look_at(lookout, &lookout->posts[worker], patch, window_meet(window, group));
        }
}

/* The scan sees a mosaic as one map, in which a later file lies on top. */
static uint32_t file_at(const Stack *stack, const Comparison *comparison, const Match *match) {
    Window middle = {match->x + PROBE_SIDE / 2, match->y + PROBE_SIDE / 2, 1, 1};
    size_t file = comparison_file_count(comparison) - 1;
    while (file && !window_cells(window_meet(middle, comparison_reach(stack, comparison, file)))) file--;
    return (uint32_t)file;
}

bool lookout_findings(Lookout *lookout, Messages *findings) {
    for (size_t i = 0; i < lookout->comparisons.count; i++) {
        Comparison *comparison = &lookout->comparisons.items[i];
        for (int worker = 0; worker < lookout->job->thread_count; worker++) {
            EACH (match, lookout->posts[worker].found[i]) {
                match->file = file_at(lookout->stack, comparison, match);
                PUSH(lookout->arena, comparison->matches, *match);
            }
        }
        comparison_sort(comparison);
    }
    return displacements_confirm(lookout->job, lookout->stack, &lookout->comparisons, findings);
}
