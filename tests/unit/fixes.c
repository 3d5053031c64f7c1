// Each fix is applied, and must give the text that was meant, in which its diagnostic has gone.
#include "support/checking.h"

// In a text, `«wrong⇒right»` marks a slip, and what the fix is to make of it.
static const char *choose_side(const char *marked, bool is_right) {
    Text text = {.arena = &scratch_arena};
    for (const char *open; (open = strstr(marked, "«"));) {
        const char *close = strstr(open, "»");
        const char *arrow = strstr(open, "⇒");
        const char *start = is_right ? arrow + strlen("⇒") : open + strlen("«");
        text_add_bytes(&text, marked, (size_t)(open - marked));
        text_add_bytes(&text, start, (size_t)((is_right ? close : arrow) - start));
        marked = close + strlen("»");
    }
    text_add(&text, marked);
    return text_string(&text);
}

static Diagnostics check(const char *language, const char *text) {
    return check_text(&scratch_arena, &scratch_arena, language, text_bytes(text)).diagnostics;
}

static const Fix *first_fix(Diagnostics diagnostics) {
    for (size_t i = 0; i < diagnostics.kept.count; i++)
        if (diagnostics.kept.items[i]->fix.text)
            return &diagnostics.kept.items[i]->fix;
    return NULL;
}

static void expect_fix(const char *language, const char *marked) {
    const char *wrong = choose_side(marked, false);
    const Fix *fix = first_fix(check(language, wrong));
    cr_expect_not_null(fix, "there is no fix for: %s", wrong);
    if (!fix)
        return;
    const char *mended = arena_format(&scratch_arena, "%.*s%s%s", (int)fix->span.start, wrong,
                                      fix->text, wrong + fix->span.end);
    cr_expect_str_eq(mended, choose_side(marked, true), "%s became: %s", marked, mended);
    Diagnostics left = check(language, mended);
    cr_expect_eq(left.kept.count, 0, "%s: %s", mended,
                 left.kept.count > 0 ? left.kept.items[0]->message : "");
}

static void expect_no_fix(const char *language, const char *text) {
    Diagnostics diagnostics = check(language, text);
    const Fix *fix = first_fix(diagnostics);
    cr_expect_gt(diagnostics.kept.count, 0, "nothing is wrong with: %s", text);
    cr_expect_null(fix, "%s has the fix `%s`", text, fix ? fix->text : "");
}

Test(fixes, ipl_names) {
    expect_fix("ipl", "let total = 1\nprint(«totl⇒total»)");
    expect_fix("ipl", "let total = 1\n«totl⇒total» = 2\nprint(total)");
    expect_fix("ipl", "print(«length⇒len»([1]))");
    expect_fix("ipl", "let total = 1\nprint($\"a {«totl⇒total»} b\")");
    expect_fix("ipl", "let x : «strng⇒string» list = []\nprint(x)");
    expect_fix("ipl", "record Box<T> { item : T }\nfunction f(b : «box⇒Box»<int>) { }");
    expect_fix("ipl", "«var⇒let» x = 1\nprint(x)");
    expect_fix("ipl", "let x = true «or⇒||» false\nprint(x)");
    expect_fix("ipl", "let s = «f⇒$»\"{1}\"\nprint(s)");
    expect_fix("ipl", "print(map([1], «toStrng⇒toString»))");
    expect_no_fix("ipl", "lot = 1");
    expect_no_fix("ipl", "print(order.size)");
    expect_no_fix("ipl", "print(var)");
    expect_no_fix("ipl", "print(mod(1, 2))");
    expect_no_fix("ipl", "print(nothingLikeIt)");
}

#define SHAPES "enum Shape { Circle Square }\nrecord Tile { shape : Shape  width : int }\n"

Test(fixes, ipl_members) {
    expect_fix("ipl", SHAPES "function f(t : Tile) : int { return t.«widht⇒width» }");
    expect_fix("ipl", SHAPES "let t : Tile = { shape = Circle; «widht⇒width» = 1; }");
    expect_fix("ipl", SHAPES "print(Shape.«Circel⇒Circle»)");
    expect_fix("ipl", SHAPES "print(«Circel⇒Circle»)");
    expect_fix("ipl", SHAPES "print(case Circle {Shape.«Sqare⇒Square»: 1} {_: 2})");
    expect_fix("ipl", "enum One { Only }\nprint(case Some Only {Some «Onyl⇒Only»: 1} {None: 2})");
    expect_fix("ipl", "print(case Some 3 {«⇒Some »3: 1} {_: 2})");
    expect_no_fix("ipl", SHAPES "print(case Some Circle {3: 1} {_: 2})");
}

