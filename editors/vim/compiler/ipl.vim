" `:make` checks the file, and puts each error and warning in the quickfix list.
if exists('current_compiler')
  finish
endif
let current_compiler = 'ipl'

CompilerSet makeprg=ipl\ check\ --color=never\ %:S
CompilerSet errorformat=%-G\ %.%#,%f:%l:%c:\ %trror:\ %m,%f:%l:%c:\ %tarning:\ %m,%f:%l:%c:\ %tote:\ %m
