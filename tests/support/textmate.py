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


def expand(grammar, rules):
    for rule in rules:
        if rule.get("include") == "$self":
            yield from grammar["patterns"]
        else:
            yield grammar["repository"][rule["include"][1:]] if "include" in rule else rule


def read_region(grammar, outer, text, start):
    """Returns where it ends, and the scopes within it."""
    end = [{"match": outer["end"]}] if "end" in outer else []
    rules = [*end, *expand(grammar, outer.get("patterns", []))]
    scopes = []
    while found := earliest(rules, text, start):
        match, rule = found
        start, inner = match.end(), []
        if rule in end:
            break
        if "end" in rule:
            start, inner = read_region(grammar, rule, text, start)
        scopes += [(capture["name"], match[int(group)])
                   for group, capture in rule.get("captures", {}).items()]
        if "name" in rule:
            scopes.append((rule["name"], text[match.start():start]))
        scopes += inner
    return start, scopes


language = load_grammar(Path(sys.argv[1]))
for scope, piece in read_region(language, language, Path(sys.argv[2]).read_text(), 0)[1]:
    print(scope, json.dumps(piece))
