" Highlighting for the Imandra Protocol Language.
if exists('b:current_syntax')
  finish
endif

syntax keyword iplControl break case continue else for if in return then while
syntax keyword iplKeyword let
syntax keyword iplKeyword action alias as assignable at because declare default enum extend ign
syntax keyword iplKeyword import internal invalid invalidfield invariant message messageFlows missingfield opt
syntax keyword iplKeyword outbound overrideFieldTypes precision private receive record reject
syntax keyword iplKeyword repeating repeatingGroup req schedule send using valid validate
syntax keyword iplKeyword VerificationPacks when with
syntax keyword iplKeyword function procedure nextgroup=iplFunction skipwhite
syntax keyword iplType bool double float int list option set string Duration LocalMktDate MonthYear
syntax keyword iplType UTCDateOnly UTCTimeOnly UTCTimestamp
syntax keyword iplConstant true false None Some

" A builtin's name is a builtin only where it is called, since a variable may have it too.
let s:builtins = [
  \ 'abs add app array assert assertEqual assignFrom atan2 bitAnd bitOr bitXor ceil chars chr',
  \ 'contains copy cos count delete difference drop dropWhile endsWith entries error exists exit',
  \ 'exp fileExists fileLines filter find first flatMap flatten floor fold forall forall2 format',
  \ 'fresh fromJson get getDefault getEnv groupBy hd indexed indexOf insert intersection',
  \ 'intOfString isEmpty join keys last len log lookup map map2 max maxBy milliseconds min minBy',
  \ 'mulMod now nth ofList ord orElse padLeft padRight parseCsv parseDouble parseFloat parseInt',
  \ 'partition pop pow present print printError push range readFile readLine readLines remove',
  \ 'repeat replace rev seconds shiftLeft shiftRight sin sort sortBy split sqrt startsWith',
  \ 'stringOfInt strLen subset substring sum take takeWhile tan tl toArray toDouble toFloat toInt',
  \ 'toJson toList toLocalMktDate toLower toMilliseconds toMonthYear toSeconds toString toUpper',
  \ 'toUTCDateOnly toUTCTimeOnly trim truncate union unique values words wrappingAdd wrappingMul',
  \ 'write writeFile zip',
  \ ]
syntax match iplType /\<\%(map\|array\)\>/
execute 'syntax match iplBuiltin /\<\%(' . join(split(join(s:builtins)), '\|') . '\)\>\ze\s*(/'
unlet s:builtins

syntax match iplFunction /\a\w*/ contained
syntax match iplNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][-+]\=\d\+\)\=\>/
syntax match iplNumber /\<0[xX]\x[0-9A-Fa-f_]*\>/
syntax match iplAttribute /@\a\w*/
syntax match iplField /\.\@1<!\.\a\w*/
syntax match iplEscape /\\\%([ntrb\\'"]\|x\x\x\)/ contained
syntax region iplString start=/\z(["']\)/ skip=/\\./ end=/\z1/ contains=iplEscape,@Spell
" In a template, a hole holds code, which may have braces of its own.
syntax region iplTemplate start=/\$\z(["']\)/ skip=/\\[\\"']/ end=/\z1/
  \ contains=iplEscape,iplBrace,iplHole,@Spell
syntax region iplHole matchgroup=iplDelimiter start=/{/ end=/}/ oneline contained contains=@iplCode
syntax region iplBraces start=/{/ end=/}/ oneline contained contains=@iplCode
syntax match iplBrace /{{\|}}/ contained
syntax cluster iplCode contains=iplControl,iplKeyword,iplConstant,iplBuiltin,iplNumber,iplField
syntax cluster iplCode add=iplString,iplTemplate,iplBraces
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
highlight default link iplTemplate String
highlight default link iplBrace SpecialChar
highlight default link iplDelimiter Special
highlight default link iplTodo Todo
highlight default link iplComment Comment

let b:current_syntax = 'ipl'
