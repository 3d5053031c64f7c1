# Drives a program in a real terminal, for tests/cli/terminal.txt.

# Each shell has a socket of its own, since the last one's server may not have ended yet.
terminal() {
    tmux -u -f /dev/null -S "socket.$$" "$@"
}

# The screen, without its blank lines.
screen() {
    terminal capture-pane -p | grep .
}

# Waits until the last line on the screen is this one.
await() {
    for _ in {1..400}; do
        [[ $(screen | tail -1) == "$1" ]] && return
        sleep 0.05
    done
    echo "The last line never became '$1':"
    screen
    exit 1
}

# Waits until the screen has this line.
await_line() {
    until screen | grep -qxF -- "$1"; do
        sleep 0.05
    done
}

open_terminal() {
    trap 'terminal kill-server' EXIT
    terminal new-session -d -x 72 -y 50 "$1; echo \"status \$?\"; sleep 60"
    await 'ipl>'
}

# Presses the keys, and waits until the screen has changed and ends with the line given first.
press() {
    local before
    before=$(screen)
    terminal send-keys "${@:2}"
    while [[ $(screen) == "$before" ]]; do
        sleep 0.02
    done
    await "$1"
}
