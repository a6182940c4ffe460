-- Three nested integer loops around a branch.

local size = 235
local total = 0
for i = 0, size - 1 do
  for j = 0, size - 1 do
    for k = 0, size - 1 do
      if i + j > k then total = total + i * j - k else total = total - 1 end
    end
  end
end
print(total)
