#include "../bench.h"

static void sort(int64_t *a, int64_t low, int64_t high) {
    if (low >= high) return;
    int64_t pivot = a[(low + high) / 2], i = low, j = high;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            int64_t t = a[i];
            a[i++] = a[j];
            a[j--] = t;
        }
    }
    sort(a, low, j);
    sort(a, i, high);
}

int main(void) {
    int64_t n = read_int(), *v = calloc(n, sizeof *v), x = 1, sum = 0;
    for (int64_t k = 0; k < n; k++) v[k] = x = x * 48271 % 2147483647;
    sort(v, 0, n - 1);
    for (int64_t k = 0; k < n; k++) sum = (sum * 31 + v[k]) % 1000000007;
    print_int(sum);
}
