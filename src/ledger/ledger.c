#include "ledger/ledger.h"

#include "base/text.h"

int ledger_find_region(const Ledger *ledger, const char *name) {
    const Texts *regions = &ledger->strata[REGION];
    int exact = texts_find_sorted(regions, name);
    if (exact >= 0) return exact;
    g_autoptr(Arena) arena = arena_open();
    const char *code = text_code(arena, name);
    EACH (region, *regions)
        if (text_equal(code, text_code(arena, *region))) return (int)(region - regions->items);
    return -1;
}
