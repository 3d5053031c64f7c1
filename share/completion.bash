# Bash's completion for ipl. A command's options come from its own --help.

_ipl_options() {
    "$1" "$2" --help 2>/dev/null | grep -E '^  -' | grep -oE -- ' -[-A-Za-z][-a-z0-9]*'
    echo --help
}

_ipl_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# With no reply, Bash falls back on the names of files.
_ipl() {
    local commands='run eval build check test prove generate format lsp repl score' command='' word
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    # Bash makes three words of `--emit=ir`.
    if [[ $current == = ]]; then
        current=''
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ -z $command && " $commands " == *" $word "* ]] && command=$word
    done
    COMPREPLY=()
    case $previous in
    --emit)
        local kinds='exe obj shared asm llvm ir html runtime smt tsl'
        [[ $command == prove ]] && kinds=smt
        _ipl_offer "$kinds" "$current"
        ;;
    --lang) _ipl_offer 'ipl lr imp tsl ivy' "$current" ;;
    --color) _ipl_offer 'auto always never' "$current" ;;
    --diagnostics) _ipl_offer 'text json' "$current" ;;
    --cpu) _ipl_offer native "$current" ;;
    --entry | --filter | --only | --max-* | --size | --why | --skip | --listen | --sender | --target | \
        --depth | --bound | --seconds | --flow)
        compopt +o default +o bashdefault
        ;;
    -I | --store) compopt +o default -o dirnames ;;
    *)
        if [[ $current == -O* ]]; then
            _ipl_offer '-O0 -O1 -O2 -O3' "$current"
        elif [[ $current == -* ]]; then
            _ipl_offer "$(_ipl_options "$1" "${command:-run}" | sort -u) --version" "$current"
        elif ((COMP_CWORD == 1)); then
            _ipl_offer "$commands" "$current"
            # A file to run may come first too.
            ((${#COMPREPLY[@]} == 0)) || mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY \
                < <(compgen -f -- "$current")
        fi
        ;;
    esac
}

complete -o default -o bashdefault -F _ipl ipl