Test(fixes, ipl_equals_signs) {
    expect_fix("ipl", "let x = 1\nprint(x «=⇒==» 2)");
    expect_fix("ipl", "function f(x : int) { x «==⇒=» 2; print(x) }");
    expect_no_fix("ipl", "function f(x : int) { x + 1 == 2 }");
    expect_no_fix("ipl", "print(value = 2)");
}

#define FIX "import FIX_4_4\n"
#define ORDER FIX "message NewOrderSingle { req ClOrdID }\n"

Test(fixes, ipl_protocols) {
    expect_fix("ipl", FIX "message «NewOrderSingl⇒NewOrderSingle» { req ClOrdID }");
    expect_fix("ipl", FIX "message NewOrderSingle { req «ClOrdId⇒ClOrdID» }");
    expect_fix("ipl", FIX "message NewOrderSingle { req Instrument.«Symbl⇒Symbol» }");
    expect_fix("ipl", FIX "message NewOrderSingle { req «Instrumnt⇒Instrument».Symbol }");
    expect_fix("ipl", FIX "message NewOrderSingle { req «Symbol⇒Instrument.Symbol» }");
    expect_fix("ipl", FIX "using Side { Buy «Sel⇒Sell» }");
    expect_fix("ipl", ORDER "VerificationPacks [«Venu⇒Venue»]");
    expect_fix("ipl", ORDER "messageFlows { a { template [«NewOrderSingl⇒NewOrderSingle»] } }");
    expect_fix("ipl", ORDER "reject (m : NewOrderSingle, t : string) { «invald⇒invalid»: { } }");
    expect_fix("ipl", ORDER "outbound message ExecutionReport { req Instrument.Symbol }\n"
                            "receive (m : NewOrderSingle) {\n"
                            "  send ExecutionReport { Instrument.«Symbl⇒Symbol» = 'A' }\n}");
    expect_fix("ipl", "@«titel⇒title»: \"A model\"");
    expect_fix("ipl", "import FIX_4_4 as fix\nfunction f(s : «Side⇒fix.Side») { }");
    expect_fix("ipl", "import FIX_4_4 as fix\nfunction f(s : fix.«Sid⇒Side») { }");
    expect_fix("ipl", "import FIX_4_4 as fix\nprint(«FIX_4_4⇒fix».Side.Buy)");
}

#define IN_MAIN(body) "class A { size; twice(x) { return 2 * x; } main(count) { " body " } }"

Test(fixes, imp) {
    expect_fix("imp", IN_MAIN("print(«cont⇒count»);"));
    expect_fix("imp", IN_MAIN("print((«⇒this.»size));"));
    expect_fix("imp", IN_MAIN("«prnt⇒print»(1);"));
    expect_fix("imp", IN_MAIN("this.«twise⇒twice»(1);"));
    expect_fix("imp", IN_MAIN("if (count + 1 «=⇒==» 2) print(1);"));
    expect_fix("imp", IN_MAIN("print(1)«⇒;»\n"));
    expect_fix("imp", "class Shape { } class B extends «Shap⇒Shape» { }");
    expect_fix("imp", "class Shape { ~«Square⇒Shape»() { } }");
    expect_no_fix("imp", IN_MAIN("this.prnt(1);"));
    expect_no_fix("imp", IN_MAIN("this.twise(1, 2);"));
}

Test(fixes, tsl) {
    expect_fix("tsl", "«egdes⇒edges» >= nodes");
    expect_fix("tsl", "edges >= «vertices⇒nodes»");
    expect_fix("tsl", "edges >= «flor⇒floor»(nodes / 2)");
    expect_fix("tsl", "edges >= «pi⇒pi()»");
    expect_fix("tsl", "edges <= nodes«⇒*»(nodes - 1)");
    expect_fix("tsl", "_most is 3; edges <= «_mots⇒_most»");
    expect_fix("tsl", "_k«=⇒ is »3; edges <= _k");
    expect_fix("tsl", "import graphs«.tsl⇒»;");
    expect_fix("tsl", "edges >= 1«⇒;» // One.\nnodes >= 2");
}

