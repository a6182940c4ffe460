-- Building and comparing short strings: additive Roman numerals.

local function numeral(n)
  local text = ""
  while n >= 1000 do text = text .. "M"; n = n - 1000 end
  while n >= 100 do text = text .. "C"; n = n - 100 end
  while n >= 10 do text = text .. "X"; n = n - 10 end
  while n >= 1 do text = text .. "I"; n = n - 1 end
  return text
end

local rises = 0
local previous = ""
for _ = 1, 50 do
  for n = 1, 3999 do
    local text = numeral(n)
    if text > previous then rises = rises + 1 end
    previous = text
  end
end
print(rises)
print(previous)
