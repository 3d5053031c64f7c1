// The shapes lean towards what the passes look for. A few can fail or print, so that a pass which
// moves them wrongly is caught. Every loop and recursion is short.
#include "random/grammar.h"

#include <stddef.h>

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

const char random_prelude[] =
    "record Pt { x : int  tag : string  extra :? int }\n"
    "record Chain { item : int  next :? Chain }\n"
    "enum Tint { Red Green Blue }\n"
    "record Box { seen : int set  at : Pt  step : int -> int }\n"
    "function loud(n : int) : int { print(n) return n }\n"
    "function risky(n : int) : int { return if n % 29 == 11 then error(\"risky\") else n }\n"
    "let table = [3, 1, 4, 1, 5]\n"
    "let base = len(table)\n"
    "base = base + 1\n";

// clang-format off
const RandomType random_types[] = {
    {'i', "int", LIST("0", "1", "2", "3", "7", "(-1)", "(-12)", "100", "base"),
     LIST("($i + $i)", "($i - $i)", "($i * $i)", "($i * 3 + 1)", "($i / 2)", "($i / 7)", "($i % 4)",
          "($i % 10)", "($i / (abs($i) + 1))", "($i % (-3))", "($i % 5 * 2305843009213693952)",
          "(if $i % 2 == 0 then $i / 2 else $i * 3 - 1)", "(if $i < $i then $i + 1 else 0 - $i)",
          "loud($i)", "risky($i)", "max($i, $i)", "len($l)", "sum($l)", "sum($l)", "len($L)",
          "hd(app($l, [$i]))", "hd(rev(add($i, $l)))", "fold($l, $i, {@i @i | ^$i % 1000})", "$p.x",
          "fold($P, 0, {@i @p | ^$i % 1000})", "(case $o {Some @i: ^$i} {None: $i})", "$f($i)",
          "(case $q {Some @p: ^$i} {None: $i})", "(case $c {Some chain: chain.item} {None: 0})",
          "strLen($s)", "len($e)", "get($m, $s)", "getDefault($m)", "toInt($d)", "$g($i)($i)",
          "$r.step($i)", "fold($F, $i, {@i @f | ^$f($i) % 1000})",
          "(case $O {Some @o: ^$i} {None: $i})")},
    {'b', "bool", LIST("true", "false"),
     LIST("($i < $i)", "($i >= $i)", "($i == $i)", "($i % 3 == 0)", "($i % 2 != 0)", "($b && $b)",
          "($b || $b)", "(!$b)", "($s == $s)", "($s < $s)", "($l == [])", "($l <= $l)", "(len($l) > 1)", "(2 == len($l))",
          "($i in $l)", "($i in $e)", "exists($l, {@i | ^$b})", "forall($l, {@i | ^$b})",
          "present($o)", "($q < $q)", "($c == $c)", "subset($e, $e)", "($k < $k)",
          "($e < $e)", "($m == $m)", "($M != $M)", "($O <= $O)", "($p in $E)", "($b ==> $b)",
          "forall2(take(2, app($l, table)), [$i, $i], {@i @i | ^$b})")},
    {'d', "float", LIST("0.5", "(-2.25)", "3000000.000001"),
     LIST("($d * $d)", "($d + $d)", "($d / $d)", "toFloat($i)")},
    {'s', "string", LIST("\"\"", "\"a\"", "\"é\"", "\"12345678\"", "\"123456789\"",
                         "\"a string of more than thirty-two bytes\""),
     LIST("($s + $s)", "stringOfInt($i)", "$p.tag", "toString($o)", "toString($k)", "join(keys($m), \"\")", "toString($s)",
          "substring($s + \"xyz\", 1, 2)", "substring($s + \"xyz\", $i % 2, 3)",
          "join(map($l, {@i | ^$s}), \",\")", "join(sort(chars($s)), \"\")",
          "fold(take(5, $l), $s, {text @i | ^text + $s})",
          "fold(take(5, $l), $s, {text @i | ^if strLen(text) < 99 && $b then text + $s + text else text})")},
    {'l', "int list", LIST("table", "[2]", "[5, -6, 0]", "range(0, 6)", "drop(9, table)"),
     LIST("[$i, $i]", "add($i, $l)", "app($l, $l)", "rev($l)", "rev($l)", "range($i % 4, $i % 9)",
          "map($l, {@i | ^$i})", "map($l, {@i | ^$i})", "map($l, $f)", "filter($l, {@i | ^$b})",
          "filter($l, {@i | ^$b})", "take($i, $l)", "drop($i % 3, $l)", "delete($i, $l)",
          "map(rev($l), $f)", "filter(rev($l), {@i | ^loud($i) > 1})", "rev(range(0, $i % 5))",
          "flatten($L)", "flatten(map(take(3, $l), {@i | ^$l}))", "sort($l)", "toList($e)",
          "get($M, $k)", "map($F, {@f | ^$f($i)})", "map($l, $g($i))",
          "flatten(map($l, {@i | ^if $b then [$i] else []}))", "map($P, {@p | ^$i})",
          "map2(take(3, $l), take(3, app($l, table)), {@i @i | ^$i})", "sortBy($l, {@i | ^$s})")},
    {'L', "(int list) list", LIST("[[1], [], [2, 3]]"),
     LIST("[$l, $l]", "map(take(3, $l), {@i | ^$l})", "filter($L, {@l | ^$b})", "rev($L)")},
    {'o', "int option", LIST("(Some 0)", "(Some 4)", "find(table, {item | item > 9})"),
     LIST("(Some $i)", "(if $b then None else Some $i)", "find($l, {@i | ^$b})", "$p.extra",
          "(case $O {Some @o: ^$o} {None: None})")},
    {'O', "(int option) option", LIST("(Some (Some 2))", "find([Some 1], {item | !present(item)})"),
     LIST("(Some $o)", "(if $b then None else Some $o)", "find([$o, $o], {@o | ^$b})")},
    {'k', "Tint", LIST("Tint.Red", "Tint.Green", "Tint.Blue"),
     LIST("max($k, $k)", "hd(app(keys($M), [$k]))")},
    {'p', "Pt", LIST("({ x = 1; tag = \"t\"; extra = None; })"),
     LIST("({ x = $i; tag = $s; extra = $o; })", "({ extra = None; tag = $s; x = $i; })",
          "(case $q {Some @p: ^$p} {None: $p})", "hd(app($P, [$p]))", "fold($l, $p, {@p @i | ^$p})",
          "$r.at")},
    {'q', "Pt option", LIST("(Some { x = 2; tag = \"\"; extra = Some 1; })"),
     LIST("(Some $p)", "(if $b then Some $p else None)", "find($P, {@p | ^$b})")},
    {'P', "Pt list", LIST("[{ x = 3; tag = \"u\"; extra = None; }]"),
     LIST("add($p, $P)", "map($l, {@i | ^$p})", "filter($P, {@p | ^$b})", "sort($P)", "toList($E)")},
    {'c', "Chain option", LIST("(Some { item = 1; next = None; })"),
     LIST("(Some { item = $i; next = $c; })", "(case $c {Some chain: chain.next} {None: $c})")},
    {'e', "int set", LIST("{|1, 2, 3|}", "ofList(range(0, 20))"), LIST("ofList($l)", "{|$i, $i|}", "$r.seen")},
    {'E', "Pt set", LIST("{|{ x = 4; tag = \"v\"; extra = Some 4; }|}"), LIST("ofList($P)", "{|$p, $p|}")},
    {'M', "<Tint, int list> map", LIST("(<Tint.Blue = [1] | default: table>)"),
     LIST("(<$k = $l, $k = $l | default: $l>)")},
    {'m', "<string, int> map", LIST("(<\"a\" = 1 | default: 0>)"), LIST("(<$s = $i | default: $i>)")},
    {'f', "int -> int", LIST("({item : int | item + 1})", "(loud)", "(risky)"),
     LIST("({@i : int | ^$i})", "({@i : int | ^$f($i)})", "$g($i)", "$r.step", "hd(app($F, [$f]))",
          "fold(take(3, $l), $f, {@f @i | ^{@i : int | ^$i}})")},
    {'g', "int -> int -> int", LIST("({left : int | {right : int | left - right}})"),
     LIST("({@i : int | ^$f})")},
    {'F', "(int -> int) list", LIST("[loud, abs]"),
     LIST("add($f, $F)", "map(take(3, $l), {@i | ^$f})", "filter($F, {@f | ^$b})", "rev($F)")},
    {'r', "Box", LIST("({ seen = {|1|}; at = { x = 5; tag = \"w\"; extra = None; }; step = abs; })"),
     LIST("({ seen = $e; at = $p; step = $f; })")},
    {0},
};