#define NODES "type node\nobject net = { relation link(N:node) }\nrelation holds(N:node)\n"

Test(fixes, ivy) {
    expect_fix("ivy", NODES "individual first : «nod⇒node»");
    expect_fix("ivy", NODES "invariant «hodls⇒holds»(N)");
    expect_fix("ivy", NODES "invariant «link⇒net.link»(N)");
    expect_fix("ivy", NODES "module m(t) = { var x : t }\ninstance a : m(«nod⇒node»)");
    expect_fix("ivy", NODES "action take(n:node) = { holds(n) := true }«⇒\nexport take\n»");
    expect_no_fix("ivy", "module m = { object o = { relation r }\ninvariant r }\ninstance a : m");
}

Test(fixes, list_routines) {
    expect_fix("lr", "(lambda («car⇒head» $0))");
    expect_fix("lr", "(lambda («revrse⇒reverse» $0))");
    expect_fix("lr", "(lambda (+ $0 1)«⇒)» ; Adds one.\n");
    expect_fix("lr", "(lambda (+ $0 1«⇒))»\n");
    expect_fix("lr", "«#⇒;» One.\n1");
    expect_fix("lr", "(«–⇒-» 2 1)");
    expect_no_fix("lr", "(+ (length empty 1)");
    expect_no_fix("lr", "“a”");
}

Test(fixes, typography) {
    expect_fix("ipl", "print(«“é, b”⇒\"é, b\"»)");
    expect_fix("ipl", "print(«“a\"⇒\"a\"»)");
    expect_fix("ipl", "print(2 «—⇒-» 1)");
    expect_fix("imp", IN_MAIN("print(«‘a’⇒\"a\"»);"));
    expect_no_fix("ipl", "print(“a)\nprint(1)");
}

Test(fixes, closers) {
    expect_fix("ipl", "print(len([1])«⇒)» // One.\nprint(2)");
    expect_fix("ipl", "let xs = [1, 2«⇒]»\nprint(xs)");
    expect_fix("ipl", "let f = { x | x + 1«⇒ }»\n");
    expect_fix("ipl",
               "function f() {\n  if true then { print(1) } // One.«⇒\n}»\n\nfunction g() { }");
    expect_fix("imp", "class A {\n  f() {\n    print(1);«⇒\n  }»\n  g() { }\n}");
    expect_fix("imp", IN_MAIN("print(1«⇒)»;"));
    expect_fix("imp", IN_MAIN("if (count > 1«⇒)» { print(1); }"));
    expect_fix("ivy", "type t\nrelation r(X:t«⇒)»\nrelation s");
}

// A comma is missing, two brackets are, or the brace belongs further up.
Test(fixes, closers_of_uncertain_place) {
    expect_no_fix("ipl", "print(max(1\n2))");
    expect_no_fix("ipl", "print(len([1]\nprint(2)");
    expect_no_fix("ipl", "function f() {\n  if true then {\n    print(1)\n  print(2)\n}\n");
}

