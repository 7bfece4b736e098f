/* The year of a date, however it is written. A text that two readings give two years has none. */
#pragma once

/* Says where a year of two digits stands. */
typedef enum { ORDER_UNKNOWN, ORDER_YMD, ORDER_DMY, ORDER_MDY } DateOrder;
/* From ORDER_YMD on. */
extern const char *const DATE_ORDER_NAMES[];

/* Two digits up to this are a year from 2000 on. */
enum { MOST_YEARS_FROM_2000 = 69 };

/* Reads 2015, 2015-08-03, 20150803, 8/3/2015, "3 Aug 2015 14:00", "2015년 8월" and the like. 0 for anything else, such
 * as 2015/16, or 08/03/15 in an unknown order. */
int date_year(const char *text, DateOrder order);
