/* Writing JSON that is also safe inside an HTML script element. Commas are put in as they are needed. */
#pragma once

#include <glib.h>

void json_key(GString *json, const char *key);
void json_text(GString *json, const char *text);
/* null if it is not finite. */
void json_number(GString *json, double number, int digits);
/* '[' or '{'. Close it by appending the bracket. */
void json_open(GString *json, char bracket);
