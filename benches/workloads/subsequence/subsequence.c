#include <string.h>

#include "../bench.h"

static int64_t *word(int64_t n, int64_t x) {
    int64_t *w = calloc(n, sizeof *w);
    for (int64_t i = 0; i < n; i++) w[i] = (x = x * 48271 % 2147483647) % 4;
    return w;
}

int main(void) {
    int64_t n = read_int(), *s = word(n, 1), *t = word(n, 2);
    int64_t *row = calloc(n + 1, sizeof *row), *above = calloc(n + 1, sizeof *above);
    for (int64_t i = 0; i < n; i++) {
        memcpy(above, row, (n + 1) * sizeof *row);
        for (int64_t j = 0; j < n; j++) {
            if (s[i] == t[j]) row[j + 1] = above[j] + 1;
            else row[j + 1] = row[j] > above[j + 1] ? row[j] : above[j + 1];
        }
    }
    print_int(row[n]);
}
