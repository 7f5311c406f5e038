/* Walks n days on from Saturday 1 January 2000, and counts the Fridays that fall on a 13th. */
#include "../bench.h"

static void show(const char *name, int64_t value) {
    printf("%s = %" PRId64 "\n", name, value);
}

int main(void) {
    int64_t n = read_int(), year = 2000, month = 1, day = 1, weekday = 6, length = 31;
    int64_t in4 = 0, in100 = 0, in400 = 0, fridays = 0;
    for (; n != 0; n = SUB(n, 1)) {
        if (day == 13 && weekday == 5) fridays = ADD(fridays, 1);
        weekday = weekday == 7 ? 1 : ADD(weekday, 1);
        if (day != length) {
            day = ADD(day, 1);
            continue;
        }
        day = 1;
        if (month == 12) {
            month = 1;
            year = ADD(year, 1);
            in4 = in4 == 3 ? 0 : ADD(in4, 1);
            in100 = in100 == 99 ? 0 : ADD(in100, 1);
            in400 = in400 == 399 ? 0 : ADD(in400, 1);
        } else {
            month = ADD(month, 1);
        }
        if (month == 2) length = in4 == 0 && (in100 != 0 || in400 == 0) ? 29 : 28;
        else length = month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
    }
    show("day", day);
    show("fridays", fridays);
    show("in100", in100);
    show("in4", in4);
    show("in400", in400);
    show("length", length);
    show("month", month);
    show("n", n);
    show("weekday", weekday);
    show("year", year);
}
