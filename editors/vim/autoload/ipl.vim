" What the five languages' file types share, and formatting without a language server.

" Sets up comments, two spaces and `:make`. A comment runs from `leader` to the end of its line.
function! ipl#set_up_buffer(leader) abort
  let b:did_ftplugin = 1
  let &l:comments = (a:leader ==# '//' ? 's1:/*,mb:*,ex:*/,:' : ':') . a:leader
  let &l:commentstring = a:leader . ' %s'
  setlocal autoindent expandtab shiftwidth=2 softtabstop=2
  compiler ipl
  let b:undo_ftplugin = 'setlocal comments< commentstring< autoindent< expandtab< shiftwidth<'
    \ . ' softtabstop< makeprg< errorformat<'
endfunction

" 'formatprg' will not do, since it replaces the text with the message if there is a syntax error.
function! ipl#format() abort
  let errors = tempname()
  let shellredir = &shellredir
  try
    let &shellredir = '>%s'
    let lines = systemlist('ipl format - 2>' . shellescape(errors), getline(1, '$') + [''])
  finally
    let &shellredir = shellredir
  endtry
  if v:shell_error
    echohl ErrorMsg | echomsg get(readfile(errors), 0, 'ipl format failed') | echohl None
  elseif lines !=# getline(1, '$')
    let view = winsaveview()
    call setline(1, lines)
    silent call deletebufline('%', len(lines) + 1, '$')
    call winrestview(view)
  endif
  call delete(errors)
endfunction
