// The outline of each language, as a snapshot with a line for each heading:
//
//     KIND NAME | DETAIL <FIRST WORD ... LAST WORD of its span>
#include <ctype.h>
#include <stdlib.h>

#include "support/checking.h"

static const char *const kinds[] = {
    [HEADING_MODULE] = "module", [HEADING_CLASS] = "class",       [HEADING_INTERFACE] = "interface",
    [HEADING_RECORD] = "record", [HEADING_ENUM] = "enum",         [HEADING_CASE] = "case",
    [HEADING_TYPE] = "type",     [HEADING_FIELD] = "field",       [HEADING_FUNCTION] = "function",
    [HEADING_METHOD] = "method", [HEADING_VARIABLE] = "variable", [HEADING_CONSTANT] = "constant",
    [HEADING_EVENT] = "event",   [HEADING_CLAIM] = "claim",
};

static void add_ends(Text *text, Span span) {
    const char *start = span.source->text + span.start;
    const char *end = span.source->text + span.end;
    const char *first_end = start;
    while (first_end < end && !isspace((unsigned char)*first_end))
        first_end++;
    const char *last = end;
    while (last > first_end && !isspace((unsigned char)last[-1]))
        last--;
    text_format(text, " <%.*s%s%.*s>\n", (int)(first_end - start), start,
                first_end < end ? " ... " : "", (int)(end - last), last);
}

static void add_headings(Text *text, Headings headings, int depth) {
    for (size_t i = 0; i < headings.count; i++) {
        const Heading *heading = &headings.items[i];
        text_format(text, "%*s%s %s", 2 * depth, "", kinds[heading->kind], heading->name);
        if (heading->detail)
            text_format(text, " | %s", heading->detail);
        add_ends(text, heading->span);
        add_headings(text, heading->children, depth + 1);
    }
}

// The module is freed first, since the headings must not depend on it.
static void expect_outline(const char *language, const char *source, const char *expected) {
    Arena module_arena = {.on_exhausted = abort};
    Checked checked = check_text(&scratch_arena, &module_arena, language, text_bytes(source));
    arena_free(&module_arena);
    Text text = {.arena = &scratch_arena};
    add_headings(&text, checked.headings, 0);
    cr_expect_str_eq(text_string(&text), expected, "the outline of\n%s\nis\n%s", source,
                     text_string(&text));
}

Test(headings, ipl) {
    expect_outline("ipl",
                   "alias Cents : int\n"
                   "record Point<T> { x : T  label :? string }\n"
                   "enum Shape { Dot, Box(int, (int, int)) }\n"
                   "private function area(s : Shape, // Why.\n"
                   "                      scale : int) : int {\n"
                   "  let inner = 1\n"
                   "  return inner\n"
                   "}\n"
                   "@test private function works() { }\n"
                   "@property function holds(n : int) : bool { return true }\n"
                   "invariant sure { true }\n"
                   "let limit : int = 3\n"
                   "let (a, _, b) = (1, 2, 3)\n"
                   "print(limit)\n",
                   "type Cents | int <alias ... int>\n"
                   "record Point | record <record ... }>\n"
                   "  field x | T <x ... T>\n"
                   "  field label | optional string <label ... string>\n"
                   "enum Shape | enum <enum ... }>\n"
                   "  case Dot <Dot>\n"
                   "  case Box | (int, (int, int)) <Box(int, ... int))>\n"
                   "function area | (s : Shape, scale : int) : int <private ... }>\n"
                   "function works | @test <@test ... }>\n"
                   "function holds | @property (n : int) : bool <@property ... }>\n"
                   "claim sure | invariant <invariant ... }>\n"
                   "variable limit | int <let ... 3>\n"
                   "variable a <a>\n"
                   "variable b <b>\n");
}

