// Keeps a page current, searches as one types, and sends forms without losing what was typed.
// Every page also works without this script.
(() => {
  "use strict";

  const refreshEvery = 5000;
  const patience = 20000;
  const focusable = "a[href], summary, [tabindex]";
  let lastAsked = 0;
  // The address has changed, so every region is out of date, whether in use or not.
  let moved = false;

  const parse = (html) => new DOMParser().parseFromString(html, "text/html");

  // fetch refuses an address that holds a user name, which a relative one inherits from the page's.
  const here = () => location.origin + location.pathname + location.search;

  // A region is left alone while someone clicks, fills in a form, or selects text or a period there.
  function inUse(region) {
    const selection = getSelection();
    return region.querySelector("details[open], a:active, summary:active, .selection") || (!selection.isCollapsed && region.contains(selection.anchorNode));
  }

  const identity = (element) =>
    [element.closest("li[id]")?.id, element.id || (element.matches("[data-period]") ? null : element.getAttribute("href")) || element.ariaLabel || element.textContent].join();

  function replace(region, fresh) {
    const focused = region.contains(document.activeElement) ? identity(document.activeElement) : null;
    region.replaceChildren(...fresh.childNodes);
    if (focused) {
      [...region.querySelectorAll(focusable)].find((element) => identity(element) === focused)?.focus({ preventScroll: true });
    }
  }

  async function refresh() {
    const asked = ++lastAsked;
    let page = null;
    try {
      const response = await fetch(here(), { signal: AbortSignal.timeout(patience) });
      if (response.ok) page = parse(await response.text());
    } catch {
      // The banner says so.
    }
    if (asked !== lastAsked) return;
    const force = moved;
    moved = false;
    document.getElementById("offline").hidden = page !== null;
    for (const region of page ? document.querySelectorAll("[data-live]") : []) {
      const fresh = page.getElementById(region.id);
      if (fresh && fresh.innerHTML !== region.innerHTML && (force || !inUse(region))) replace(region, fresh);
    }
    document.dispatchEvent(new Event("refreshed"));
  }

  async function keepRefreshing() {
    if (!document.hidden) await refresh();
    setTimeout(keepRefreshing, refreshEvery);
  }

  // A new period changes the address and the regions, and keeps the scroll position and the focus.
  function follow() {
    moved = true;
    refresh();
  }

  function go(address) {
    history.pushState(null, "", address);
    follow();
  }

  addEventListener("popstate", follow);
  document.addEventListener("go", ({ detail }) => go(detail));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-period]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.getAttribute("href"));
  });

  let typing;
  document.addEventListener("input", ({ target }) => {
    if (target.type !== "search") return;
    const address = new URL(location.href);
    address.searchParams.delete("page");
    address.searchParams.set(target.name, target.value);
    clearTimeout(typing);
    typing = setTimeout(() => {
      history.replaceState(null, "", address);
      refresh();
    }, 200);
  });

  function showMistake(form, text) {
    const mistake = form.querySelector(".mistake") ?? form.appendChild(document.createElement("p"));
    mistake.className = "mistake";
    mistake.setAttribute("role", "alert");
    mistake.textContent = text;
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (form.method !== "post") return;
    event.preventDefault();
    const button = form.querySelector("button");
    button.disabled = true;
    try {
      const response = await fetch(location.origin + form.getAttribute("action"), { method: "POST", body: new URLSearchParams(new FormData(form)) });
      if (response.ok) return location.replace(response.url);
      const text = await response.text();
      showMistake(form, parse(text).getElementById("problem")?.textContent ?? text);
    } catch {
      showMistake(form, "hxmon is not answering. Try again when it is back.");
    }
    button.disabled = false;
  });

  const openActions = () => document.querySelectorAll(".actions details[open]");

  document.addEventListener("toggle", ({ target }) => {
    if (!target.open || !target.closest(".actions")) return;
    const inputs = [...target.querySelectorAll("input:not([type=hidden]), select, textarea, a")];
    (inputs.find((input) => input.value === "") ?? inputs[0]).focus();
  }, true);

  document.addEventListener("keydown", ({ key }) => {
    for (const details of key === "Escape" ? openActions() : []) {
      details.open = false;
      details.querySelector("summary").focus();
    }
  });

  document.addEventListener("click", ({ target }) => {
    for (const details of openActions()) {
      if (!details.contains(target)) details.open = false;
    }
  });

  // A confirmation is shown once, and not again on reload.
  const address = new URL(location.href);
  if (address.searchParams.has("done")) {
    address.searchParams.delete("done");
    history.replaceState(null, "", address);
  }

  if ("refresh" in document.body.dataset) {
    setTimeout(keepRefreshing, refreshEvery);
    document.addEventListener("visibilitychange", () => document.hidden || refresh());
  }
})();
