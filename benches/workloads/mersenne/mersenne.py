def main() -> None:
    n = int(input())
    m, s = 1, 4
    for _ in range(n):
        m *= 2
    m -= 1
    for _ in range(2, n):
        s = (s * s - 2) % m
    print(s % 1000000007)


main()
