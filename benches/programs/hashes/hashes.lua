-- Hash lookups: a tally of scattered integer keys.

local tally = {}
local distinct, most = 0, 0
local seed = 1
for _ = 1, 4000000 do
  seed = seed * 16807 % 2147483647
  local key = seed % 20000 * 7919
  local count = tally[key]
  if count then
    count = count + 1
  else
    count = 1
    distinct = distinct + 1
  end
  tally[key] = count
  if count > most then most = count end
end
print(distinct)
print(most)
