// The live page. Names reach it only through textContent, so they stay text.

const CLOSE_UP_SECONDS = 240;
const DOUBLE_CLICK_MS = 800;
const LATEST_BOUTS = 8;
const $ = (id) => document.getElementById(id);
const clock = new Intl.DateTimeFormat([], {
  timeStyle: "medium",
  timeZone: document.body.dataset.zone || undefined,
});

const calendar = new Intl.DateTimeFormat([], { dateStyle: "full", timeZone: "UTC" });

let state = null;
let colours = new Map();
let names = new Map();
let undoRests = false; // The list moves up after an undo, so a second click would hit another row.
let picked = null; // The start and the end of the stretch that is being named.
let busy = false;

const time = (seconds) => clock.format(1000 * (state.zero + seconds));
const duration = (s) => (s < 100 ? `${Math.round(s)} s` : `${(s / 60).toFixed(s < 6000 ? 1 : 0)} min`);
const recorded = (from, to) =>
  state.bouts.reduce((sum, [start, end]) => sum + Math.max(Math.min(end, to) - Math.max(start, from), 0), 0);
const describe = (start, end) => `${time(start)}, ${duration(recorded(start, end))}`;
const spoken = (name) => names.get(name) ?? name;

// A screen reader announces a status whenever it is written, even unchanged.
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Elements are reused, since replacing one under a finger would lose the tap.
function fill(parent, items, tag, update) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  items.forEach((item, at) => {
    update(parent.children[at] ?? parent.appendChild(document.createElement(tag)), item);
  });
}

function showActivity(row, name, detail) {
  if (!row.firstChild) row.append(...["i", "bdi", "span"].map((tag) => document.createElement(tag)));
  if (row.tagName === "BUTTON") row.type = "button";
  const [swatch, label, more] = row.children;
  swatch.style.background = colours.get(name);
  write(label, spoken(name));
  write(more, detail);
}

function drawStrip(strip, from, to) {
  const x = (seconds) => (1000 * (Math.min(Math.max(seconds, from), to) - from)) / (to - from);
  const box = (start, end) => `M${x(start).toFixed(2)} 0H${x(end).toFixed(2)}V10H${x(start).toFixed(2)}z`;
  const path = (attributes) => {
    const element = document.createElementNS(strip.namespaceURI, "path");
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  const outlines = new Map();
  for (const [start, end, name] of state.bouts) {
    if (end > from && start < to) outlines.set(name, (outlines.get(name) ?? "") + box(start, end));
  }
  strip.replaceChildren(
    ...[...outlines].map(([name, d]) => path({ d, fill: colours.get(name) })),
    ...(picked ? [path({ d: box(picked.start, picked.end), class: "picked" })] : []),
  );
  fill($(`${strip.id}-ticks`), [from, (from + to) / 2, to].map(time), "span", write);
  strip.onclick = (event) => {
    const { left, width } = strip.getBoundingClientRect();
    const at = from + ((to - from) * (event.clientX - left)) / width;
    const distance = ([start, end]) => Math.max(start - at, at - end);
    pick(...state.bouts.reduce((best, bout) => (distance(bout) < distance(best) ? bout : best)));
  };
}

function drawTimeline() {
  const [from, to] = [state.bouts[0][0], state.bouts.at(-1)[1]];
  drawStrip($("whole"), from, to);
  // In a long day, most bouts are too narrow to tap, so a second strip enlarges a part of it.
  $("closer").hidden = to - from <= 2 * CLOSE_UP_SECONDS;
  if ($("closer").hidden) return;
  const length = Math.min(Math.max(CLOSE_UP_SECONDS, picked ? 1.5 * (picked.end - picked.start) : 0), to - from);
  const middle = picked ? (picked.start + picked.end) / 2 : to;
  const start = Math.min(Math.max(middle - length / 2, from), to - length);
  drawStrip($("close"), start, start + length);
}

const boutBefore = () => state.bouts.findLast(([start]) => start < picked.start - 0.01);
const boutAfter = () => state.bouts.find(([, end]) => end > picked.end + 0.01);

function drawNaming() {
  $("naming").hidden = !picked;
  $("hint").hidden = !!picked;
  if (!picked) return;
  const length = recorded(picked.start, picked.end);
  const gaps = length < picked.end - picked.start - 1 ? " of signal" : "";
  write($("picked"), `${time(picked.start)} to ${time(picked.end)}, ${duration(length)}${gaps}`);
  $("earlier").disabled = !boutBefore();
  $("later").disabled = !boutAfter();
  fill($("known"), state.activities, "button", (button, name) => {
    showActivity(button, name, "");
    button.onclick = () => teach(name);
  });
}

function drawLists() {
  const totals = new Map();
  for (const [start, end, name] of state.bouts) totals.set(name, (totals.get(name) ?? 0) + end - start);
  fill($("minutes"), [...totals].sort((a, b) => b[1] - a[1]), "div", (row, [name, seconds]) => {
    showActivity(row, name, (seconds / 60).toFixed(1));
  });
  const showStretch = (button, [start, end, name]) => {
    showActivity(button, name, describe(start, end));
    button.onclick = () => pick(start, end);
  };
  fill($("doubts"), state.doubts, "button", showStretch);
  fill($("bouts"), state.bouts.slice(-LATEST_BOUTS).reverse(), "button", showStretch);
  fill($("corrections"), [...state.corrections].reverse(), "div", (row, one) => {
    showActivity(row, one.activity, describe(one.start, one.end));
    const button = row.children[3] ?? row.appendChild(document.createElement("button"));
    write(button, "Undo");
    button.disabled = undoRests;
    button.onclick = (event) => event.detail > 1 || undo(one.number);
  });
}

function drawStatus(text, arriving) {
  write($("status"), text);
  $("status").classList.toggle("arriving", arriving);
  $("now").classList.toggle("stale", !arriving);
  $("not-live").hidden = arriving;
}

function draw() {
  const silence = state.silence === null ? "Waiting for the phone" : `No data for ${duration(state.silence)}`;
  drawStatus(state.arriving ? "Data is arriving" : silence, state.arriving);
  fill($("notices"), state.notices, "p", write);
  if (state.phone !== null) {
    const whose = state.phone === state.owner ? "" : `, in place of ${state.owner}, which can come back at any time`;
    write($("phone"), `Following the phone ${state.phone}${whose}.`);
  }
  $("other").hidden = state.other_phone === null;
  write($("other-phone"), state.other_phone ?? "");
  $("sign").hidden = state.unproven_apple === null;
  $("sign").className = state.sign_answered ? "note" : "notice";
  $("apple").setAttribute("aria-pressed", state.unproven_apple === true);
  $("android").setAttribute("aria-pressed", state.unproven_apple === false);
  if (state.now && $("now").dataset.end === undefined) $("connect").open = false;
  $("now").hidden = !state.now;
  $("day").hidden = !state.bouts.length;
  if (state.now) {
    const { activity, confidence, end } = state.now;
    $("now").style.borderColor = colours.get(activity);
    $("now").dataset.end = end;
    $("meter").value = confidence;
    write($("activity"), spoken(activity));
    write($("confidence"), `${Math.round(100 * confidence)}% sure, at ${time(end)}`);
  }
  if (state.bouts.length) {
    if (picked && picked.end <= state.bouts[0][0]) picked = null; // A new day has begun.
    write($("date"), calendar.format(new Date(state.date)));
    if ($("since")) write($("since"), time(state.bouts[0][0]));
    drawTimeline();
    drawNaming();
    drawLists();
  }
}

function pick(start, end) {
  picked = { start, end };
  write($("outcome"), "");
  draw();
  $("picked").focus({ preventScroll: true });
  $("naming").scrollIntoView({ block: "nearest" });
}

async function send(route, body, success) {
  if (busy) return false;
  busy = true;
  let problem = "The command did not answer. Try again.";
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(route, { method: "POST", headers, body: JSON.stringify({ ...body, run: state.run }) });
    problem = response.ok ? "" : await response.text();
  } catch {
    // The problem stands as it is.
  }
  busy = false;
  write($("outcome"), problem || success);
  $("outcome").classList.toggle("failed", !!problem);
  if (problem) $("outcome").scrollIntoView({ block: "nearest" });
  return !problem;
}

