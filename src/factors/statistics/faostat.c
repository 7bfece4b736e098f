#include "factors/statistics/faostat.h"

#include "base/text.h"
#include "factors/statistics/faostat_livestock.h"
#include "factors/statistics/faostat_wood.h"

bool is_faostat_table(const Vocabulary *vocabulary, const Document *document) {
    static const SheetColumn OWN_FORM[] = {{"activity", "활동|활동자료", COLUMN_REQUIRED}, {0}};
    Job *job = vocabulary->job;
    if (!faostat_has_columns(job, document) || table_has_columns_named(job, document, OWN_FORM)) return false;
    /* With the key, any of FAO's other tables is read by its labels. */
    const ActivityKind *named = vocabulary_kind(vocabulary, document_key(job->arena, document, "activity"));
    return !named || text_equal(named->name, "livestock") || is_wood_product(named);
}

bool faostat_read(const Vocabulary *vocabulary, const Document *document, ActivityFigures *read) {
    FaostatTable table = {.job = vocabulary->job, .vocabulary = vocabulary, .read = read};
    size_t figures_before = read->figures.list.count;
    TRY(faostat_rows_read(document, &table));
    TRY(faostat_has_livestock(&table) ? faostat_read_livestock(&table) : faostat_read_wood(&table));
    if (read->figures.list.count > figures_before) return true;
    return REFUSE(
        table.job, "faostat_without_wood",
        "%s has no production or trade of wood for the area, and no stocks of animals. Spell any `region:` as "
        "FAOSTAT does, or say what the figures are, as `{path: FILE, activity: NAME}`",
        document->name);
}
