local n = io.read("*n")
local year, month, day, weekday, length = 2000, 1, 1, 6, 31
local in4, in100, in400, fridays = 0, 0, 0, 0
while n ~= 0 do
  if day == 13 and weekday == 5 then fridays = fridays + 1 end
  if weekday == 7 then weekday = 1 else weekday = weekday + 1 end
  if day == length then
    day = 1
    if month == 12 then
      month = 1
      year = year + 1
      if in4 == 3 then in4 = 0 else in4 = in4 + 1 end
      if in100 == 99 then in100 = 0 else in100 = in100 + 1 end
      if in400 == 399 then in400 = 0 else in400 = in400 + 1 end
    else
      month = month + 1
    end
    if month == 2 then
      if in4 == 0 and (in100 ~= 0 or in400 == 0) then length = 29 else length = 28 end
    elseif month == 4 or month == 6 or month == 9 or month == 11 then
      length = 30
    else
      length = 31
    end
  else
    day = day + 1
  end
  n = n - 1
end
print(("day = %d\nfridays = %d\nin100 = %d\nin4 = %d\nin400 = %d"):format(day, fridays, in100, in4, in400))
print(("length = %d\nmonth = %d\nn = %d\nweekday = %d\nyear = %d"):format(length, month, n, weekday, year))
