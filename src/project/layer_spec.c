#include "project/layer_spec.h"

#include "base/limits.h"
#include "base/text.h"

#include <math.h>

const char *const RULE_NAMES[] = {"fill", "override", "refine", NULL};

const char *member_place(const ProjectReader *reader, const Member *member) {
    return say_place(reader->job->arena, reader->project->file.name, member->line);
}

bool member_text(const ProjectReader *reader, const Member *member, const char **text) {
    *text = member->value->text;
    if (**text) return true;
    return REFUSE(reader->job, "key_needs_value", "%s: %s needs one value. Give it one, or remove it",
                  member_place(reader, member), member->key ? member->key : _("each item"));
}

bool member_texts(const ProjectReader *reader, const Member *member, Texts *texts) {
    const char *text = NULL;
    *texts = (Texts){0};
    bool list = member->value->kind == NODE_LIST;
    for (size_t i = 0; i < (list ? member->value->members.count : 1); i++) {
        TRY(member_text(reader, list ? &member->value->members.items[i] : member, &text));
        PUSH(reader->job->arena, *texts, text);
    }
    return true;
}

bool member_choice(const ProjectReader *reader, const Member *member, const char *const *choices, int *choice) {
    const char *text = member->value->text;
    *choice = text_choice(text, choices);
    if (*choice >= 0) return true;
    return REFUSE(reader->job, "setting_choice", "%s: %s is '%s'. %s", member_place(reader, member), member->key, text,
                  text_advice(reader->job->arena, text, choices));
}

bool member_positive(const ProjectReader *reader, const Member *member, double *number) {
    if (text_to_number(member->value->text, number) && *number > 0) return true;
    return REFUSE(reader->job, "key_not_positive", "%s: %s is '%s'. Give a number above 0",
                  member_place(reader, member), member->key, member->value->text);
}

bool member_keys(const ProjectReader *reader, const Member *member, const char *const *keys) {
    if (member->value->kind != NODE_MAP)
        return REFUSE(reader->job, "keys_expected", "%s: keys and values are expected here. Write them as `%s: ...`",
                      member_place(reader, member), keys[0]);
    bool ok = true;
    EACH (inner, member->value->members) {
        int known = text_choice(inner->key, keys);
        if (known < 0 || !text_equal(inner->key, keys[known]))
            ok = REFUSE(reader->job, "key_unknown", "%s: unknown key '%s'. %s", member_place(reader, inner), inner->key,
                        text_advice(reader->job->arena, inner->key, keys));
    }
    return ok;
}

// clang-format off
enum { PATH, BAND, FIELD, LAYER, LEGEND, NODATA, UNLISTED, CRS, ENCODING, PREFIX, RULE, WITHIN, SHIFT,
       YEAR, SCALE, UNCERTAINTY_PCT, UNCERTAINTY, HOLDS, YEARS_FROM, DATE_ORDER, KEY_COUNT };
static const char *const LAYER_KEYS[] = {
    "path", "band", "field", "layer", "legend", "nodata", "unlisted", "crs", "encoding", "prefix", "rule", "within", "shift",
    "year", "scale", "uncertainty_pct", "uncertainty", "holds", "years_from", "date_order", NULL};
// clang-format on

static bool role_takes_key(int role, int key) {
    switch (key) {
    case YEAR:
        return role == ROLE_STAND_AGE || role == ROLE_FACTOR || role_is_of_losses(role);
    case SCALE:
        return role == ROLE_FACTOR || role == ROLE_SITE_INDEX;
    case UNCERTAINTY_PCT:
    case UNCERTAINTY:
        return role == ROLE_FACTOR;
    case HOLDS:
        return role == ROLE_STAND_AGE;
    case YEARS_FROM:
    case DATE_ORDER:
        return role_is_of_losses(role);
    default:
        return true;
    }
}

static const char *const *keys_of_role(Arena *arena, int role) {
    Texts keys = {0};
    for (int key = 0; key < KEY_COUNT; key++)
        if (role_takes_key(role, key)) PUSH(arena, keys, LAYER_KEYS[key]);
    PUSH(arena, keys, NULL);
    return keys.items;
}

