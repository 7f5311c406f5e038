/* The lattice points in one octant of a ball of radius n, found by walking along the rim of each slice. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), points = 0, room;
    for (int64_t z = 0; n >= z; z = ADD(z, 1)) {
        int64_t y = n;
        for (int64_t x = 0; (room = SUB(SUB(MUL(n, n), MUL(z, z)), MUL(x, x))) >= 0; x = ADD(x, 1)) {
            while (MUL(y, y) > room) y = SUB(y, 1);
            points = ADD(ADD(points, y), 1);
        }
    }
    print_int(points);
}
