-- collatz.lua for LuaJIT, which has no // operator.

local function chain_length(n)
  local steps = 0
  while n ~= 1 do
    if n % 2 == 0 then n = n / 2 else n = 3 * n + 1 end
    steps = steps + 1
  end
  return steps
end

local longest, best = 0, 1
for start = 1, 80000 do
  local steps = chain_length(start)
  if steps > longest then longest, best = steps, start end
end
print(best)
print(longest)
