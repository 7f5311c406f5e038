# Counts the odd numbers below n that pass the Miller-Rabin test to base 2, and to bases 2 and 3.
def times(m: int, a: int, b: int) -> int:
    return a * b % m


def power(m: int, base: int, exponent: int) -> int:
    product, square = 1, base
    while exponent > 0:
        if exponent % 2 == 1:
            product = times(m, product, square)
        square = times(m, square, square)
        exponent //= 2
    return product


def passes(m: int, base: int) -> bool:
    odd, twos = m - 1, 0
    while odd % 2 == 0:
        odd //= 2
        twos += 1
    x = power(m, base, odd)
    if x == 1:
        return True
    while twos > 0:
        if x == m - 1:
            return True
        x = times(m, x, x)
        twos -= 1
    return False


def main(n: int) -> None:
    once = twice = 0
    for candidate in range(5, n, 2):
        if passes(candidate, 2):
            once += 1
            if passes(candidate, 3):
                twice += 1
    print(once)
    print(twice)


main(int(input()))