Test(headings, ipl_protocol) {
    expect_outline("ipl",
                   "import FIX_4_4 as fix\n"
                   "import FIX_4_2\n"
                   "extend enum Side { Both \"Z\" }\n"
                   "using OrdType { Market Limit }\n"
                   "internal book { open : bool = false; assignable { Text : string } }\n"
                   "action quote { price : int valid when it > 0 }\n"
                   "outbound message News { req Headline }\n"
                   "message NewOrderSingle { opt Price default = 1.0  validate { book.open } }\n"
                   "declare message Halt \"U1\" { Why \"9000\" : string }\n"
                   "overrideFieldTypes { Price : int }\n"
                   "receive (m : NewOrderSingle) { }\n"
                   "reject (m : NewOrderSingle, why : string) { missingfield, invalid: { } }\n",
                   "module fix | FIX_4_4 <import ... fix>\n"
                   "enum Side | extend enum <extend ... }>\n"
                   "  case Both | \"Z\" <Both ... \"Z\">\n"
                   "enum OrdType | using <using ... }>\n"
                   "  case Market <Market>\n"
                   "  case Limit <Limit>\n"
                   "record book | internal <internal ... }>\n"
                   "  field open | bool <open ... false>\n"
                   "  record assignable <assignable ... }>\n"
                   "    field Text | string <Text ... string>\n"
                   "event quote | action <action ... }>\n"
                   "  field price | int <price ... 0>\n"
                   "event News | outbound message <outbound ... }>\n"
                   "  field Headline | req <req ... Headline>\n"
                   "event NewOrderSingle | message <message ... }>\n"
                   "  field Price | opt <opt ... 1.0>\n"
                   "  claim validate | book.open <validate ... }>\n"
                   "event Halt | declare message <declare ... }>\n"
                   "  field Why | string <Why ... string>\n"
                   "record overrideFieldTypes <overrideFieldTypes ... }>\n"
                   "  field Price | int <Price ... int>\n"
                   "event receive NewOrderSingle <receive ... }>\n"
                   "event reject NewOrderSingle <reject ... }>\n"
                   "  case missingfield, invalid <missingfield, ... }>\n");
}

Test(headings, ipl_procedures_and_reasons) {
    expect_outline("ipl",
                   "private procedure report(text : string) { }\n"
                   "action quote { price : int valid when it > 0 because \"low\"\n"
                   "  validate { open } because \"shut\" }\n",
                   "function report | (text : string) <private ... }>\n"
                   "event quote | action <action ... }>\n"
                   "  field price | int <price ... \"low\">\n"
                   "  claim validate | open <validate ... \"shut\">\n");
}

Test(headings, ipl_broken) {
    expect_outline("ipl",
                   "record Half { a : int  b : }\n"
                   "function (x : int) { }\n"
                   "function open(n : int) {\n"
                   "  print(unknown +\n"
                   "function after() { }\n"
                   "enum Last { One Two(",
                   "record Half | record <record ... :>\n"
                   "  field a | int <a ... int>\n"
                   "  field b <b ... :>\n"
                   "function open | (n : int) <function ... +>\n"
                   "function after | () <function ... }>\n"
                   "enum Last | enum <enum ... Two(>\n"
                   "  case One <One>\n"
                   "  case Two <Two>\n");
}

Test(headings, imp) {
    expect_outline("imp",
                   "interface Shape { area(); }\n"
                   "abstract class geo.Base implements Shape { const sides = 4; name; }\n"
                   "class Box extends geo.Base {\n"
                   "  ~Box(w, h) { def inner = 1; }\n"
                   "  [Pure] final area() { return 1; }\n"
                   "}\n",
                   "interface Shape <interface ... }>\n"
                   "  method area | () <area();>\n"
                   "class geo.Base | implements Shape <abstract ... }>\n"
                   "  constant sides | 4 <const ... 4;>\n"
                   "  field name <name;>\n"
                   "class Box | extends geo.Base <class ... }>\n"
                   "  method Box | (w, h) <~Box(w, ... }>\n"
                   "  method area | () <[Pure] ... }>\n");
}

