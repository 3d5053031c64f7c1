"""Prints the scopes that a VS Code extension's grammar gives to the pieces of a file.

It follows TextMate's rules as far as that grammar uses them: of the patterns, the one that matches
earliest wins, and of those the first.
"""
import json
import re
import sys
from pathlib import Path


def load_grammar(folder):
    contributions = json.loads((folder / "package.json").read_text())["contributes"]
    json.loads((folder / contributions["languages"][0]["configuration"]).read_text())
    grammar = json.loads((folder / contributions["grammars"][0]["path"]).read_text())
    assert grammar["scopeName"] == contributions["grammars"][0]["scopeName"]
    return grammar


def earliest(rules, text, start):
    found = [(re.compile(rule.get("match") or rule["begin"]).search(text, start), rule)
             for rule in rules]
    return min((pair for pair in found if pair[0]), key=lambda pair: pair[0].start(), default=None)


def end_of_region(rule, text, start):
    end = {"match": rule["end"]}
    while True:
        match, inner = earliest([end, *rule.get("patterns", [])], text, start)
        start = match.end()
        if inner is end:
            return start


def scopes(grammar, text):
    start = 0
    while found := earliest(grammar["patterns"], text, start):
        match, rule = found
        start = end_of_region(rule, text, match.end()) if "end" in rule else match.end()
        for group, capture in rule.get("captures", {}).items():
            yield capture["name"], match[int(group)]
        if "name" in rule:
            yield rule["name"], text[match.start():start]


for scope, piece in scopes(load_grammar(Path(sys.argv[1])), Path(sys.argv[2]).read_text()):
    print(scope, json.dumps(piece))
