" Indents a line one step from the line that opens the brackets around it, or from the statement
" that it continues. `ipl format` has the last word.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=IplIndent(v:lnum) indentkeys=0{,0},0),0],0=\|],0=\|},!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

let s:max_milliseconds = 200

function! s:is_text(row, column) abort
  return synIDattr(synID(a:row, a:column, 0), 'name') =~# 'Comment\|String\|Template\|Brace$'
endfunction

" The row of the innermost bracket that is open at a place, or 0.
function! s:opener(row, column) abort
  call cursor(a:row, a:column)
  " No bracket is open at a declaration that starts in the first column.
  let head = '^\%(function\|procedure\|record\|enum\|message\|action\|receive\|invariant\)\>'
  let top = max([1, search(head, 'bnW')])
  return searchpair('[[({]', '', '[])}]', 'bnW', 's:is_text(line("."), col("."))', top,
    \ s:max_milliseconds)
endfunction

" The last row above `row` that starts directly inside the same brackets, or else their `opener`.
function! s:sibling(row, opener) abort
  let above = prevnonblank(a:row - 1)
  while above > a:opener
    let around = s:opener(above, 1)
    if around <= a:opener
      break
    endif
    let above = around
  endwhile
  return above
endfunction

function! IplIndent(row) abort
  let line = getline(a:row)
  " The spaces in a string or comment of several lines are part of it.
  if a:row > 1 && s:is_text(a:row, 1) && line !~# '^\%(//\|/\*\)'
    return -1
  endif
  let opener = s:opener(a:row, 1)
  " A signature's result may have a line of its own, but the body goes by the first line.
  let outer = indent(getline(opener) =~# '^\s*:' ? s:sibling(opener, s:opener(opener, 1)) : opener)
  if line =~# '^\s*|\=[])}]'
    return opener > 0 ? outer : 0
  endif
  let inner = opener > 0 ? outer + shiftwidth() : 0
  let sibling = s:sibling(a:row, opener)
  if sibling <= opener
    return inner
  endif
  let before = substitute(getline(sibling), '\s*//[^"'']*$', '', '')
  if line =~# '^\s*{' && before =~# '^\s*{'
    return indent(sibling)
  endif
  if line =~# '^\s*:' && before =~# '\<function\>'
    return inner + 2 * shiftwidth()
  endif
  let goes_on = line =~# '^\s*\%(&&\|||\|[+*] \)' || before =~# '\%(\<then\|\<else\|&&\|||\|[+=]\)$'
  return inner + shiftwidth() * (goes_on || line =~# '^\s*{' && before =~# '\<case\>')
endfunction
