// An explorer in the page. The kernel draws; this sends it the controls' values, and shows its answer.

const LATE_AFTER_MS = 2500;
const AT_REST_AFTER_MS = 600;
const NOTICES = {
  waiting: "Waiting for the kernel: the picture is out of date. Is another cell still running?",
  offline: "The server does not answer, so this picture cannot move. Start it again, then reload the page.",
  gone: "The kernel has stopped or restarted, so this picture cannot move. Run this cell again.",
  gonePresenting: "The kernel has stopped, so this picture cannot move. Reload the page.",
  settingsGone: "The settings that you chose here earlier are gone, because this cell ran again.",
  dataGone: "The data that you gave this explorer earlier are gone, because this cell ran again.",
};

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const uniqueId = () => `swipt-${Math.random().toString(36).slice(2)}`;

// Each builder gives its elements, and a function that shows a value in them.
const BUILDERS = {
  slider(control, change, refuse) {
    const { low, high, step, log } = control;
    const place = log ? Math.log10 : value => value;
    // The browser adds steps in floating point, and can land a hair off the mark.
    const valueAt = at => Math.min(high, Math.max(low, +(log ? (10 ** at).toPrecision(3) : at.toPrecision(12))));
    const slider = make("input", { type: "range", min: place(low), max: place(high) + step * 1e-9, step });
    const box = make("input", { type: "number", min: low, max: high, step: "any" });
    box.setAttribute("aria-label", `${control.label}: exact value`);
    let shown;
    const show = value => {
      shown = value;
      slider.value = place(value);
      slider.setAttribute("aria-valuetext", value);
      box.value = +value.toPrecision(6);
    };
    const move = value => { change(value); show(value); };
    slider.oninput = () => move(valueAt(slider.valueAsNumber));
    box.onchange = () => {
      if (Number.isFinite(box.valueAsNumber)) return change(box.valueAsNumber);
      show(shown);
      refuse(`${control.label} was not changed: type a number from ${low} to ${high}.`);
    };
    box.onkeydown = event => {
      const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!steps) return;
      event.preventDefault();
      slider.stepUp(steps);
      slider.oninput();
    };
    return { input: slider, before: [box], show };
  },
  choice(control, change) {
    const list = make("select", {}, ...control.options.map(([value, text]) => make("option", { value }, text)));
    list.onchange = () => change(list.value);
    const idle = make("option", { value: "", disabled: true }, "(not in use)");
    const show = value => {
      if (value === null) list.append(idle); else idle.remove();
      list.value = value ?? "";
    };
    return { input: list, show };
  },
  toggle(control, change) {
    const box = make("input", { type: "checkbox" });
    box.onchange = () => change(box.checked);
    return { input: box, show: value => { box.checked = value; } };
  },
  text(control, change, refuse) {
    const { placeholder, rows, most_bytes } = control;
    const box = rows > 1 ? make("textarea", { placeholder, rows }) : make("input", { type: "text", placeholder });
    box.oninput = () => (new Blob([box.value]).size > most_bytes ? refuse(tooLarge("The text", most_bytes)) : change(box.value));
    return { input: box, show: value => { if (box.value !== value) box.value = value; } };
  },
  upload(control, change, refuse) {
    const chooser = make("input", { type: "file", accept: control.accept });
    const chosen = make("span", { className: "swipt-file" });
    chooser.onchange = async () => {
      const [file] = chooser.files;
      if (!file) return;
      // Jupyter closes the connection on a message that is too large, so it must never be sent.
      if (file.size > control.most_bytes) refuse(tooLarge(file.name, control.most_bytes));
      else await file.arrayBuffer().then(
        content => change(file.name, content),
        () => refuse(`${file.name} cannot be read. Close it in other programs, and choose it again.`),
      );
      chooser.value = ""; // so that the same file can be chosen again
    };
    return { input: chooser, after: [chosen], show: name => { chosen.textContent = name; } };
  },
};

const tooLarge = (what, most) =>
  `${what} is too large, and was not read. The limit is ${most / 1e6} MB: keep only the one sweep.`;

// One request is under way at a time, and the next holds only the latest values. So no backlog builds.
class Requests {
  constructor(model) {
    Object.assign(this, { model, width: 0, wanted: new Map(), sent: null });
  }

  get isLate() {
    return Boolean(this.sent) && performance.now() - this.sent.since > LATE_AFTER_MS;
  }

  want(name, value, content) {
    this.wanted.delete(name); // The order tells which of two sources is the newer.
    this.wanted.set(name, { name, value, content });
    if (!this.sent || performance.now() - this.sent.at > LATE_AFTER_MS) this.send();
  }

