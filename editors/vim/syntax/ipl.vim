" Highlighting for the Imandra Protocol Language.
if exists('b:current_syntax')
  finish
endif

syntax keyword iplControl break case else for if in return then while
syntax keyword iplKeyword let
syntax keyword iplKeyword action alias as assignable declare default enum extend ign import internal
syntax keyword iplKeyword invalid invalidfield message messageFlows missingfield opt outbound
syntax keyword iplKeyword overrideFieldTypes precision private receive record reject repeating
syntax keyword iplKeyword repeatingGroup req send using valid validate VerificationPacks when with
syntax keyword iplKeyword function nextgroup=iplFunction skipwhite
syntax keyword iplType bool float int list option set string Duration LocalMktDate MonthYear
syntax keyword iplType UTCDateOnly UTCTimeOnly UTCTimestamp
syntax keyword iplConstant true false None Some

" A builtin's name is a builtin only where it is called, since a variable may have it too.
let s:builtins = [
  \ 'abs add app assert assignFrom chars delete drop error exists filter find flatten fold',
  \ 'forall forall2 fresh get getDefault hd insert intOfString join keys len map map2 max min',
  \ 'nth ofList present print range readLines remove rev sort sortBy split strLen stringOfInt',
  \ 'subset substring sum take tl toFloat toInt toList toLocalMktDate toMonthYear toString',
  \ 'toUTCDateOnly toUTCTimeOnly truncate',
  \ ]
syntax match iplType /\<map\>/
execute 'syntax match iplBuiltin /\<\%(' . join(split(join(s:builtins)), '\|') . '\)\>\ze\s*(/'
unlet s:builtins

syntax match iplFunction /\a\w*/ contained
syntax match iplNumber /\<\d\+\%(\.\d\+\)\=\>/
syntax match iplAttribute /@\a\w*/
syntax match iplField /\.\a\w*/
syntax match iplEscape /\\\%([ntrb\\'"]\|x\x\x\)/ contained
syntax region iplString start=/\z(["']\)/ skip=/\\./ end=/\z1/ contains=iplEscape,@Spell
syntax keyword iplTodo TODO FIXME contained
syntax match iplComment +//.*+ contains=iplTodo,@Spell
syntax match iplComment /\%^#!.*/
syntax region iplComment start=+/\*+ end=+\*/+ contains=iplTodo,@Spell
" A string may run over many lines, and its two ends look alike.
syntax sync fromstart

highlight default link iplControl Statement
highlight default link iplKeyword Keyword
highlight default link iplType Type
highlight default link iplConstant Constant
highlight default link iplBuiltin Function
highlight default link iplFunction Function
highlight default link iplNumber Number
highlight default link iplAttribute PreProc
highlight default link iplEscape SpecialChar
highlight default link iplString String
highlight default link iplTodo Todo
highlight default link iplComment Comment

let b:current_syntax = 'ipl'
