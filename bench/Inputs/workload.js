// Ordinary work, with far more evals, exceptions and file reads than most scripts have.
function fibonacci(n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

var total = 0;
for (var round = 0; round < 200; ++round) {
  var items = [];
  for (var i = 0; i < 30; ++i)
    items.push({key: (i * 7919 + round) % 101, name: "item" + i});
  items.sort(function (a, b) { return a.key - b.key; });
  total += JSON.parse(JSON.stringify(items)).length + fibonacci(8);
  for (i = 0; i < 10; ++i) {
    total += eval("round + i");
    try { eval("throw i"); } catch (thrown) { total += thrown; }
  }
  total += readFile("/dev/null").length;
}
print(total);
