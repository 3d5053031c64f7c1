-- Connects Neovim, from 0.7 on, to `ipl lsp`. One server has all the buffers, so that it sees an
-- unsaved import wherever that is. Each project becomes one of its workspace folders.
local M = {}

local FILE_TYPES = { 'ipl', 'lr', 'imp', 'tsl', 'ivy' }

local server = nil -- Its client's `id`, and the set of `folders` that it has been told of.

-- The repository around a file, or else the current folder if the file is in it, or else the file's
-- own folder. A rename searches all of it, so it is never the whole home or disk by accident.
local function project_of(buffer)
  local own = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':p:h')
  local found, folder = own, own
  while folder ~= vim.env.HOME and folder ~= vim.fn.fnamemodify(folder, ':h') do
    if vim.fn.getftype(folder .. '/.git') ~= '' then
      return folder
    elseif folder == vim.fn.getcwd() then
      found = folder
    end
    folder = vim.fn.fnamemodify(folder, ':h')
  end
  return found
end

local function running_client()
  return server and vim.lsp.get_client_by_id(server.id)
end

local function add_project(client, buffer)
  local folder = project_of(buffer)
  if not server.folders[folder] then
    server.folders[folder] = true
    local added = { { uri = vim.uri_from_fname(folder), name = folder } }
    client.rpc.notify('workspace/didChangeWorkspaceFolders', {
      event = { added = added, removed = {} },
    })
  end
end

-- Neovim watches no files, so this is called whenever an import may have changed on disk.
local function check_again()
  local client = running_client()
  if client and client.initialized then
    client.rpc.notify('workspace/didChangeWatchedFiles', { changes = {} })
  end
end

-- All but the last two are what Neovim itself has from 0.11 on. A key that is mapped stays so.
local function map_keys(buffer)
  local lsp = vim.lsp.buf
  local keys = {
    { 'n', 'K', lsp.hover },
    { 'n', 'gra', lsp.code_action },
    { 'n', 'grn', lsp.rename },
    { 'n', 'grr', lsp.references },
    { 'n', 'gO', lsp.document_symbol },
    { 'i', '<C-S>', lsp.signature_help },
    { 'n', '[d', vim.diagnostic.goto_prev },
    { 'n', ']d', vim.diagnostic.goto_next },
    { 'n', '<C-W>d', vim.diagnostic.open_float },
    { 'n', 'gd', lsp.definition },
    { 'n', 'grf', lsp.format or lsp.formatting_sync },
  }
  vim.api.nvim_buf_call(buffer, function()
    for _, key in ipairs(keys) do
      if vim.fn.maparg(key[2], key[1]) == '' then
        vim.keymap.set(key[1], key[2], key[3], { buffer = buffer })
      end
    end
  end)
end

local function start(options, buffer)
  local command = { vim.fn.expand(options.path or 'ipl'), 'lsp' }
  if vim.fn.executable(command[1]) == 0 then
    local message = '`%s` was not found. Install ipl, or give its path to setup() as `path`.'
    vim.notify_once(message:format(command[1]), vim.log.levels.WARN)
    return
  end
  local project = project_of(buffer)
  for _, folder in ipairs(options.import_folders or {}) do
    local path = vim.fn.expand(folder)
    vim.list_extend(command, { '-I', vim.startswith(path, '/') and path or project .. '/' .. path })
  end
  local config = { name = 'ipl', cmd = command, root_dir = project, on_attach = add_project }
  config.capabilities = options.capabilities
  local id = (vim.lsp.start or vim.lsp.start_client)(config, { bufnr = buffer })
  server = id and { id = id, folders = { [project] = true } }
end

local function attach(options, buffer)
  if vim.bo[buffer].buftype ~= '' or vim.api.nvim_buf_get_name(buffer) == '' then
    return
  end
  if not running_client() then
    start(options, buffer)
  end
  if not running_client() then
    return
  end
  vim.lsp.buf_attach_client(buffer, server.id)
  vim.bo[buffer].omnifunc = 'v:lua.vim.lsp.omnifunc'
  vim.bo[buffer].tagfunc = 'v:lua.vim.lsp.tagfunc'
  if options.keys ~= false then
    map_keys(buffer)
  end
end

-- After `:saveas`, Neovim 0.7 sends changes under a name that it has never opened.
local function follow_new_names(group)
  local function tell_server(event, method, describe)
    local function callback()
      local buffer = tonumber(vim.fn.expand('<abuf>'))
      if running_client() and vim.lsp.buf_is_attached(buffer, server.id) then
        running_client().notify(method, { textDocument = describe(buffer) })
      end
    end
    vim.api.nvim_create_autocmd(event, { group = group, callback = callback })
  end
  tell_server('BufFilePre', 'textDocument/didClose', function(buffer)
    return { uri = vim.uri_from_bufnr(buffer) }
  end)
  tell_server('BufFilePost', 'textDocument/didOpen', function(buffer)
    return {
      uri = vim.uri_from_bufnr(buffer),
      version = 0,
      languageId = vim.bo[buffer].filetype,
      text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') .. '\n',
    }
  end)
end

-- The manual's page on editors lists the options.
function M.setup(options)
  -- An earlier `syntax on` has looked for file types before this folder was on the path.
  if vim.fn.exists('#filetypedetect#BufRead#*.ipl') == 0 and vim.g.did_load_filetypes then
    vim.cmd('augroup filetypedetect | execute "runtime ftdetect/ipl.vim" | augroup END')
  end
  local group = vim.api.nvim_create_augroup('ipl', {})
  vim.api.nvim_create_autocmd('FileType', {
    group = group,
    pattern = FILE_TYPES,
    callback = function()
      attach(options or {}, tonumber(vim.fn.expand('<abuf>')))
    end,
  })
  vim.api.nvim_create_autocmd({ 'FocusGained', 'ShellCmdPost', 'TermLeave' }, {
    group = group,
    callback = check_again,
  })
  vim.api.nvim_create_autocmd('BufWritePost', {
    group = group,
    pattern = '*.xml',
    callback = check_again,
  })
  if vim.fn.has('nvim-0.8') == 0 then
    follow_new_names(group)
  end
end

return M
