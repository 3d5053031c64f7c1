autocmd BufRead,BufNewFile *.ipl,*.IPL setfiletype ipl
autocmd BufRead * if getline(1) =~# '^#!.*[/ ]ipl\>' && expand('<afile>:e') ==# '' | set filetype=ipl | endif
