"""Prints the lines of standard input that contain a word."""

import sys


def main(word: str) -> None:
    for line in sys.stdin:
        if word in line:
            sys.stdout.write(line)


main(sys.argv[1])
