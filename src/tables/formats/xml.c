#include "tables/formats/xml.h"

#include "base/text.h"

#include <libxml/xmlreader.h>
#include <string.h>

static void ignore_error(void *state, const char *text, xmlParserSeverities severity, xmlTextReaderLocatorPtr place) {
    (void)state;
    (void)text;
    (void)severity;
    (void)place;
}

/* libxml2 keeps a prefix in the name if the file does not declare it. */
static const char *local_name(const xmlChar *name) {
    const char *colon = strchr((const char *)name, ':');
    return colon ? colon + 1 : (const char *)name;
}

bool xml_each(const char *text, size_t size, const char *encoding, const char *names, ElementVisitor visit,
              void *state) {
    xmlInitParser();
    int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | (encoding ? XML_PARSE_IGNORE_ENC : 0);
    xmlTextReaderPtr reader = xmlReaderForMemory(text, (int)size, NULL, encoding, options);
    if (!reader) return false;
    xmlTextReaderSetErrorHandler(reader, ignore_error, NULL);
    int status = xmlTextReaderRead(reader);
    /* No workbook declares entities, which could blow up. */
    while (status == 1 && xmlTextReaderNodeType(reader) != XML_READER_TYPE_DOCUMENT_TYPE) {
        bool is_wanted = xmlTextReaderNodeType(reader) == XML_READER_TYPE_ELEMENT &&
                         text_among(local_name(xmlTextReaderConstLocalName(reader)), names);
        const xmlNode *element = is_wanted ? xmlTextReaderExpand(reader) : NULL;
        if (element) visit(state, element);
        status = element ? xmlTextReaderNext(reader) : xmlTextReaderRead(reader);
    }
    xmlFreeTextReader(reader);
    return status == 0;
}

bool xml_is(const xmlNode *node, const char *names) {
    if (node->type != XML_ELEMENT_NODE) return false;
    /* To a browser, Word's <o:p> is no paragraph. */
    bool is_in_page = node->doc->type == XML_HTML_DOCUMENT_NODE;
    return text_among(is_in_page ? (const char *)node->name : local_name(node->name), names);
}

const xmlNode *xml_child(const xmlNode *parent, const char *name) {
    EACH_CHILD (child, parent)
        if (xml_is(child, name)) return child;
    return NULL;
}

const char *xml_attribute(const xmlNode *element, const char *name) {
    for (const xmlAttr *each = element->properties; each; each = each->next)
        if (text_equal(local_name(each->name), name) && each->children && each->children->content)
            return (const char *)each->children->content;
    return "";
}

int xml_count(const xmlNode *element, const char *attribute, int otherwise) {
    int count = 0;
    return text_to_int(xml_attribute(element, attribute), 0, 1 << 22, &count) ? count : otherwise;
}

const char *xml_text(Arena *arena, const xmlNode *element) {
    xmlChar *content = element ? xmlNodeGetContent(element) : NULL;
    const char *text = arena_text(arena, content ? (const char *)content : "");
    xmlFree(content);
    return text;
}
