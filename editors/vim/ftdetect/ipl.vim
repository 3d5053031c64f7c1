autocmd BufRead,BufNewFile *.ipl,*.IPL setfiletype ipl
autocmd BufRead * if getline(1) =~# '^#!.*[/ ]ipl\>' && expand('<afile>:e') ==# '' | set filetype=ipl | endif
autocmd BufRead,BufNewFile *.tsl setfiletype tsl
autocmd BufRead,BufNewFile *.ivy setfiletype ivy
" Lektor keeps a page in `contents.lr`.
autocmd BufRead,BufNewFile *.lr if expand('<afile>:t') !~# '^contents[.+]' | setfiletype lr | endif
" Vim takes every `.imp` file for the B method's, but those start with one of these words.
autocmd BufRead,BufNewFile *.imp
  \ if match(getline(1, 200), '\C^\s*\%(IMPLEMENTATION\|MACHINE\|REFINEMENT\)\>') < 0 | set filetype=imp | endif
