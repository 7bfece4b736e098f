#include "sources/basis.h"

#include "base/text.h"

int builtin_stand_in(const Basis *basis, const char *name) {
    return (int)basis->own_class_count + (int)(builtin_class_find(name) - BUILTIN_CLASSES);
}

void basis_set_classes(Arena *arena, const LandClasses *own, Basis *basis) {
    basis->own_class_count = own->count;
    EACH (each, *own) PUSH(arena, basis->classes, *each);
    for (const BuiltinClass *builtin = BUILTIN_CLASSES; builtin->name; builtin++)
        PUSH(arena, basis->classes, (LandClass){builtin->name, builtin->category, "", true, "", ""});
    basis->lineages = NEW(arena, Lineage, basis->classes.count);
    for (size_t i = 0; i < basis->classes.count; i++) {
        const LandClass *land_class = &basis->classes.items[i];
        const LandClasses *known = i < own->count ? own : &(LandClasses){0};
        basis->lineages[i] = class_lineage(arena, known, land_class->name, land_class->category);
    }
    /* Upland's factor must not pass for that of set-aside land. */
    basis->lineages[builtin_stand_in(basis, "set_aside")].names.count = 1;
}

static int add_species_class(Arena *arena, const Texts *names, int like, Basis *basis) {
    Lineage lineage = {.namesakes = basis->lineages[like].namesakes};
    EACH (name, *names) PUSH(arena, lineage.names, text_code(arena, class_name_parse(*name)));
    EACH (name, basis->lineages[like].names) PUSH(arena, lineage.names, *name);
    PUSH(arena, basis->classes, (LandClass){names->items[0], FOREST, "", true, "", ""});
    basis->lineages = arena_resize(arena, basis->lineages, basis->classes.count, sizeof(Lineage));
    basis->lineages[basis->classes.count - 1] = lineage;
    return (int)basis->classes.count - 1;
}

void basis_set_species(Arena *arena, const Texts *species, Basis *basis) {
    StandBasis *stands = &basis->stands;
    int *number = stands->class_of_species = NEW(arena, int, species->count * basis->own_class_count);
    stands->species_is_class = NEW(arena, bool, species->count);
    for (size_t i = 0; i < species->count; i++) {
        Texts names = text_split(arena, species->items[i], "|");
        int for_all = names.count > 1 ? add_species_class(arena, &names, builtin_stand_in(basis, "forest"), basis) : -1;
        stands->species_is_class[i] = for_all >= 0;
        for (int own = 0; own < (int)basis->own_class_count; own++, number++) {
            *number = own;
            if (!names.count || basis->classes.items[own].category != FOREST) continue;
            *number = for_all >= 0 ? for_all : add_species_class(arena, &names, own, basis);
        }
    }
}

bool class_is_like(const Basis *basis, int class_index, const char *builtin) {
    const Lineage *lineage = &basis->lineages[class_index];
    return texts_have(&lineage->names, builtin) && !texts_have(&lineage->namesakes, builtin);
}

bool class_is_within(const Basis *basis, int class_index, const char *name) {
    return lineage_is_within(&basis->lineages[class_index], basis->classes.items[class_index].category, name);
}

bool soil_is_organic(const Basis *basis, const uint16_t *strata) {
    return text_equal(basis->keys[SOIL][strata[SOIL]], "Organic");
}

void remarks_add(Remarks *remarks, Names *list, const char *text) {
    g_mutex_lock(&remarks->lock);
    names_add(remarks->arena, list, text);
    g_mutex_unlock(&remarks->lock);
}

/* Returns whether it is new. */
static bool note_text(Remarks *remarks, const char *text) {
    size_t known = remarks->warning_texts.list.count;
    return (size_t)names_add(remarks->arena, &remarks->warning_texts, text) == known;
}

void remark(const Basis *basis, Stake stake, const char *id, const char *format, ...) {
    Remarks *remarks = basis->remarks;
    if (!remarks) return;
    va_list values;
    va_start(values, format);
    g_autofree char *text = g_strdup_vprintf(format, values);
    va_end(values);
    /* Most remarks are repeats, which need not be taken apart. */
    va_start(values, format);
    g_mutex_lock(&remarks->lock);
    if (note_text(remarks, text))
        PUSH(remarks->arena, remarks->warnings, message_make_from(remarks->arena, stake, id, format, values));
    g_mutex_unlock(&remarks->lock);
    va_end(values);
}

void remark_fixed(const Basis *basis, const Message *message) {
    Remarks *remarks = basis->remarks;
    if (!remarks) return;
    g_mutex_lock(&remarks->lock);
    if (note_text(remarks, message->text)) PUSH(remarks->arena, remarks->warnings, *message);
    g_mutex_unlock(&remarks->lock);
}
