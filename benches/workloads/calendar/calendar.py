def main() -> None:
    n = int(input())
    year, month, day, weekday, length = 2000, 1, 1, 6, 31
    in4 = in100 = in400 = fridays = 0
    while n != 0:
        if day == 13 and weekday == 5:
            fridays += 1
        weekday = 1 if weekday == 7 else weekday + 1
        if day == length:
            day = 1
            if month == 12:
                month = 1
                year += 1
                in4 = 0 if in4 == 3 else in4 + 1
                in100 = 0 if in100 == 99 else in100 + 1
                in400 = 0 if in400 == 399 else in400 + 1
            else:
                month += 1
            if month == 2:
                length = 29 if in4 == 0 and (in100 != 0 or in400 == 0) else 28
            else:
                length = 30 if month in (4, 6, 9, 11) else 31
        else:
            day += 1
        n -= 1
    print(f"day = {day}\nfridays = {fridays}\nin100 = {in100}\nin4 = {in4}\nin400 = {in400}")
    print(f"length = {length}\nmonth = {month}\nn = {n}\nweekday = {weekday}\nyear = {year}")


main()
