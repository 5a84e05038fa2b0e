// Shows a chart's values under the pointer, or at the point that the arrow keys choose.
// The server has written the values out; see readout in internal/present/chart.
(() => {
  "use strict";

  // Farther than this share of the plot from any point, the pointer is over a gap and nothing is shown.
  const reach = 0.04;
  const parsed = new WeakMap();
  let shown = null;
  let pointer = null;

  function dataOf(plot) {
    if (!parsed.has(plot)) parsed.set(plot, JSON.parse(plot.dataset.readout));
    return parsed.get(plot);
  }

  function add(parent, tag, text, className = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
  }

  function hide() {
    document.querySelectorAll(".cursor, .readout").forEach((element) => element.remove());
    shown = null;
  }

  function show(plot, index) {
    const { names, rows } = dataOf(plot);
    hide();
    if (!rows?.[index]) return;
    const [at, label, ...values] = rows[index];
    shown = { plot, index };
    const x = at * plot.clientWidth;
    add(plot, "div", "", "cursor").style.left = `${x}px`;
    const box = add(plot, "div", "", "readout");
    box.setAttribute("role", "status");
    add(box, "b", label);
    names.forEach((name, i) => {
      if (!values[i]) return;
      add(box, "span", name);
      add(box, "span", values[i]);
    });
    const beside = at < 0.5 ? x + 12 : x - 12 - box.offsetWidth;
    box.style.left = `${Math.max(-40, Math.min(beside, plot.clientWidth - box.offsetWidth))}px`;
  }

  function follow() {
    const plot = document.elementFromPoint(pointer.x, pointer.y)?.closest(".plot");
    if (!plot) return hide();
    const { left, width } = plot.getBoundingClientRect();
    const distances = (dataOf(plot).rows ?? []).map(([at]) => Math.abs(at - (pointer.x - left) / width));
    const least = Math.min(...distances);
    show(plot, least <= reach ? distances.indexOf(least) : -1);
  }

  for (const type of ["pointermove", "pointerdown"]) {
    document.addEventListener(type, ({ clientX: x, clientY: y }) => {
      pointer = { x, y };
      follow();
    });
  }

  document.addEventListener("keydown", (event) => {
    const plot = event.target;
    if (!plot.matches?.(".plot")) return;
    const last = (dataOf(plot).rows?.length ?? 0) - 1;
    const from = shown?.plot === plot ? shown.index : last + 1;
    const step = event.shiftKey ? 10 : 1;
    const to = { ArrowLeft: from - step, ArrowRight: from + step, Home: 0, End: last }[event.key];
    if (event.key === "Escape") hide();
    if (to === undefined) return;
    event.preventDefault();
    pointer = null;
    show(plot, Math.max(0, Math.min(to, last)));
  });

  document.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && !pointer) hide();
  });

  document.addEventListener("refreshed", () => {
    if (pointer) follow();
    else if (shown && document.activeElement.matches(".plot")) show(document.activeElement, shown.index);
  });
})();
