#include "io/json.h"

#include "io/decimal.h"

#include <math.h>
#include <string.h>

static void separate(GString *json) {
    if (json->len && !strchr("[{:", json->str[json->len - 1])) g_string_append_c(json, ',');
}

void json_text(GString *json, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    separate(json);
    g_string_append_c(json, '"');
    for (const char *at = valid; *at; at++) {
        if ((unsigned char)*at < ' ' || strchr("\"\\<>&", *at))
            g_string_append_printf(json, "\\u%04x", *at);
        else
            g_string_append_c(json, *at);
    }
    g_string_append_c(json, '"');
}

void json_key(GString *json, const char *key) {
    json_text(json, key);
    g_string_append_c(json, ':');
}

void json_number(GString *json, double number, int digits) {
    char text[DECIMAL_SIZE];
    separate(json);
    if (number == 0 || !isfinite(number)) {
        g_string_append(json, number == 0 ? "0" : "null");
        return;
    }
    g_string_append_len(json, text, decimal_print(text, number, digits) - text);
}

void json_open(GString *json, char bracket) {
    separate(json);
    g_string_append_c(json, bracket);
}
