#include "io/yaml_tree.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"

#include <string.h>
#include <yaml.h>

typedef struct {
    Job *job;
    const char *path;
    yaml_parser_t parser;
    yaml_event_t event;
    Names anchors;
    VECTOR(const Node *) anchored;
    size_t node_count;
} Reader;

static int event_line(const Reader *reader) {
    return (int)reader->event.start_mark.line + 1;
}

static bool advance(Reader *reader) {
    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(&reader->parser, &reader->event)) return true;
    const char *problem = reader->parser.problem ? reader->parser.problem : _("not YAML");
    return REFUSE(reader->job, "yaml_malformed",
                  "%s, line %zu: %s. Indent with spaces, and put 'single quotes' around a value with any of * : # , \\",
                  reader->path, reader->parser.problem_mark.line + 1, problem);
}

const Member *node_member(const Node *node, const char *key) {
    EACH (member, node->members)
        if (text_equal(member->key, key)) return member;
    return NULL;
}

static const Node *read_node(Reader *reader, int depth);

static bool read_members(Reader *reader, Node *node, int depth) {
    const Node *merged = NULL;
    while (advance(reader)) {
        if (reader->event.type == YAML_SEQUENCE_END_EVENT || reader->event.type == YAML_MAPPING_END_EVENT) {
            for (size_t i = 0; merged && i < merged->members.count; i++)
                if (!node_member(node, merged->members.items[i].key))
                    PUSH(reader->job->arena, node->members, merged->members.items[i]);
            return true;
        }
        Member member = {.line = event_line(reader)};
        if (node->kind == NODE_MAP) {
            const Node *key = read_node(reader, depth + 1);
            TRY(key);
            TRY(advance(reader));
            member.key = key->text;
            if (node_member(node, key->text))
                return REFUSE(reader->job, "key_repeated", "%s, line %d: '%s' is given twice. Keep one", reader->path,
                              member.line, key->text);
        }
        member.value = read_node(reader, depth + 1);
        TRY(member.value);
        node->size += member.value->size;
        if (text_equal(member.key, "<<") && member.value->kind == NODE_MAP && !merged)
            merged = member.value;
        else
            PUSH(reader->job->arena, node->members, member);
    }
    return false;
}

static bool count_nodes(Reader *reader, size_t count) {
    reader->node_count += count;
    if (reader->node_count <= MAX_YAML_NODES) return true;
    return REFUSE(reader->job, "too_many_yaml_values",
                  "%s, line %d: more than the limit of %d values, counting aliases. Name many files with a pattern",
                  reader->path, event_line(reader), MAX_YAML_NODES);
}

static const Node *read_alias(Reader *reader) {
    const char *name = (const char *)reader->event.data.alias.anchor;
    int number = names_find(&reader->anchors, name);
    TRY(number >= 0 || REFUSE(reader->job, "yaml_anchor_unknown",
                              "%s, line %d: *%s names no anchor. Put quotes around a pattern that starts with *",
                              reader->path, event_line(reader), name));
    return count_nodes(reader, reader->anchored.items[number]->size) ? reader->anchored.items[number] : NULL;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event) {
    if (event->type == YAML_SCALAR_EVENT) return event->data.scalar.anchor;
    if (event->type == YAML_MAPPING_START_EVENT) return event->data.mapping_start.anchor;
    return event->data.sequence_start.anchor;
}

static const Node *read_node(Reader *reader, int depth) {
    Arena *arena = reader->job->arena;
    const yaml_event_t *event = &reader->event;
    TRY(depth <= MAX_YAML_DEPTH || REFUSE(reader->job, "yaml_too_deep",
                                          "%s, line %d: nested deeper than the limit of %d levels. Check the brackets",
                                          reader->path, event_line(reader), MAX_YAML_DEPTH));
    if (event->type == YAML_ALIAS_EVENT) return read_alias(reader);
    TRY(count_nodes(reader, 1));
    Node *node = NEW(arena, Node, 1);
    *node = (Node){.kind = NODE_LIST, .text = "", .size = 1};
    if (event->type == YAML_SCALAR_EVENT) node->kind = NODE_TEXT;
    if (event->type == YAML_MAPPING_START_EVENT) node->kind = NODE_MAP;
    const char *anchor = arena_text(arena, (const char *)anchor_of(event));
    if (node->kind == NODE_TEXT) {
        const char *text = (const char *)event->data.scalar.value;
        if (event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE || !text_among(text, "~|null"))
            node->text = text_clean(arena, text);
    } else {
        TRY(read_members(reader, node, depth));
    }
    if (anchor) {
        size_t number = (size_t)names_add(arena, &reader->anchors, anchor);
        if (number == reader->anchored.count) PUSH(arena, reader->anchored, NULL);
        reader->anchored.items[number] = node;
    }
    return node;
}

static const Node *read_root(Reader *reader) {
    TRY(advance(reader));
    TRY(advance(reader));
    TRY(reader->event.type == YAML_DOCUMENT_START_EVENT ||
        REFUSE(reader->job, "project_empty", "%s is empty. `toji init FILE...` drafts a project", reader->path));
    TRY(advance(reader));
    const Node *root = read_node(reader, 0);
    TRY(root);
    TRY(advance(reader));
    TRY(advance(reader));
    TRY(reader->event.type == YAML_STREAM_END_EVENT ||
        REFUSE(reader->job, "yaml_second_document", "%s, line %d: a second YAML document starts here. Remove the ---",
               reader->path, event_line(reader)));
    return root;
}

/* Text pasted from a page or a word processor brings no-break spaces, which YAML does not count as blanks. */
static char *with_plain_spaces(char *text) {
    char *end = text;
    for (const char *at = text; *at; at++) {
        bool no_break = !strncmp(at, "\xc2\xa0", 2);
        *end++ = (char)(no_break ? ' ' : *at);
        at += no_break;
    }
    *end = '\0';
    return text;
}

const Node *yaml_tree_read(Job *job, const Document *document) {
    char *text = document_text(job, job->arena, document);
    TRY(text);
    with_plain_spaces(text);
    Reader reader = {.job = job, .path = document->name};
    TRY(yaml_parser_initialize(&reader.parser) || FAIL(job, "out_of_memory", "out of memory"));
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
    const Node *root = read_root(&reader);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return root;
}
