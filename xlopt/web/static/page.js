"use strict";

const POLL = 500; // milliseconds
const UNREACHABLE = "The server does not answer. Check your connection, and that it still runs.";
const element = (id) => document.getElementById(id);

let job = null; // the id of the one that is shown
let sending = null; // the AbortController of an upload on its way

function show(view, trouble = "") {
  const changed = element(view).hidden;
  for (const id of ["start", "working", "ended"]) element(id).hidden = id !== view;
  element("trouble").textContent = trouble;
  if (changed) element(view).querySelector("h2").focus();
  if (trouble) window.scrollTo(0, 0);
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text; // or a screen reader would say it again
}

function showName(name) {
  for (const node of document.querySelectorAll(".name")) setText(node, name);
}

// The id outlives a reload, but not the tab.
function remember(id) {
  job = id;
  if (id) sessionStorage.setItem("job", id);
  else sessionStorage.removeItem("job");
}

// A refusal has a status. A failure to connect has none.
async function ask(path, options) {
  const address = new URL(path, location.origin + location.pathname); // fetch refuses one that holds a password
  const response = await fetch(address, options).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw Object.assign(new Error(body.error || UNREACHABLE), { status: response.status });
}

function discard() {
  sending?.abort();
  if (job) ask(`jobs/${job}`, { method: "DELETE" }).catch(() => {}); // it expires by itself too
  remember(null);
  element("sheets").replaceChildren();
  show("start");
}

async function send(file) {
  if (!file || !element("working").hidden) return;
  const limits = element("file").dataset;
  if (file.size > Number(limits.mostBytes)) return show(job ? "ended" : "start", limits.tooLarge);
  if (!element("periods").checkValidity()) return show("start", "The periods to plan for must be a number above 0.");
  const form = new FormData();
  form.append("periods", element("periods").valueAsNumber);
  form.append("workbook", file);
  remember(null);
  showName(file.name);
  element("progress").textContent = "Sending the file";
  element("stop").hidden = true;
  element("stop").disabled = false;
  show("working");
  const upload = (sending = new AbortController());
  try {
    const response = await ask("jobs", { method: "POST", body: form, signal: upload.signal });
    remember((await response.json()).id);
    follow(job);
  } catch (error) {
    if (!upload.signal.aborted) show("start", error.message);
  }
}

async function follow(id) {
  while (job === id) {
    try {
      const status = await (await ask(`jobs/${id}`)).json();
      const sheets = status.result && (await (await ask(`jobs/${id}/page`)).text());
      if (job !== id) return;
      showName(status.name);
      if (sheets) return showResult(status, sheets);
      setText(element("progress"), element("stop").disabled ? "Stopping" : status.progress);
      element("stop").hidden = status.state !== "running" || status.kind !== "workbook";
      show("working");
    } catch (error) {
      if (job !== id) return;
      if (error.status === 404) {
        remember(null);
        return show("start", error.message);
      }
      setText(element("trouble"), `${error.message} Trying again.`);
    }
    await new Promise((resume) => setTimeout(resume, POLL));
  }
}

function showResult(status, sheets) {
  const done = status.state === "done";
  const estimated = done && status.kind === "sales";
  element("outcome").textContent = estimated ? "Your customers, from" : done ? "The plan for" : "No result for";
  element("verdict").textContent = estimated ? status.result.fit.verdict : "";
  element("next").hidden = !estimated;
  element("download").hidden = !done;
  element("download").href = `jobs/${job}/workbook`;
  element("sheets").innerHTML = sheets; // the server has escaped every label
  show("ended");
}

element("choose").addEventListener("click", () => element("file").click());
element("file").addEventListener("change", (event) => {
  send(event.target.files[0]);
  event.target.value = ""; // so that the same file can be chosen again once it is mended
});
element("stop").addEventListener("click", () => {
  element("stop").disabled = true;
  ask(`jobs/${job}/stop`, { method: "POST" }).catch(() => (element("stop").disabled = false));
});
element("cancel").addEventListener("click", discard);
element("again").addEventListener("click", discard);
element("download").addEventListener("click", async (event) => {
  event.preventDefault(); // if it has expired, say so rather than save the refusal
  try {
    await ask(`jobs/${job}/page`, { method: "HEAD" });
    Object.assign(document.createElement("a"), { href: event.target.href, download: "" }).click();
  } catch (error) {
    show("ended", error.status === 404 ? "The workbook has been deleted. Send the file again." : error.message);
  }
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  element("drop").classList.add("over");
});
document.addEventListener("dragleave", () => element("drop").classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  element("drop").classList.remove("over");
  if (event.dataTransfer.files.length > 1) element("trouble").textContent = "Drop one file at a time.";
  else send(event.dataTransfer.files[0]);
});

remember(sessionStorage.getItem("job"));
if (job) follow(job);
