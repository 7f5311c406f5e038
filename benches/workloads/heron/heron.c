/* Counts the triangles with whole sides of at most n whose area is whole too, and sums those areas. */
#include "../bench.h"

static int64_t root(int64_t square) {
    int64_t low = 0, high = 1;
    while (MUL(high, high) <= square) high = MUL(high, 2);
    while (SUB(high, low) > 1) {
        int64_t middle = ADD(low, high) / 2;
        if (MUL(middle, middle) <= square) low = middle;
        else high = middle;
    }
    return low;
}

int main(void) {
    int64_t n = read_int(), triangles = 0, areas = 0;
    for (int64_t a = 1; a <= n; a = ADD(a, 1))
        for (int64_t b = a; b <= n; b = ADD(b, 1))
            for (int64_t c = b; c <= n && c < ADD(a, b); c = ADD(c, 1)) {
                int64_t product = MUL(ADD(ADD(a, b), c), SUB(ADD(b, c), a));
                product = MUL(MUL(product, SUB(ADD(a, c), b)), SUB(ADD(a, b), c));
                if (product % 16 != 0) continue;
                int64_t area = root(product / 16);
                if (MUL(MUL(16, area), area) == product) {
                    triangles = ADD(triangles, 1);
                    areas = ADD(areas, area);
                }
            }
    print_int(triangles);
    print_int(areas);
}
