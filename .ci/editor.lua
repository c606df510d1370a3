-- What a user does in Neovim. A failed assertion ends it with status 1.

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd.edit(name)
  local client
  assert(vim.wait(10000, function()
    client = vim.lsp.get_clients({ bufnr = 0 })[1]
    return client ~= nil
  end), "no server for " .. name)
  return client
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function eventually(get, expected)
  vim.wait(10000, function() return vim.deep_equal(get(), expected) end)
  assert(vim.deep_equal(get(), expected), vim.inspect(get()))
end

local function codes()
  return vim.tbl_map(function(found) return { found.lnum + 1, found.code } end, vim.diagnostic.get(0))
end

local function ask(client, method, line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return assert(client:request_sync(method, position, 10000, 0)).result
end

vim.fn.writefile({ vim.json.encode({
  type = "object",
  properties = {
    port = { type = "integer", description = "The port to listen on." },
    level = { enum = { "quiet", "verbose" } },
  },
}) }, "app.schema.json")

local client = open("app.nesl", { "#:schema app.schema.json", "name = shop", "port=80", "all = [:é🚀, $port]" })
eventually(codes, { { 2, "syntax" } })

vim.api.nvim_win_set_cursor(0, { 2, 8 })
vim.lsp.buf.code_action({ apply = true })
eventually(function() return lines()[2] end, "name = :shop")
eventually(codes, {})

vim.lsp.buf.format()
eventually(function() return lines()[3] end, "port = 80")
assert(ask(client, "textDocument/hover", 3, 1).contents.value:find("The port to listen on.", 1, true))

vim.api.nvim_win_set_cursor(0, { 4, 18 })
vim.lsp.buf.rename("http")
eventually(function() return vim.list_slice(lines(), 3) end, { "http = 80", "all = [:é🚀, $http]" })

vim.api.nvim_buf_set_lines(0, -1, -1, true, { "level = :loud" })
eventually(codes, { { 5, "schema" } })
local offered = ask(client, "textDocument/completion", 5, 10)
assert(vim.inspect(offered):find("verbose", 1, true), vim.inspect(offered))

vim.cmd.write()
open("app.para", { "t :: time is 2024-10-15" })
eventually(codes, { { 1, "unmeant_operator" } })