Test(headings, imp_broken) {
    expect_outline("imp",
                   "class A {\n"
                   "  size = 1;\n"
                   "  first(x) { return x +;\n"
                   "  second(y) { }\n"
                   "}\n"
                   "class B extends { lost; }\n"
                   "class C { third(z,",
                   "class A <class ... }>\n"
                   "  field size <size>\n"
                   "  method first | (x) <first(x) ... +;>\n"
                   "  method second | (y) <second(y) ... }>\n"
                   "class B | extends <class ... extends>\n"
                   "class C <class ... third(z,>\n"
                   "  method third | (z, <third(z,>\n");
}

Test(headings, tsl) {
    expect_outline("tsl",
                   "import graphs;\n"
                   "edges >= 1;\n"
                   "invariant width : int >= 0;\n"
                   "theorem first \"Turan 1941\";\n"
                   "let half = nodes / 2;\n"
                   "invariant inner : bool;\n"
                   "_k is maxb(nodes);\n"
                   "_k is 2;\n"
                   "width <= half + _k;\n"
                   "theorem second;\n",
                   "claim test <edges ... 1>\n"
                   "variable width | int >= 0 <invariant ... 0>\n"
                   "claim first | Turan 1941 <theorem ... _k>\n"
                   "  constant half | nodes / 2 <let ... 2>\n"
                   "  variable inner | bool <invariant ... bool>\n"
                   "  variable _k | maxb(nodes) <_k ... maxb(nodes)>\n"
                   "claim second <theorem ... second>\n");
}

Test(headings, tsl_broken) {
    expect_outline("tsl",
                   "theorem first;\n"
                   "let a = ;\n"
                   "if tree then { edges >=\n"
                   "theorem;\n"
                   "let b = 1;\n"
                   "invariant width :",
                   "claim first <theorem ... >=>\n"
                   "  constant a <let ... =>\n"
                   "constant b | 1 <let ... 1>\n"
                   "variable width <invariant ... :>\n");
}

Test(headings, ivy) {
    expect_outline("ivy",
                   "#lang ivy1.7\n"
                   "type node\n"
                   "type colour = {red, green}\n"
                   "alias host = node\n"
                   "relation link(A:node, B:node), up(N:node)\n"
                   "individual leader : node\n"
                   "function (X:node + Y:node) : node\n"
                   "module counter(t) = {\n"
                   "    var count : t\n"
                   "    action reset returns (old:t) = { }\n"
                   "}\n"
                   "instance hits : counter(node)\n"
                   "object net = { specification { axiom [loop] link(N, N) } }\n"
                   "after init { up(N) := true }\n"
                   "export action ping(n:node) = { }\n"
                   "invariant up(leader)\n"
                   "temporal property [live] globally up(leader)\n",
                   "type node <type ... node>\n"
                   "enum colour <type ... green}>\n"
                   "  case red <red>\n"
                   "  case green <green>\n"
                   "type host <alias ... node>\n"
                   "function link | (A:node, B:node) <relation ... B:node)>\n"
                   "function up | (N:node) <up(N:node)>\n"
                   "variable leader | node <individual ... node>\n"
                   "function + | (X:node + Y:node) : node <function ... node>\n"
                   "class counter | (t) <module ... }>\n"
                   "  variable count | t <var ... t>\n"
                   "  event reset | returns (old:t) <action ... }>\n"
                   "module hits | counter(node) <instance ... counter(node)>\n"
                   "module net <object ... }>\n"
                   "  module specification <specification ... }>\n"
                   "    claim loop | link(N, N) <axiom ... N)>\n"
                   "event after init <after ... }>\n"
                   "event ping | (n:node) <action ... }>\n"
                   "claim invariant | up(leader) <invariant ... up(leader)>\n"
                   "claim live | globally up(leader) <temporal ... up(leader)>\n");
}