static bool read_year(const ProjectReader *reader, const Member *member, int *year) {
    if (text_to_int(member->value->text, MIN_YEAR, MAX_YEAR, year)) return true;
    return REFUSE(reader->job, "key_not_year", "%s: %s is '%s'. Give a year from %d to %d",
                  member_place(reader, member), member->key, member->value->text, MIN_YEAR, MAX_YEAR);
}

static bool read_uncertainty(const ProjectReader *reader, const Member *member, LayerSpec *layer) {
    const char *number = text_capture(reader->job->arena, "^(.*?) ?%?$", member->value->text);
    layer->has_uncertainty = number && text_to_number(number, &layer->uncertainty_pct) && layer->uncertainty_pct >= 0;
    if (layer->has_uncertainty) return true;
    return REFUSE(reader->job, "uncertainty_malformed", "%s: %s is '%s'. Give half the 95 %% interval, in per cent",
                  member_place(reader, member), member->key, member->value->text);
}

static bool read_count(const ProjectReader *reader, const Member *member, int *count) {
    if (text_to_int(member->value->text, 1, 65535, count)) return true;
    return REFUSE(reader->job, "key_not_whole", "%s: %s is '%s'. Give a whole number from 1",
                  member_place(reader, member), member->key, member->value->text);
}

static bool read_metres(const Member *member, double *metres) {
    return text_to_number(member->value->text, metres) && fabs(*metres) <= MAX_SHIFT_M;
}

static bool read_shift(const ProjectReader *reader, const Member *member, LayerSpec *layer) {
    const Member *parts = member->value->members.items;
    bool is_pair = member->value->kind == NODE_LIST && member->value->members.count == 2;
    if (is_pair && read_metres(&parts[0], &layer->shift_east_m) && read_metres(&parts[1], &layer->shift_north_m))
        return true;
    return REFUSE(reader->job, "shift_malformed",
                  "%s: shift is how many metres to move the layer east and north, each up to %d. Write it as "
                  "`shift: [-30, 60]`",
                  member_place(reader, member), MAX_SHIFT_M);
}

bool layer_key_read(const ProjectReader *reader, const Member *member, LayerSpec *layer) {
    static const char *const UNLISTED_CHOICES[] = {"refuse", "nodata", NULL};
    static const char *const AGE_FORMS[] = {"ages", "planting_years", NULL};
    const char *text = NULL;
    Texts texts;
    int choice = 0;
    switch (text_choice(member->key, LAYER_KEYS)) {
    case PATH:
        return member_texts(reader, member, &layer->patterns);
    case BAND:
        layer->all_bands = role_is_of_losses(layer->role) && text_equal(member->value->text, "all");
        return layer->all_bands || read_count(reader, member, &layer->band);
    case PREFIX:
        return read_count(reader, member, &layer->prefix);
    case FIELD:
        return member_text(reader, member, &layer->field);
    case LAYER:
        TRY(member_texts(reader, member, &texts));
        layer->layer = texts.count ? text_join(reader->job->arena, texts.items, texts.count, "|") : NULL;
        return true;
    case CRS:
        return member_text(reader, member, &layer->crs);
    case ENCODING:
        return member_text(reader, member, &layer->encoding);
    case NODATA:
        return member_texts(reader, member, &layer->nodata);
    case WITHIN:
        return member_texts(reader, member, &layer->within);
    case SHIFT:
        return read_shift(reader, member, layer);
    case YEAR:
        return read_year(reader, member, &layer->year);
    case YEARS_FROM:
        return read_year(reader, member, &layer->years_from);
    case DATE_ORDER:
        TRY(member_choice(reader, member, DATE_ORDER_NAMES, &choice));
        layer->date_order = (DateOrder)(ORDER_YMD + choice);
        return true;
    case HOLDS:
        TRY(member_choice(reader, member, AGE_FORMS, &choice));
        layer->age_form = (AgeForm)(HOLDS_AGES + choice);
        return true;
    case SCALE:
        return member_positive(reader, member, &layer->scale);
    case UNCERTAINTY_PCT:
    case UNCERTAINTY:
        return read_uncertainty(reader, member, layer);
    case LEGEND:
        TRY(member_text(reader, member, &text));
        layer->legend = project_legend(reader->job, reader->project, member_place(reader, member), reader->folder, text,
                                       layer->role);
        return layer->legend;
    case UNLISTED:
        TRY(member_choice(reader, member, UNLISTED_CHOICES, &choice));
        layer->unlisted_is_nodata = choice;
        return true;
    case RULE:
        TRY(member_choice(reader, member, RULE_NAMES, &choice));
        layer->rule = (SourceRule)choice;
        return true;
    default:
        return false; /* member_keys has refused it */
    }
}

