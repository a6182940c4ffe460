-- Allocation: binary trees made and dropped beside one that lives on.

local function grow(depth)
  if depth == 0 then return false end
  return { grow(depth - 1), grow(depth - 1) }
end

local function count(tree)
  if not tree then return 0 end
  return 1 + count(tree[1]) + count(tree[2])
end

local kept = grow(16)
local total = 0
for _ = 1, 200 do total = total + count(grow(12)) end
print(total + count(kept))