Test(fixes, ipl_slips) {
    expect_fix("ipl", "let x = 1\nif x «=⇒==» 1 then print(x)");
    expect_fix("ipl", "let x = 1\nlet b = (x «=⇒==» 1)\nprint(b)");
    expect_fix("ipl", "let x = 1\nif x > 0 «and⇒&&» x < 2 then print(x)");
    expect_fix("ipl", "let x = 1\nif x > 0«⇒ then» { print(x) }");
    expect_fix("ipl", "print(1 «<>⇒!=» 2)");
    expect_fix("ipl", "print(1.0 «*.⇒*» 2.0)");
    expect_fix("ipl", "let x = 1\nx«++⇒ += 1»\nprint(x)");
    expect_fix("ipl", "let x = 1\nx «<-⇒=» 2\nprint(x)");
    expect_fix("ipl", "let «mut ⇒»x = 1\nprint(x)");
    expect_fix("ipl", "print([1«;⇒,» 2])");
    expect_fix("ipl", "let a = [|1|]\nif a« ⇒»[0] > 0 then print(1)");
    expect_fix("ipl", "print(«f⇒$»\"{1}\")");
    expect_fix("ipl", "«#⇒//» One.\nprint(1)");
    expect_fix("ipl", "print(«⇒0».5)");
    expect_fix("ipl", "print(5.«⇒0»)");
    expect_fix("ipl", "function f() «->⇒:» int { return 1 }");
    expect_fix("ipl", "function f(x : «int list⇒(int list)» list) { }");
    expect_fix("ipl", "function f(x : «(int list)⇒int list») { }");
    expect_fix("ipl", "enum Shape { Dot«|⇒ »Box }");
    expect_no_fix("ipl", "function f(x : int = 1) { }");
    expect_no_fix("ipl", "let xs = [1]\nprint(xs ++ xs)");
    expect_no_fix("ipl", "print(1 & 2)");
    expect_no_fix("ipl", "function f<>(x : int) { }");
    expect_no_fix("ipl", "record P { x : int }\nlet p = { x = 1; = 2; }");
}

Test(fixes, imp_slips) {
    expect_fix("imp", IN_MAIN("count«++⇒ = count + 1»;"));
    expect_fix("imp", IN_MAIN("for (; count > 0; count«--⇒ = count - 1») print(1);"));
    expect_fix("imp", IN_MAIN("this.size« *= ⇒ = this.size * »2;"));
    expect_fix("imp", IN_MAIN("«int⇒def» x = 1;"));
    expect_fix("imp", IN_MAIN("for («var⇒def» i = 0; i < 2; i = i + 1) print(i);"));
    expect_fix("imp", IN_MAIN("print(this «instanceof⇒is» A);"));
    expect_fix("imp", IN_MAIN("print(true «|⇒||» false);"));
    expect_fix("imp", IN_MAIN("print(true «&⇒&&» false);"));
    expect_fix("imp", IN_MAIN("print(«'a'⇒\"a\"»);"));
    expect_fix("imp", "class A { «void ⇒»f() { } }");
    expect_fix("imp", "class A { «private ⇒»f() { } }");
    expect_fix("imp", "class A { f(«int ⇒»x) { } }");
    expect_no_fix("imp", IN_MAIN("count -= 1 + 2;"));
    expect_no_fix("imp", IN_MAIN("print(count++);"));
}

Test(fixes, tsl_slips) {
    expect_fix("tsl", "if tree«&&⇒ and »planar then { edges >= 1 }");
    expect_fix("tsl", "if «!⇒not »tree then { edges >= 1 }");
    expect_fix("tsl", "if tree«⇒ then» { edges >= 1 }");
    expect_fix("tsl", "if tree then { edges >= 1 }«;⇒» else { edges >= 2 }");
    expect_fix("tsl", "edges «=>⇒>=» 1");
    expect_fix("tsl", "edges «≥⇒>=» 1");
    expect_fix("tsl", "edges >= 2«⇒*»nodes");
    expect_fix("tsl", "theorem t «'Me'⇒\"Me\"»; edges >= 1");
    expect_no_fix("tsl", "edges <= nodes!");
}

#define FLAGS "relation p\nrelation q\n"

Test(fixes, ivy_slips) {
    expect_fix("ivy", FLAGS "invariant p «&&⇒&» q");
    expect_fix("ivy", FLAGS "invariant p «=>⇒->» q");
    expect_fix("ivy", FLAGS "invariant p «==⇒=» q");
    expect_fix("ivy", FLAGS "invariant «!⇒~»p");
    expect_fix("ivy", FLAGS "invariant «∀⇒forall »X:bool. p");
    expect_fix("ivy", FLAGS "after init { p «=⇒:=» q }");
    expect_fix("ivy", FLAGS "after init {\n  p := q«⇒;»\n  q := p\n}");
    expect_fix("ivy", FLAGS "export action flip «⇒= »{ p := q }");
    expect_fix("ivy", FLAGS "«//⇒#» Flags.");
    expect_no_fix("ivy", FLAGS "after init { p == q }");
}
