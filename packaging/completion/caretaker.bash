# bash completion for caretaker. The program lists the candidates; with none, bash offers files.
_caretaker() {
  mapfile -t COMPREPLY < <("$1" complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2> /dev/null | cut -f 1)
}
complete -o default -F _caretaker caretaker
