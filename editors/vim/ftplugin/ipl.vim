" Comments, `gf` on an import, `:make` and `:IplFormat` for IPL.
if exists('b:did_ftplugin')
  finish
endif

call ipl#set_up_buffer('//')
setlocal suffixesadd=.ipl,.xml
command! -buffer -bar IplFormat call ipl#format()

let b:undo_ftplugin .= ' suffixesadd< | delcommand IplFormat'
