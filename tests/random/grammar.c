// The shapes lean towards what the passes look for. A few can fail or print, so that a pass which
// moves them wrongly is caught. Every loop and recursion is short, and no array is ever empty.
#include "random/grammar.h"

#include <stddef.h>

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

// clang-format off
const char random_prelude[] =
    "record Pt { x : int  tag : string  extra :? int }\n"
    "record Chain { item : int  next :? Chain }\n"
    "enum Tint { Red Green Blue }\n"
    "record Box { seen : int set  at : Pt  step : int -> int }\n"
    "function loud(n : int) : int { print(n) return n }\n"
    "function risky(n : int) : int { return if n % 29 == 11 then error(\"risky\") else n }\n"
    "enum Term { Nil  Num(int)  Say(string, double)  Sum(Term, Term)  All(Term list) }\n"
    "enum Tree<T> { Leaf  Node(Tree<T>, T, Tree<T>) }\n"
    "enum Either<A, B> { Neither  Left(A)  Right(B) }\n"
    "record Pair<A, B> { left : A  right : B }\n"
    "record Body { mass : int  speed : double }\n"
    "function same<T>(x : T) : T { return x }\n"
    "function flip<A, B>(p : Pair<A, B>) : Pair<B, A> { return { left = p.right; right = p.left; } }\n"
    "function put<T>(t : Tree<T>, x : T) : Tree<T> {\n"
    "  return case t {Leaf: Node(Leaf, x, Leaf)} {Node(l, v, r) when x < v: Node(put(l, x), v, r)}\n"
    "    {Node(_, v, _) when x == v: t} {Node(l, v, r): Node(l, v, put(r, x))}\n"
    "}\n"
    "function labels<T>(t : Tree<T>) : T list {\n"
    "  return case t {Leaf: []} {Node(l, v, r): app(labels(l), add(v, labels(r)))}\n"
    "}\n"
    "function worth(t : Term) : int {\n"
    "  return case t {Num(n): n % 100} {Sum(Nil, u), Sum(u, Nil), All([u, ..]): worth(u)}\n"
    "    {Sum(a, b): worth(a) + worth(b)} {_: 1}\n"
    "}\n"
    "function myMap<T, U>(xs : T list, f : T -> U) : U list {\n"
    "  return case xs {[]: []} {[x, ..rest]: add(f(x), myMap(rest, f))}\n"
    "}\n"
    "function myFilter<T>(xs : T list, f : T -> bool) : T list {\n"
    "  if isEmpty(xs) then return []\n"
    "  return if f(hd(xs)) then add(hd(xs), myFilter(tl(xs), f)) else myFilter(tl(xs), f)\n"
    "}\n"
    "function loopMap<T, U>(xs : T list, f : T -> U) : U list {\n"
    "  let made = []\n"
    "  for x in xs { made = add(f(x), made) }\n"
    "  return rev(made)\n"
    "}\n"
    "function cut(s : string, n : int) : string {\n"
    "  let from = min(n % 5, strLen(s))\n"
    "  return substring(s, from, max(from, strLen(s) - n % 3 * 9))\n"
    "}\n"
    "let ledger = [|1, 2|]\n"
    "function bump(a : int array) : int { a[0] = (a[0] * 3 + 1) % 101  return a[0] }\n"
    "function swap<T>(a : T array, i : int, x : T) : T {\n"
    "  (a[i % len(a)], x) = (x, a[i % len(a)])\n"
    "  return x\n"
    "}\n"
    "function grow<T>(a : T array, x : T) : int { if len(a) < 6 then push(a, x)  return len(a) }\n"
    "function shrink<T>(a : T array) : T { return if len(a) > 1 then pop(a) else a[0] }\n"
    "let trail = [|5|]\n"
    "function mark(n : int) : int { push(trail, n) return n }\n"
    "function mix(a : int, b : int) : int { return bitAnd(wrappingAdd(wrappingMul(a, 31), b), 1023) }\n"
    "let shelf = array(4, (\"\", Nil))\n"
    "let table = [3, 1, 4, 1, 5]\n"
    "let base = len(table)\n"
    "base = base + 1\n";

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
          "(case $O {Some @o: ^$i} {None: $i})",
          "bump($a)", "bump(ledger)", "ledger[0]", "$a[0]", "$a[$i % 2]", "len($a)", "swap($a, $i, $i)",
          "grow($a, $i)", "shrink($a)", "grow($S, $s)", "$B[0].mass", "worth($v)",
          "(case $t {(@i, @s): ^$i})",
          ("(case $v {Num(0), Nil: $i} {Num(@i) when ^$b: $i} {Sum(Num(@i), @v): ^$i} {All([_, @v, "
           "..]): ^$i} {_: $i})"),
          "(case $x {Left(@i): ^$i} {Right(\"a\"): $i} {Right(@s): ^$i} {Neither: $i})",
          "(case $l {[]: $i} {[1, @i]: ^$i} {[@i, ..@l] when ^$b: $i} {_: $i})",
          "(case ($o, $k) {(Some n, Red), (Some n, Blue): let @i = n^; $i} {(None, _): $i} {_: $i})",
          "(case $i % 4 {0: $i} {1, 3: $i} {@i: ^$i})", "count($l, {@i | ^$b})", "len($n)",
          "len(keys($n))", "$w.left", "bitXor(bitAnd($i, 0xFF), bitOr($i, 1_000))",
          "shiftRight(shiftLeft($i, $i % 64), 50)",
          "mulMod(wrappingMul($i, 6364136223846793005), wrappingAdd($i, 0x7FFFFFFFFFFFFFFF), 97)",
          "toInt(sin(toDouble($i)) * 100.0)", "ord(substring($s + \"é\", 0, 1))")},
    {'b', "bool", LIST("true", "false"),
     LIST("($i < $i)", "($i >= $i)", "($i == $i)", "($i % 3 == 0)", "($i % 2 != 0)", "($b && $b)",
          "($b || $b)", "(!$b)", "($s == $s)", "($s < $s)", "($l == [])", "($l <= $l)", "(len($l) > 1)", "(2 == len($l))",
          "($i in $l)", "($i in $e)", "exists($l, {@i | ^$b})", "forall($l, {@i | ^$b})",
          "present($o)", "($q < $q)", "($c == $c)", "subset($e, $e)", "($k < $k)",
          "($e < $e)", "($m == $m)", "($M != $M)", "($O <= $O)", "($p in $E)", "($b ==> $b)",
          "forall2(take(2, app($l, table)), [$i, $i], {@i @i | ^$b})",
          "(bump($a) % 2 == 0)", "(ledger[0] > $i)", "($a < $a)", "($v <= $v)", "($t == $t)",
          "($T < $T)", "($x >= $x)", "($D < $D)", "($D != $D)", "($B == $B)", "($i in $n)",
          "isEmpty($l)", "isEmpty($e)", "startsWith($s, $s)", "endsWith($s, $s)", "contains($s, $s)",
          "(case $s {\"\", \"a\": $b} {\"12345678\": true} {@s: ^$b})")},
    {'d', "float", LIST("0.5", "(-2.25)", "3000000.000001"),
     LIST("($d * $d)", "($d + $d)", "($d / $d)", "toFloat($i)",
          "toFloat(cos(toDouble($i)))", "ceil($d)", "orElse(parseFloat($s), $d)")},
    {'s', "string", LIST("\"\"", "\"a\"", "\"é\"", "\"12345678\"", "\"123456789\"",
                         "\"a string of more than thirty-two bytes\"",
                         "repeat(\"long enough to share, \", 11)", "repeat(\" żółć\", 30)"),
     LIST("($s + $s)", "stringOfInt($i)", "$p.tag", "toString($o)", "toString($k)", "join(keys($m), \"\")", "toString($s)",
          "substring($s + \"xyz\", 1, 2)", "substring($s + \"xyz\", $i % 2, 3)",
          "join(map($l, {@i | ^$s}), \",\")", "join(sort(chars($s)), \"\")",
          "fold(take(5, $l), $s, {text @i | ^text + $s})",
          "fold(take(5, $l), $s, {text @i | ^if strLen(text) < 99 && $b then text + $s + text else text})",
          "cut($s, $i)", "cut($s + $s, $i)", "$\"{$i}, {{{$t}}}\"", "$\"{$s}{$a}{$s}\"", "$S[0]",
          "swap($S, $i, $s)", "$w.right", "get($n, $i % 2)", "toJson(($v, $T, $n))", "trim($s)", "toUpper($s)",
          "toLower($s)", "replace($s, \"a\", \"<>\")", "join(words($s), \"_\")", "padLeft($s, $i % 12)",
          "padRight($s, 9)", "repeat($s, $i % 3)", "chr($i % 900 + 32)", "format($D, $i % 5)",
          "format($d, $i % 5)", "join(flatten(parseCsv($\"{$i};'{$l}'\", \";\")), \"/\")",
          "join(labels(fold(words($s), Leaf, put)), \"+\")")},
    {'l', "int list", LIST("table", "[2]", "[5, -6, 0]", "range(0, 6)", "drop(9, table)"),
     LIST("[$i, $i]", "add($i, $l)", "app($l, $l)", "rev($l)", "rev($l)", "range($i % 4, $i % 9)",
          "map($l, {@i | ^$i})", "map($l, {@i | ^$i})", "map($l, $f)", "filter($l, {@i | ^$b})",
          "filter($l, {@i | ^$b})", "take($i, $l)", "drop($i % 3, $l)", "delete($i, $l)",
          "map(rev($l), $f)", "filter(rev($l), {@i | ^loud($i) > 1})", "rev(range(0, $i % 5))",
          "flatten($L)", "flatten(map(take(3, $l), {@i | ^$l}))", "sort($l)", "toList($e)",
          "get($M, $k)", "map($F, {@f | ^$f($i)})", "map($l, $g($i))",
          "flatten(map($l, {@i | ^if $b then [$i] else []}))", "map($P, {@p | ^$i})",
          "map2(take(3, $l), take(3, app($l, table)), {@i @i | ^$i})", "sortBy($l, {@i | ^$s})",
          "myMap($l, {@i | ^$i})", "myMap($l, $f)", "myFilter($l, {@i | ^$b})",
          "loopMap($l, {@i | ^$i})", "myMap($P, {@p | ^$i})",
          "map($l, {@i | ^let @i = $i^; let (@i, @s) = $t^; $i})", "map($l, {_ | bump(ledger)})",
          "filter($l, {@i | ^bump($a) > $i})", "toList($a)", "labels($T)", "keys($n)", "rev(keys($n))",
          "map($z, {(@i, @s) | ^$i})", "flatMap(take(3, $l), {@i | ^$l})", "takeWhile($l, {@i | ^$b})",
          "dropWhile($l, {@i | ^$b})", "unique($l)", "values($m)",
          "(case partition($l, {@i | ^$b}) {(@l, @l): ^$l})")},
    {'L', "(int list) list", LIST("[[1], [], [2, 3]]"),
     LIST("[$l, $l]", "map(take(3, $l), {@i | ^$l})", "filter($L, {@l | ^$b})", "rev($L)",
          "map(groupBy($l, {@i | ^$k}), {(@k, @l) | ^$l})")},
    {'o', "int option", LIST("(Some 0)", "(Some 4)", "find(table, {item | item > 9})"),
     LIST("(Some $i)", "(if $b then None else Some $i)", "find($l, {@i | ^$b})", "$p.extra",
          "(case $O {Some @o: ^$o} {None: None})",
          "first($l)", "last($l)", "first($e)", "last($e)", "last($a)", "minBy($l, {@i | ^$t})",
          "maxBy($l, $f)", "lookup($m, $s)", "indexOf($s, $s)", "parseInt($s)")},
    {'O', "(int option) option", LIST("(Some (Some 2))", "find([Some 1], {item | !present(item)})"),
     LIST("(Some $o)", "(if $b then None else Some $o)", "find([$o, $o], {@o | ^$b})")},
    {'k', "Tint", LIST("Tint.Red", "Tint.Green", "Tint.Blue"),
     LIST("max($k, $k)", "hd(app(keys($M), [$k]))")},
    {'p', "Pt", LIST("({ x = 1; tag = \"t\"; extra = None; })"),
     LIST("({ x = $i; tag = $s; extra = $o; })", "({ extra = None; tag = $s; x = $i; })",
          "(case $q {Some @p: ^$p} {None: $p})", "hd(app($P, [$p]))", "fold($l, $p, {@p @i | ^$p})",
          "$r.at",
          "({ $p with x = $i; })", "({ $p with extra = $o; tag = $s; })")},
    {'q', "Pt option", LIST("(Some { x = 2; tag = \"\"; extra = Some 1; })"),
     LIST("(Some $p)", "(if $b then Some $p else None)", "find($P, {@p | ^$b})")},
    {'P', "Pt list", LIST("[{ x = 3; tag = \"u\"; extra = None; }]"),
     LIST("add($p, $P)", "map($l, {@i | ^$p})", "filter($P, {@p | ^$b})", "sort($P)", "toList($E)")},
    {'c', "Chain option", LIST("(Some { item = 1; next = None; })"),
     LIST("(Some { item = $i; next = $c; })", "(case $c {Some chain: chain.next} {None: $c})")},
    {'e', "int set", LIST("{|1, 2, 3|}", "ofList(range(0, 20))"), LIST("ofList($l)", "{|$i, $i|}", "$r.seen",
          "union($e, $e)", "intersection($e, $e)", "difference($e, $e)")},
    {'E', "Pt set", LIST("{|{ x = 4; tag = \"v\"; extra = Some 4; }|}"), LIST("ofList($P)", "{|$p, $p|}")},
    {'M', "<Tint, int list> map", LIST("(<Tint.Blue = [1] | default: table>)"),
     LIST("(<$k = $l, $k = $l | default: $l>)")},
    {'m', "<string, int> map", LIST("(<\"a\" = 1 | default: 0>)"), LIST("(<$s = $i | default: $i>)")},
    {'f', "int -> int", LIST("({item : int | item + 1})", "(loud)", "(risky)"),
     LIST("({@i : int | ^$i})", "({@i : int | ^$f($i)})", "$g($i)", "$r.step", "hd(app($F, [$f]))",
          "fold(take(3, $l), $f, {@f @i | ^{@i : int | ^$i}})",
          "({@i : int | ^bump($a) + $i})")},
    {'g', "int -> int -> int", LIST("({left : int | {right : int | left - right}})"),
     LIST("({@i : int | ^$f})")},
    {'F', "(int -> int) list", LIST("[loud, abs]"),
     LIST("add($f, $F)", "map(take(3, $l), {@i | ^$f})", "filter($F, {@f | ^$b})", "rev($F)")},
    {'r', "Box", LIST("({ seen = {|1|}; at = { x = 5; tag = \"w\"; extra = None; }; step = abs; })"),
     LIST("({ seen = $e; at = $p; step = $f; })")},
    {'D', "double",
     LIST("0.1e0", "(-2.5e0)", "1e16", "1e-9", "0e0"),
     LIST("($D + $D)", "($D - $D)", "($D * $D + $D)", "($D / $D)", "(-$D * 2.0)", "toDouble($i)",
          "toDouble($d)", "sqrt(abs($D))", "pow($D, $D)", "exp($D)", "log($D)", "tan($D)",
          "atan2($D, $D)", "floor($D)", "min($D, $D)", "sum(map($l, {@i | ^$D}))", "$B[0].speed",
          "orElse(parseDouble($s), $D)")},
    {'t', "(int, string)",
     LIST("(1, \"one\")"),
     LIST("($i, $s)", "($i, $s)", "orElse(first($n), $t)", "orElse(last($z), $t)",
          "fold($l, $t, {(@i, @s) @i | ^($i % 1000, cut($s, 2))})")},
    {'z', "(int, string) list",
     LIST("[(2, \"b\"), (1, \"a\")]"),
     LIST("add($t, $z)", "zip($l, words($s))", "indexed(map($l, {@i | ^$s}))", "entries($n)",
          "sort($z)", "myFilter($z, {(@i, _) | ^$b})")},
    {'n', "<int, string> map",
     LIST("(<0 = \"zero\", 1 = \"one\", 5 = \"five\">)"),
     LIST("(<0 = $s, 1 = $s, $i = $s>)", "(<$i = $s | default: $s>)")},
    {'v', "Term",
     LIST("Nil", "Num(3)", "Sum(Num(0), All([Nil, Say(\"x\", 0.5)]))"),
     LIST("Num($i)", "Sum($v, $v)", "Say($s, $D)", "All(map(take(3, $l), Num))", "All([$v, $v])",
          "(case $v {Sum(a, Nil), Sum(_, a), All([a]): a} {Say(@s, @D): ^$v} {@v: ^$v})")},
    {'T', "Tree<int>",
     LIST("Node(Leaf, 4, Leaf)"),
     LIST("put($T, $i)", "fold($l, Leaf, put)", "fold($l, $T, put)",
          "(case $T {Node(Node(a, @i, b), @i, c): ^Node(a, $i, Node(b, $i, c))} {_: $T})",
          "({tree : Tree<int> | tree})(fromJson(toJson($T)))")},
    {'x', "Either<int, string>",
     LIST("(if base > 0 then Left(1) else Right(\"a\"))",
          "(if base > 0 then Right(\"a\") else Left(1))"),
     LIST("(if $b then Left($i) else Right($s))",
          "(case $x {Left(@i) when ^$b: Right($s)} {Right(@s): ^Left($i)} {_: Neither})")},
    {'w', "Pair<int, string>",
     LIST("({ left = 1; right = \"r\"; })"),
     LIST("flip({ left = $s; right = $i; })", "({ $w with right = $s; })", "flip(flip($w))")},
    {'a', "int array",
     LIST("ledger", "[|4, 0, -7|]"),
     LIST("[|$i, $i|]", "array($i % 3 + 1, $i)", "toArray(add($i, take(5, $l)))", "copy($a)", "$A[0]",
          "swap($A, $i, $a)")},
    {'A', "(int array) array",
     LIST("array(2, [|1, 2|])", "[|ledger, [|3|]|]"),
     LIST("[|$a, $a|]", "array(2, $a)", "copy($A)")},
    {'S', "string array",
     LIST("[|\"p\", \"q\"|]"),
     LIST("[|$s, $s|]", "toArray(add($s, take(3, words($s))))")},
    {'B', "Body array",
     LIST("array(2, { mass = 1; speed = 0.5; })"),
     LIST("[|{ mass = $i; speed = $D; }, { ($B[0]) with mass = $i; }|]", "copy($B)")},
    // These two do little but use one array. Most cannot fail, which would be enough to keep order.
    {'h', "int",
     LIST("len(trail)", "len(trail)", "trail[0]", "strLen(toString(trail))", "mark(1)", "mark(2)",
          "bump(trail)", "orElse(last(trail), 0)", "len(copy(trail))", "(if trail < [|5, 1, 2|] then 1 else 0)"),
     LIST("mix($h, $h)", "mix($h, len(trail))", "mix($h, strLen(toString(trail)))", "mix($h, trail[0])",
          "mark($h)", "mark($h)", "shrink(trail)", "len($H)", "fold($H, $h, {@h @h | ^mix($h, $h)})",
          "orElse(first($H), $h)", "orElse(last($H), $h)", "count($H, {@h | ^$h % 2 == 0})")},
    {'H', "int list", LIST("range(0, 3)", "[7, 4]", "take(4, toList(trail))"),
     LIST("map($H, {@h | ^$h})", "map($H, {item | mix(item, $h)})", "myMap($H, {item | mix($h, item)})",
          "loopMap($H, {item | mix(item, $h)})", "filter($H, {item | mix(item, $h) % 3 > 0})", "rev($H)",
          "myFilter($H, {@h | ^$h % 2 == 0})", "take($h % 4, $H)", "takeWhile($H, {@h | ^$h % 5 > 0})",
          "map(zip($H, $H), {(left, right) | mix(mix(left, right), $h)})", "app($H, $H)",
          "flatMap(take(2, $H), {item | [item, $h]})")},
    // A long string, which shares its text with those that it is made from.
    {'u', "string", LIST("(repeat(\"<\", 230) + \"a\" + \"b\")", "(\"é\" + (\"b\" + repeat(\">\", 230)))"),
     LIST("($u + toString($i))", "(toString($i) + $u)", "($u + \"z\")", "(\"y\" + $u)", "cut($u, $i)",
          "$\"({$u})\"")},
    {0},
};

