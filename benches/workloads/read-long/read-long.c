/* Reads n, and then n numbers. Prints the largest, and the sum of their last three digits. */
#include "../bench.h"

int main(void) {
    int64_t largest = 0, sum = 0;
    for (int64_t n = read_int(); n > 0; n--) {
        int64_t x = read_int();
        if (x > largest) largest = x;
        sum += x % 1000;
    }
    print_int(largest);
    print_int(sum);
}
