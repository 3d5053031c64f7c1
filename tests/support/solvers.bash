# shellcheck shell=bash
# Solvers that misbehave, for tests/cli/solver.txt. Each adds its processes' numbers to `pids`.

# Makes IPL_SOLVER a script with this text.
fake() {
    printf '#!/bin/bash\necho $$ >>pids\n%s\n' "$1" >fake
    chmod +x fake
    : >pids
    rm -f asked
    export IPL_SOLVER=./fake
}

# Reads a question up to the `echo` that ends it, and gives this answer.
answer() {
    local line
    while read -r line || exit; [[ $line != '(echo '* ]]; do :; done
    printf '%s\n%s\n' "$1" "${line:6:-1}"
}

# Starts processes that would stay: a child, an orphan, and one in a session of its own.
scatter() {
    sleep 100 &
    echo $! >>pids
    (
        sleep 100 &
        echo $! >>pids
    )
    setsid sleep 100 &
    echo $! >>pids
}

export -f answer scatter

# The same as `fake`, but the script first gets the trial questions right, and waits for another.
fake_later() {
    fake "answer sat; answer unsat; read -r; $1"
}

# One that makes the file `asked` once it has a real question, and never answers.
fake_hanging() {
    fake_later 'scatter; : >asked; wait'
}

eventually() {
    until "$@"; do sleep 0.02; done
}

none_is_left() {
    local pid
    while read -r pid; do
        [[ ! -e /proc/$pid ]] || return 1
    done <pids
}

# Runs ipl, and prints its status and what it says of the solver.
outcome() {
    ipl "$@" >said 2>&1
    echo "status $?"
    grep -o -m1 'the solver `.*' said
    none_is_left || echo 'a process is left'
}
