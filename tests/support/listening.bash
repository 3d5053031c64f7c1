# For transcripts that talk to a venue.

# listen COMMAND... starts a venue on a free port, and sets `venue` to its process's id and `port` to
# that port. Its answers are added to the file `answers`. It does not outlive the shell.
listen() {
    local greeting
    rm -f errors && mkfifo errors
    "$@" --listen 0 >>answers 2>errors &
    venue=$!
    trap 'kill -9 $(jobs -p) 2>/dev/null' EXIT
    exec 3<errors
    read -r -u 3 greeting
    [[ $greeting == *'listening on 127.0.0.1:'* ]] || echo "$greeting"
    export port=${greeting##*:}
}

# stop SIGNAL ends that venue, and prints its status.
stop() {
    {
        kill -"$1" "$venue"
        wait "$venue"
    } 2>/dev/null
    echo "The venue's status is $?."
}
