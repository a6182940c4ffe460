-- Float arithmetic: the steps that the points of a grid take to escape.

local function escape_time(cx, cy)
  local x, y = 0.0, 0.0
  for step = 0, 99 do
    local xx, yy = x * x, y * y
    if xx + yy > 4.0 then return step end
    y = 2.0 * x * y + cy
    x = xx - yy + cx
  end
  return 100
end

local size = 400
local total = 0
for row = 0, size - 1 do
  for column = 0, size - 1 do
    total = total + escape_time(3.0 * column / size - 2.0, 2.0 * row / size - 1.0)
  end
end
print(total)
