-- Runs in the Neovim under test, and tells user.lua what a user would see there.
local M = { views = {} }

local notices = {}

-- These stand in for a user who reads each message, and takes the first item of each menu.
function vim.notify(message)
  table.insert(notices, message)
end

function vim.ui.select(items, options, choose)
  for _, item in ipairs(items) do
    notices[#notices + 1] = options.format_item(item)
  end
  choose(items[1], 1)
end

local function clients()
  return (vim.lsp.get_clients or vim.lsp.get_active_clients)()
end

function M.has_started()
  local first = vim.lsp.get_client_by_id(1)
  return vim.v.vim_did_enter == 1 and (not first or first.initialized == true)
end

-- The server answers in order, and publishes diagnostics first. So all is done once two of our
-- requests are answered, with none of the editor's own between them.
function M.settle(last_id)
  local client = clients()[1]
  M.is_settled = not client
  if not client then
    return
  end
  local id
  local function on_answer()
    if id - 1 == last_id then
      M.is_settled = true
    else
      M.settle(id)
    end
  end
  local arguments = { 'test/ping', {}, on_answer }
  if vim.fn.has('nvim-0.11') == 1 then
    table.insert(arguments, 1, client)
  end
  id = select(2, client.request(unpack(arguments)))
end

local function name_of(buffer)
  return vim.fn.fnamemodify(vim.fn.bufname(buffer), ':t')
end

local function places(list)
  return vim.tbl_map(function(item)
    return ('%s:%d:%d: %s'):format(name_of(item.bufnr), item.lnum, item.col, vim.trim(item.text))
  end, list)
end

function M.views.text()
  return vim.fn.getline(1, '$')
end

function M.views.cursor()
  return { ('%s: %s'):format(name_of('%'), vim.fn.getline('.'):sub(vim.fn.col('.'))) }
end

-- Each has the text that it underlines.
function M.views.diagnostics()
  local lines = vim.tbl_map(function(item)
    local line = vim.fn.getline(item.lnum + 1)
    local marked = line:sub(item.col + 1, item.end_lnum == item.lnum and item.end_col or -1)
    return ('%d [%s] %s'):format(item.lnum + 1, marked, item.message)
  end, vim.diagnostic.get(0))
  return #lines > 0 and lines or { 'no diagnostics' }
end

-- Versions differ in whether they keep fences, rules and empty lines.
function M.views.popup()
  local window = vim.b.lsp_floating_preview
  return vim.tbl_filter(function(line)
    return line:find('%w') and not line:find('^```')
  end, vim.fn.getbufline(vim.api.nvim_win_get_buf(window), 1, '$'))
end

function M.views.menu()
  local words = vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items)
  return { table.concat(words, ' ') }
end

function M.views.references()
  local lines = places(vim.fn.getqflist())
  table.sort(lines)
  return lines
end

-- Versions differ in which list they fill, and in what follows the name.
function M.views.outline()
  local list = #vim.fn.getloclist(0) > 0 and vim.fn.getloclist(0) or vim.fn.getqflist()
  local names = vim.tbl_map(function(item) return item.text:match('^%S+ %S+') end, list)
  return { table.concat(names, ', ') }
end

function M.views.notices()
  return notices
end

function M.views.setup()
  local state = '%s, comments `%s`, servers: %d'
  return { state:format(vim.bo.filetype, vim.bo.commentstring, #clients()) }
end

return M
