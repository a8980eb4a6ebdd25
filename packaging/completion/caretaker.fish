# fish completion for caretaker. The program lists the candidates; with none, fish offers files.
function __caretaker_candidates
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l partial (commandline --current-token --cut-at-cursor)
    $words[1] complete $words[2..] "$partial" 2>/dev/null | string match --entire --regex .
end
complete -c caretaker --no-files --condition '__caretaker_candidates >/dev/null' --arguments '(__caretaker_candidates)'
