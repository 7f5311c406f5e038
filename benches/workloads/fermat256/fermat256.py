def main() -> None:
    m = 115792089237316195423570985008687907853269984665640564039457584007913129600001
    passed = 0
    for _ in range(int(input())):
        b, e, r = 3, m - 1, 1
        while e > 0:
            if e % 2 == 1:
                r = r * b % m
            b = b * b % m
            e //= 2
        if r == 1:
            passed += 1
        m += 2
    print(passed)


main()
