-- Gives the files of every language that `sci` reads the file type `sci`, and one server.
-- The server tells the languages apart by their extensions.
local group = vim.api.nvim_create_augroup("sci", {})
local server

local function attach(buffer)
  if not (server and vim.lsp.get_client_by_id(server)) then
    local config = { name = "sci", cmd = vim.g.sci_command or { "sci", "lsp" } }
    server = vim.lsp.start and vim.lsp.start(config, { bufnr = buffer }) or vim.lsp.start_client(config)
  end
  if server then
    vim.lsp.buf_attach_client(buffer, server)
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  group = group,
  pattern = { "*.sci", "*.ia", "*.slpcf", "*.stpcf", "*.lrec", "*.pcf", "*.lily" },
  callback = function(event)
    local options = vim.bo[event.buf]
    options.filetype = "sci"
    options.commentstring = "-- %s"
    options.expandtab = true
    options.shiftwidth = 2
    attach(event.buf)
  end,
})
