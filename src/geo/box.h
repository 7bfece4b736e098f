/* Rectangles: of cells, and of coordinates. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int x, y, width, height;
} Window;

typedef struct {
    double min_x, min_y, max_x, max_y;
} Box;

#define EMPTY_BOX ((Box){INFINITY, INFINITY, -INFINITY, -INFINITY})

/* Its width or height is 0 where the two do not meet. */
static inline Window window_meet(Window a, Window b) {
    int x = a.x > b.x ? a.x : b.x;
    int y = a.y > b.y ? a.y : b.y;
    int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
    int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
    return (Window){x, y, right > x ? right - x : 0, bottom > y ? bottom - y : 0};
}

static inline Window window_grow(Window window, int margin) {
    return (Window){window.x - margin, window.y - margin, window.width + 2 * margin, window.height + 2 * margin};
}

static inline size_t window_cells(Window window) {
    return (size_t)window.width * (size_t)window.height;
}

static inline Box window_box(Window window) {
    return (Box){window.x, window.y, window.x + window.width, window.y + window.height};
}

static inline void box_add(Box *box, double x, double y) {
    if (x < box->min_x) box->min_x = x;
    if (x > box->max_x) box->max_x = x;
    if (y < box->min_y) box->min_y = y;
    if (y > box->max_y) box->max_y = y;
}

static inline bool box_is_empty(Box box) {
    return !(box.min_x <= box.max_x && box.min_y <= box.max_y);
}

static inline Box box_union(Box a, Box b) {
    return (Box){fmin(a.min_x, b.min_x), fmin(a.min_y, b.min_y), fmax(a.max_x, b.max_x), fmax(a.max_y, b.max_y)};
}

static inline bool boxes_meet(Box a, Box b) {
    return a.min_x < b.max_x && b.min_x < a.max_x && a.min_y < b.max_y && b.min_y < a.max_y;
}

static inline Box box_meet(Box a, Box b) {
    return (Box){fmax(a.min_x, b.min_x), fmax(a.min_y, b.min_y), fmin(a.max_x, b.max_x), fmin(a.max_y, b.max_y)};
}

static inline bool box_holds(Box outer, Box inner) {
    return outer.min_x <= inner.min_x && inner.max_x <= outer.max_x && outer.min_y <= inner.min_y &&
           inner.max_y <= outer.max_y;
}

static inline Box box_grow(Box box, double x, double y) {
    return (Box){box.min_x - x, box.min_y - y, box.max_x + x, box.max_y + y};
}

static inline Box box_shift(Box box, double x, double y) {
    return (Box){box.min_x + x, box.min_y + y, box.max_x + x, box.max_y + y};
}

static inline double box_middle_y(Box box) {
    return (box.min_y + box.max_y) / 2;
}

static inline double box_middle_x(Box box) {
    return (box.min_x + box.max_x) / 2;
}

static inline double box_longer_side(Box box) {
    double width = box.max_x - box.min_x;
    double height = box.max_y - box.min_y;
    return width > height ? width : height;
}

/* Rounds up. A file may state a block so large that the sum would not fit an int. */
static inline int blocks_in(int length, int block) {
    return (int)(((long long)length + block - 1) / block);
}
