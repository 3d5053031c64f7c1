-- Plays a user at a second Neovim, which gets real key presses. Each line of ~/steps is one of:
--
--   keys KEYS   presses keys, in Vim's notation
--   type TEXT   types text in insert mode, and lets the server answer after each character
--   show VIEW   prints one of the views in screen.lua
--
-- After each step it waits until the server has nothing more to say.
local MAX_MILLISECONDS = 30000

local editor = vim.fn.jobstart({
  vim.v.progpath, '--embed', '--headless', '-n', '-i', 'NONE',
  '--cmd', 'lua Screen = dofile(vim.env.HERE .. "/screen.lua")', vim.env.FIRST_FILE,
}, { rpc = true })

local function evaluate(code, ...)
  return vim.rpcrequest(editor, 'nvim_exec_lua', 'return ' .. code, { ... })
end

local function wait_for(code)
  assert(vim.wait(MAX_MILLISECONDS, function() return evaluate(code) end, 2), 'never: ' .. code)
end

local function press(keys)
  vim.rpcrequest(editor, 'nvim_input', keys)
  wait_for('Screen.has_started()')
  evaluate('Screen.settle()')
  wait_for('Screen.is_settled')
end

local steps = { keys = press }

function steps.type(text)
  for _, character in ipairs(vim.fn.split(text, [[\zs]])) do
    press(character == '<' and '<lt>' or character)
  end
end

function steps.show(view)
  for _, line in ipairs(evaluate('Screen.views[...]()', view)) do
    io.stdout:write(line, '\n')
  end
end

local succeeded, problem = pcall(function()
  press('')
  for line in io.lines(vim.env.HOME .. '/steps') do
    local step, argument = line:match('^(%a+) (.*)$')
    steps[step](argument)
    local message = evaluate('vim.v.errmsg')
    assert(message == '', message)
  end
end)
vim.rpcnotify(editor, 'nvim_command', 'qall!')
vim.fn.jobwait({ editor }, MAX_MILLISECONDS)
io.stdout:write(succeeded and '' or problem .. '\n')
vim.cmd(succeeded and 'quit' or 'cquit')
