/* The little of libxml2 that the readers of workbooks need. Names are matched without their namespace. */
#pragma once

#include "base/arena.h"

#include <libxml/tree.h>

typedef void (*ElementVisitor)(void *state, const xmlNode *element);

/* Visits each element with one of the names "a|b", and keeps only that one in memory. False if the text is not plain,
 * well-formed XML. `encoding` overrides the text's own, or is NULL. */
bool xml_each(const char *text, size_t size, const char *encoding, const char *names, ElementVisitor visit,
              void *state);

bool xml_is(const xmlNode *node, const char *names);
/* NULL if there is none. */
const xmlNode *xml_child(const xmlNode *parent, const char *name);
/* "" if there is none. */
const char *xml_attribute(const xmlNode *element, const char *name);
/* `otherwise` unless it is a whole number from 0 to a few million. */
int xml_count(const xmlNode *element, const char *attribute, int otherwise);
/* All text within an element, which may be NULL. */
const char *xml_text(Arena *arena, const xmlNode *element);

#define EACH_CHILD(child, parent) for (const xmlNode *child = (parent)->children; child; (child) = (child)->next)
