-- Building one long text, then scanning it a character at a time.

local pieces = {}
for i = 0, 800000 - 1 do
  if i % 3 == 0 then pieces[i + 1] = "answer " else pieces[i + 1] = "key " end
end
local text = table.concat(pieces)

local byte = string.byte
local space, a, e = byte(" ae", 1, 3)
local words, vowels = 0, 0
for i = 1, #text do
  local letter = byte(text, i)
  if letter == space then
    words = words + 1
  elseif letter == a or letter == e then
    vowels = vowels + 1
  end
end
print(words)
print(vowels)
