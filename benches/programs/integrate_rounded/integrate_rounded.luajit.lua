-- integrate_rounded.lua for LuaJIT, which has no // operator.

local floor = math.floor

local function round(x)
  local a = x < 0.0 and -x or x
  if a >= 1e8 then return x end
  local n = floor(a * 1e7 + 0.5)
  if (n + 0.5) / 1e7 <= a then n = n + 1.0 end
  return x < 0.0 and -n / 1e7 or n / 1e7
end

local slices = 500000
local total = 0.0
for i = 0, slices - 1 do
  local x = round(round(i + 0.5) / slices)
  total = round(total + round(4.0 / round(1.0 + round(x * x))))
end
print(string.format("%.7f", total))
