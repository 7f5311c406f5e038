/* Sorts n triples of pseudo-random numbers. Sums their medians, and the smaller gap beside each. */
#include "../bench.h"

static void draw(int64_t *seed, int64_t *target) {
    *seed = MUL(*seed, 16807) % 2147483647;
    *target = *seed % 1000;
}

static void order(int64_t *low, int64_t *high) {
    if (*low > *high) {
        int64_t kept = *low;
        *low = *high;
        *high = kept;
    }
}

static void sort(int64_t *a, int64_t *b, int64_t *c) {
    order(a, b);
    order(b, c);
    order(a, b);
}

static void add(int64_t *total, int64_t amount) {
    *total = ADD(*total, amount);
}

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

int main(void) {
    int64_t state = 42, medians = 0, gaps = 0;
    for (int64_t n = read_int(); n > 0; n = SUB(n, 1)) {
        int64_t x = 0, y = 0, z = 0;
        draw(&state, &x);
        draw(&state, &y);
        draw(&state, &z);
        sort(&x, &y, &z);
        add(&medians, y);
        add(&gaps, smaller(SUB(y, x), SUB(z, y)));
    }
    print_int(medians);
    print_int(gaps);
}
