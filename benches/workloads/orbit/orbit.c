/* Van der Pol's oscillator, by n steps of Euler's method in fixed point with 18 decimals. */
#include "../bench.h"

static const int64_t ONE = 1000000000000000000, STEP = 100000000000000;

static int64_t times(int64_t a, int64_t b) {
    return (__int128)a * b / ONE;
}

int main(void) {
    int64_t x = ONE / 2, v = 0, crossings = 0;
    for (int64_t n = read_int(); n > 0; n--) {
        int64_t damping = times(ONE - times(x, x), v), before = x;
        v += times(damping - x, STEP);
        x += times(v, STEP);
        crossings += (__int128)before * x < 0;
    }
    print_int(x + crossings);
}
