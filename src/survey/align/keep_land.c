#include "survey/align/keep_land.h"

static bool any_has_class(const Stack *stack, const Plane *planes, size_t cell) {
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->polygons || layer->spec->role != ROLE_EPOCH || layer->sieved_from >= 0) continue;
        uint16_t slot = plane_slot(&planes[i], plane_cell(&planes[i], planes[i].cells, cell));
        if (layer->codebook->slots[slot].value) return true;
    }
    return false;
}

static void keep_cell(const Stack *stack, const Plane *moved, const Plane *unmoved, size_t cell) {
    if (any_has_class(stack, moved, cell) == any_has_class(stack, unmoved, cell)) return;
    for (size_t i = 0; i < stack->layers.count; i++)
        if (stack->layers.items[i].moves)
            ((uint16_t *)moved[i].cells)[cell] = ((const uint16_t *)unmoved[i].cells)[cell];
}

void moved_planes_keep_land(const Stack *stack, Window window, const Plane *moved, const Plane *unmoved) {
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (!layer->moves) continue;
        const CodeSlot *slots = layer->codebook->slots;
        const uint16_t *after = moved[i].cells;
        const uint16_t *before = unmoved[i].cells;
        size_t slot_count = codebook_slot_count(layer->codebook);
        g_autoptr(Arena) arena = arena_open();
        bool *has_class = NEW(arena, bool, slot_count);
        for (size_t slot = 0; slot < slot_count; slot++) has_class[slot] = slots[slot].value;
        for (size_t cell = 0; cell < window_cells(window); cell++)
            if (has_class[after[cell]] != has_class[before[cell]]) keep_cell(stack, moved, unmoved, cell);
    }
}