const char random_choice[] = "(if $b then $? else $?)";

const char *const random_statements[] = {
    "let @? : \\ = $?^", "let @? : \\ = $?^", "let @i = $i^", "let @l = $l^", "let @s = $s^",
    "let @e = $e^", "let @m = $m^", "let @p = $p^", "let @f = $f^", "let @r = $r^",
    "let @M = $M^", "let @E = $E^",
    "{ let once = map($l, {@i | ^$i}) $. print(len(filter(once, {@i | ^$b}))) }",
    "{ let once = filter($l, {@i | ^$b}) let twice = map(once, $f) #i = $i + sum(twice) }",
    "#? = $?", "#i = ## + $i", "if $i < $i then #i = ## + $i else #i = $i - 1",
    "if $i % 3 == 0 then #i = ## - $i", "#p.x = $i", "#p.extra = $o", "#l = add($i, ##)",
    "if strLen(#s) < 300 then ## = ## + $s", "if strLen(#s) < 300 then ## = ## + $s + ##",
    "{ let last = 0 for x in $l { if x > 2 then last = x * 3 - 1 } print(last) }",
    "insert(#e, $i)", "remove(#e, $i)", "insert(#m, $s = get(##, $s) + 1)", "remove(#m, $s)",
    "insert(#M, $k = add($i, get(##, $k)))", "remove(#M, $k)", "insert(#E, $p)", "remove(#E, $p)",
    "insert(#r.seen, $i)", "#r.at.x = $i", "#r.step = $f",
    "{ let before = #r insert(##.seen, $i) $. print([before.seen, ##.seen]) }",
    "{ let kept = {item : int | item + #i} ## = $i print(kept(##)) }",
    "{ let kept = {item : int | item in #e} insert(##, 77) $. print(kept(77)) }",
    "{ let made = $F for @i in take(3, $l) { ^$. made = add($f, made) } print(map(made, {each | each(2)})) }",
    "{ let rounds = 0 while rounds < 3 && $b { rounds = rounds + 1 $; } }",
    "{ let rest = take(4, $l) while rest != [] { let @i = hd(rest)^ rest = tl(rest) $. if $b then break } }",
    "for @k in Tint { ^$; }", "for @i in $e { ^#i = ## + $i if $b then break }",
    "for item in #e { remove(##, item + 1) insert(##, item % 5) }",
    "case $O { Some @o: ^$. }",
    "for @i in (0, 6, 1) { ^insert(#e, $i) $. remove(##, $i) }",
    "{ let all = [#e] for @i in $l { ^insert(##, $i) if $b then all = add(##, all) } print(all) }",
    "{ let all = [#m] for @i in $l { ^insert(##, $s = $i) if $b then all = add(##, all) } print(all) }",
    "{ let all = [#s] for @i in take(4, $l) { ^## = ## + $s if $b then all = add(##, all) } print(all) }",
    ("{ let text = toString(range(100, 130)) let seen = \"\" let lag = $i % 3 for turn in (0, 330, 1) { "
    "let scratch = text + toString(turn % 10) if turn >= 300 then seen = seen + substring(scratch, lag, 3) + "
    "substring(text, (turn - 300) * 3, (turn - 300) * 3 + 1) } print(seen) }"),
    "for @i in take(4, $l) { ^if strLen(#s) < 300 then ## = ## + $s + toString(strLen(##)) + $s }",
    "print($i)", "print($l)", "if $b then { $; } else { $; }", "if $b then { $; }",
    "for @i in (0, $i % 4, 1) { ^$; }", "for @i in take(4, $l) { ^$; }",
    "for @i in $l { ^#i = ## + $i }", "for @i in take(4, $l) { ^$. if $b then break }",
    "case $q { Some @p: ^$; } { None: $; }", "if $i % 5 == 0 then return $!",
    NULL,
};

