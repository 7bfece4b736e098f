/* The text within an element of a web page or of Excel's XML, with how each piece looks by its tags and CSS. */
#pragma once

#include "tables/formats/rich_text.h"
#include "tables/formats/xml.h"

typedef VECTOR(struct StyleRule) StyleSheet;

/* The rules of a page's own <style> elements that select by tags, classes and ids. */
StyleSheet style_sheet_read(Arena *arena, const xmlNode *root);
/* The number format that Excel is told to give a cell, or "". */
const char *style_number_format(Arena *arena, const StyleSheet *styles, const xmlNode *cell);

/* Whether it starts and ends a line. */
bool element_is_block(const xmlNode *node);
/* Whether it is no part of what a page shows. */
bool element_is_unseen(const xmlNode *node);
TextLook look_within(const StyleSheet *styles, const xmlNode *element, TextLook outside);
/* Adds a node if it is text. Blanks and line ends in a page's source show as one space. */
void page_text_add(RichText *rich, const xmlNode *node, TextLook look);
/* As rich text. */
const char *element_text(Arena *arena, const StyleSheet *styles, const xmlNode *element);
