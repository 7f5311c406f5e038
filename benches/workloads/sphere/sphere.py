# The lattice points in one octant of a ball of radius n, found by walking along the rim of each slice.
def main(n: int) -> None:
    points = 0
    for z in range(n + 1):
        x, y = 0, n
        while (room := n * n - z * z - x * x) >= 0:
            while y * y > room:
                y -= 1
            points += y + 1
            x += 1
    print(points)


main(int(input()))
