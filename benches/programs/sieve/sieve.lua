-- Filling and striding through a list: the sieve of Eratosthenes, several times over.

local limit = 250000
local count = 0
for _ = 1, 26 do
  local composite = {}
  for i = 1, limit do composite[i] = false end
  for n = 2, limit - 1 do
    if not composite[n] then
      count = count + 1
      for multiple = n * n, limit - 1, n do composite[multiple] = true end
    end
  end
end
print(count)
