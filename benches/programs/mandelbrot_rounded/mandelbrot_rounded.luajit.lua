-- mandelbrot_rounded.lua for LuaJIT, which has no // operator.

local floor = math.floor

local function round(x)
  local a = x < 0.0 and -x or x
  if a >= 1e8 then return x end
  local n = floor(a * 1e7 + 0.5)
  if (n + 0.5) / 1e7 <= a then n = n + 1.0 end
  return x < 0.0 and -n / 1e7 or n / 1e7
end

local function escape_time(cx, cy)
  local x, y = 0.0, 0.0
  for step = 0, 99 do
    local xx, yy = round(x * x), round(y * y)
    if round(xx + yy) > 4.0 then return step end
    y = round(round(round(2.0 * x) * y) + cy)
    x = round(round(xx - yy) + cx)
  end
  return 100
end

local size = 110
local total = 0
for row = 0, size - 1 do
  for column = 0, size - 1 do
    local cx = round(round(round(3.0 * column) / size) - 2.0)
    local cy = round(round(round(2.0 * row) / size) - 1.0)
    total = total + escape_time(cx, cy)
  end
end
print(total)
