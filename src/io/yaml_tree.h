/* A YAML file as a tree whose nodes know their lines. */
#pragma once

#include "io/document.h"

typedef enum { NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node Node;
typedef struct {
    const char *key; /* NULL in a list */
    int line;
    const Node *value;
} Member;

struct Node {
    NodeKind kind;
    const char *text; /* "" for null, and in a list or map */
    VECTOR(Member) members;
    size_t size; /* nodes in the tree, with aliases spelt out */
};

const Node *yaml_tree_read(Job *job, const Document *document);
/* NULL if the node has no such key. */
const Member *node_member(const Node *node, const char *key);
