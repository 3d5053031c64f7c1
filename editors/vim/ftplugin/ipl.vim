" Comments, indenting, `gf` on an import, and `:make` for IPL.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
setlocal smartindent suffixesadd=.ipl,.xml
compiler ipl

let b:undo_ftplugin = 'setlocal comments< commentstring< smartindent< suffixesadd< makeprg< errorformat<'
