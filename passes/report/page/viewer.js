// Everything from the report enters the page as text, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const [report, excerpts] = JSON.parse(byId("data").textContent);
const linesOfFile = new Map(excerpts);
// Only the steps this near to the current one are listed, so that any trace stays quick.
const listedSteps = 300;
// In characters. A deep run is indented by less for each call, so that its steps stay readable.
const maxIndent = 12;

// Each is a rule, or one finding of it. The address names one as #VIEW or #VIEW.STEP, from 1.
const views = [];
let current = { view: 0, step: 0 };

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, action, ...children) {
  const made = element("button", "row " + className, ...children);
  made.addEventListener("click", action);
  return made;
}

const faint = (text) => element("span", "faint", text);
const shortPlace = (point) => (point.line ? `${point.file.split("/").pop()}:${point.line}` : "");
const stepsOf = (finding) => (finding.trace.length ? finding.trace : [{ ...finding, text: "here" }]);

function fill(id, rows) {
  const pane = byId(id);
  pane.replaceChildren();
  rows.forEach((row) => pane.append(row));
  const marked = pane.querySelector(".current");
  if (marked) pane.scrollTop = marked.offsetTop - pane.clientHeight / 2;
}

function addView(rule, finding, className, ...label) {
  const index = views.length;
  const entry = button(className, () => show(index), ...label);
  views.push({ rule, finding, entry });
  byId("rules").append(entry);
}

function listRules() {
  const verdicts = ["violated", "unknown", "holds"];
  const withVerdict = (verdict) => report.rules.filter((rule) => rule.verdict === verdict);
  const [violated, unknown, proved] = verdicts.map((verdict) => withVerdict(verdict).length);
  byId("summary").textContent = `${violated} violated, ${unknown} unknown, ${proved} proved`;
  for (const rule of verdicts.flatMap(withVerdict)) {
    addView(rule, null, "", element("span", "", rule.name), element("span", rule.verdict, rule.verdict));
    for (const finding of [...rule.findings, ...(rule.excused ?? [])])
      addView(rule, finding, "finding", shortPlace(finding) || "the run", faint(finding.excuse ?? ""));
    if (rule.candidate)
      addView(rule, rule.candidate, "finding", shortPlace(rule.candidate), faint("unconfirmed"));
  }
}

function showRemarks({ rule, finding }) {
  byId("headline").textContent =
    finding && rule.message ? `${rule.message} [${rule.name}]` : `${rule.name}: ${rule.verdict}`;
  const remarks = [
    rule.because,
    rule.reason,
    ...(rule.notes ?? []),
    ...(rule.assumptions ?? []).map((assumption) => "Rests on: " + assumption),
    finding?.justification && "Suppressed: " + finding.justification,
  ];
  fill("remarks", remarks.filter(Boolean).map((remark) => element("p", "", remark)));
}

function showSource(finding, point) {
  byId("file").textContent = point.file + (point.function ? `, in ${point.function}` : "");
  const rows = [];
  let previous = 0;
  for (const [number, text] of linesOfFile.get(point.file) ?? []) {
    if (number !== previous + 1) rows.push(element("div", "row", faint("\u22ee")));
    const row = element("div", "row", faint(number), element("span", "", text));
    row.classList.toggle("current", number === point.line);
    row.classList.toggle("fault", point.file === finding.file && number === finding.line);
    rows.push(row);
    previous = number;
  }
  fill("source", rows.length ? rows : [element("div", "row", "The source is not available.")]);
}

function stepRow(steps, index, indent) {
  const step = steps[index];
  const text = element("span", step.inWord ? "letter" : "", step.text);
  text.style.paddingLeft = `${indent}ch`;
  return button("", () => show(current.view, index), text, faint(shortPlace(step)));
}

function showTrace(finding, steps, at) {
  const rows = [];
  const last = Math.min(steps.length - 1, at + listedSteps);
  const deepest = steps.reduce((most, step) => Math.max(most, step.depth ?? 0), 1);
  const perCall = Math.min(2, maxIndent / deepest);
  for (let index = Math.max(0, at - listedSteps); index <= last; ++index) {
    if (index === finding.loopStart)
      rows.push(element("div", "row loop unknown", "then, repeating forever:"));
    const row = stepRow(steps, index, perCall * (steps[index].depth ?? 0));
    row.classList.toggle("current", index === at);
    row.classList.toggle("loop", index >= finding.loopStart);
    rows.push(row);
  }
  fill("trace", rows);
  byId("position").textContent = `Step ${at + 1} of ${steps.length}`;
  byId("previous").disabled = at === 0;
  byId("next").disabled = at === steps.length - 1;
}

// The current step, then the calls that are open around it, innermost first.
function showStack(steps, at) {
  const frames = [at];
  let depth = steps[at].depth;
  for (let index = at - 1; index >= 0 && frames.length < listedSteps; --index) {
    if (steps[index].kind === "call" && steps[index].depth < depth) frames.push(index);
    depth = Math.min(depth, steps[index].depth);
  }
  const row = (index) =>
    button("", () => show(current.view, index), steps[index].function ?? "", faint(shortPlace(steps[index])));
  fill("stack", frames.filter((index) => steps[index].function).map(row));
}

// Without a step, shows the last.
function show(viewIndex, step = Infinity) {
  const view = views[viewIndex];
  if (!view) return;
  views.forEach(({ entry }, index) => entry.classList.toggle("current", index === viewIndex));
  showRemarks(view);
  byId("viewer").hidden = !view.finding;
  current = { view: viewIndex, step: 0 };
  if (view.finding) {
    const steps = stepsOf(view.finding);
    current.step = Math.max(0, Math.min(step, steps.length - 1));
    showSource(view.finding, steps[current.step]);
    showTrace(view.finding, steps, current.step);
    showStack(steps, current.step);
  }
  history.replaceState(null, "", `#${viewIndex + 1}` + (view.finding ? `.${current.step + 1}` : ""));
}

function showAddress() {
  const [, view, step] = location.hash.match(/^#(\d+)(?:\.(\d+))?$/) ?? [];
  if (views[view - 1]) show(view - 1, step && step - 1);
  else show(Math.max(0, views.findIndex(({ finding }) => finding)));
}

const move = (by) => show(current.view, current.step + by);
byId("previous").addEventListener("click", () => move(-1));
byId("next").addEventListener("click", () => move(1));
addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || event.altKey || event.metaKey) return;
  event.preventDefault();
  move(by);
});
addEventListener("hashchange", showAddress);
listRules();
showAddress();