async function undo(number) {
  undoRests = true;
  draw();
  await send("undo", { number }, "Undone.");
  setTimeout(() => {
    undoRests = false;
    draw();
  }, DOUBLE_CLICK_MS);
}

function take(next) {
  if (picked && next.run !== state.run) {
    picked = null;
    write($("outcome"), "The command was started again, so nothing was named. Choose the bout again.");
  }
  state = next;
  colours = new Map(state.colours);
  names = new Map(state.spoken);
  draw();
}

async function teach(activity) {
  if (await send("correct", { ...picked, activity }, "Learned. You can undo it below.")) {
    $("name").value = "";
    picked = null;
    draw();
  }
}

// Each request waits at the server until there is something new.
async function follow() {
  for (let seen = ""; ; ) {
    let rest = 50;
    try {
      const response = await fetch(`state?seen=${seen}`, { signal: AbortSignal.timeout(30000) });
      if (response.ok) {
        take(await response.json());
        seen = state.version;
      } else {
        drawStatus(await response.text(), false);
        rest = 1000;
      }
    } catch {
      drawStatus("The command has ended, or cannot be reached", false);
      rest = 1000;
    }
    await new Promise((resolve) => setTimeout(resolve, rest));
  }
}

$("naming").onsubmit = (event) => {
  event.preventDefault();
  teach($("name").value);
};
$("earlier").onclick = () => pick(boutBefore()[0], picked.end);
$("later").onclick = () => pick(picked.start, boutAfter()[1]);
$("cancel").onclick = () => {
  picked = null;
  draw();
};
$("follow").onclick = () => send("follow", { phone: state.other_phone }, "");
$("apple").onclick = () => send("sign", { apple: true }, "");
$("android").onclick = () => send("sign", { apple: false }, "");
// The Clipboard API is not offered over plain HTTP.
$("copy")?.addEventListener("click", () => {
  $("url").select();
  write($("copy"), document.execCommand("copy") ? "Copied" : "Copy it by hand");
});
follow();
