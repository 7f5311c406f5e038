/* mandelbrot.c with its outer loop spread by OpenMP. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), inside = 0, total = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : inside, total)
    for (int64_t row = 0; row < n; row++) {
        int64_t ci = SUB(MUL(row, 196608) / n, 98304);
        for (int64_t col = 0; col < n; col = ADD(col, 1)) {
            int64_t cr = SUB(MUL(col, 196608) / n, 131072);
            int64_t x = 0, y = 0, xx = 0, yy = 0, k = 0;
            while (k < 100 && ADD(xx, yy) <= 262144) {
                y = ADD(MUL(MUL(2, x), y) / 65536, ci);
                x = ADD(SUB(xx, yy), cr);
                xx = MUL(x, x) / 65536;
                yy = MUL(y, y) / 65536;
                k = ADD(k, 1);
            }
            if (k == 100) inside = ADD(inside, 1);
            total = ADD(total, k);
        }
    }
    print_int(inside);
    print_int(total);
}
