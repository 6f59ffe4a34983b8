-- Run by TestNeovim, after the manual's settings, in a folder with main.lam and lib.lam.

local patience = 60000 -- milliseconds

local function await(what, holds)
  assert(vim.wait(patience, holds, 10), "gave up waiting until " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function set_line(number, text)
  vim.api.nvim_buf_set_lines(0, number - 1, number, true, { text })
end

local function run()
  vim.cmd("edit main.lam")
  local main = vim.api.nvim_get_current_buf()
  local right = vim.fn.getline(2)
  local wrong = right:gsub("double", "doubel")
  local column = right:find("double") - 1

  set_line(2, wrong)
  await("the error appears", function() return #errors() == 1 end)
  local shown = errors()[1]
  assert(shown.lnum == 1 and shown.col == column and shown.message:find('unbound name "doubel"'), vim.inspect(shown))
  set_line(2, right)
  await("the error goes", function() return #errors() == 0 end)

  vim.cmd("write")
  await("the test fails", function() return #errors() == 1 and errors()[1].lnum == 2 end)

  vim.api.nvim_win_set_cursor(0, { 2, column })
  vim.lsp.buf.definition()
  await("the library opens", function() return vim.fn.expand("%:t") == "lib.lam" end)
  assert(vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 0 }), "the cursor is not on the definition")

  vim.lsp.buf.rename("twice")
  await("the rename is applied", function()
    return vim.fn.getline(2):find("twice") and vim.fn.getbufline(main, 2)[1]:find("twice")
  end)
  vim.cmd("wall")
end

local ok, message = pcall(run)
if not ok then
  io.stderr:write(message, "\n")
end
vim.cmd(ok and "qall!" or "cquit")
