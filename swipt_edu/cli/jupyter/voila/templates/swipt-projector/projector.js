// Shows a notebook one cell at a time. Cells tagged "notes", and cells with no output, are skipped.
(() => {
  const frame = document.getElementById("rendered_cells");
  const stage = frame.firstElementChild;
  const [top, bottom] = ["top", "bottom"].map(place => {
    const bar = document.body.appendChild(document.createElement("div"));
    bar.className = `swipt-bar ${place}`;
    return bar;
  });
  Object.assign(frame, { role: "main", tabIndex: 0 });
  Object.assign(top, { role: "banner" });
  Object.assign(bottom, { role: "contentinfo" });
  const LARGEST_ZOOM = 4;
  const SMALLEST_TYPE = 1 / 42; // of the window's height; a longer screen scrolls instead

  const isProse = cell => cell.querySelector(".jp-MarkdownCell");
  const isExplorer = cell => cell?.querySelector(".swipt-still");
  const isProblems = cell => cell?.querySelector(".swipt-problems"); // homework, and many screens long
  const isGallery = cell => cell.querySelector(".swipt-gallery");
  // A lecture's screen says what kind it is, when it is due to end, and what its notes are.
  const slideOf = screen => screen[0].querySelector(".swipt-slide")?.dataset;

  function screens() {
    const cells = [...stage.querySelectorAll("[cell-index]")].filter((cell, i, every) =>
      !cell.querySelector(".celltag_notes") &&
      !isProblems(cell) && !(isProblems(every[i + 1]) && cell.querySelector("h2#Problems")) &&
      cell.querySelector(".jp-MarkdownCell, .jp-OutputArea-output"));
    if (stage.querySelector(".swipt-slide")) {
      return cells.flatMap((cell, i) => !isProse(cell) ? [] : [cells[i + 1] && !isProse(cells[i + 1]) ? [cell, cells[i + 1]] : [cell]]);
    }
    // The text after an explorer is its task, so the explorer stays in view beside it.
    return cells.map((cell, i) => isProse(cell) && isExplorer(cells[i - 1]) && !cell.querySelector("h1, h2")
      ? [cells[i - 1], cell] : [cell]);
  }

  const position = count => Math.max(0, Math.min(count - 1, (parseInt(location.hash.slice(1)) || 1) - 1));

  const spills = () => frame.scrollHeight > frame.clientHeight || frame.scrollWidth > frame.clientWidth;

  function fit(screen) {
    // A long task scrolls beside its explorer, rather than shrinking both.
    const explorer = screen.length > 1 && screen[0];
    const zoomFor = width => {
      stage.style.zoom = 1;
      const tallest = explorer && Math.max(explorer.offsetHeight, (explorer.offsetWidth + width) * frame.offsetHeight / frame.offsetWidth);
      stage.style.setProperty("--prose-height", tallest ? `${tallest}px` : "none");
      stage.style.setProperty("--prose-width", `${width}px`);
      const needed = Math.max(stage.offsetWidth, stage.scrollWidth);
      return 0.98 * Math.min(frame.offsetWidth / needed, frame.offsetHeight / stage.offsetHeight, LARGEST_ZOOM);
    };
    const widths = screen.length > 1 ? [280, 340, 420] : [520, 600, 680, 780, 900];
    const fitsBeside = width => zoomFor(width) && screen[1].scrollHeight <= screen[1].clientHeight + 1;
    const best = explorer ? widths.find(fitsBeside) ?? widths.at(-1) : widths.reduce((a, b) => (zoomFor(b) > zoomFor(a) ? b : a));
    const zoom = zoomFor(best);
    // Long text may scroll. An explorer's sliders and read-out, or the gallery's links, must show together.
    const whole = isExplorer(screen[0]) || isGallery(screen[0]);
    const smallest = innerHeight * SMALLEST_TYPE / 14 * (whole ? 0.5 : 1);
    const readable = Math.min(smallest, 0.97 * frame.offsetWidth / stage.offsetWidth);
    // Text wraps a little differently once zoomed, so shrink until it really fits.
    for (let trial = zoom; ; trial *= 0.98) {
      stage.style.zoom = Math.max(trial, readable);
      if (!(trial > readable && spills())) break;
    }
  }

  // Every slide has type of one size, unless it is too full for that.
  function fitSlide(screen) {
    const kind = slideOf(screen).kind;
    const zoomFor = width => {
      stage.style.zoom = 1;
      stage.style.setProperty("--prose-width", `${width}px`);
      const needed = Math.max(stage.offsetWidth, stage.scrollWidth);
      return 0.97 * Math.min(frame.offsetWidth / needed, frame.offsetHeight / stage.offsetHeight);
    };
    const widths = kind === "explorer" ? [screen[1]?.offsetWidth || 800] : [460, 520, 580, 660];
    const best = kind === "figure" ? widths[2] : widths.reduce((a, b) => (zoomFor(b) > zoomFor(a) ? b : a));
    stage.style.zoom = 1;
    stage.style.setProperty("--picture-height", `${best * frame.offsetHeight / frame.offsetWidth - 30}px`);
    for (let trial = zoomFor(best); ; trial *= 0.98) {
      stage.style.zoom = trial;
      if (!(trial > 0.3 && spills())) break;
    }
  }

  // An explorer answers ↑ and ↓ on arrival: in the control last used, or the one that its slide moves.
  const lastUsed = new WeakMap();
  const CONTROL = "[type=range], [type=checkbox], select";
  addEventListener("focusin", ({ target }) => {
    if (target.matches?.(CONTROL)) lastUsed.set(target.closest("[cell-index]"), target);
  });

  function focusControl(screen) {
    const cell = screen.find(isExplorer), focused = document.activeElement;
    if (!cell || screen.some(each => each.contains(focused))) return;
    const moved = cell.querySelector(".swipt-controls")?.children[slideOf(screen)?.control]?.querySelector(CONTROL);
    (lastUsed.get(cell) ?? moved ?? cell.querySelector("[type=range]") ?? cell.querySelector(CONTROL))?.focus({ preventScroll: true });
  }

  function fillGallery(all) {
    const gallery = stage.querySelector(".swipt-gallery");
    const shown = all.map((screen, i) => [screen, i]).filter(([screen]) => screen.length === 1 && isExplorer(screen[0]));
    if (!gallery || gallery.querySelectorAll("a").length === shown.length) return;
    const lessons = new Map();
    for (const [[cell], i] of shown) {
      const number = cell.innerHTML.match(/celltag_lesson-(\d+)/)[1];
      if (!lessons.has(number)) lessons.set(number, [Object.assign(document.createElement("b"), { textContent: number })]);
      const textContent = cell.querySelector(".swipt-still").dataset.title;
      lessons.get(number).push(Object.assign(document.createElement("a"), { href: `#${i + 1}`, textContent }));
    }
    gallery.replaceChildren(...[...lessons.values()].map(row => {
      const element = document.createElement("div");
      element.append(...row);
      return element;
    }));
  }

  function show() {
    const all = screens();
    if (!all.length) return;
    const at = position(all.length);
    for (const cell of stage.querySelectorAll("[cell-index]")) {
      cell.classList.toggle("shown", all[at].includes(cell));
      cell.classList.toggle("prose", Boolean(isProse(cell)) && !isGallery(cell));
    }
    fillGallery(all);
    // A link would replace the talk. The gallery's links, and an explorer's download, do not.
    for (const link of stage.querySelectorAll("a[href]:not(.swipt-gallery a, .swipt-live a)")) link.removeAttribute("href");
    const slide = slideOf(all[at]);
    document.body.dataset.slide = slide?.kind ?? "";
    for (const cell of stage.querySelectorAll(".prose")) cell.tabIndex = 0; // so that keys can scroll it
    const headings = screen => screen.flatMap(cell => [...cell.querySelectorAll("h1, h2")]);
    const above = slide ? headings(all[at]).slice(0, at ? 1 : 0) : headings(all[at]).length ? headings(all[0]).slice(0, at ? 1 : 0) : all.slice(0, at).flatMap(headings).slice(-1);
    top.replaceChildren(...above.flatMap(heading => [Object.assign(document.createElement("span"), { innerHTML: heading.innerHTML })]));
    const hint = !slide ? "← → to turn · ↑ ↓ to move a slider · F for full screen"
      : { title: "← → to turn · N for the notes · F for full screen", question: "A for the answer", explorer: "↑ ↓ to move · R to reset" }[slide.kind] ?? "";
    bottom.innerHTML = `<span>${hint}</span><span class="swipt-count">${at + 1} / ${all.length}</span>`;
    (slide ? fitSlide : fit)(all[at]);
    focusControl(all[at]);
    if (slide) speaker.show(slide, at, all.map(screen => headings(screen)[0].textContent.replace("¶", "")));
  }

  // From a question or its explorer to the answer, and from the answer back to the question.
  function otherSideOfQuestion(all, at) {
    const kind = offset => all[at + offset] && slideOf(all[at + offset])?.kind;
    return at + (kind(0) === "question" ? 2 : kind(0) === "answer" ? -2 : kind(-1) === "question" ? 1 : 0);
  }

  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") return document.activeElement.blur();
    const all = screens(), count = all.length, at = position(count);
    if (!count) return;
    const isLecture = Boolean(slideOf(all[at])), letter = event.key.toLowerCase();
    // The keys are the projector's wherever the focus is, but for typing. ↑ and ↓ move a control.
    const moves = { PageDown: at + 1, PageUp: at - 1 };
    if (!event.target.closest("[type=text], textarea")) {
      Object.assign(moves, { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: count - 1 });
      if (letter === "a" && isLecture) moves[event.key] = otherSideOfQuestion(all, at);
      if (letter === "r" && isLecture && isExplorer(all[at][1])) {
        event.preventDefault();
        all[at][1].querySelector(".swipt-reset")?.click();
      }
      if (letter === "n" && isLecture) {
        event.preventDefault();
        speaker.open(onKey);
        show();
      }
      // The browser moves only a slider or a list with these keys, and only in the window in use.
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key], control = document.activeElement;
      if (step && control.matches(CONTROL) && (control.type === "checkbox" || event.view !== window)) {
        event.preventDefault();
        if (control.type === "range") control.stepUp(step);
        else if (control.type === "checkbox") control.checked = step > 0;
        else control.selectedIndex = Math.max(0, Math.min(control.length - 1, control.selectedIndex - step));
        control.dispatchEvent(new Event(control.type === "range" ? "input" : "change"));
      }
      if (letter === "f" && event.view === window) {
        event.preventDefault();
        (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
      }
    }
    if (event.key in moves) {
      event.preventDefault();
      event.stopPropagation();
      document.activeElement.blur();
      location.hash = Math.max(0, Math.min(count - 1, moves[event.key])) + 1;
    }
  }
  addEventListener("keydown", onKey, true);
  addEventListener("hashchange", () => { show(); frame.scrollTop = 0; });
  addEventListener("resize", show);
  addEventListener("toggle", show, true);

  // The widget manager looks for a model for 2 s, but not after its last pause. A model that arrives
  // in that pause is "not found" for good, so its output is drawn once more.
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  const outputs = new Map([...stage.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]')]
    .filter(script => script.textContent.includes(WIDGET))
    .map(script => [script.parentElement, JSON.parse(script.textContent)]));

  function redrawLostWidgets() {
    for (const [host, output] of outputs) {
      if (!host.textContent.includes("model not found")) continue;
      outputs.delete(host);
      const renderer = window.jupyterapp.widgetManager.rendermime.createRenderer(WIDGET);
      renderer.addClass("jp-OutputArea-output");
      host.replaceChildren();
      renderer.constructor.attach(renderer, host);
      renderer.renderModel(output);
    }
  }

  // Maths and widgets arrive late. But a read-out that changes must not resize the slider in use.
  let pending;
  new MutationObserver(changes => {
    if (changes.every(change => change.target.closest?.(".swipt-live, .swipt-gallery"))) return;
    redrawLostWidgets();
    clearTimeout(pending);
    pending = setTimeout(() => { show(); setTimeout(show, 500); }, 100);
  }).observe(stage, { childList: true, subtree: true });
  show();

  // Voila's own request carries no token, so the server refuses it and the kernel would live on.
  addEventListener("pagehide", () => {
    const { baseUrl, kernelId, token } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    const key = token || new URLSearchParams(location.search).get("token");
    fetch(`${baseUrl}voila/api/shutdown/${kernelId}`, {
      method: "POST", keepalive: true, headers: key ? { Authorization: `token ${key}` } : {},
    });
  });
})();
