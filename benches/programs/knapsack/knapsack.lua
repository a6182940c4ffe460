-- A dynamic-programming table: the best load for every capacity.

local capacity = 17000
local best = {}
for room = 0, capacity do best[room] = 0 end
for item = 1, 500 do
  local weight = item * 37 % 211 + 1
  local worth = item * 91 % 503 + 1
  for room = capacity, weight, -1 do
    local packed = best[room - weight] + worth
    if packed > best[room] then best[room] = packed end
  end
end
print(best[capacity])
