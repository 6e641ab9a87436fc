// The live page. Names reach it only through textContent, so they stay text.

const CLOSE_UP_SECONDS = 240;
const DOUBLE_CLICK_MS = 800;
const LATEST_BOUTS = 8;
const PHYPHOX = "phyphox"; // The name of an owner's phone that was read with --phyphox.
const REMARKS = {
  lesson: "",
  confirmation: "A confirmation. It is kept as a label, and not taught.",
  forgotten: "Its lesson was forgotten or replaced outside this page. It is kept as a label.",
};
const OUTCOMES = {
  lesson: "Learned. You can undo it below.",
  confirmation: "Confirmed. The model had it right, so no other bout changes.",
};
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
let origin = null; // The list in which it was picked, if any.
let returned = null; // The middle of the stretch last named. Its bout stays listed, to take the focus.
const pending = new Set(); // What has been asked of the command, and is not answered yet.

// Where one phone has taken over from another with a different clock, time 0 differs from there on.
const zero = (seconds) => state.later_zeros.findLast(([from]) => from <= seconds)?.[1] ?? state.zero;
const time = (seconds) => clock.format(1000 * (zero(seconds) + seconds));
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
  const centre = picked ? middle(picked) : to;
  const start = Math.min(Math.max(centre - length / 2, from), to - length);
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
  const inside = state.bouts.filter(([start, end]) => Math.min(end, picked.end) - Math.max(start, picked.start) > 0.01);
  write($("called"), `It is now called: ${[...new Set(inside.map(([, , name]) => spoken(name)))].join(", ")}.`);
  $("earlier").disabled = !boutBefore();
  $("later").disabled = !boutAfter();
  fill($("known"), state.activities, "button", (button, name) => {
    showActivity(button, name, "");
    button.onclick = () => teach(name);
  });
}

const middle = ({ start, end }) => (Number(start) + Number(end)) / 2;
const holds = ([start, end], at) => at !== null && start <= at && at < end;

function focusBout(at, list, options) {
  const rows = [...(list?.children ?? []), ...$("bouts").children];
  rows.find(({ dataset }) => holds([dataset.start, dataset.end], at))?.focus(options);
}

