-- Lists of lists: the square of an integer matrix.

local function multiply(a, b, size)
  local product = {}
  for i = 1, size do
    local left, row = a[i], {}
    for j = 1, size do
      local sum = 0
      for k = 1, size do sum = sum + left[k] * b[k][j] end
      row[j] = sum
    end
    product[i] = row
  end
  return product
end

local size = 210
local matrix = {}
for i = 1, size do
  local row = {}
  for j = 1, size do row[j] = 2 * (i - 1) - (j - 1) end
  matrix[i] = row
end
local square = multiply(matrix, matrix, size)
for i = 1, size do print(square[i][i]) end
