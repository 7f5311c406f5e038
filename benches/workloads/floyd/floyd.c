#include "../bench.h"

int main(void) {
    int64_t n = read_int(), **d = calloc(n, sizeof *d), x = 1, sum = 0;
    for (int64_t i = 0; i < n; i++) {
        d[i] = calloc(n, sizeof **d);
        for (int64_t j = 0; j < n; j++) d[i][j] = (x = x * 48271 % 2147483647) % 1000 + 1;
    }
    for (int64_t k = 0; k < n; k++)
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < n; j++)
                if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) sum += d[i][j];
    print_int(sum);
}
