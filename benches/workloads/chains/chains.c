#include "../bench.h"

int main(void) {
    int64_t n = read_int(), *steps = calloc(n, sizeof *steps), longest = 0;
    steps[1] = 1;
    for (int64_t start = 2; start < n; start++) {
        int64_t x = start, k = 0;
        for (; x >= start; k++) x = x % 2 == 0 ? x / 2 : 3 * x + 1;
        steps[start] = k + steps[x];
        if (steps[start] > longest) longest = steps[start];
    }
    print_int(longest);
}
