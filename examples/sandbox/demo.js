function attempt(where) {
  try {
    readFile("/dev/null");
    print(where + ": opened");
  } catch (error) {
    print(where + ": " + error.message);
  }
}

attempt("top level");
eval("attempt('in eval')");
eval("eval('attempt(\"in nested eval\")'); attempt('after the inner eval')");
eval("[0].forEach(function () { attempt('in a callback under eval'); })");
[0].forEach(function () { attempt("in a callback outside eval"); });

var later = eval("(function () { attempt('made by eval, called outside'); })");
later();

try {
  eval("eval('throw new Error()')");
} catch (error) {
  attempt("after an exception left eval");
}
eval("try { eval('throw new Error()'); } catch (error) { attempt('caught inside eval'); }");
attempt("top level again");
