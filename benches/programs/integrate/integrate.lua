-- Float arithmetic in one flat loop: pi by the midpoint rule.

local slices = 8000000
local total = 0.0
for i = 0, slices - 1 do
  local x = (i + 0.5) / slices
  total = total + 4.0 / (1.0 + x * x)
end
-- Lua has no shortest form; for this sum, that of the others has all 17 digits.
print(string.format("%.17g", total / slices))
