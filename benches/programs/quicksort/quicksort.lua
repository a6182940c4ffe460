-- Sorting pseudo-random integers in place.

local function sort(items, low, high)
  if low >= high then return end
  local pivot = items[high]
  local split = low
  for i = low, high - 1 do
    local item = items[i]
    if item < pivot then
      items[i] = items[split]
      items[split] = item
      split = split + 1
    end
  end
  items[high] = items[split]
  items[split] = pivot
  sort(items, low, split - 1)
  sort(items, split + 1, high)
end

local size = 380000
local items = {}
local seed = 1
for i = 1, size do
  seed = seed * 16807 % 2147483647
  items[i] = seed
end
sort(items, 1, size)
for i = 1, size, 20000 do print(items[i]) end
