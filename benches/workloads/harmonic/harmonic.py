def gcd(a: int, b: int) -> int:
    while b != 0:
        a, b = b, a % b
    return a


def main() -> None:
    numerator, denominator = 0, 1
    for k in range(1, int(input()) + 1):
        numerator, denominator = numerator * k + denominator, denominator * k
        common = gcd(numerator, denominator)
        numerator //= common
        denominator //= common
    print(numerator % 1000000007)
    print(denominator % 1000000007)


main()
