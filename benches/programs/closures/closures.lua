-- Making, composing and calling closures.

local function adder(amount)
  return function(n) return n + amount end
end

local function compose(first, second)
  return function(n) return second(first(n)) end
end

local double = function(n) return n * 2 end
local total = 0
for i = 0, 600000 - 1 do
  local shift = compose(adder(i), double)
  total = total + shift(1) + shift(2)
end
print(total)
