-- The lattice points in one octant of a ball of radius n, found by walking along the rim of each slice.
local n = io.read("*n")
local points = 0
for z = 0, n do
  local x, y = 0, n
  while true do
    local room = n * n - z * z - x * x
    if room < 0 then break end
    while y * y > room do y = y - 1 end
    points = points + y + 1
    x = x + 1
  end
end
print(string.format("%d", points))
