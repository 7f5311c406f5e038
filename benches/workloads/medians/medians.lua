-- Sorts n triples of pseudo-random numbers. Sums their medians, and the smaller gap beside each.
-- Lua passes no references, so the functions return what they change.
local function draw(seed)
  seed = seed * 16807 % 2147483647
  return seed, seed % 1000
end

local function order(low, high)
  if low > high then return high, low end
  return low, high
end

local function sort(a, b, c)
  a, b = order(a, b)
  b, c = order(b, c)
  a, b = order(a, b)
  return a, b, c
end

local function add(total, amount) return total + amount end

local function smaller(a, b)
  if a < b then return a end
  return b
end

local state, medians, gaps = 42, 0, 0
for _ = 1, io.read("*n") do
  local x, y, z
  state, x = draw(state)
  state, y = draw(state)
  state, z = draw(state)
  x, y, z = sort(x, y, z)
  medians = add(medians, y)
  gaps = add(gaps, smaller(y - x, z - y))
end
print(medians)
print(gaps)
