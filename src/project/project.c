#include "project/project.h"

#include "base/text.h"
#include "project/legend_draft.h"

const char *const ALIGN_NAMES[] = {"none", "auto", NULL};

const Legend *project_legend(Job *job, Project *project, const char *place, const char *folder, const char *name,
                             int role) {
    Document document;
    if (role_has_classes(role)) role = ROLE_EPOCH;
    TRY(role != ROLE_BOUNDARY || REFUSE(job, "boundary_with_legend",
                                        "%s: a boundary has no legend. Use `nodata:` for the codes outside it", place));
    TRY(role != ROLE_FACTOR || REFUSE(job, "factor_map_with_legend",
                                      "%s: a factor's raster holds its values, and has no legend. Remove it", place));
    TRY(document_find(job, place, "legends", folder, name, &document));
    TRY(!document.builtin || builtin_legend_role(name) == role ||
        REFUSE(job, "legend_of_other_kind", "%s: the legend %s is for another kind of layer. `toji legends` lists them",
               place, name));
    EACH (earlier, project->legends)
        if (role == ROLE_EPOCH && text_equal((*earlier)->document.name, document.name)) return *earlier;
    if (!document.builtin && role == ROLE_EPOCH && path_is_palette(document.name))
        TRY(legend_from_palette(job, &document));
    const Legend *legend = legend_read(job, &document, role, &project->classes);
    if (legend) PUSH(job->arena, project->legends, legend);
    return legend;
}

bool project_has_layer(const Project *project, int role) {
    EACH (layer, project->layers)
        if (layer->role == role) return true;
    return false;
}

const char *stratum_fallback(const Project *project, Stratum stratum) {
    if (project->constant[stratum]) return project->constant[stratum];
    if (stratum == REGION) return project_has_layer(project, REGION) ? UNASSIGNED : "all";
    return stratum_has_default(stratum) ? "" : UNKNOWN;
}

bool class_matches(const LandClass *land_class, const char *name) {
    if (category_parse(name) == (int)land_class->category) return true;
    const BuiltinClass *builtin = builtin_class_named(land_class->name);
    name = class_name_parse(name);
    if (builtin && *builtin->like && text_equal(builtin->like, name)) return true;
    return !g_ascii_strcasecmp(land_class->name, name);
}

bool name_matches_land(const LandClasses *classes, const char *name) {
    EACH (land_class, *classes)
        if (class_matches(land_class, name)) return true;
    return category_parse(name) >= 0;
}

bool project_align_to_year(Job *job, const char *place, const char *key, const char *year, Project *project) {
    Texts years = {0};
    EACH (each, project->years) {
        PUSH(job->arena, years, arena_format(job->arena, "%d", *each));
        if (!text_equal(years.items[years.count - 1], year)) continue;
        project->alignment.epoch = (int)years.count - 1;
        return true;
    }
    return REFUSE(job, "no_reference_map", "%s: %s is '%s', and there is no map of that year. Use one of: %s", place,
                  key, year, text_some(job->arena, &years, 40));
}

bool project_leave_cleaning_to_model(Job *job, Project *project) {
    Cleaning *cleaning = &project->cleaning;
    ErrorSettings *error = &project->method.error;
    if (!project->method.estimate_error) return true;
    if (cleaning->flicker)
        return REFUSE(job, "flicker_with_estimate",
                      "%s: `clean: {flicker: yes}` removes the very evidence that `map_error: estimate` works from. "
                      "Remove one of them",
                      project->file.name);
    Texts rules = text_split(job->arena, error->forbid, ",");
    EACH (transition, cleaning->forbidden)
        PUSH(job->arena, rules, arena_format(job->arena, "%s > %s", transition->from, transition->to));
    error->forbid = text_join(job->arena, rules.items, rules.count, ",");
    cleaning->forbidden.count = 0;
    EACH (key, project->method.given_keys)
        if (text_equal(key->name, "clean.forbid")) key->name = "forbid";
    return true;
}
