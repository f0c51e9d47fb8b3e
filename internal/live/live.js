"use strict";
// Keeps the page up to date. The server holds each request, and so sets the pace.
(async () => {
  const retryAfter = 3000;
  const timeToCopy = 10000;
  const token = new URLSearchParams(location.search).get("token") ?? "";
  const panel = () => document.getElementById("live");

  // Replaces an element, and keeps what the reader has opened or scrolled in it.
  function replace(old, fresh) {
    const opened = [...old.querySelectorAll("details")].map((details) => details.open);
    const scrolled = [...old.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
    const { scrollX, scrollY } = window;
    fresh.querySelectorAll("details").forEach((details, i) => (details.open = opened[i] ?? details.open));
    old.replaceWith(fresh);
    fresh.querySelectorAll(".scroll").forEach((box, i) => (box.scrollLeft = scrolled[i] ?? 0));
    if (fresh.matches("main")) window.scrollTo(scrollX, scrollY);
  }

  function sayStale() {
    if (document.getElementById("live-stale")) return;
    const note = Object.assign(document.createElement("p"), { id: "live-stale", className: "warning" });
    note.textContent = `No answer from the coordinator since ${new Date().toLocaleTimeString()}, so this page is out of date. ` +
      "If the campaign has ended, its report is report.html in its folder.";
    panel().querySelector("h2").after(note);
  }

  let selectedAt = 0;
  document.addEventListener("selectionchange", () => (selectedAt = Date.now()));

  for (;;) {
    try {
      const query = new URLSearchParams({ token, edition: panel().dataset.edition });
      if (document.hidden) query.set("hidden", "");
      const answer = await fetch("update?" + query, { signal: AbortSignal.timeout(60000) });
      if (!answer.ok) throw new Error(answer.statusText);
      const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
      const whole = fresh.querySelector("main");
      if (answer.headers.has("Alea-Ended")) return replace(document.querySelector("main"), whole);
      // A reader who has just selected some text has the time to copy it.
      if (!getSelection().isCollapsed && Date.now() - selectedAt < timeToCopy) continue;
      if (whole) replace(document.querySelector("main"), whole);
      else replace(panel(), fresh.getElementById("live"));
    } catch {
      sayStale();
      await new Promise((resume) => setTimeout(resume, retryAfter));
    }
  }
})();
