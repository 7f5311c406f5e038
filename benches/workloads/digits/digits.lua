-- Counts the palindromes, the Luhn numbers and the multiples of their digit sum below n.
local n = io.read("*n")
local palindromes, valid, harshad = 0, 0, 0
for i = 1, n - 1 do
  local rest, reversed, sum, luhn, doubled = i, 0, 0, 0, 0
  while rest > 0 do
    local digit = rest % 10
    rest = rest // 10
    reversed = reversed * 10 + digit
    sum = sum + digit
    if doubled == 0 then luhn = luhn + digit
    elseif digit < 5 then luhn = luhn + 2 * digit
    else luhn = luhn + 2 * digit - 9 end
    doubled = 1 - doubled
  end
  if reversed == i then palindromes = palindromes + 1 end
  if luhn % 10 == 0 then valid = valid + 1 end
  if i % sum == 0 then harshad = harshad + 1 end
end
print(palindromes)
print(valid)
print(harshad)