function drawLists() {
  const totals = new Map();
  for (const [start, end, name] of state.bouts) totals.set(name, (totals.get(name) ?? 0) + end - start);
  fill($("minutes"), [...totals].sort((a, b) => b[1] - a[1]), "div", (row, [name, seconds]) => {
    showActivity(row, name, (seconds / 60).toFixed(1));
  });
  const showStretch = (button, [start, end, name]) => {
    showActivity(button, name, describe(start, end));
    Object.assign(button.dataset, { start, end });
    button.onclick = () => pick(start, end, button.parentNode);
  };
  const listed = (bout, at) => at >= state.bouts.length - LATEST_BOUTS || holds(bout, returned);
  const focused = document.activeElement.closest("#doubts > *, #bouts > *");
  const [list, at] = [focused?.parentNode, focused && middle(focused.dataset)];
  fill($("doubts"), state.doubts, "button", showStretch);
  fill($("bouts"), state.bouts.filter(listed).reverse(), "button", showStretch);
  // A row shows another bout once the list has moved, so the focus moves with its bout.
  if (focused) focusBout(at, list, { preventScroll: true });
  fill($("corrections"), [...state.corrections].reverse(), "div", (row, one) => {
    showActivity(row, one.activity, describe(one.start, one.end));
    const button = row.children[3] ?? row.appendChild(document.createElement("button"));
    const remark = row.children[4] ?? row.appendChild(document.createElement("span"));
    remark.className = "remark";
    write(remark, one.forgotten ? REMARKS.forgotten : REMARKS[one.kind]);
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

// With no state to go by, the page claims nothing about the phones.
function drawUnreachable(text) {
  drawStatus(text, false);
  write($("phone"), "");
  $("guests").replaceChildren();
  $("other").hidden = true;
  $("busy").hidden = !pending.size;
}

function describeFollowing() {
  const { phyphox } = $("phone").dataset;
  if (phyphox) return `${state.arriving ? "Following" : "Waiting for"} phyphox at ${phyphox}.`;
  const phone = state.phone ?? state.owner;
  if (phone === null) return "";
  if (phone === PHYPHOX) return "The owner's phone uses phyphox. A phone that pushes needs your agreement.";
  const whose = [phone, PHYPHOX].includes(state.owner) ? "" : `, in place of ${state.owner}, which can come back at any time`;
  return `${state.sending.includes(phone) ? "Following" : "Waiting for"} the phone ${phone}${whose}.`;
}

function describeGuest(guest) {
  const ownerSends = state.sending.includes(state.owner) && !state.sending.includes(guest);
  if (guest !== state.phone) {
    const first = (state.phone ?? state.owner) === state.owner ? "your own phone" : `the phone ${state.phone}`;
    return `The phone ${guest} will be followed once ${first} has been silent for a minute.`;
  }
  return ownerSends
    ? `If your own phone goes on sending, ${guest} will be followed only once yours has been silent for a minute.`
    : `The phone ${guest} is a guest until the command ends.`;
}

function drawPhones() {
  write($("phone"), describeFollowing());
  $("other").hidden = state.other_phone === null || state.guests.includes(state.other_phone);
  write($("other-phone"), state.other_phone ?? "");
  $("comes-first").hidden = !(state.arriving && state.phone === state.owner);
  fill($("guests"), state.guests, "div", (box, guest) => {
    if (!box.firstChild) box.append(...["p", "button"].map((tag) => document.createElement(tag)));
    const [text, button] = box.children;
    box.className = "notice";
    write(text, describeGuest(guest));
    write(button, "Stop following");
    button.onclick = () => choosePhone("unfollow", guest);
  });
}

function draw() {
  const silence = state.silence === null ? "Waiting for the phone" : `No data for ${duration(state.silence)}`;
  drawStatus(state.arriving ? "Data is arriving" : silence, state.arriving);
  fill($("notices"), state.notices, "p", write);
  $("busy").hidden = !(pending.size || state.busy);
  drawPhones();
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
    $("restored").hidden = state.restored_until === null;
    write($("restored-until"), time(state.restored_until ?? 0));
    if ($("since")) write($("since"), time(state.bouts[0][0]));
    drawTimeline();
    drawNaming();
    drawLists();
  }
}

function pick(start, end, list = null) {
  picked = { start, end };
  origin = list;
  if (!pending.size) write($("outcome"), "");
  draw();
  $("picked").focus({ preventScroll: true });
  $("naming").scrollIntoView({ block: "nearest" });
}

// The page scrolls to the bout only for someone who is using the keyboard.
function closeNaming() {
  const { activeElement } = document;
  const movedOn = activeElement !== document.body && !$("naming").contains(activeElement);
  const preventScroll = !activeElement.matches(":focus-visible");
  const { start, end } = picked;
  const inside = state.bouts.filter((bout) => bout[1] > start && bout[0] < end);
  // The middle of a stretch may be a gap, which no bout holds.
  const bout = inside.find((one) => holds(one, middle(picked))) ?? inside[0] ?? [start, end];
  returned = middle({ start: Math.max(start, bout[0]), end: Math.min(end, bout[1]) });
  picked = null;
  draw();
  if (!movedOn) focusBout(returned, origin, { preventScroll });
}

// Each request is sent at once, and the command does them in turn. A second tap on one is ignored.
async function send(route, body, describeSuccess, outcome = $("outcome")) {
  const request = JSON.stringify([route, body]);
  if (pending.has(request)) return false;
  if (!pending.size) {
    write(outcome, "");
    outcome.classList.remove("failed");
  }
  pending.add(request);
  $("busy").hidden = false;
  let [done, text] = [false, "The command did not answer. Try again."];
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(route, { method: "POST", headers, body: JSON.stringify({ ...body, run: state.run }) });
    [done, text] = [response.ok, response.ok ? describeSuccess(response) : await response.text()];
  } catch {
    // The text stands as it is.
  }
  pending.delete(request);
  $("busy").hidden = !pending.size;
  // Requests that overlapped each have their say, so that no success hides a failure.
  write(outcome, `${outcome.textContent} ${text}`.trim());
  if (!done) {
    outcome.classList.add("failed");
    outcome.scrollIntoView({ block: "nearest" });
  }
  return done;
}

const choosePhone = (route, phone) => send(route, { phone }, () => "", $("phone-outcome"));
const chooseSign = (apple) => send("sign", { apple }, () => "", $("phone-outcome"));

async function undo(number) {
  undoRests = true;
  draw();
  await send("undo", { number }, () => "Undone.");
  setTimeout(() => {
    undoRests = false;
    drawLists();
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
  const stretch = picked;
  const describeSuccess = (response) => OUTCOMES[response.headers.get("Correction-Kind")];
  // Meanwhile the owner may have picked another bout, whose form must stay as it is.
  if ((await send("correct", { ...stretch, activity }, describeSuccess)) && picked === stretch) {
    $("name").value = "";
    closeNaming();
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
        drawUnreachable(await response.text());
        rest = 1000;
      }
    } catch {
      drawUnreachable("The command has ended, or cannot be reached");
      rest = 1000;
    }
    await new Promise((resolve) => setTimeout(resolve, rest));
  }
}

$("naming").onsubmit = (event) => {
  event.preventDefault();
  teach($("name").value);
};
$("naming").onkeydown = (event) => {
  if (event.key === "Escape") closeNaming();
};
$("earlier").onclick = () => pick(boutBefore()[0], picked.end, origin);
$("later").onclick = () => pick(picked.start, boutAfter()[1], origin);
$("cancel").onclick = closeNaming;
$("follow").onclick = () => choosePhone("follow", state.other_phone);
$("make-owner").onclick = () => choosePhone("owner", state.other_phone);
$("apple").onclick = () => chooseSign(true);
$("android").onclick = () => chooseSign(false);
// The Clipboard API is not offered over plain HTTP.
$("copy")?.addEventListener("click", () => {
  $("url").select();
  write($("copy"), document.execCommand("copy") ? "Copied" : "Copy it by hand");
});
follow();
