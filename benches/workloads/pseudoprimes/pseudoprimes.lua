-- Counts the odd numbers below n that pass the Miller-Rabin test to base 2, and to bases 2 and 3.
-- The functions are not nested, since making closures would cost Lua more than the arithmetic.
local function times(m, a, b) return a * b % m end

local function power(m, base, exponent)
  local product, square = 1, base
  while exponent > 0 do
    if exponent % 2 == 1 then product = times(m, product, square) end
    square = times(m, square, square)
    exponent = exponent // 2
  end
  return product
end

local function passes(m, base)
  local odd, twos = m - 1, 0
  while odd % 2 == 0 do
    odd = odd // 2
    twos = twos + 1
  end
  local x = power(m, base, odd)
  if x == 1 then return true end
  while twos > 0 do
    if x == m - 1 then return true end
    x = times(m, x, x)
    twos = twos - 1
  end
  return false
end

local n = io.read("*n")
local once, twice = 0, 0
for candidate = 5, n - 1, 2 do
  if passes(candidate, 2) then
    once = once + 1
    if passes(candidate, 3) then twice = twice + 1 end
  end
end
print(once)
print(twice)