bool layer_refuse_idle_key(Job *job, const LayerSpec *layer, const char *key, const char *reason) {
    return REFUSE(job, "layer_key_idle", "%s: `%s` would do nothing for %s: %s", layer->place, key, layer->title,
                  reason);
}

static bool has_source_of_epoch(const Project *project, int epoch) {
    EACH (layer, project->layers)
        if (layer->role == ROLE_EPOCH && layer->epoch == epoch) return true;
    return false;
}

/* Those that can be judged without the files. */
static bool check_idle_keys(Job *job, const Node *keys, const LayerSpec *layer) {
    if (layer->role == ROLE_BOUNDARY && layer->field && !layer->nodata.count)
        return layer_refuse_idle_key(job, layer, "field",
                                     _("all of a boundary is inside. List the values to leave out under `nodata:`"));
    if (layer->year && layer->years_from)
        return layer_refuse_idle_key(job, layer, "years_from", _("`year` dates all its losses. Keep one of the two"));
    if (layer->legend && layer->years_from)
        return layer_refuse_idle_key(job, layer, "years_from", _("its legend gives the years. Keep one of the two"));
    if (node_member(keys, "uncertainty") && node_member(keys, "uncertainty_pct"))
        return layer_refuse_idle_key(job, layer, "uncertainty",
                                     _("it is `uncertainty_pct` again. Keep one of the two"));
    return true;
}

static bool read_source(const ProjectReader *reader, const Member *member, LayerSpec layer) {
    Job *job = reader->job;
    layer.place = member_place(reader, member);
    layer.in_project_file = true;
    if (member->value->kind == NODE_MAP) {
        bool ok = member_keys(reader, member, keys_of_role(job->arena, layer.role));
        EACH (key, member->value->members) ok &= layer_key_read(reader, key, &layer);
        TRY(ok);
        TRY(check_idle_keys(job, member->value, &layer));
        layer.has_own_nodata = node_member(member->value, "nodata");
        layer.has_own_unlisted = node_member(member->value, "unlisted");
    } else {
        TRY(member_texts(reader, member, &layer.patterns));
    }
    if (!layer.patterns.count)
        return REFUSE(job, "layer_without_path", "%s: %s names no file. Add `path:`", layer.place, layer.title);
    bool has_rule = member->value->kind == NODE_MAP && node_member(member->value, "rule");
    if (layer.role != ROLE_EPOCH && (has_rule || layer.within.count))
        return REFUSE(job, "rule_outside_epoch",
                      "%s: `rule` and `within` are for the sources of an epoch. Remove them from %s", layer.place,
                      layer.title);
    if (layer.rule == RULE_REFINE && !layer.within.count)
        return REFUSE(job, "refine_without_within",
                      "%s: `rule: refine` must say what it splits. Add, for example, `within: cropland`", layer.place);
    if (layer.rule != RULE_FILL && !has_source_of_epoch(reader->project, layer.epoch))
        return layer_refuse_idle_key(job, &layer, "rule",
                                     _("it acts on the sources before it, and there is none. List this one later"));
    if (layer.role == ROLE_STAND_AGE && !layer.year)
        return REFUSE(job, "ages_without_year",
                      "%s: stand_age does not say in which year the stands had these ages. Write it as "
                      "`{path: FILE, year: 2020}`",
                      layer.place);
    EACH (pattern, layer.patterns) *pattern = path_resolve(job->arena, reader->folder, *pattern);
    PUSH(job->arena, reader->project->layers, layer);
    return true;
}

bool layer_read(const ProjectReader *reader, const Member *member, LayerSpec layer) {
    const Node *list = member->value;
    if (!role_is_of_losses(layer.role) || list->kind != NODE_LIST || !list->members.count)
        return read_source(reader, member, layer);
    layer.is_one_of_several = list->members.count > 1;
    bool ok = true;
    EACH (source, list->members) {
        if (layer.is_one_of_several)
            layer.title =
                say(reader->job->arena, "%s, source %td", ROLE_KEYS[layer.role], source - list->members.items + 1);
        ok &= read_source(reader, source, layer);
    }
    return ok;
}