  send() {
    const entries = [...this.wanted.values()], at = performance.now();
    this.sent = { id: uniqueId(), entries, at, since: this.sent?.since ?? at };
    const changes = entries.map(({ name, value, content }) => [name, value, Boolean(content)]);
    this.model.send({ id: this.sent.id, changes, width: this.width }, undefined, entries.flatMap(entry => entry.content ?? []));
  }

  answered(id) {
    if (id !== this.sent?.id) return;
    for (const entry of this.sent.entries) if (this.wanted.get(entry.name) === entry) this.wanted.delete(entry.name);
    this.sent = null;
    if (this.wanted.size) this.send();
  }
}

// JupyterLab and Voila show their kernel. Elsewhere, only a late answer tells that it is gone.
function kernelWatcher(model, el) {
  const current = () => model.widget_manager?.kernel;
  const first = current();
  let hasRestarted = false;
  const note = (_, status) => { hasRestarted ||= /restarting|dead/.test(status); };
  first?.statusChanged?.connect(note);
  return {
    trouble() {
      const isGone = hasRestarted || el.closest(".jupyter-widgets-disconnected") ||
        (first && (first.isDisposed || current()?.id !== first.id));
      if (isGone) return document.getElementById("rendered_cells") ? "gonePresenting" : "gone";
      return first?.connectionStatus && first.connectionStatus !== "connected" ? "offline" : "";
    },
    stop: () => first?.statusChanged?.disconnect(note),
  };
}

const holdsData = ({ kind, rows }) => kind === "upload" || rows > 1;

// Running a cell makes a new explorer. The page outlives it, and keeps what the student left in the
// old one. The browser's storage outlives the page, but a computer may be shared, so it gets only a mark.
class LeftBehind {
  constructor({ cell, title, controls, opening }, notebook) {
    const key = `swipt-edu: ${notebook}: ${cell}: ${title}`, kept = globalThis.swiptLeftBehind ??= {};
    Object.assign(this, { cell, key, controls, opening, kept: kept[key] ??= { files: {} } });
  }

  keepFile(name, fileName, content) {
    this.kept.files[name] = { [fileName]: content };
  }

  // The name of the notice that would be due if the explorer went back from these values.
  lossOf(values) {
    const changed = this.controls.filter(({ name }) => values[name] !== this.opening[name]);
    if (changed.some(each => holdsData(each) && values[each.name])) return "dataGone";
    return changed.length ? "settingsGone" : "";
  }

  // For a new explorer: the notice that is due, and the changes that would undo the loss.
  missing(values) {
    if (!this.cell || this.lossOf(values)) return {};
    const { values: old, files } = this.kept;
    if (!old) return { loss: this.storage(storage => storage.getItem(this.key)) };
    // Data go first, since new data clear the settings that describe them.
    const changes = [...this.controls].sort((a, b) => holdsData(b) - holdsData(a))
      .filter(({ name, kind }) => ![null, ...(kind === "upload" ? ["", this.opening[name]] : [])].includes(old[name]))
      .map(({ name, kind }) => [name, old[name], kind === "upload" ? files[name]?.[old[name]] : null]);
    const isWhole = changes.every(([, , content]) => content !== undefined);
    return { loss: this.lossOf(old), changes: isWhole && changes };
  }

  keep(values) {
    if (!this.cell) return;
    const loss = this.lossOf(values);
    this.kept.values = loss ? values : null;
    this.storage(storage => (loss ? storage.setItem(this.key, loss) : storage.removeItem(this.key)));
  }

  storage(use) {
    try {
      return use(localStorage);
    } catch {
      return null; // A sandboxed frame has no storage.
    }
  }
}