const char *const random_expressions[] = {
    "(if $b then $? else $?)", "(if $b then $? else $?)", "(if $b then $? else $?)", "same($?)",
    "orElse(if $b then Some $? else None, $?)", "(case ($?, $i) {(@?, @i): ^$?})", "([|$?, $?|][$i % 2])",
    "swap([|$?|], 0, $?)", "flip({ left = $?; right = $i; }).right",
    "(case if $b then Left($?) else Right($i) {Left(@?): ^$?} {_: $?})",
    NULL,
};

const char *const random_statements[] = {
    "let @? : \\ = $?^", "let @? : \\ = $?^", "let @i = $i^", "let @l = $l^", "let @s = $s^",
    "let @e = $e^", "let @m = $m^", "let @p = $p^", "let @f = $f^", "let @r = $r^",
    "let @M = $M^", "let @E = $E^",
    "{ let once = map($l, {@i | ^$i}) $. print(len(filter(once, {@i | ^$b}))) }",
    "{ let once = filter($l, {@i | ^$b}) let twice = map(once, $f) #i = $i + sum(twice) }",
    "#? = $?", "#i = ## + $i", "if $i < $i then #i = ## + $i else #i = $i - 1",
    "if $i % 3 == 0 then #i = ## - $i", "#p.x = $i", "#p.extra = $o", "#l = add($i, ##)",
    "if strLen(#s) < 300 then ## = ## + $s", "if strLen(#s) < 300 then ## = ## + $s + ##",
    "{ let kept = 0 for x in $l { if x > 2 then kept = x * 3 - 1 } print(kept) }",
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
    "let @a = $a^", "let @a = #a^", "let @A = $A^", "let @S = $S^", "let @B = $B^", "let @n = $n^",
    "let @D = $D^", "let @v = $v^", "let (@i, @s) = $t^", "let (@?, (_, @i)) = ($?, ($s, $i))^",
    "{ (#i, #i) = ($i, $i) }", "{ (#?, #a[0]) = ($?, $i) }", "#i += $i", "#i -= $i", "#D *= $D",
    "#a[$i % len(##)] = $i", "#a[0] += $i", "ledger[0] -= $i % 9", "#A[0][0] = $i",
    "#A[$i % len(##)] = $a", "#B[0].mass += $i", "#B[$i % len(##)].speed = $D",
    "{ let before = #B[0] ##[0].mass = $i print((before, ##)) }",
    "if strLen(#S[0]) < 900 then ##[0] += $s",
    "{ let other = #a let before = copy(##) other[0] = $i $. print((before, other, ##)) }",
    "{ let seen = map($l, {@i | ^$i + #a[0]}) ##[0] = $i print(sum(seen)) }",
    "{ let seen = toList(#a) $. print(grow(##, $i)) print(seen) }",
    "{ let made = map($l, {_ | bump(#a)}) print(map(made, {item | item * 1000 + ##[0]})) }",
    "for @i in #a { ^if $b then continue print(grow(##, $i)) $. }",
    "for @i in #a { ^print(shrink(##) + $i) }",
    "for at in (0, len(#a), 1) { ##[at] = ##[(at + 1) % len(##)] + $i }", "print(($a, $v, $D))",
    "write($t) print($x)", "insert(#n, $i = $s)", "remove(#n, $i % 7 + 2)",
    "for (@i, @s) in $z { ^$. }",
    "for (key, @s) in #n { ^insert(##, key % 7 + 1 = $s) remove(##, key + 2) $. }",
    "for key in keys(#m) { remove(##, key) insert(##, $s = len(##)) print(last(##)) }",
    ("{ let rest = $e while !isEmpty(rest) { case first(rest) { Some item: remove(rest, item) if $b "
     "then continue #i += item } } }"),
    "{ let all = keys(#n) insert(##, $i = $s) print((len(all), first(rev(all)), len(##))) }",
    "for @i in (0, 4, 1) { ^if $b then continue $; }",
    "{ let rounds = 0 while rounds < 3 { rounds += 1 $. if $b then continue $. } }",
    ("for @i in take(4, $l) { ^case $x { Left(0), Neither: continue } { Right(@s) when ^$b: break } "
     "{ _: $. } $. }"),
    "case $v { Sum(@v, Num(@i)): ^$; } { All([]), Nil: $. } { _: $. }",
    "{ let made = [] for @i in $l { ^made = add($i, made) } let @l = rev(made)^ print($l) }",
    ("{ let made = [] for @i in take(5, $l) { ^$. if $b then continue made = add($i, made) } "
     "print(sum(rev(made))) }"),
    ("{ let made = [] for @i in $l { ^if $b then break if $b then made = add($i, add($i, made)) } "
     "print(map(rev(made), $f)) }"),
    "if strLen(#s) < 900 then ## = $s + ##", "if strLen(#p.tag) < 900 then ##.tag += $s",
    "#s = cut(##, $i)",
    ("{ let text = repeat(\"ab\", 110) + $s let all = [text] for @i in (0, 9, 1) { ^text = case $i % 4"
     " {0: $s + text} {1: cut(text, $i)} {2: hd(all) + $s} {_: text + $s} if $b then all = add(text,"
     " all) } print(add(text, all)) }"),
    NULL,
};