const RandomFunction random_functions[] = {
    {'?', "`($i, $l)", "function `(@i : int, @l : int list) : \\ { ^$; return $? }"},
    {'?', "`($?, $p)", "function `(@? : \\, @p : Pt) : \\ { ^$; return $? }"},
    {'?', "`($f, $q)", "function `(@f : int -> int, @q : Pt option) : \\ { ^$. return $? }"},
    {'i', "`($l)", "function `(@l : int list) : int { ^return $i }"},
    {'l', "`($l, $i)", "function `(@l : int list, @i : int) : int list { ^if $b then return $l return $l }"},
    {'p', "`($p, $i)", "function `(@p : Pt, @i : int) : Pt { ^#p.x = $i $. return ## }"},
    {'q', "`($p, $i)", "function `(@p : Pt, @i : int) : Pt option { ^if $b then return None return Some $p }"},
    {'l', "`(take(6, $l), $f)",
     "function `(xs : int list, @f : int -> int) : int list { ^if xs == [] then return $l "
     "let @i = hd(xs)^ $. return if $b then add($i, `(tl(xs), #f)) else `(tl(xs), $f) }"},
    {'l', "`($i % 5, $i)",
     "function `(fuel : int, @i : int) : int list { ^return if fuel == 0 then $l else "
     "add($i, if $b then add($i, `(fuel - 1, $i)) else rev(`(fuel - 1, $i))) }"},
    {'?', "`($i % 5, $?, $?)",
     "function `(fuel : int, @? : \\, @? : \\) : \\ { ^if fuel == 0 then return $? $. "
     "return `(fuel - 1, $?, $?) }"},
    {'s', "`($i % 6, $s)",
     "function `(fuel : int, @s : string) : string { ^return if fuel == 0 then $s else `(fuel - 1, #s + $s) }"},
    {'i', "`($i % 4, $p)",
     "function `(fuel : int, @p : Pt) : int { ^if fuel < 1 then return $i "
     "return `(fuel - 1, $p) + `(fuel - 2, $p) }"},
    {'i', "`($i % 7)",
     "function `(fuel : int) : int { return if fuel < 2 then fuel else `(`(fuel - 1) % 2) - `(fuel - 2) }"},
    {0},
};
// clang-format on

const char *random_shown(char type) {
    switch (type) {
    case 'f':
        return "value(#i)";
    case 'g':
        return "value(#i)(1)";
    case 'F':
        return "map(value, {each | each(#i)})";
    case 'r':
        return "[len(value.seen), value.at.x, value.step(#i)]";
    default:
        return "value";
    }
}
