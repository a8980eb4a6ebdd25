" Vim syntax for caretaker's specs. Copy this file to ~/.vim/syntax/, and add to your vimrc:
"   autocmd BufNewFile,BufRead *.caret setfiletype caret
if exists("b:current_syntax")
  finish
endif

syntax keyword caretDeclaration event let schedule functions const extend rule optional assume entry may
syntax keyword caretDeclaration enable disable
syntax keyword caretImport import
syntax keyword caretClause for from frames under because where deny choose insert returning errno
syntax keyword caretClause before after automaton on window handlers
syntax match caretClause /\<stack\_s\+\%(bounded\|limit\)\>\|\<until\_s\+shared\>/
syntax keyword caretAtom call return denied mark in end exited external_call depth is_call is_return recursive
syntax keyword caretOperator X F G U W R Xa Fa Ga Ua Wa Ra Xc Fc Gc Uc Wc Rc Y S O H
syntax match caretOperator /<->\|->\|[!&|]/
syntax keyword caretBoolean true false
syntax match caretConstant /\<\u[A-Z0-9_]\+\>/
syntax match caretNumber /\<\d\w*/
syntax match caretSet /@[A-Za-z0-9_.]\+/
syntax match caretString /"\%([^"\\]\|\\.\)*"\|'\%([^'\\]\|\\.\)*'/
syntax match caretComment /#.*/ contains=@Spell

highlight default link caretDeclaration Statement
highlight default link caretImport Include
highlight default link caretClause Keyword
highlight default link caretAtom Type
highlight default link caretOperator Operator
highlight default link caretBoolean Boolean
highlight default link caretConstant Constant
highlight default link caretNumber Number
highlight default link caretSet Identifier
highlight default link caretString String
highlight default link caretComment Comment

let b:current_syntax = "caret"