const char *const random_probes[] = {
    "{ while len(trail) > 1 { pop(trail) } print($H) print($H) print($h) }",
    "{ while len(trail) > 1 { pop(trail) } let once = $H let later = $h print((later, sum(once))) }",
    "{ let once = map($H, {_ | $h}) push(trail, 3) print(map(once, {item | mix(item, $h)})) }",
    "{ let once = map($H, {_ | $h}) trail[0] = 9 for item in once { print(mix(item, $h)) } }",
    "print(map(map($H, {item | mix(item, $h)}), {item | mix(item, $h)}))",
    // Lines are read on demand, which shows only if a stage can fail. The file is the batch's own.
    ("{ let sizes = map(take(3, fileLines(\"calls\")), {line | strLen(line) + len(trail)}) "
     "let later = $h print((later, sum(sizes))) }"),
    ("{ let sizes = map(take(3, fileLines(\"calls\")), {line | mark(strLen(line))}) "
     "for size in sizes { print(size + len(trail)) } }"),
    "{ let @u = $u^ let @u = $u^ let all = [$u, $u, $u, $u] $. print(add($u, all)) }",
    ("{ let text = $u let all = [text] for turn in (0, 6, 1) { let @u = text^ text = $u "
     "all = app([toString(turn) + text, $u, text + toString(turn)], all) } print(all) }"),
    "{ print(shelf) shelf[$i % 4] = ($s + toString($i), Sum($v, Num($i))) }",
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
    {'?', "`($a, $a, $v)", "function `(@a : int array, @a : int array, @v : Term) : \\ { ^$; return $? }"},
    {'?', "`($?, same, $n)",
     "function `<T>(one : T, pick : T -> \\, @n : <int, string> map) : \\ { ^$; "
     "return case [one] {[other, ..] when $b: pick(other)} {_: $?} }"},
    {'t', "`($i % 4, $t, $x)",
     "function `(fuel : int, pair : (int, string), @x : Either<int, string>) : (int, string) { "
     "let (@i, @s) = pair^ $. return if fuel == 0 then $t else `(fuel - 1, $t, $x) }"},
    {'x', "`($x, $B)",
     "function `(@x : Either<int, string>, @B : Body array) : Either<int, string> { ^$. "
     "if $b then return Neither return if $b then Left($i) else Right($s) }"},
    {'l', "`($l, $a)",
     "function `(xs : int list, @a : int array) : int list { ^return case xs {[]: $l} "
     "{[@i, ..rest] when ^$b: add($i, `(rest, #a))} {[_, ..rest]: `(rest, ##)} }"},
    {'l', "`($l, $i)",
     "function `(xs : int list, @i : int) : int list { ^let made = [] "
     "for @i in xs { ^if $b then made = add($i, made) } return rev(made) }"},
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