function render({ model, el }) {
  const page = model.get("page");
  const notice = make("div", { className: "swipt-notice", role: "alert" });
  const picture = make("canvas", { className: `swipt-picture ${page.look}`, role: "img", ariaLabel: page.alt });
  const requests = new Requests(model), kernel = kernelWatcher(model, el);
  const readout = make("div", { className: "swipt-readout", role: "status" });
  const download = make("a");
  const left = new LeftBehind(page, model.widget_manager?.context?.path);
  let missing = left.missing(model.get("frame").values ?? page.opening);
  let refusal = "", trouble = "", awaitedFile = "", newest = 0, resting;

  function showNotice() {
    const before = trouble;
    trouble = kernel.trouble();
    if (before === "offline" && !trouble && requests.sent) requests.send();
    const state = trouble || (requests.isLate ? "waiting" : "");
    bringBack.hidden = !(missing.loss && missing.changes);
    const loss = (NOTICES[missing.loss] ?? "") + (bringBack.hidden ? "" : ` Press "${bringBack.textContent}".`);
    const text = NOTICES[state] ?? (refusal || loss);
    if (notice.textContent !== text) notice.textContent = text;
    root.classList.toggle("swipt-stale", Boolean(state));
    controls.disabled = buttons.disabled = Boolean(trouble);
  }

  const refuse = text => { refusal = text; showNotice(); };
  const fields = page.controls.map(control => {
    const change = (value, content) => {
      if (content) left.keepFile(control.name, value, content);
      requests.want(control.name, value, content);
    };
    const { input, before = [], after = [], show } = BUILDERS[control.kind](control, change, refuse);
    input.id = uniqueId();
    const label = make("label", { htmlFor: input.id, innerHTML: control.markup });
    const element = make("div", { className: `swipt-${control.kind}` }, label, ...before, input, ...after);
    return { name: control.name, element, show };
  });
  const controls = make("fieldset", { className: "swipt-controls" }, ...fields.map(field => field.element));
  controls.style.setProperty("--columns", [2, 2, 2, 3, 2, 3, 3][fields.length] ?? 4);

  const button = (text, title, onclick) => make("button", { type: "button", title, onclick }, text);
  const bringBack = button("Bring mine back", "Back to where you left it",
    () => missing.changes.forEach(change => requests.want(...change)));
  bringBack.hidden = true;
  const reset = button("Reset", "Back to the opening values", () => { requests.wanted.clear(); requests.want("", null); });
  reset.className = "swipt-reset"; // The projector's R key presses it.
  const buttons = make("fieldset", { className: "swipt-buttons" }, download, bringBack, reset,
    ...page.exports.map(kind => button(kind.toUpperCase(), kind === "csv" ? "Save the data" : "Save this view",
      () => model.send({ id: awaitedFile = uniqueId(), export: kind }))));

  // This rule exists only while the explorer does, so the still shows exactly when it is needed.
  const hideStill = make("style", {}, `.${page.still}, .jp-OutputArea-child:has(.${page.still}) {display:none !important}`);
  const heading = make("div", { className: "swipt-heading" }, make("b", { className: "swipt-title" }, page.title), buttons);
  const root = make("div", { className: "swipt-live", role: "group" }, hideStill, heading, controls, notice, picture, readout);
  root.setAttribute("aria-label", page.title);
  root.style.width = `${page.width}px`;
  // JupyterLab would take the arrows, and d d would delete the cell. Ctrl-S and Shift-Enter stay its own.
  root.onkeydown = event => {
    if (!(event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key === "Enter"))) event.stopPropagation();
  };
  el.append(root);

  async function showFrame() {
    const frame = model.get("frame"), number = ++newest;
    if (!frame.jpeg) return;
    // Until the student goes on, a second run of the cell must not take the offer away.
    if (number > 1) missing = {};
    if (!missing.changes || !missing.loss) left.keep(frame.values);
    clearTimeout(resting);
    if (number > 1) resting = setTimeout(() => trouble || model.send({ at_rest: true }), AT_REST_AFTER_MS);
    requests.answered(frame.answers); // The kernel draws the next while this one is decoded.
    for (const field of fields) if (!requests.wanted.has(field.name)) field.show(frame.values[field.name]);
    const bitmap = await createImageBitmap(new Blob([frame.jpeg], { type: "image/jpeg" }));
    if (number < picture.dataset.frame) return bitmap.close();
    // The picture and its numbers change together.
    if (picture.width !== bitmap.width || picture.height !== bitmap.height) Object.assign(picture, { width: bitmap.width, height: bitmap.height });
    picture.getContext("bitmaprenderer").transferFromImageBitmap(bitmap);
    readout.innerHTML = frame.readout;
    download.textContent = "";
    refuse(frame.refusal);
    picture.dataset.frame = number;
  }

  function saveFile({ id, name, type, refusal }, [content]) {
    if (id !== awaitedFile) return;
    if (refusal) return refuse(refusal);
    URL.revokeObjectURL(download.href);
    const href = URL.createObjectURL(new Blob([content], { type }));
    Object.assign(download, { href, download: name, textContent: `Download ${name}` }).click();
  }

  model.on("change:frame", showFrame);
  model.on("msg:custom", saveFile);
  showFrame();
  // Measuring the picture makes the browser lay the page out, so it is not done during a move.
  const measure = () => { requests.width = picture.getBoundingClientRect().width * devicePixelRatio; };
  root.onpointerenter = measure;
  root.addEventListener("focusin", measure);
  const timer = setInterval(() => { showNotice(); if (root.matches(":focus-within")) measure(); }, 500);
  return () => {
    clearInterval(timer);
    clearTimeout(resting);
    kernel.stop();
    URL.revokeObjectURL(download.href);
  };
}

export default { render };