Test(headings, ivy_broken) {
    expect_outline("ivy",
                   "type node\n"
                   "relation (X:node\n"
                   "relation link(A:node,\n"
                   "invariant [half] link(\n"
                   "object net = {\n"
                   "    action send = { link := }\n"
                   "    action",
                   "type node <type ... node>\n"
                   "function link | (A:node, <relation ... link(A:node,>\n"
                   "claim half | link( <invariant ... link(>\n"
                   "module net <object ... action>\n"
                   "  event send <action ... }>\n");
}

Test(headings, lr) {
    expect_outline("lr",
                   "; Doubles the large ones.\n"
                   "c = (lambda (map (lambda (* 2 $0))\n"
                   "                 (filter (lambda (> $0 ((lambda $0) 5))) $0)))\n",
                   "function c | [int] -> [int] <c ... $0)))>\n"
                   "  function lambda for map | (* 2 $0) <(lambda ... $0))>\n"
                   "  function lambda for filter | (> $0 ((lambda $0) 5)) <(lambda ... 5)))>\n"
                   "    function lambda | $0 <(lambda ... $0)>\n");
}

Test(headings, lr_broken) {
    expect_outline("lr", "(lambda (map (lambda (+ $0 1)) (tial\n",
                   "function c <(lambda ... (tial>\n"
                   "  function lambda for map | (+ $0 1) <(lambda ... 1))>\n");
}

Test(headings, long_details_are_cut_between_characters) {
    Text credit = {.arena = &scratch_arena};
    for (int i = 0; i < 80; i++)
        text_add(&credit, "é");
    const char *full = text_string(&credit);
    expect_outline("tsl", arena_format(&scratch_arena, "theorem t \"%s\"; tree", full),
                   arena_format(&scratch_arena, "claim t | %s <theorem ... tree>\n", full));
    expect_outline("tsl", arena_format(&scratch_arena, "theorem t \"%sé\"; tree", full),
                   arena_format(&scratch_arena, "claim t | %s... <theorem ... tree>\n", full));
}

static bool are_nested(Headings headings, Span outer) {
    uint32_t start = outer.start;
    for (size_t i = 0; i < headings.count; i++) {
        const Heading *heading = &headings.items[i];
        Span span = heading->span;
        if (!*heading->name || span.source != outer.source || span.start < start ||
            span.end > outer.end || heading->name_span.start < span.start ||
            heading->name_span.end > span.end || !are_nested(heading->children, span))
            return false;
        start = span.end;
    }
    return true;
}

static void try_without(const char *path, const char *text, size_t start, size_t end) {
    Arena arena = {.on_exhausted = abort};
    const char *rest = arena_format(&arena, "%.*s%s", (int)start, text, text + end);
    Checked checked = check_text(&arena, &arena, strrchr(path, '.') + 1, text_bytes(rest));
    if (!are_nested(checked.headings, (Span){checked.source, 0, checked.source->size}))
        cr_assert_fail("the headings are not nested without bytes %zu to %zu of %s", start, end,
                       path);
    arena_free(&arena);
}

ParameterizedTestParameters(headings, half_typed) {
    return files_matching("examples/{venue.ipl,bank.imp,double.lr,token.ivy,triangles.tsl}");
}

// The file is cut short at each token, and has each token and each rest of a line left out.
ParameterizedTest(TestFile *file, headings, half_typed) {
    const char *text = read_file(file->path);
    size_t size = strlen(text);
    for (size_t start = 0; start < size;) {
        size_t end = start + 1;
        while (isalnum((unsigned char)text[start]) && isalnum((unsigned char)text[end]))
            end++;
        if (!isspace((unsigned char)text[start])) {
            try_without(file->path, text, start, size);
            try_without(file->path, text, start, end);
            try_without(file->path, text, start, start + strcspn(text + start, "\n"));
        }
        start = end;
    }
}
