/* collatz.c with its outer loop spread by OpenMP. */
#include "../bench.h"

typedef struct {
    int64_t steps, start;
} Chain;

/* Of two chains that are equally long, the earlier wins. */
static Chain longer(Chain a, Chain b) {
    return a.steps > b.steps || (a.steps == b.steps && a.start < b.start) ? a : b;
}
#pragma omp declare reduction(longer : Chain : omp_out = longer(omp_in, omp_out)) initializer(omp_priv = omp_orig)

int main(void) {
    int64_t n = read_int();
    Chain best = {0, 1};
#pragma omp parallel for schedule(dynamic, 1024) reduction(longer : best)
    for (int64_t i = 1; i < n; i++) {
        int64_t x = i, steps = 0;
        while (x != 1) {
            if (x % 2 == 0) x = x / 2;
            else x = ADD(MUL(3, x), 1);
            steps = ADD(steps, 1);
        }
        if (steps > best.steps) best = (Chain){steps, i};
    }
    print_int(best.start);
    print_int(best.steps);
}
