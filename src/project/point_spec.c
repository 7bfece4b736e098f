#include "project/point_spec.h"

#include "base/text.h"
#include "project/table_keys.h"

/* A table, or `{NAME: HECTARES, ...}`. */
static bool read_strata(const ProjectReader *reader, const Member *member, PointSpec *points) {
    Job *job = reader->job;
    const char *place = member_place(reader, member);
    if (member->value->kind != NODE_MAP) {
        const char *path = NULL;
        TRY(member_text(reader, member, &path));
        TRY(document_find(job, place, NULL, reader->folder, path, &points->strata_file));
        return stratum_areas_read(job, &points->strata_file, &points->strata);
    }
    EACH (stratum, member->value->members) {
        double area_ha = 0;
        TRY(member_positive(reader, stratum, &area_ha));
        if (stratum_areas_find(job->arena, &points->strata, stratum->key) >= 0)
            return REFUSE(job, "stratum_repeated", "%s: the stratum '%s' is given twice. Give it once", place,
                          stratum->key);
        stratum_areas_add(job->arena, &points->strata, stratum->key, area_ha);
    }
    return true;
}

static bool read_table(const ProjectReader *reader, const Member *member, LandTable *table) {
    Job *job = reader->job;
    const char *place = member_place(reader, member);
    bool has_keys = member->value->kind == NODE_MAP;
    const Member *path = has_keys ? node_member(member->value, "path") : member;
    const Member *legend = has_keys ? node_member(member->value, "legend") : NULL;
    const char *text = NULL;
    if (!path) return REFUSE(job, "table_without_path", "%s: the table has no `path:`. Add its file", place);
    TRY(member_text(reader, path, &text));
    TRY(document_find(job, place, NULL, reader->folder, text, &table->document));
    if (has_keys) TRY(table_keys_read(reader, member, "sheet|range|ignore|comments", &table->document.keys));
    if (!legend) return true;
    TRY(member_text(reader, legend, &text));
    table->legend = project_legend(job, reader->project, place, reader->folder, text, ROLE_EPOCH);
    return table->legend;
}

bool point_spec_read(const ProjectReader *reader, const Member *member) {
    static const char *const KEYS[] = {"path",  "area_ha", "strata", "prefix",   "legend",
                                       "sheet", "range",   "ignore", "comments", NULL};
    Project *project = reader->project;
    PointSpec *points = NEW(reader->job->arena, PointSpec, 1);
    LandTable table = {.legend = project->legend};
    points->area_ha = NAN;
    if (member->value->kind == NODE_MAP) TRY(member_keys(reader, member, KEYS));
    TRY(read_table(reader, member, &table));
    EACH (key, member->value->members) {
        if (text_equal(key->key, "area_ha")) TRY(member_positive(reader, key, &points->area_ha));
        if (text_equal(key->key, "strata")) TRY(read_strata(reader, key, points));
        if (text_equal(key->key, "prefix")) TRY(member_text(reader, key, &points->prefix));
    }
    PUSH(reader->job->arena, project->land_tables, table);
    project->points = points;
    return true;
}
