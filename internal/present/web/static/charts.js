// Reads a chart's values, and selects a period to zoom to, by pointer and by keyboard.
// All time charts of a page share the cursor. The server has written the values out; see readout in internal/present/chart.
(() => {
  "use strict";

  // Farther than this share of the plot from any point, the cursor is over a gap and no values are shown.
  const reach = 0.04;
  // A shorter move of the pointer, in pixels, is a click.
  const leastDrag = 8;
  const parsed = new WeakMap();
  // cursor is the plot in use and the X value of its row. selection runs from an X value to the cursor or the pointer.
  let cursor = null;
  let selection = null;
  let pointer = null;

  function dataOf(plot) {
    if (!parsed.has(plot)) parsed.set(plot, JSON.parse(plot.dataset.readout));
    return parsed.get(plot);
  }

  const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
  const linkedTo = (plot) => (dataOf(plot).timed ? [...document.querySelectorAll(".plot")].filter((other) => dataOf(other).timed) : [plot]);
  const remove = (selector) => document.querySelectorAll(selector).forEach((element) => element.remove());

  function pixelOf(plot, x) {
    const { from, to } = dataOf(plot);
    return clamp((x - from) / (to - from), 0, 1) * plot.clientWidth;
  }

  function valueAt(plot, clientX) {
    const { from, to } = dataOf(plot);
    const { left, width } = plot.getBoundingClientRect();
    return from + clamp((clientX - left) / width, 0, 1) * (to - from);
  }

  function nearestRow(plot, x) {
    const { from, to, rows } = dataOf(plot);
    const distances = (rows ?? []).map((row) => Math.abs(row[0] - x));
    const least = Math.min(...distances);
    return least <= reach * (to - from) ? distances.indexOf(least) : -1;
  }

  function add(parent, tag, text, className = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
  }

  function hide() {
    remove(".cursor, .readout");
    cursor = null;
  }

  function showValues(plot, x) {
    const { names, rows } = dataOf(plot);
    const left = pixelOf(plot, x);
    add(plot, "div", "", "cursor").style.left = `${left}px`;
    const row = rows?.[nearestRow(plot, x)];
    if (!row) return;
    const [, label, periods, ...values] = row;
    const box = add(plot, "div", "", "readout");
    if (plot === cursor.plot) box.setAttribute("role", "status");
    add(box, "b", label);
    names.forEach((name, i) => {
      if (!values[i]) return;
      add(box, "span", name);
      add(box, "span", values[i]);
    });
    if (periods) add(box, "small", periods);
    const beside = left < plot.clientWidth / 2 ? left + 12 : left - 12 - box.offsetWidth;
    box.style.left = `${Math.max(-40, Math.min(beside, plot.clientWidth - box.offsetWidth))}px`;
  }

  function show(plot, index) {
    hide();
    const row = dataOf(plot).rows?.[index];
    if (!row) return;
    cursor = { plot, index, x: Number(row[0]) };
    for (const linked of linkedTo(plot)) showValues(linked, cursor.x);
  }

  function select(end) {
    remove(".selection");
    selection.end = end;
    for (const plot of linkedTo(selection.plot)) {
      const [left, right] = [selection.start, end].map((x) => pixelOf(plot, x)).sort((a, b) => a - b);
      Object.assign(add(plot, "div", "", "selection").style, { left: `${left}px`, width: `${right - left}px` });
    }
  }

  function dropSelection() {
    remove(".selection");
    selection = null;
  }

  // The period is rounded outward to whole minutes.
  function zoom(start, end) {
    const stamp = (minutes) => new Date(minutes * 60000).toISOString().replace(":00.000Z", "Z");
    const address = new URL(location.href);
    address.searchParams.delete("range");
    address.searchParams.set("from", stamp(Math.floor(start / 60)));
    address.searchParams.set("to", stamp(Math.ceil(end / 60)));
    dropSelection();
    document.dispatchEvent(new CustomEvent("go", { detail: address }));
  }

  // Only a page that says where its numbers are explained has this.
  function explain() {
    const address = cursor?.plot.closest("[data-why]")?.dataset.why;
    if (address && dataOf(cursor.plot).timed) location.assign(address + new Date(cursor.x * 1000).toISOString().replace(".000", ""));
  }

  function followPointer() {
    const plot = selection?.pixel === undefined ? document.elementFromPoint(pointer.x, pointer.y)?.closest(".plot") : selection.plot;
    if (!plot) return hide();
    const x = valueAt(plot, pointer.x);
    show(plot, nearestRow(plot, x));
    if (selection?.pixel !== undefined) select(x);
  }

  document.addEventListener("pointerdown", ({ target, button, clientX: x, clientY: y }) => {
    const plot = target.closest(".plot");
    pointer = { x, y };
    dropSelection();
    if (plot && button === 0 && dataOf(plot).timed) selection = { plot, start: valueAt(plot, x), pixel: x };
    followPointer();
  });

  document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
    pointer = { x, y };
    followPointer();
  });

  document.addEventListener("pointerup", ({ clientX }) => {
    if (selection?.pixel === undefined) return;
    const ends = [selection.start, valueAt(selection.plot, clientX)];
    if (Math.abs(clientX - selection.pixel) < leastDrag || ends[0] === ends[1]) return dropSelection();
    zoom(Math.min(...ends), Math.max(...ends));
  });

  document.addEventListener("pointercancel", dropSelection);
  document.addEventListener("dblclick", explain);

  // The first press marks one end of a period, and the second zooms to it. The last point keeps the time that it stands for.
  function mark(plot) {
    if (cursor?.plot !== plot || !dataOf(plot).timed) return;
    if (!selection) {
      selection = { plot, start: cursor.x };
      return select(cursor.x);
    }
    const { rows, to } = dataOf(plot);
    const last = Math.max(selection.start, cursor.x);
    zoom(Math.min(selection.start, cursor.x), Number(rows.find((row) => row[0] > last)?.[0] ?? Math.max(to, last + 60)));
  }

  function move(plot, { key, shiftKey }) {
    const last = (dataOf(plot).rows?.length ?? 0) - 1;
    const from = cursor?.plot === plot ? cursor.index : last + 1;
    const step = shiftKey ? 10 : 1;
    pointer = null;
    show(plot, clamp({ ArrowLeft: from - step, ArrowRight: from + step, Home: 0, End: last }[key], 0, last));
    if (selection && cursor) select(cursor.x);
  }

  function cancel() {
    dropSelection();
    hide();
  }

  const keys = {
    ArrowLeft: move, ArrowRight: move, Home: move, End: move, " ": mark, Escape: cancel,
    Enter: (plot) => (selection ? mark(plot) : explain()),
    "-": () => document.getElementById("wider")?.click(),
  };

  document.addEventListener("keydown", (event) => {
    if (!event.target.matches?.(".plot") || !keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key](event.target, event);
  });

  document.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && !pointer) cancel();
  });

  document.addEventListener("refreshed", () => {
    const plot = document.activeElement;
    if (selection && !selection.plot.isConnected) dropSelection();
    if (pointer) followPointer();
    else if (cursor && plot.matches(".plot")) show(plot, nearestRow(plot, cursor.x));
  });
})();
