local function root(square)
  local low, high = 0, 1
  while high * high <= square do high = high * 2 end
  while high - low > 1 do
    local middle = math.floor((low + high) / 2)
    if middle * middle <= square then low = middle else high = middle end
  end
  return low
end

local n = io.read("*n")
local triangles, areas = 0, 0
for a = 1, n do
  for b = a, n do
    for c = b, math.min(n, a + b - 1) do
      local product = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)
      if product % 16 == 0 then
        local area = root(product / 16)
        if 16 * area * area == product then
          triangles = triangles + 1
          areas = areas + area
        end
      end
    end
  end
end
print(("%d\n%d"):format(triangles, areas))
